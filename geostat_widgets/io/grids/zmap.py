"""ZMAP+: a header between two @ signs, then columns from west to east, each from the north."""

import re

import numpy as np

from ...compute.arguments import whole
from ...compute.arrays import Floats
from ...compute.notices import InputError, Notice, doubt, refusal
from .numbers import cut_short, line_at, not_a_number, read_values, skip, to_number, write_rows
from .surface import Surface, between_nodes, blanked, checked_counts, free_code, require_two_nodes

WIDTH, DECIMALS, PER_LINE = 20, 11, 4


def read(text: str) -> Surface:
    signs = re.finditer(r"(?m)^[ \t]*@.*", text)
    opening, closing = next(signs, None), next(signs, None)
    if opening is None or closing is None:
        raise cut_short(text, "inside the header")
    first = line_at(text, opening.start())
    lines = enumerate(text[opening.end() : closing.start()].split("\n"), first)
    records = [(line, row) for line, row in lines if row.strip() and not row.startswith("!")]
    if len(records) < 2:
        raise refusal(
            "Line {line}: the header lacks the grid's size.", "Export it again.", line=first
        )
    width, null, other_null, decimals = _record(*records[0], 4)
    rows, columns, *limits = _record(*records[1], 6)
    nx, ny = checked_counts(columns, rows, where=f"Line {records[1][0]}")

    notes: list[Notice] = []
    start = skip(r"(\s*\n(!|\+(?![\d.])).*)*+", text, closing.end())  # comments
    values = blanked(_values(text, start, (nx, ny), width, notes), null, other_null)
    surface = between_nodes(values.T[::-1], limits[:2], limits[2:])
    surface.notes, surface.declares_null = notes, not np.isnan([null, other_null]).all()
    if "Created by GDAL" in text[: opening.start()]:
        west, east, south, north = limits
        dx, dy = surface.spacing = (east - west) / nx, (north - south) / ny
        surface.origin = (west + dx / 2, south + dy / 2)
        surface.doubts.append(
            doubt(
                "GDAL wrote this file, so its limits were read as the edges of cells.",
                "If it ran with ZMAP_PIXEL_IS_POINT, delete the line that names GDAL and they are "
                "read as nodes.",
            )
        )
    if decimals > 0 and text.find(".", start) < 0:
        surface.doubts.append(
            doubt(
                "The values have no decimal point and were read as they stand, though the header "
                "gives {decimals:g} decimal places.",
                "Check their size.",
                decimals=decimals,
            )
        )
    return surface


def write(surface: Surface) -> bytes:
    require_two_nodes(surface, "ZMAP+")
    (nx, ny), (west, south), (east, north) = surface.counts, surface.origin, surface.far_corner
    null = free_code(surface.values, -99999.0)
    name = re.sub(r"[^\w .-]", "_", surface.name, flags=re.ASCII)[:40]
    header = (
        "! Written by geostat-widgets. The limits are those of the nodes.\n"
        f"@{name} HEADER, GRID, {PER_LINE}\n"
        f"{WIDTH}, {null:.7E}, , {DECIMALS}, 1\n"
        f"{ny}, {nx}, {west}, {east}, {south}, {north}\n"
        "0.0, 0.0, 0.0\n@\n"
    )
    columns = np.nan_to_num(surface.values[::-1].T, nan=null)
    return header.encode() + write_rows(columns, PER_LINE, f"%{WIDTH}.{DECIMALS}E", gap="")


def _record(line: int, row: str, count: int) -> list[float]:
    """The first fields of a line of the header, with NaN for an empty one."""
    numbers = []
    for word in [*row.split(","), *[""] * count][:count]:
        if (value := to_number(word)) is None:
            raise not_a_number(word, line)
        numbers.append(value)
    return numbers


def _values(
    text: str, start: int, shape: tuple[int, int], width: float, notes: list[Notice]
) -> Floats:
    try:
        return read_values(text, start, shape, notes)
    except InputError:
        # A value that fills its field touches the one before it.
        size = whole("The header's field width", width, at_most=100)
        if not re.compile(rf"(?m)^(.{{{size}}})+(?<=\S)\S").search(text, start):
            raise
        spaced = re.sub(rf".{{{size}}}", r"\g<0> ", text[start:])
        return read_values(text[:start] + spaced, start, shape, notes)

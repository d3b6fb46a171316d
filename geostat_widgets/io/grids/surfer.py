"""Surfer grids: text (DSAA) and the binaries of versions 6 (DSBB) and 7 (DSRB).

Rows run from south to north, and coordinates are those of nodes.
"""

import numpy as np

from ...compute.notices import InputError, Notice, doubt, refusal
from ..recognition import COMMENTS
from .numbers import fields, floats, header_numbers, read_values, skip, write_rows
from .surface import Surface, between_nodes, checked_counts, require_two_nodes, with_fixed_code

BLANK = 1.70141e38


def read(text: str) -> Surface:
    header, end = header_numbers(text, skip(COMMENTS, text) + len("DSAA"), 8)
    nx, ny = checked_counts(*header[:2])
    notes: list[Notice] = []
    surface = between_nodes(read_values(text, end, (ny, nx), notes), header[2:4], header[4:6])
    surface.notes = notes
    return _with_blanks(surface)


def read_binary(content: bytes) -> Surface:
    if content.startswith(b"DSRB"):
        return _with_blanks(_read_version_7(content))
    header = fields("<2H6d", content, 4)
    nx, ny = checked_counts(*header[:2])
    values = floats("<f4", content, 56, nx * ny).reshape(ny, nx)
    if len(content) >= 56 + 4 * (values.size + min(nx, ny)):
        raise InputError(f"The file holds more than the {nx} × {ny} values that its header gives.")
    return _with_blanks(between_nodes(values, header[2:4], header[4:6]))


def write(surface: Surface) -> bytes:
    require_two_nodes(surface, "Surfer")
    known = surface.values[~np.isnan(surface.values)]
    limits = (known.min(), known.max()) if known.size else (0, 0)
    pairs = (surface.counts, *zip(surface.origin, surface.far_corner, strict=True), limits)
    header = "DSAA\n" + "".join(f"{first} {last}\n" for first, last in pairs)
    return header.encode() + write_rows(with_fixed_code(surface.values, BLANK, "Surfer"), 10)


def _read_version_7(content: bytes) -> Surface:
    (version,) = fields("<i", content, 8)
    start = _section(content, b"GRID", 0)
    rows, columns, x, y, dx, dy, _, _, rotation, blank = fields("<2i8d", content, start + 8)
    nx, ny = checked_counts(columns, rows)
    start = _section(content, b"DATA", start)
    if fields("<I", content, start + 4) != (8 * nx * ny,):
        raise InputError(f"The data are not the {nx} × {ny} values that the header gives.")
    values = floats("<f8", content, start + 8, nx * ny).reshape(ny, nx)
    values[values >= blank if version == 1 else values == blank] = np.nan
    surface = Surface(values, (x, y), (dx, dy))
    if rotation:
        finding = "A rotation of {rotation:g}° was ignored: Surfer does not use it."
        surface.doubts.append(doubt(finding, rotation=rotation))
    return surface


def _section(content: bytes, name: bytes, start: int) -> int:
    """Where the next section of that name starts. Each gives its name and its length."""
    for _ in range(100):
        tag, length = fields("<4sI", content, start)
        if tag == name:
            return start
        start += 8 + length
    raise refusal(
        "The file has no {section} section.", "Copy or export it again.", section=name.decode()
    )


def _with_blanks(surface: Surface) -> Surface:
    surface.values[surface.values >= BLANK * (1 - 1e-7)] = np.nan
    return surface

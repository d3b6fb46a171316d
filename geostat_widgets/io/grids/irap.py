"""IRAP classic, as text and as binary: rows from the origin, which may be turned about it."""

import struct
from collections.abc import Sequence

import numpy as np

from ...compute.arrays import Floats
from ...compute.notices import InputError, Notice, doubt, note, refusal, warn
from ..recognition import COMMENTS
from .numbers import fields, floats, header_numbers, read_values, skip, write_rows
from .surface import SINGLE_MAX, Surface, checked_counts, with_fixed_code

MARK = -996
TEXT_NULL, BINARY_NULL = 9999900.0, 1e30
HEADER = ">3i6f3i3f10i"  # three Fortran records, each between two counts of its bytes


def read(text: str) -> Surface:
    header, end = header_numbers(text, skip(COMMENTS, text), 19)
    _, rows, dx, dy, x, _, y, _, columns, rotation, *pivot = header[:12]
    nx, ny = checked_counts(columns, rows)
    notes: list[Notice] = []
    values = read_values(text, end, (ny, nx), notes)
    if above := int(np.sum(values > TEXT_NULL)):
        finding = "Values above {limit:.0f} were read as blank in {cells:# cell}."
        notes.append(note(finding, limit=TEXT_NULL, cells=above))
    values[values >= TEXT_NULL] = np.nan
    return _check_pivot(Surface(values, (x, y), (dx, dy), rotation, notes=notes), pivot)


def read_binary(content: bytes) -> Surface:
    header = fields(HEADER, content, 0)
    _, _, rows, x, _, y, _, dx, dy, _, _, columns, rotation, *pivot = header[:15]
    nx, ny = checked_counts(columns, rows)
    values = _records(content, struct.calcsize(HEADER), nx * ny).reshape(ny, nx)
    values[values >= BINARY_NULL * (1 - 1e-7)] = np.nan
    dx, dy, rotation = (float(str(np.float32(v))) for v in (dx, dy, rotation))  # 0.1 stays 0.1
    return _check_pivot(Surface(values, (x, y), (dx, dy), rotation), pivot)


def write(surface: Surface) -> bytes:
    (nx, ny), (x, y), (dx, dy) = surface.counts, surface.origin, surface.spacing
    east, north = surface.far_corner
    header = f"{MARK} {ny} {dx} {dy}\n{x} {east} {y} {north}\n{nx} 0.0 {x} {y}\n0 0 0 0 0 0 0\n"
    return header.encode() + write_rows(with_fixed_code(surface.values, TEXT_NULL, "IRAP text"), 6)


def write_binary(surface: Surface) -> bytes:
    (nx, ny), (x, y), (dx, dy) = surface.counts, surface.origin, surface.spacing
    east, north = surface.far_corner
    values = with_fixed_code(surface.values, BINARY_NULL, "IRAP binary")
    _check_single_precision(surface)
    first, second = (MARK, ny, x, east, y, north, dx, dy), (nx, 0.0, x, y)
    header = struct.pack(HEADER, 32, *first, 32, 16, *second, 16, 28, *[0] * 7, 28)
    length = struct.pack(">i", 4 * nx)
    return header + b"".join(length + row.tobytes() + length for row in values.astype(">f4"))


def _records(content: bytes, start: int, count: int) -> Floats:
    data = bytearray()
    while len(data) < 4 * count:
        (length,) = fields(">I", content, start)
        if not length or length % 4 or fields(">I", content, start + 4 + length) != (length,):
            raise refusal(
                "The file is damaged at byte {byte:,}.", "Copy or export it again.", byte=start
            )
        data += content[start + 4 : start + 4 + length]
        start += length + 8
    if len(data) > 4 * count or len(content) - start >= 12:
        raise InputError(f"The file holds more than the {count:,} values that its header gives.")
    return floats(">f4", bytes(data), 0, count)


def _check_pivot(surface: Surface, pivot: Sequence[float]) -> Surface:
    apart = max(abs(a - b) for a, b in zip(pivot, surface.origin, strict=True))
    if surface.rotation and apart > abs(surface.spacing[0]) / 100:
        surface.doubts.append(
            doubt(
                "The header's centre of rotation is not its origin. The grid was turned about the "
                "origin: check its position."
            )
        )
    return surface


def _check_single_precision(surface: Surface) -> None:
    sizes = np.abs(surface.values[~np.isnan(surface.values)])
    if sizes.max(initial=0) > SINGLE_MAX or 0 < sizes.max(initial=0) < 1e-37:
        raise InputError("The values do not fit the single precision of .gri. Write .irap.")
    axes = zip(surface.origin, surface.spacing, strict=True)
    shift = max(abs(float(np.float32(start)) - start) / step for start, step in axes)
    if shift > 0.01:
        warn(
            "A .gri file holds its origin in single precision, which moves this grid by "
            "{shift:.2g} of a cell.",
            "An .irap file keeps it in place.",
            shift=shift,
        )

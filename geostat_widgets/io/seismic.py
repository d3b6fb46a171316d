"""Post-stack SEG-Y cubes, through segyio. Header fields go by their first byte."""

from __future__ import annotations

import os
import re
import struct
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ..compute.arguments import one_of, whole
from ..compute.arrays import Floats, Integers, chunks, xr
from ..compute.notices import InputError, Kind, Notice, note, refusal, warn
from .files import File, Source, expanded, explaining_os_errors, load
from .recognition import HEAD, refuse_other_kinds

HEADERS, TRACE_HEADER, TEXT_PAGE = 3600, 240, 3200  # bytes
SAMPLE_BYTES = {1: 4, 2: 4, 3: 2, 5: 4, 6: 8, 8: 1, 9: 8, 10: 4, 11: 2, 12: 8, 16: 1}  # by format

MAX_SAMPLES = 500_000_000  # 2 GB in memory
USUAL_BYTES = [(189, 193), (9, 21), (5, 21), (17, 21), (9, 13), (17, 13)]
SPARSEST = 20  # places for each trace, beyond which the numbers cannot be those of lines
CDP, SOURCE, COORDINATE_SCALAR, COORDINATE_UNITS = (181, 185), (73, 77), 71, 89
DELAY, INTERVAL, TIME_SCALAR, FILE_INTERVAL, MEASUREMENT_SYSTEM = 109, 117, 215, 3217, 3255

NO_SEGYIO = Kind(
    "error",
    "Reading SEG-Y needs segyio.",
    'In the project\'s folder, run pip install ".[seismic]".',
)
NO_LINE_NUMBERS = Kind(
    "error",
    "Bytes {given[0]} and {given[1]} of the trace headers do not give each trace its own inline "
    "and crossline.",
    "Look for them in the file's text header. Gathers must be stacked first.",
)
LINE_NUMBERS_ELSEWHERE = NO_LINE_NUMBERS.advising(
    "Try inline_byte={better[0]}, crossline_byte={better[1]}."
)
PERHAPS_IN_DEPTH = Kind(
    "note", "The text header speaks of depth.", "For a cube in depth, give domain='depth'."
)


def read_seismic(
    source: Source | File,
    *,
    inline_byte: int = 189,
    crossline_byte: int = 193,
    domain: str = "time",
) -> xr.DataArray:
    """Read a post-stack SEG-Y cube. It needs segyio.

    Parameters
    ----------
    source
        A path, or the file's bytes.
    inline_byte, crossline_byte
        Where the trace headers hold the line numbers.
    domain
        "time", in milliseconds, or "depth". SEG-Y does not say which it is.

    Returns
    -------
    xarray.DataArray
        Dimensions (inline, crossline, time or z), with each trace's ``x`` and ``y``. A missing
        trace is NaN. ``attrs["notes"]`` says what was assumed.
    """
    try:
        import segyio
    except ImportError as error:
        raise InputError(NO_SEGYIO()) from error

    vertical = "time" if one_of("domain", domain, ("time", "depth")) == "time" else "z"
    fields = sorted(map(int, segyio.TraceField.enums()))
    for name, byte in (("inline_byte", inline_byte), ("crossline_byte", crossline_byte)):
        if whole(name, byte) not in fields:
            raise InputError(f"{name} must start a trace header field, as 9, 21, 189 and 193 do.")
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(source, str | os.PathLike):
            path = expanded(source)
            name = path.name
        else:
            (content, name), path = load(source), Path(folder) / "cube.sgy"
            with explaining_os_errors("write", path):
                path.write_bytes(content)
        with explaining_os_errors("read", path), path.open("rb") as stream:
            start, size = stream.read(HEAD), path.stat().st_size
        endian = _checked_byte_order(load(File(start, name)), size)
        try:
            with segyio.open(str(path), ignore_geometry=True, endian=endian) as segy:
                return _read_cube(segy, (int(inline_byte), int(crossline_byte)), vertical)
        except InputError:
            raise
        except (OSError, RuntimeError, ValueError, IndexError) as error:
            raise refusal(
                "The SEG-Y file is damaged: {cause}.", "Export it again.", cause=str(error)
            ) from error


def _checked_byte_order(file: File, size: int) -> str:
    """Whether the file is "big" or "little" endian, once its layout is known to be sound."""
    if size < HEADERS:
        refuse_other_kinds(file, "seismic", "table")
        raise InputError(
            f"The file has {size:,} bytes, and SEG-Y's headers alone take {HEADERS:,}. It is cut "
            "short, or of another kind."
        )
    endian, mark = ("big", ">") if file.content[3224] == 0 else ("little", "<")
    samples, code, pages = (
        struct.unpack_from(mark + "H", file.content, at)[0] for at in (3220, 3224, 3504)
    )
    if code not in SAMPLE_BYTES:
        refuse_other_kinds(file, "seismic")
        raise refusal(
            "SEG-Y sample format {code} cannot be read.", "Export as IEEE floats.", code=code
        )
    if not samples:
        raise InputError(
            "The SEG-Y header gives no number of samples at byte 3221. Export it again."
        )
    length = TRACE_HEADER + samples * SAMPLE_BYTES[code]
    traces, left = divmod(max(size - HEADERS - pages * TEXT_PAGE, 0), length)
    if left or not traces:
        raise refusal(
            "The SEG-Y file ends {left:,} bytes into trace {trace:,}, which should have "
            "{length:,}. It is cut short, or its traces differ in length.",
            "Export it again.",
            left=left,
            trace=traces + 1,
            length=length,
        )
    _require_room(traces * samples)
    return endian


def _read_cube(segy: Any, line_bytes: tuple[int, int], vertical: str) -> xr.DataArray:
    if (layout := _layout(segy, line_bytes)) is None:
        better = next((pair for pair in USUAL_BYTES if _layout(segy, pair)), None)
        kind = NO_LINE_NUMBERS if better is None else LINE_NUMBERS_ELSEWHERE
        raise InputError(kind(given=line_bytes, better=better))
    (inlines, crosslines), places = layout
    shape, notes = (len(inlines), len(crosslines)), list[Notice]()
    levels = _levels(segy, notes)
    _require_room(shape[0] * shape[1] * len(levels))
    values = np.full((shape[0] * shape[1], len(levels)), np.nan, np.float32)
    infinite = 0
    with np.errstate(over="ignore", invalid="ignore"):
        for rows in chunks(len(places), len(levels)):
            traces = segy.trace.raw[rows].astype(np.float32, copy=False)
            traces[overflowed := np.isinf(traces)] = np.nan
            values[places[rows]] = traces
            infinite += int(np.count_nonzero(overflowed))
    if infinite:
        notes.append(note("Infinity was read as no value in {samples:# sample}.", samples=infinite))
    if missing := len(values) - len(places):
        finding = "NaN for {traces:# missing trace}, of {count:,}."
        notes.append(note(finding, traces=missing, count=len(values)))
    if vertical == "time" and re.search(rb"(?i)psdm|depth (domain|migr|conv)", segy.text[0]):
        notes.append(PERHAPS_IN_DEPTH())
    plane = ("inline", "crossline")
    position = _positions(segy, places, shape, notes)
    x, y = np.meshgrid(crosslines * 1.0, inlines * 1.0) if position is None else position
    unit = "ms" if vertical == "time" else "ft" if segy.bin[MEASUREMENT_SYSTEM] == 2 else "m"
    coords = {"inline": inlines, "crossline": crosslines, "x": (plane, x), "y": (plane, y)}
    return xr.DataArray(
        values.reshape(*shape, -1),
        dims=(*plane, vertical),
        coords=coords | {vertical: (vertical, levels, {"units": unit})},
        name="amplitude",
        attrs={"notes": notes},
    )


def _layout(segy: Any, line_bytes: tuple[int, int]) -> tuple[list[Integers], Integers] | None:
    """Evenly spaced inlines and crosslines and each trace's place, if these bytes give them."""
    numbers = np.array([segy.attributes(byte)[:] for byte in line_bytes], dtype=np.int64)
    first = numbers.min(axis=1, keepdims=True)
    step = np.maximum(np.gcd.reduce(numbers - first, axis=1, keepdims=True), 1)
    index = (numbers - first) // step
    rows, columns = (index.max(axis=1) + 1).tolist()
    if rows * columns > SPARSEST * segy.tracecount:
        return None
    places = index[0] * columns + index[1]
    axes = [first[k] + step[k] * np.arange(count) for k, count in enumerate((rows, columns))]
    return (axes, places) if np.bincount(places).max() == 1 else None


def _levels(segy: Any, notes: list[Notice]) -> Floats:
    """The time or depth of each sample. segyio would silently put them 4 ms apart if in doubt."""
    interval, own = segy.bin[FILE_INTERVAL] % 2**16, segy.header[0][INTERVAL] % 2**16
    if not interval and not own:
        notes.append(warn("The file gives no sample interval, and 4 ms was assumed."))
    elif interval and own and interval != own:
        finding = "The sample interval is the file's, {interval}, and not the traces', {own}."
        notes.append(warn(finding, interval=interval, own=own))
    delays = _scaled(segy, DELAY, TIME_SCALAR)
    if np.ptp(delays):
        finding = "The traces start at times from {first:g} to {last:g}."
        remedy = "Export them with one start."
        raise refusal(finding, remedy, first=float(delays.min()), last=float(delays.max()))
    return delays[0] + (interval or own or 4000) * np.arange(len(segy.samples)) / 1000


def _positions(
    segy: Any, places: Integers, shape: tuple[int, int], notes: list[Notice]
) -> Floats | None:
    """Each trace's x and y. One that has none takes them from a plane fitted to the rest."""
    for pair in (CDP, SOURCE):
        stated = np.column_stack([_scaled(segy, byte, COORDINATE_SCALAR) for byte in pair])
        if np.ptp(stated, axis=0).any():
            break
    else:
        notes.append(note("The file has no coordinates, so x is the crossline and y the inline."))
        return None
    if pair == SOURCE:
        notes.append(note("The file has no CDP coordinates, so x and y are those of the source."))
    if segy.header[0][COORDINATE_UNITS] in (2, 3, 4):
        notes.append(warn("The headers say that x and y are angles, but they are taken as planar."))
    known = np.asarray(stated.any(axis=1))
    terms = np.column_stack([np.ones(shape[0] * shape[1]), *np.indices(shape).reshape(2, -1)])
    positions = terms @ np.linalg.lstsq(terms[places[known]], stated[known])[0]
    if (unknown := int((~known).sum())) == 1 and np.abs(positions[places[~known]]).max() < 1:
        known[:] = True  # a survey on a local grid does have a trace at (0, 0)
    elif unknown:
        notes.append(
            note("The position of {traces:# trace} was inferred from the others.", traces=unknown)
        )
    positions[places[known]] = stated[known]
    return positions.T.reshape(2, *shape)


def _scaled(segy: Any, byte: int, scalar_byte: int) -> Floats:
    """A header field with its scalar applied: a positive one multiplies, a negative one divides."""
    values, scalars = (segy.attributes(field)[:].astype(float) for field in (byte, scalar_byte))
    return values * np.maximum(scalars, 1) / np.maximum(-scalars, 1)


def _require_room(samples: int) -> None:
    if samples > MAX_SAMPLES:
        finding = "The cube has {samples:,} samples and the limit is {limit:,}."
        remedy = "Export the part around the reservoir."
        raise refusal(finding, remedy, samples=samples, limit=MAX_SAMPLES)

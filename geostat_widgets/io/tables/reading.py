"""From a file of any table format to a DataFrame, or to Samples."""

from collections.abc import Iterable
from decimal import Decimal
from enum import Enum
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ...compute.arguments import one_of
from ...compute.notices import InputError, Kind, note, refusal, warn
from ...compute.spatial.samples import Samples, as_table
from ..decoding import decode
from ..files import File, Source, load
from ..recognition import WORKBOOK, refuse_other_kinds
from .columns import ColumnReader, MissingValues, is_label
from .roles import remarks, settle_roles
from .rows import RawTable, listed
from .spelling import as_text, role_of, split_unit, unguarded
from .text import read_text
from .workbook import read_workbook

NullCodes = Iterable[float | str] | float | str | None

NO_SHEETS = Kind("error", "{file} is text, and has no sheets.", "Leave out sheet.")

MIN_SUMMED = 3  # rows above a total: with fewer, a match is too likely to be chance

PARTED_POLYGONS = Kind(
    "error",
    "Line {line} is 999 999 999, which parts one polygon from the next.",
    "Open the file with gw.read_lines.",
)
PERHAPS_A_MAP = Kind("note", "If these bare numbers are a map, open the file with gw.read_grid.")


class Find(Enum):
    """The default for a column: find it by its name."""

    BY_NAME = "by name"

    def __repr__(self) -> str:
        return "<found by name>"


def read_table(
    source: Source | File,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    nulls: NullCodes = None,
) -> pd.DataFrame:
    """Read CSV, TSV, columns parted by spaces, xlsx, GSLIB or Petrel well tops.

    Parameters
    ----------
    source
        A path, bytes or an open file. The format is recognised from the content.
    sheet
        A workbook's sheet, by name or counted from 0. The default is the first with a table.
    encoding
        Of a text file, such as ``"cp1250"``. By default it is worked out.
    decimal
        ``"."`` or ``","``: how to read a number such as 1,234.
    nulls
        The codes for a missing value, in place of -999, -999.25, 1e30 and their like.

    Returns
    -------
    pandas.DataFrame
        ``attrs["notes"]`` says what was assumed, and ``attrs["units"]`` has units by column.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> gw.read_table(b"Well;Porosity\\n007;12,5%").to_dict("list")
    {'Well': ['007'], 'Porosity': [12.5]}
    """
    return _read(source, sheet, encoding, decimal, nulls, labels=[])


def read_samples(
    source: Source | File | pd.DataFrame,
    *,
    x: str | Find = Find.BY_NAME,
    y: str | Find | None = Find.BY_NAME,
    z: str | Find | None = Find.BY_NAME,
    well: str | Find | None = Find.BY_NAME,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    nulls: NullCodes = None,
) -> Samples:
    """Read a table as `read_table` does, and find its coordinates and well names.

    Parameters
    ----------
    source
        As for `read_table`, or a DataFrame, whose values are taken as they are.
    x, y, z, well
        Column names. One that is not given is found from the usual names, and None means that
        there is no such column.
    sheet, encoding, decimal, nulls
        As for `read_table`.

    Returns
    -------
    Samples
        Its ``notes`` say what was found and assumed.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> gw.read_samples(b"Well,East,North,Depth\\nA,0,0,910\\nB,500,0,935")
    <Samples: 2 in 2D, with 'Depth'>
    """
    if isinstance(source, pd.DataFrame):
        if any(option is not None for option in (sheet, encoding, decimal, nulls)):
            raise InputError("sheet, encoding, decimal and nulls are for files, not a DataFrame.")
        frame = as_table(source)
    else:
        frame = _read(source, sheet, encoding, decimal, nulls, [well] * isinstance(well, str))
    asked = {"x": Find.BY_NAME if x is None else x, "y": y, "z": z, "well": well}
    roles, found = settle_roles(frame, {r: n for r, n in asked.items() if n is not Find.BY_NAME})
    unread = {
        name: message
        for name, message in frame.attrs.get("unread", {}).items()
        if name in frame and frame[name].dtype.kind not in "iuf"
    }
    for axis in "xyz":
        if roles[axis] in unread and frame is not source:
            raise refusal("{stray}", stray=unread[roles[axis]])
    units = {name: unit for name in frame.columns if (unit := split_unit(str(name))[1])}
    samples = Samples(frame, **roles, units=units | frame.attrs.get("units", {}))
    samples.notes[:0] = [*frame.attrs.get("notes", []), *found, *remarks(samples)]
    for message in unread.values():
        warn(message)
    return samples


def _read(
    source: Source | File,
    sheet: str | int | None,
    encoding: str | None,
    decimal: str | None,
    nulls: NullCodes,
    labels: list,
) -> pd.DataFrame:
    one_of("decimal", decimal, (None, ".", ","))
    codes = MissingValues(nulls)
    file = load(source)
    if refuse_other_kinds(file, "table")[1] == WORKBOOK:
        table, chosen, sheets = read_workbook(file.content, sheet)
        origin = {"sheet": chosen, "sheets": sheets}
    elif sheet is not None:
        raise InputError(NO_SHEETS(file=file.name or "The file"))
    else:
        text = decode(file.content, encoding)
        table = read_text(text.text, decimal, labels)
        table.notes[:0] = text.notes
        origin = {"encoding": text.encoding}
    frame = to_frame(table, decimal, codes, labels)
    frame.attrs |= origin
    return frame


def to_frame(
    table: RawTable, decimal: str | None, nulls: MissingValues, labels: list[str]
) -> pd.DataFrame:
    _check_headerless(table)
    parsed, columns, units = {}, {}, {}
    names = _final_names(table)
    for i, name in names.items():
        if table.columns[i].dtype.kind in "if":
            parsed[name] = table.columns[i]
        else:
            columns[name] = ColumnReader(
                table, name, table.columns[i], nulls, is_label(name, labels)
            )
        nulls.record(name, table.null_words.get(i, []))
        units[name] = table.units.get(i) or split_unit(name)[1]
    marks = {mark for column in columns.values() for mark in column.marks} | set(table.decimal)
    values: dict[str, Any] = {name: nulls.blanked(name, column) for name, column in parsed.items()}
    for name, column in columns.items():
        values[name] = column.values(decimal, marks)
        units[name] = column.unit or units[name]
    if "," in marks or decimal == ",":
        both = " Other numbers have a decimal point." if "." in marks else ""
        table.notes.append(note("A comma was read as the decimal mark.{both}", both=both))
    frame = pd.DataFrame({name: values[name] for name in names.values()}, copy=False)
    frame = _without_totals(frame, table)
    frame.attrs = {
        "notes": table.notes + nulls.notes(),
        "units": {name: unit for name, unit in units.items() if unit},
        "unread": {name: column.unread for name, column in columns.items() if column.unread},
    }
    return frame


def _check_headerless(table: RawTable) -> None:
    """Bare numbers may also be lines or a grid."""
    if table.header is not None:
        return
    if table.names == ["X", "Y", "Z"]:
        marks = table.lines[np.all([_is_999(cells) for cells in table.columns], axis=0)]
        if len(marks):
            raise InputError(PARTED_POLYGONS(line=int(marks[0])))
    elif not any(table.names) and len(table.numeric) == len(table.names) >= 10:
        table.notes.append(PERHAPS_A_MAP())


def _is_999(cells: np.ndarray) -> np.ndarray:
    return pd.to_numeric(cells, errors="coerce") == 999


def _final_names(table: RawTable) -> dict[int, str]:
    """The columns' names by position. One with neither a name nor a value is left out."""
    given = [as_text(name) if table.separator is None else unguarded(name) for name in table.names]
    names: dict[int, str] = {}
    taken, unnamed, repeated = set(given), [], []
    for i, name in enumerate(given):
        if not name:
            if (pd.isna(table.columns[i]) | (table.columns[i] == "")).all():
                continue
            name = _free(f"Column {i + 1}", taken)
            unnamed.append(name)
        elif name in given[:i]:
            name = _free(name, taken)
            repeated.append(name)
        names[i] = name
        taken.add(name)
    if repeated:
        table.notes.append(note("Repeated names were numbered: {names}.", names=listed(repeated)))
    if unnamed:
        table.notes.append(
            note("Columns without a name were called {names}.", names=listed(unnamed))
        )
    return names


def _free(name: str, taken: set[str]) -> str:
    options = (name if n == 1 else f"{name} #{n}" for n in count(1))
    return next(option for option in options if option not in taken)


def _without_totals(frame: pd.DataFrame, table: RawTable) -> pd.DataFrame:
    """Drop a last row of totals or means, if it also lacks a name or a place that the rest have."""
    if len(frame) <= MIN_SUMMED:
        return frame
    found, has_gap, has_text = [], False, False
    for name, cells in frame.items():
        is_text = cells.dtype.kind not in "if"
        if pd.isna(cells.iloc[-1]):
            identifies = is_text or role_of(name) in ("x", "y")
            has_gap |= identifies and bool(cells.iloc[:-1].notna().all())
        elif is_text:
            has_text = True
        else:
            if (summary := _summary(cells.to_numpy(float))) is None:
                return frame
            found.append(summary)
    place = f"{table.noun} {table.lines[-1]}"
    if has_gap and not has_text and set(found) - {"constant"}:
        finding = "Left out: {place}, which holds the totals or means of those above it."
        table.notes.append(note(finding, place=place))
        return frame.iloc[:-1].copy()
    if found.count("sum") > 1:
        finding = "{place} was read as data, but holds the sums of those above it."
        remedy = "If it is a row of totals, delete it."
        table.notes.append(note(finding, remedy, place=place.capitalize()))
    return frame


def _summary(values: np.ndarray) -> str | None:
    """What the last value is of the rest, to the decimals that it shows."""
    last, above = float(values[-1]), values[:-1][~np.isnan(values[:-1])]
    if len(above) < MIN_SUMMED or not np.isfinite(last):
        return None
    if (above == last).all():
        return "constant"
    with np.errstate(all="ignore"):
        total = float(above.sum())
    rounding = 0.501 * 10.0 ** min(int(Decimal(as_text(last)).as_tuple().exponent), 0)
    if abs(total - last) <= max(rounding, 1e-4 * abs(last)):  # the parts may be rounded too
        return "sum"
    return "mean" if abs(total / len(above) - last) <= max(rounding, 1e-12 * abs(last)) else None

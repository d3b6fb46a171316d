"""From a file of any table format to a DataFrame, or to Samples."""

from collections.abc import Iterable
from enum import Enum

import pandas as pd

from ...compute.arguments import one_of
from ...compute.notices import InputError, Kind, refusal, warn
from ...compute.spatial.samples import Samples, as_table
from ..decoding import decode
from ..files import File, Source, load
from ..recognition import WORKBOOK, refuse_other_kinds
from .columns import MissingValues
from .frames import to_frame
from .roles import remarks, settle_roles
from .spelling import split_unit
from .text import read_text
from .workbook import read_workbook

NullCodes = Iterable[float | str] | float | str | None

NO_SHEETS = Kind("error", "{file} is text, and has no sheets.", "Leave out sheet.")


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

"""From the table to the samples that are mapped: which columns, and which rows."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...compute.arguments import is_series, number, one_of, whole
from ...compute.notices import InputError, counted
from ...compute.spatial.samples import Samples
from ...io.tables.roles import remarks
from .table import Table

MAX_STUDIED = 2000


class Selection(NamedTuple):
    x: str
    y: str
    well: str | None
    column: str
    where: tuple | None
    per_well: bool


def as_condition(name: str, value: Any) -> tuple:
    if not is_series(value) or len(value) not in (2, 3):
        raise InputError(f"{name} must be (column, value), (column, low, high) or None.")
    column, *limits = value
    if len(limits) == 1 and isinstance(limits[0], str):
        return column, limits[0]
    return column, number("The low limit", limits[0]), number("The high limit", limits[-1])


def as_rows(name: str, value: Any) -> tuple[int, ...]:
    if not is_series(value):
        raise InputError(f"{name} must be a list of rows, counted from 0.")
    return tuple(sorted({whole("A row", row, at_least=0) for row in value}))


def select(table: Table, chosen: Selection, excluded: tuple[int, ...] = ()) -> Samples:
    """The rows keep their numbers in the table. An averaged well has that of its first row."""
    needed = [chosen.x, chosen.y, chosen.column]
    for name in [*needed, *filter(None, [chosen.well]), *(chosen.where or ())[:1]]:
        one_of("Each column", name, table.frame.columns)
    if len({*needed, chosen.well}) < 4:
        raise InputError("East, north, the well and the variable must be different columns.")
    for name in filter(table.unread.__contains__, needed):
        raise InputError(table.unread[name])
    frame = _matching(table.frame, chosen.where)
    roles: dict[str, Any] = {"x": chosen.x, "y": chosen.y, "well": chosen.well}
    located = Samples(frame, **roles)
    rows = located._measured(chosen.column)[0]
    notes = [note for note in located.notes if not note.startswith("Left out of work")]
    if missing := len(located) - len(rows):
        notes.append(f"Left out: {counted(missing, 'row')} without {chosen.column}.")
    frame = located.frame.iloc[rows].assign(**{n: located._values(n)[rows] for n in needed})
    frame = frame[~frame.index.isin(excluded)]  # before a well's rows are averaged
    if frame.empty:
        raise InputError("Every well is left out. Put some back.")
    if chosen.well is None:  # named by row, so that leaving one out does not rename the rest
        roles["well"] = next(n for k in range(9) if (n := "row" + "_" * k) not in frame)
        frame[roles["well"]] = frame.index + 1
    elif chosen.per_well:
        count, frame = len(frame), _averaged(frame, chosen.well)
        notes.append(f"{counted(count, 'row')} were averaged into {counted(len(frame), 'well')}.")
    samples = Samples(frame, **roles, units=table.units)
    samples.notes = [*notes, *remarks(samples)]
    return samples


def rows_behind(table: Table, chosen: Selection, labels: Iterable[int]) -> set[int]:
    """The rows of the table that these samples stand for: all of an averaged well's."""
    rows = set(map(int, labels))
    if chosen.per_well and chosen.well is not None:
        wells = table.frame[chosen.well]
        rows |= set(np.flatnonzero(wells.isin(wells[wells.index.isin(rows)].dropna())).tolist())
    return rows


def studied(samples: Samples) -> Samples:
    """Few enough for a variogram to follow a drag, and for every method to be tried."""
    if len(samples) <= MAX_STUDIED:
        return samples
    return samples._with_frame(samples.frame.sample(MAX_STUDIED, random_state=0).sort_index())


def _matching(frame: pd.DataFrame, where: tuple | None) -> pd.DataFrame:
    if where is None:
        return frame
    cells = frame[where[0]]
    if len(where) == 2:
        keep = cells == where[1]
    else:
        keep = pd.to_numeric(cells, errors="coerce").between(*where[1:])
    if not keep.any():
        raise InputError(f"No row has such a value of {where[0]}. Change Only rows.")
    return frame[keep]


def _averaged(frame: pd.DataFrame, well: str) -> pd.DataFrame:
    """A row with no name is a well of its own."""
    codes = pd.factorize(frame[well])[0]
    codes = np.where(codes < 0, -1 - np.arange(len(codes)), codes)
    numeric = [name for name, cells in frame.items() if cells.dtype.kind in "if" and name != well]
    means = frame[numeric].groupby(codes, sort=False).mean()
    first = frame[~pd.Index(codes).duplicated()]
    return first.assign(**{str(name): means[name].to_numpy() for name in numeric})

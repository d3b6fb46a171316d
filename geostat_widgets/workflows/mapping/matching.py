"""Which columns and rows of a new table are those of an old one."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

MAX_COMPARED = 10_000  # rows, in telling a column by its values


def renamed_columns(old: pd.DataFrame, new: pd.DataFrame) -> dict[str, str]:
    """A column whose name has gone is the newly named one that holds most of its values."""
    free = {name: _values(new[name]) for name in new if name not in old}
    names = {}
    for name in (name for name in old if name not in new):
        values = _values(old[name])
        shared = {other: len(values & held) for other, held in free.items()}
        if shared and 2 * max(shared.values()) > len(values):
            names[str(name)] = str(best := max(shared, key=shared.__getitem__))
            del free[best]
    return names


def matched_rows(
    old: pd.DataFrame, new: pd.DataFrame, well: str | None, place: list[str], rows: Iterable[int]
) -> dict[int, int]:
    """Where each of these rows is in the new table, if that can be told.

    A row is known by all that it holds or, if it has been corrected, by its well or its place.
    """
    wanted, found = {row for row in rows if row < len(old)}, dict[int, int]()
    shared = [name for name in old if name in new]
    labels = [name for name in shared if old[name].dtype.kind not in "if"]
    named = [[well, *labels], [well, "md"], [well, *place], [well]] * (well is not None)
    keys: list[Any] = [shared, *named, [*place, *labels], place]
    for key in keys:
        if wanted == found.keys():
            break
        if not key or not set(key) <= set(shared):
            continue
        before, after = (
            _keys(frame[list(dict.fromkeys(key))], key is shared) for frame in (old, new)
        )
        before = before[before.index.isin(wanted - found.keys())]
        after = after[~after.index.isin(list(found.values()))]
        places = pd.Index(after).get_indexer(before)
        found |= {
            int(r): int(after.index[k]) for r, k in zip(before.index, places, strict=True) if k >= 0
        }
    return found


def _keys(frame: pd.DataFrame, with_twins: bool) -> pd.Series:
    """A number for each row. Rows that are alike are told apart by their order, or are dropped."""
    numbers = frame.select_dtypes("number").columns  # one corrected cell can make a column float
    keys = pd.util.hash_pandas_object(frame.astype(dict.fromkeys(numbers, float)), index=False)
    if with_twins:
        return keys + keys.groupby(keys).cumcount().astype(keys.dtype)
    return keys.drop_duplicates(keep=False)


def _values(cells: pd.Series) -> set:
    return set(cells.iloc[:MAX_COMPARED].dropna())

"""Categories, which are numbers or text, and the codes that stand for them in a result."""

import math
from collections.abc import Callable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers
from ..immutable import Immutable, source
from ..notices import InputError, refusal
from ..spatial.grid import is_gridded
from ..spatial.samples import Samples

MAX_CATEGORIES = 50


class ByCategory(Immutable, Mapping[Any, Any]):
    """A checked dict that cannot change, in the order of its categories."""

    _entries: dict[Any, Any]

    def __init__(self, name: str, given: Any, check: Callable[[Any, Any], Any]) -> None:
        if is_gridded(given) and "category" in given.dims:
            layers = enumerate(given["category"].to_numpy())
            given = {key: given.isel(category=k, drop=True).rename(None) for k, key in layers}
        if not isinstance(given, Mapping) or not given:
            raise InputError(f"{name} must be a dict with an entry for each category.")
        entries = {as_label(key): value for key, value in given.items()}
        self._store(
            _entries={key: check(key, entries[key]) for key in sorted_labels(list(entries))}
        )

    def __getitem__(self, label: Any) -> Any:
        return self._entries[label]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and self._entries == dict(other)

    def __hash__(self) -> int:
        return hash(tuple(self._entries.items()))

    def _source(self, prefix: str) -> str:
        return "{" + ", ".join(f"{k!r}: {source(v, prefix)}" for k, v in self.items()) + "}"


def as_label(value: Any) -> str | float:
    """A category as plain text or a plain number, so that 1, 1.0 and True are the same."""
    if isinstance(value, str):
        return str(value)
    if not isinstance(value, Real | np.bool_) or not math.isfinite(number := float(value)):
        raise InputError(f"A category must be a number or text, not {value!r}.")
    return int(number) if number.is_integer() else number


def sorted_labels(labels: list[Any]) -> list[Any]:
    if len(labels) > MAX_CATEGORIES:
        raise refusal(
            "There are {count:,} categories, and the limit is {limit}.",
            "For a continuous variable, use SequentialGaussian.",
            count=len(labels),
            limit=MAX_CATEGORIES,
        )
    return sorted(labels, key=lambda label: (isinstance(label, str), label))


def codes_of(labels: list[Any]) -> list[Any]:
    """Numbers are their own codes. If any category is text, all are numbered from 0."""
    return list(range(len(labels)) if any(isinstance(k, str) for k in labels) else labels)


def labelled(
    samples: Samples, column: str, labels: list[Any] | None
) -> tuple[list[Any], Integers, Floats]:
    """The categories, the rows that have one, and its position among them for each such row."""
    cells = samples._cells(column).astype(object)
    unwritten = cells.astype(str).str.strip() == ""
    rows = np.flatnonzero(~(cells.isna() | cells.isin([math.inf, -math.inf]) | unwritten))
    if not len(rows):
        raise refusal("Column {column!r} has no values.", "Choose another column.", column=column)
    which, distinct = pd.factorize(cells.iloc[rows])
    found = [as_label(value) for value in distinct]
    labels = labels or sorted_labels(found)
    if (stray := next((label for label in found if label not in labels), None)) is not None:
        raise refusal(
            "Column {column!r} holds {stray!r}, which is not among the categories {labels}.",
            "Add it to the model and the proportions, or correct the data.",
            column=column,
            stray=stray,
            labels=str(labels),
        )
    return labels, rows, np.array([labels.index(label) for label in found], float)[which]

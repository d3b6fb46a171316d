"""The mean that a variogram leaves out: a polynomial trend, external drifts, or both."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import scipy

from ..arguments import whole
from ..arrays import Floats, Integers, xr
from ..notices import InputError, refusal, warn
from ..spatial.grid import is_gridded
from ..spatial.observations import Observations, observe
from ..spatial.polynomial import DEGENERATE, MAX_DEGREE, Polynomial
from ..spatial.samples import Samples, as_samples
from ..spatial.sampling import values_at, wells_named

Drift: TypeAlias = "str | xr.DataArray | Sequence[str | xr.DataArray] | None"


def with_drift(
    samples: Samples, column: str, rows: Integers, drift: Any
) -> tuple[Integers, Floats]:
    """Those of the rows at which every drift has a value, and a column of values for each drift."""
    if drift is None:
        return rows, np.zeros((len(rows), 0))
    given = drift if isinstance(drift, list | tuple) else [drift]
    if not given:
        raise InputError("drift needs at least one grid or column.")
    if any(isinstance(each, str) and each == column for each in given):
        raise refusal("{column!r} cannot be its own drift.", "Choose another.", column=column)
    table = np.column_stack([_at_samples(samples, each) for each in given])[rows]
    known = np.isfinite(table).all(axis=1)
    if len(rows) and not known.any():
        raise refusal("No sample has both a value and the attribute.", "Check that they overlap.")
    if not known.all():
        warn(
            "The attribute has no value at {count:# sample}, which the variogram leaves out: "
            "{wells}.",
            count=int((~known).sum()),
            wells=wells_named(samples, np.isin(np.arange(len(samples)), rows[~known])),
        )
    return rows[known], table[known]


def observe_with_drift(samples: Samples, column: str, drift: Any) -> tuple[Observations, Floats]:
    """The values and the drifts at distinct places, each averaged where samples coincide."""
    rows, table = with_drift(as_samples(samples), column, samples._measured(column)[0], drift)
    usable = copy.copy(samples)
    usable.frame, usable.coords = samples.frame.iloc[rows], samples.coords[rows]
    data = observe(usable, column)
    place = scipy.spatial.KDTree(data.coords).query(usable.coords)[1]
    totals = np.zeros((len(data), table.shape[1]))
    np.add.at(totals, place, table)
    return data, totals / np.bincount(place)[:, None]


def _at_samples(samples: Samples, drift: Any) -> Floats:
    if isinstance(drift, str):
        return samples._values(str(drift))
    grid: Any = drift if is_gridded(drift) else getattr(drift, "array", None)  # a method's copy
    if not is_gridded(grid):
        raise InputError(
            f"drift must be a grid or the name of a column, not {type(drift).__name__}."
        )
    return values_at(grid, samples.coords)


class MeanTerms(Polynomial):
    """A polynomial whose terms at the samples are followed by each drift, standardised."""

    def __init__(self, coords: Floats, trend: int, drifts: Floats) -> None:
        super().__init__(coords, whole("trend", trend, at_least=0, at_most=MAX_DEGREE))
        spread = drifts.std(axis=0)
        varies = spread > 1e-13 * np.abs(drifts).max(axis=0)  # by more than rounding
        self.drifts = (drifts - drifts.mean(axis=0)) / np.where(varies, spread, np.inf)
        self.at_samples = np.hstack([self.at_samples, self.drifts])
        terms = self.at_samples.shape[1]
        if drifts.size and np.linalg.matrix_rank(self.at_samples, rtol=DEGENERATE) < terms:
            raise refusal(
                "The {count:# sample} cannot fix a slope on the attribute: there are too few, or "
                "it is the same at all of them, or it follows from the rest of the trend.",
                "Add samples, or choose another attribute.",
                count=len(coords),
            )

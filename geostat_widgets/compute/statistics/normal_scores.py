"""The transform of any distribution to the standard normal, and back."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from ..arguments import is_series, number
from ..arrays import Floats, chunks
from ..notices import InputError, counted, refusal, warn
from ..spatial.grid import is_gridded
from ..threads import in_threads
from .columns import as_numbers, checked_weights

RAREST = 1e-15  # no probability is nearer to 0 or 1, so every score is finite
CACHED = 10_000  # a longer table is searched much faster in order


class NormalScores:
    """The normal-score transform of some data.

    A value's score is the normal quantile of the middle of its share of probability. Tied values
    share one score, and the whole of their share maps back to them. NaN passes through.

    Parameters
    ----------
    values
        The data.
    weights
        One for each value, as from `decluster`. A value of weight 0 has no share.
    limits
        The (lowest, highest) values that `back` may give. By default, those of the data.

    Attributes
    ----------
    scores : numpy.ndarray
        Of the data, in their order.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> transform = gw.NormalScores([0, 0, 3, 40])
    >>> transform.scores.round(2)
    array([-0.67, -0.67,  0.32,  1.15])
    >>> transform.back([-3, -0.1, 3])
    array([ 0.,  0., 40.])
    """

    def __init__(
        self,
        values: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        limits: tuple[float, float] | None = None,
    ) -> None:
        data = as_numbers("values", values)
        flat = data.ravel().astype(float, copy=False)
        known = np.isfinite(flat)
        if not known.any():
            raise InputError("Normal scores need at least one value that is a finite number.")
        share = None if weights is None else _weights(weights, data.shape, known)
        rows = np.flatnonzero(known if share is None else known & (share > 0))
        rows = rows[np.argsort(flat[rows])]
        ordered = flat[rows]
        starts = np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1]])
        self._values, counts = ordered[starts], np.diff(starts, append=len(rows))
        del ordered
        edges = np.r_[0.0, (counts if share is None else np.add.reduceat(share[rows], starts))]
        del starts
        edges = edges.cumsum() / edges.sum()
        self._scores = normal_quantile((edges[:-1] + edges[1:]) / 2)
        self._limits = _limits(limits, flat, known) or (self._values[0], self._values[-1])

        # A tied value holds from one edge of its share to the other; any other, at its score alone.
        tied = np.flatnonzero(counts > 1)
        self._lower = self._upper = self._scores
        self._knots = self._scores, self._values
        if len(tied):
            self._lower, self._upper = self._scores.copy(), self._scores.copy()
            self._lower[tied], self._upper[tied] = normal_quantile(edges[[tied, tied + 1]])
            self._knots = (
                np.insert(self._upper, tied, self._lower[tied]),
                np.insert(self._values, tied, self._values[tied]),
            )

        scores = np.full(flat.shape, np.nan)
        scores[rows] = np.repeat(self._scores, counts)
        if share is not None:
            weightless = known & (share == 0)
            scores[weightless] = self._forward(flat[weightless])
        self.scores: Floats = scores.reshape(data.shape)
        self.scores.flags.writeable = False

    def __repr__(self) -> str:
        low, high = self._limits
        return f"<NormalScores of {counted(self.scores.size, 'value')}, {low:.4g} to {high:.4g}>"

    def transform(self, values: ArrayLike) -> Any:
        """The scores of any values. A Series or a DataArray keeps its labels."""
        array, (low, high) = as_numbers("values", values), self._limits
        if beyond := int(np.count_nonzero((array < low) | (array > high))):
            warn(
                "The score of the nearer limit was given to {count:# value} outside {low:g} to "
                "{high:g}.",
                "Give wider limits to tell them apart.",
                count=beyond,
                low=float(low),
                high=float(high),
            )
        return _labelled(self._apply(self._forward, array), values)

    def back(self, scores: ArrayLike) -> Any:
        """The values of any scores. A Series or a DataArray keeps its labels."""
        return _labelled(self._apply(self._backward, as_numbers("scores", scores)), scores)

    def _apply(self, function: Callable[[Floats], Floats], array: np.ndarray) -> Floats:
        flat, result = array.ravel(), np.empty(array.size)

        def work(rows: slice) -> None:
            order = np.argsort(flat[rows]) if len(self._values) > CACHED else slice(None)
            result[rows][order] = function(flat[rows][order].astype(float, copy=False))

        in_threads(work, chunks(len(flat), 1))
        return result.reshape(array.shape)

    def _forward(self, values: Floats) -> Floats:
        values, table = np.clip(values, *self._limits), self._values
        above = np.minimum(np.searchsorted(table, values), len(table) - 1)
        below = np.maximum(above - 1, 0)
        gap = np.where(above > below, table[above] - table[below], np.inf)
        start = self._upper[below]
        scores = start + (values - table[below]) / gap * (self._lower[above] - start)
        scores = np.where(values == table[above], self._scores[above], scores)
        for side, end, limit, mass in self._tails():
            beyond = side * values > side * table[end]
            scores[beyond] = -side * normal_quantile(
                mass * (limit - values[beyond]) / (limit - table[end])
            )
        return scores

    def _backward(self, scores: Floats) -> Floats:
        values = np.interp(scores, *self._knots)
        for side, end, limit, mass in self._tails():
            if mass > 2 * RAREST:  # a tie at the end leaves no tail
                beyond = side * scores > side * self._knots[0][end]
                left = scipy.special.ndtr(-side * scores[beyond]) / mass
                values[beyond] = limit + left * (self._values[end] - limit)
        values[np.isnan(scores)] = np.nan  # np.interp overlooks it when there is one knot
        return values

    def _tails(self) -> list[tuple[int, int, float, float]]:
        """Sign, end of the table, limit and probability of each tail. They are uniform."""
        return [
            (side, end, self._limits[end], scipy.special.ndtr(-side * self._knots[0][end]))
            for side, end in ((-1, 0), (1, -1))
            if self._limits[end] != self._values[end]
        ]


def normal_quantile(probability: Floats) -> Floats:
    return scipy.special.ndtri(np.clip(probability, RAREST, 1 - RAREST))


def _weights(weights: Any, shape: tuple[int, ...], known: np.ndarray) -> Floats:
    array = as_numbers("weights", weights)
    if array.shape != shape:
        raise InputError(f"weights must have the shape of the values, {shape}, not {array.shape}.")
    return checked_weights(array.ravel(), known)


def _limits(limits: Any, values: Floats, known: np.ndarray) -> tuple[float, float] | None:
    if limits is None:
        return None
    if not is_series(limits) or len(limits) != 2:
        raise InputError("limits must be a pair, as (lowest, highest).")
    (low, high), data = (number("Each limit", limit) for limit in limits), values[known]
    if low > data.min() or high < data.max():
        span = {"low": float(data.min()), "high": float(data.max())}
        raise refusal("limits must take in the data, {low:g} to {high:g}.", **span)
    return low, high


def _labelled(result: Floats, given: Any) -> Any:
    if isinstance(given, pd.Series):
        return pd.Series(result, index=given.index, name=given.name)
    if is_gridded(given):
        return type(given)(result, given.coords, given.dims, given.name)
    return result[()]

"""Finding the pairs in each class, and adding them up."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from ..arrays import CHUNK_ELEMENTS, Floats, Integers
from ..notices import refusal
from ..spatial.geometry import in_3d
from ..spatial.grid import Grid
from .measures import CONTRAST_OF, N_SUMS, SQUARED, Classes, Variable, contrast

NUMPY_PAIRS = 1_000_000  # up to here numpy is done before a compiled kernel could be loaded
MAX_LISTED_PAIRS = 20_000_000
MAX_SUMMED_PAIRS = 50_000_000_000


class Pairs(NamedTuple):
    first: Integers
    second: Integers
    lag: Integers
    terms: Floats  # what each pair adds to the sums of its class


class PairFinder:
    """Finds the pairs in each class, by sorting so that a sample's partners follow it in a run."""

    def __init__(self, variable: Variable, classes: Classes, downhole: bool = False) -> None:
        self.variable, self.classes = variable, classes
        self.kind = CONTRAST_OF[variable.measure]
        self.points = in_3d(variable.coords - variable.coords[0])
        if downhole:
            key, reach = variable.wells()[0].astype(float), 0.0
        else:
            axis = np.argmax(np.ptp(self.points, axis=0) / classes.reach)
            key, reach = self.points[:, axis], classes.reach[axis]
        self.order = np.argsort(key, kind="stable")
        self.stops = np.searchsorted(key[self.order], key[self.order] + reach, side="right")
        self.runs = self.stops - np.arange(len(key)) - 1
        self.candidates = int(self.runs.sum())

    def totals(self) -> Floats:
        """The sums of each class, shaped (classes, sums)."""
        if self.variable.grid and self.kind == SQUARED:
            return _grid_totals(self.variable, self.variable.grid, self.classes)
        if self.candidates > NUMPY_PAIRS:
            self._require_at_most(MAX_SUMMED_PAIRS)
            from .kernels import kernel_totals

            ordered = [
                a[self.order] for a in (self.points, self.variable.values, self.variable.other)
            ]
            return kernel_totals(*ordered, stops=self.stops, kind=self.kind, classes=self.classes)
        totals = np.zeros((self.classes.size, N_SUMS))
        for pairs in self._batches():
            for column, terms in enumerate(pairs.terms.T):
                totals[:, column] += np.bincount(pairs.lag, terms, self.classes.size)
        return totals

    def listed(self) -> Pairs:
        self._require_at_most(MAX_LISTED_PAIRS)
        return Pairs(*map(np.concatenate, zip(*self._batches(), strict=True)))

    def _require_at_most(self, limit: int) -> None:
        if self.candidates > limit:
            raise refusal(
                "This would go through {count:,} pairs, and the limit is {limit:,}.",
                "Use shorter lags, or a random subset of the samples.",
                count=self.candidates,
                limit=limit,
            )

    def _batches(self) -> Iterator[Pairs]:
        before = np.cumsum(self.runs) - self.runs
        cuts = np.flatnonzero(np.diff(before // CHUNK_ELEMENTS)) + 1
        for rows in np.split(np.arange(len(self.runs)), cuts):
            tail = np.repeat(rows, self.runs[rows])
            head = tail + 1 + np.arange(len(tail)) - (before[tail] - before[rows[0]])
            yield self._classified(self.order[tail], self.order[head])

    def _classified(self, first: Integers, second: Integers) -> Pairs:
        lags = self.points[second] - self.points[first]
        lag = self.classes.classify(lags)
        kept = lag >= 0
        first, second, lags, lag = first[kept], second[kept], lags[kept], lag[kept]
        values, other = self.variable.values, self.variable.other
        tail, head = values[first], values[second]
        terms = (
            np.ones(len(lag)),
            np.linalg.norm(lags, axis=1),
            contrast(self.kind, tail, head, other[first], other[second]),
            (tail + head) / 2,
            (tail**2 + head**2) / 2,
        )
        return Pairs(first, second, lag, np.column_stack(terms))


def _grid_totals(variable: Variable, grid: Grid, classes: Classes) -> Floats:
    """The sums of each class on a grid, where the Fourier transform adds up all pairs at once."""
    counts = np.array(grid.counts)
    reach = np.minimum(classes.reach[: grid.ndim] // grid.spacing, counts - 1).astype(int)
    padded = [scipy.fft.next_fast_len(int(n), real=True) for n in (counts + reach)[::-1]]
    steps = [np.arange(-n, n + 1) for n in reach[::-1]]

    def spectrum(values: Floats | float) -> np.ndarray:
        cells = np.zeros(counts.prod())
        cells[variable.rows] = values
        return scipy.fft.rfftn(cells.reshape(counts[::-1]), padded)

    def over_pairs(tail: np.ndarray, head: np.ndarray) -> Floats:
        """For each offset, the sum of tail × head over its pairs, taken both ways round."""
        return scipy.fft.irfftn((tail.conj() * head).real, padded)[np.ix_(*steps)].ravel()

    values, other = variable.values, variable.other
    present, first = spectrum(1.0), spectrum(values)
    pairs = np.round(over_pairs(present, present))
    square = over_pairs(spectrum(values**2), present)
    if variable.cross:
        contrast = over_pairs(spectrum(values * other), present) - over_pairs(
            first, spectrum(other)
        )
    else:
        contrast = np.maximum(square - over_pairs(first, first), 0)

    offsets = Grid(tuple(-reach * grid.spacing), grid.spacing, tuple(2 * reach + 1))._centres()
    lag = classes.classify(in_3d(offsets))
    # The second half of the offsets mirrors the first, and would count each pair again.
    keep = (lag >= 0) & (pairs > 0) & (np.arange(len(lag)) < len(lag) // 2)
    distance = pairs * np.linalg.norm(offsets, axis=1)
    sums = (pairs, distance, contrast, over_pairs(first, present), square)
    return np.column_stack([np.bincount(lag[keep], total[keep], classes.size) for total in sums])

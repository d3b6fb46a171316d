"""The accuracy plot: do wells that are left out fall inside the intervals as often as promised?"""

from __future__ import annotations

import copy
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .. import display
from ..arguments import whole
from ..arrays import Flags, Floats, Integers
from ..estimation.attributes import FrozenGrid
from ..estimation.base import Method
from ..estimation.kriging import OrdinaryKriging, SimpleKriging
from ..estimation.neighbourhood import Search
from ..estimation.validation import cross_validate, groups_by
from ..notices import InputError, counted, warn
from ..simulation.domain import empty
from ..simulation.gaussian import GaussianSimulator, in_scores
from ..spatial.grid import Grid
from ..spatial.observations import observe
from ..spatial.samples import Samples, as_samples
from ..spatial.sampling import sample_grid
from ..statistics.columns import labels_of
from ..statistics.declustering import decluster
from ..statistics.normal_scores import NormalScores
from ..threads import one_blas_thread
from ..variogram.model import Structure

INTERVALS = np.arange(101) / 100

MAX_FOLDS = 500
MAX_GLOBAL = 2000  # samples; more are kriged from their neighbours
NEIGHBOURS = 64
FARTHEST_SCORE = 40.0


@dataclass(frozen=True, eq=False)
class Accuracy:
    """The result of `check_accuracy`.

    Attributes
    ----------
    curve
        By the ``probability`` of a symmetric interval: the share of samples ``inside`` it, and the
        ``low`` and ``high`` shares between which a right model stays nine times in ten.
    table
        A row for each sample: ``well``, ``observed``, and the ``probability`` of a lower value.
    """

    curve: pd.DataFrame
    table: pd.DataFrame

    @property
    def goodness(self) -> float:
        """Deutsch's: 1 less the area above the diagonal, less twice the area below it."""
        gap = self.curve["inside"].to_numpy() - INTERVALS
        return float(1 - np.trapezoid(np.where(gap > 0, gap, -2 * gap), INTERVALS))

    def __repr__(self) -> str:
        return (
            f"<Accuracy of {counted(len(self.table), 'sample')}: goodness {self.goodness:.2f}, "
            f"{100 * self.curve['inside'].loc[0.8]:.0f} % inside the 80 % interval>"
        )

    def _repr_html_(self) -> str:
        lines = [np.c_[INTERVALS, self.curve["inside"]], np.c_[INTERVALS, INTERVALS]]
        plot = display.sketch(("probability", "inside"), lines=lines)
        return display.card(repr(self).strip("<>"), plot, display.table(self.table))


def check_accuracy(
    method: GaussianSimulator | Method,
    samples: Samples,
    column: str,
    *,
    by: str | None = None,
    folds: int | None = None,
    seed: int = 0,
) -> Accuracy:
    """Leave out each well in turn, and see where it falls in the distribution predicted for it.

    Parameters
    ----------
    method
        A Gaussian simulator, whose distribution at a point is worked out and not sampled. Its
        normal scores and mean are refitted without the well; its model is not. Or a kriging
        method, whose errors are taken as Gaussian.
    by, folds, seed
        As for `cross_validate`, except that samples with well names leave a well at a time.

    Returns
    -------
    Accuracy
        The curve of the accuracy plot, and its ``goodness``.

    References
    ----------
    Deutsch (1997), Direct assessment of local accuracy and precision, *Geostatistics Wollongong
    '96*, 115–125.
    """
    from scipy.special import ndtr

    if by is None and as_samples(samples).well is not None:
        by = "well"
    options: dict[str, Any] = {"by": by, "folds": folds, "seed": seed}
    if isinstance(method, GaussianSimulator):
        table = blind_probabilities(method, as_samples(samples), column, **options)
    elif isinstance(method, Method) and not method._layers:
        table = cross_validate(method, samples, column, **options).table
        table["from"] = table["to"] = ndtr(-table["standardised_error"])
    else:
        raise InputError(
            "An accuracy plot needs a Gaussian simulator, or kriging with a variance. For "
            "categories, use cross_validate with IndicatorKriging."
        )
    judged = table.dropna(subset=["from", "to"])
    if judged.empty:
        raise InputError(
            "No sample got a variance. Use kriging or a simulator, and a wider search."
        )
    if lost := len(table) - len(judged):
        warn(f"Left out of the accuracy plot: {counted(lost, 'sample')} with no variance.")
    start, end = judged["from"].to_numpy(), judged["to"].to_numpy()
    curve = _band(len(judged) if by is None else _groups(samples, by, judged))
    curve.insert(0, "inside", [_inside(start, end, p) for p in INTERVALS])
    return Accuracy(curve, judged[["well", "observed"]].assign(probability=(start + end) / 2))


def _groups(samples: Samples, by: str, judged: pd.DataFrame) -> int:
    return (
        judged["well"].nunique() if by == "well" else labels_of(samples, by).nunique(dropna=False)
    )


def _inside(start: Floats, end: Floats, probability: float) -> float:
    """A tied value owns a stretch of probability, and counts by the part that is inside."""
    low, high, tied = (1 - probability) / 2, (1 + probability) / 2, end - start > 1e-6
    overlap = (np.minimum(end, high) - np.maximum(start, low)).clip(0)
    within = (low <= start) & (start <= high)
    return float(np.where(tied, overlap / np.where(tied, end - start, 1), within).mean())


def _band(count: int) -> pd.DataFrame:
    """The samples of one well are alike, so each well counts as one trial."""
    from scipy.special import bdtr

    chances = bdtr(np.arange(count)[:, None], count, INTERVALS)
    ends = {"low": (chances < 0.05).mean(axis=0), "high": (chances < 0.95).mean(axis=0)}
    return pd.DataFrame(ends, pd.Index(INTERVALS, name="probability"))


# Where each sample falls in the distribution that a Gaussian simulator gives without it.
#
# Realisations at a point are the back-transform of a Gaussian whose mean and variance are kriging's,
# so none has to be made.


def blind_probabilities(
    method: GaussianSimulator,
    samples: Samples,
    column: str,
    by: str | None,
    folds: int | None,
    seed: int,
) -> pd.DataFrame:
    """The probability of a lower value runs ``from`` one number ``to`` another, at a tie."""
    data = observe(samples, column)
    groups = _dealt(groups_by(samples, data, by), folds, seed)
    blind = _Blind(method, samples, column, data.rows, data.values)
    ends = np.empty((2, len(data)))
    with one_blas_thread():  # on many small systems, threads only wait for each other
        for fold in np.unique(groups):
            ends[:, groups == fold] = blind.probabilities(groups == fold)
    columns = {"well": samples._names()[data.rows], "observed": data.values}
    return pd.DataFrame(columns | {"from": ends[0], "to": ends[1]}, samples.frame.index[data.rows])


def samples_at(samples: Samples, rows: Integers, values: np.ndarray) -> Samples:
    """Some rows, with nothing but their places and a column called "value"."""
    part = copy.copy(samples)
    part.frame = pd.DataFrame({"value": values})
    part.coords, part.well, part.notes = samples.coords[rows], None, []
    return part


def _dealt(groups: Integers, folds: int | None, seed: int) -> Integers:
    if (count := int(groups.max()) + 1) < 3:
        raise InputError("An accuracy plot needs three or more samples or wells to leave out.")
    if folds is None and count <= MAX_FOLDS:
        return groups
    if folds is None:
        raise InputError(f"{count:,} samples are too many to leave out one by one. Give folds=20.")
    order = np.random.default_rng(whole("seed", seed, at_least=0)).permutation(count)
    return order[groups] % whole("folds", folds, at_least=2, at_most=min(count, MAX_FOLDS))


class _Blind:
    def __init__(
        self,
        method: GaussianSimulator,
        samples: Samples,
        column: str,
        rows: Integers,
        values: Floats,
    ) -> None:
        self.method, self.samples, self.rows, self.values = method, samples, rows, values
        weighed = method.decluster and (method.normal_scores or method.mean is None)
        self.cell = decluster(samples, column).size if weighed else None
        self.trend = None if method.mean is None else self._read(method.mean)
        self.explained, self.rest = self._secondary()
        search = None
        if len(rows) > MAX_GLOBAL:
            shape = next(iter(method.model._continuous), None)
            search = Search(NEIGHBOURS) if shape is None else _search(shape)
        self.kriging = (
            OrdinaryKriging(method.model, search=search)
            if method.kriging == "ordinary"
            else SimpleKriging(method.model, mean=0.0, search=search)
        )

    def probabilities(self, out: Flags) -> Floats:
        from scipy.special import ndtr

        method, values = self.method, self.values
        weights = None
        if self.cell:
            weights = decluster(self._part(~out, values), "value", size=self.cell).weights
        transform = None
        if method.normal_scores:
            transform = NormalScores(values[~out], weights, limits=method.limits)
        mean, spread = self._marginal(transform, np.average(values[~out], weights=weights))
        scores = np.tile(values, (2, 1))
        if transform:
            scores[:, ~out], scores[:, out] = transform.scores, _scores_of(values[out], transform)
        residuals = ((scores - mean) / spread - self.explained) / self.rest
        usable = ~out & np.isfinite(residuals[0])
        if not usable.any():
            return np.full((2, out.sum()), np.nan)
        at = self.samples.coords[self.rows[out]]
        kriged = self.kriging.estimate(self._part(usable, residuals[0]), "value", at=at)
        estimate, variance = kriged[["estimate", "variance"]].to_numpy().T
        deviation = np.sqrt(np.where(variance > 0, variance / method.model.sill, np.nan))
        return ndtr((residuals[:, out] - estimate) / deviation)

    def _part(self, kept: Flags, values: Floats) -> Samples:
        return samples_at(self.samples, self.rows[kept], values[kept])

    def _marginal(self, transform: NormalScores | None, average: float) -> tuple[Floats, float]:
        """The Gaussian variable's mean at each sample, and its spread."""
        if transform is None:
            mean = np.array(average) if self.trend is None else self.trend[0]
            return mean, math.sqrt(self.method.model.sill)
        if self.trend is None:
            return np.zeros(()), 1.0
        trend, count = np.concatenate(self.trend), len(self.values)
        line = empty(Grid((0,), (1,), (len(trend),)), np.arange(len(trend)) >= count)
        with line.warning():
            means, spread = in_scores(trend, transform, line)
        return means[:count], spread

    def _secondary(self) -> tuple[Floats, Floats]:
        """ρ Y and √(1 − ρ²) at each sample."""
        if self.method.secondary is None:
            return np.zeros(()), np.ones(())
        (here, cells), rho = (
            self._read(self.method.secondary),
            self._read(self.method.correlation)[0],
        )
        if not np.ptp(cells):
            raise InputError("The secondary is the same everywhere, so it tells nothing.")
        if self.method.normal_scores:
            transform = NormalScores(cells)
            here, cells = transform.transform(here.clip(cells.min(), cells.max())), transform.scores
        blank = np.isnan(here + rho)
        rho = np.where(blank, 0, rho)
        return np.where(blank, 0, rho * (here - cells.mean()) / cells.std()), np.sqrt(1 - rho**2)

    def _read(self, given: object) -> tuple[Floats, Floats]:
        """A number or a grid: at the samples, and in the cells that have a value."""
        if not isinstance(given, FrozenGrid):
            return np.full(len(self.rows), given, float), np.full(1, given, float)
        cells = given.array.to_numpy().astype(float)
        return sample_grid(given.array, self.samples).to_numpy()[self.rows], cells[
            np.isfinite(cells)
        ]


def _search(shape: Structure) -> Search:
    """Nearness as the structure sees it, with no limit that matters."""
    longest = max(size for size in shape._ranges if math.isfinite(size))
    major, minor, vertical = (1e6 * min(size, 100 * longest) for size in shape._ranges)
    sizes = {"radius": major, "minor_radius": minor, "vertical_radius": vertical}
    return Search(NEIGHBOURS).replace(**sizes, azimuth=shape.azimuth, dip=shape.dip)


def _scores_of(values: Floats, transform: NormalScores) -> Floats:
    """The least and greatest scores that transform back to each value, by bisection."""
    scores, step = np.zeros((2, len(values))), FARTHEST_SCORE
    while (step := step / 2) > 1e-9:
        back = transform.back(scores)
        scores += np.where([back[0] < values, back[1] <= values], step, -step)
    return scores

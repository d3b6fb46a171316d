"""The way from data to a standard Gaussian variable R, and back."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
import scipy

from ..arrays import Flags, Floats
from ..notices import InputError, Notice, doubt, note, refusal
from ..statistics.normal_scores import NormalScores

LEAST_SPREAD = 0.3  # of the scores about a trend
MEANS = np.linspace(-4, 4, 161)
DEVIATES = np.linspace(-5, 5, 401)
CHANCES = np.exp(-(DEVIATES**2) / 2) / np.exp(-(DEVIATES**2) / 2).sum()
SAMPLED_CELLS = 20_000
FARTHEST_SCORE = 40.0


class SecondaryTerm(NamedTuple):
    """What a secondary variable explains at each place, and the spread that it leaves."""

    explained: Floats  # ρ Y
    rest: Floats  # √(1 − ρ²)


@dataclass(frozen=True, eq=False)
class GaussianTransform:
    """How a variable is made from R, a Gaussian variable of mean 0 and variance 1.

        score = mean + spread · (ρ Y + √(1 − ρ²) R)
        value = back(score)

    `back` undoes the normal-score transform. Without one, a value is its own score. Y is the
    standardised secondary and ρ the correlation with it, which is 0 if there is none. The mean and
    the spread are numbers, or have an entry for each place, such as each cell of a grid.
    """

    normal_scores: NormalScores | None = None
    mean: float | Floats = 0.0
    spread: float | Floats = 1.0
    secondary: SecondaryTerm | None = None

    def scores(self, values: Floats) -> Floats:
        """The scores of some values. One beyond the limits is taken to be at the nearer."""
        table = self.normal_scores
        return table.transform(np.clip(values, *table._limits)) if table else values

    def back(self, scores: Floats) -> Floats:
        return self.normal_scores.back(scores) if self.normal_scores else scores

    def residuals(self, scores: Floats, places: Any) -> Floats:
        """R, from the scores at some of the places."""
        mean, spread = (
            np.asarray(x)[places] if np.ndim(x) else x for x in (self.mean, self.spread)
        )
        standard = (scores - mean) / spread
        if self.secondary is None:
            return standard
        return (standard - self.secondary.explained[places]) / self.secondary.rest[places]

    def values(self, residuals: Floats) -> Floats:
        """The values, from R at every place. To save memory, it overwrites `residuals`."""
        centre, scale = self.centre_and_scale()
        residuals *= scale
        residuals += centre
        return self.back(residuals)

    def centre_and_scale(self) -> tuple[float | Floats, float | Floats]:
        """The equation as score = centre + scale · R."""
        if self.secondary is None:
            return self.mean, self.spread
        return self.mean + self.spread * self.secondary.explained, self.spread * self.secondary.rest

    def score_bounds(self, values: Floats) -> Floats:
        """Two rows: the least and the greatest score that go back to each value, by bisection."""
        if not self.normal_scores:
            return np.tile(values, (2, 1))
        scores, step = np.zeros((2, len(values))), FARTHEST_SCORE
        while (step := step / 2) > 1e-9:
            back = self.back(scores)
            scores += np.where([back[0] < values, back[1] <= values], step, -step)
        return scores

    def with_trend(self, trend: Floats, mapped: Flags) -> tuple[Self, list[Notice]]:
        """The transform whose values average `trend` at each place, and any doubts about it.

        Normal scores get the spread that keeps their variance at 1 over the `mapped` places. To
        take the trend's own score as their mean would do neither, for skewed data.
        """
        if not self.normal_scores:
            return replace(self, mean=trend), []

        def means(spread: float, targets: Floats) -> Floats:
            averages = self.back(MEANS[:, None] + spread * DEVIATES) @ CHANCES
            return np.interp(targets, averages, MEANS)

        def excess(spread: float) -> float:
            return spread**2 + float(means(spread, some).var()) - 1

        inside = trend[mapped]
        doubts = _check_range(inside, *self.normal_scores._limits)
        some = np.sort(inside)[:: len(inside) // SAMPLED_CELLS + 1]
        if excess(LEAST_SPREAD) > 0:
            spread = LEAST_SPREAD
            finding = (
                "The mean varies as much as the data do, or more, so the realisations may be more "
                "variable than the data."
            )
            doubts.append(doubt(finding, "Use a smoother mean."))
        else:
            spread = scipy.optimize.brentq(excess, LEAST_SPREAD, 1, xtol=1e-6)
        return replace(self, mean=means(spread, trend), spread=spread), doubts


def centred_secondary(values: Floats, mapped: Floats, as_scores: bool) -> tuple[Floats, float]:
    """Y, as a numerator and a denominator: the secondary less its mean, and its deviation.

    Those two, and any normal scores, are those of the `mapped` values.
    """
    if mapped.min() == mapped.max():
        raise InputError("The secondary is the same everywhere, so it tells nothing.")
    if as_scores:
        table = NormalScores(mapped)
        values, mapped = GaussianTransform(table).scores(values), table.scores
    return values - mapped.mean(), float(mapped.std())


def _check_range(trend: Floats, low: float, high: float) -> list[Notice]:
    if not (cells := int(((trend < low) | (trend > high)).sum())):
        return []
    span = note("the data's range, {low:.4g} to {high:.4g}", low=float(low), high=float(high))
    if cells == len(trend):
        raise refusal("The mean lies outside {span}.", "Give it in the data's units.", span=span)
    finding = "In {cells:# cell} the mean lies outside {span}."
    return [doubt(finding, "Widen limits.", cells=cells, span=span)]

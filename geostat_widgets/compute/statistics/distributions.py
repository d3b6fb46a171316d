"""Uniform, normal, lognormal and Poisson distributions, fitted to a column."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arguments import one_of, whole
from ..arrays import Floats
from ..notices import InputError, refusal
from .columns import (
    Table,
    as_numbers,
    frame_of,
    in_order,
    left_out,
    mean_and_std,
    values_of,
    weights_of,
)

KINDS = ("uniform", "normal", "lognormal", "poisson")
TRIALS = 999
LARGEST_TRIAL = 1000  # beyond this many values, the distance shrinks as 1/√n
MAX_COUNT = 1e9


@dataclass(frozen=True, eq=False)
class FittedDistribution:
    """The result of `fit_distribution`.

    Attributes
    ----------
    parameters
        ``low`` and ``high``; ``mean`` and ``std``; ``log_mean`` and ``log_std`` of the natural
        logarithms; or, for Poisson, ``mean``.
    distance
        Kolmogorov and Smirnov's: the widest gap between the data's cumulative curve and this one.
    table
        The points of a Q-Q plot, ascending, with the samples' index: ``observed``,
        ``probability`` and ``expected``.
    kind
        "uniform", "normal", "lognormal" or "poisson".
    notes
        What was left out.
    """

    kind: str
    parameters: dict[str, float]
    distance: float
    table: pd.DataFrame
    notes: list[str]
    _seed: int | None = field(repr=False)  # None for weighted data

    def density(self, values: ArrayLike) -> Floats:
        """The probability density at the values or, for Poisson, the probability of each count."""
        law = _law(self.kind, **self.parameters)
        return (law.pmf if self.kind == "poisson" else law.pdf)(as_numbers("values", values))

    def cumulative(self, values: ArrayLike) -> Floats:
        """The probability of each value or less."""
        return _law(self.kind, **self.parameters).cdf(as_numbers("values", values))

    @cached_property
    def p(self) -> float:
        """The chance of so great a distance if the data are independent draws of this kind.

        Tables of the distance assume known parameters, and pass far too much. So this comes from
        999 simulated samples, each fitted anew. It is NaN for weighted data.
        """
        if self._seed is None:
            return np.nan
        size = min(len(self.table), LARGEST_TRIAL)
        random, shares = np.random.default_rng(self._seed), np.full(size, 1 / size)
        trials = _law(self.kind, **self.parameters).rvs((TRIALS, size), random_state=random)
        trials = np.sort(trials).astype(float)
        fits = {name: v[:, None] for name, v in _estimate(self.kind, trials, shares).items()}
        with np.errstate(invalid="ignore"):  # a trial of equal values has no distance
            distances = _distance(self.kind, fits, trials, shares) * np.sqrt(size / len(self.table))
        return float((np.sum(distances >= self.distance - 1e-12) + 1) / (TRIALS + 1))

    def __repr__(self) -> str:
        parameters = ", ".join(f"{name} {value:.4g}" for name, value in self.parameters.items())
        return f"<FittedDistribution: {self.kind}, {parameters}; distance {self.distance:.3g}>"


def fit_distribution(
    samples: Table,
    column: str,
    kind: str = "normal",
    *,
    weights: str | ArrayLike | None = None,
    seed: int = 0,
) -> FittedDistribution:
    """Fit a distribution to a column, and measure how well it fits.

    The fit is by the mean and standard deviation: of the logarithms for "lognormal", and by the
    mean alone for "poisson". A uniform distribution runs from the least value to the greatest.

    Parameters
    ----------
    samples
        Samples or a DataFrame.
    kind
        "uniform", "normal", "lognormal" or "poisson".
    weights
        A column's name, or a number for each row, as from `decluster`.
    seed
        For the simulation behind ``p``.

    Returns
    -------
    FittedDistribution
        The parameters, the Kolmogorov-Smirnov distance and the points of a Q-Q plot.

    Examples
    --------
    >>> import pandas as pd
    >>> import geostat_widgets as gw
    >>> gw.fit_distribution(pd.DataFrame({"porosity": [8, 10, 12]}), "porosity")
    <FittedDistribution: normal, mean 10, std 2; distance 0.175>
    """
    kind = one_of("kind", kind.lower() if isinstance(kind, str) else kind, KINDS)
    seed, frame = whole("seed", seed, at_least=0), frame_of(samples)
    values = values_of(frame, column)
    shares = weights_of(frame, weights, ~np.isnan(values))
    kept = ~np.isnan(values) & (shares > 0)
    _require_suitable(kind, values[kept], column)
    order, shares = in_order(values[kept], shares[kept])
    if shares.max() > 1 - 1e-9:
        raise InputError("One value has nearly all of the weight. Check the weights.")
    rows = np.flatnonzero(kept)[order]
    values, probability = values[rows], shares.cumsum() - shares / 2
    parameters = {name: float(v) for name, v in _estimate(kind, values, shares).items()}
    expected = _law(kind, **parameters).ppf(probability)
    points = {"observed": values, "probability": probability, "expected": expected}
    return FittedDistribution(
        kind,
        parameters,
        float(_distance(kind, parameters, values, shares)),
        pd.DataFrame(points, index=frame.index[rows]),
        left_out(kept, repr(column) if weights is None else f"{column!r} or a weight"),
        seed if weights is None else None,
    )


def _require_suitable(kind: str, values: Floats, column: str) -> None:
    if len(values) < 3:
        raise InputError(f"A fit needs 3 or more values, but {column!r} has {len(values)}.")
    if kind == "poisson":
        if (odd := (values < 0) | (values > MAX_COUNT) | (values % 1 != 0)).any():
            raise refusal(
                "A Poisson distribution is of whole counts from 0 to {limit:,.0f}, but {column!r} "
                "has {value:g}.",
                "Choose another kind.",
                limit=MAX_COUNT,
                column=column,
                value=float(values[odd][0]),
            )
    elif np.ptp(values) == 0:
        raise InputError(f"Every value of {column!r} is {values[0]:g}: there is no spread to fit.")
    if kind == "lognormal" and (count := int((values <= 0).sum())):
        raise refusal(
            "A lognormal distribution is positive, but {column!r} has {values:# value} of 0 or "
            "less.",
            "Leave those rows out, or choose another kind.",
            column=column,
            values=count,
        )


def _estimate(kind: str, ascending: Floats, shares: Floats) -> dict[str, Any]:
    if kind == "uniform":
        return {"low": ascending[..., 0], "high": ascending[..., -1]}
    if kind == "lognormal":
        mean, std = mean_and_std(np.log(ascending), shares)
        return {"log_mean": mean, "log_std": std}
    mean, std = mean_and_std(ascending, shares)
    return {"mean": mean} if kind == "poisson" else {"mean": mean, "std": std}


def _law(kind: str, **given: Any) -> Any:
    from scipy import stats

    if kind == "uniform":
        return stats.uniform(given["low"], given["high"] - given["low"])
    if kind == "lognormal":
        return stats.lognorm(given["log_std"], scale=np.exp(given["log_mean"]))
    if kind == "poisson":
        return stats.poisson(given["mean"])
    return stats.norm(given["mean"], given["std"])


def _distance(kind: str, parameters: dict[str, Any], ascending: Floats, shares: Floats) -> Any:
    law, reached = _law(kind, **parameters), shares.cumsum()
    at = law.cdf(ascending)
    just_below = law.cdf(ascending - 1) if kind == "poisson" else at
    return np.maximum(reached - at, just_below - (reached - shares)).max(axis=-1)

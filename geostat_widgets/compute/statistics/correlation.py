"""The correlation of two variables, how far to trust it, and the line through them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from ..arguments import number, one_of, whole
from ..arrays import Floats, xr
from ..notices import InputError, note, refusal
from ..spatial.grid import is_gridded
from ..spatial.samples import Samples, as_samples
from ..spatial.sampling import sample_grid
from .columns import Table, as_numbers, frame_of, left_out, values_of

METHODS = ("pearson", "spearman")


@dataclass(frozen=True, eq=False)
class Correlation:
    """The result of `correlate`.

    Attributes
    ----------
    r, n, interval
        The coefficient, the number of pairs, and the confidence interval from Fisher's z.
    t, p
        The two-sided t-test, as if this attribute were the only one tried.
    spurious_chance, critical_r
        As from the functions of those names, allowing for the attributes `tried`.
    slope, intercept
        The least-squares line of the second variable on the first: of values, never of ranks.
    method, tried, confidence
        As they were given.
    notes
        What was left out or assumed.
    """

    method: str
    tried: int
    confidence: float
    n: int
    r: float
    interval: tuple[float, float]
    t: float
    p: float
    spurious_chance: float
    critical_r: float
    slope: float
    intercept: float
    _x: Floats
    _y: Floats
    _index: pd.Index | np.ndarray
    notes: list[str] = field(default_factory=list)

    def line(self, x: ArrayLike) -> Floats:
        """The least-squares line at these values of the first variable."""
        return self.intercept + self.slope * as_numbers("x", x).astype(float)

    def band(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """The lower and upper confidence limits of the line itself, not of a new sample."""
        half = np.nan
        if self.n > 2:
            spread = np.linalg.norm(self._y - self.line(self._x)) / math.sqrt(self.n - 2)
            half = scipy.special.stdtrit(self.n - 2, (1 + self.confidence) / 2) * spread
        line, reach = self.line(x), half * np.sqrt(self._leverage(as_numbers("x", x)))
        return line - reach, line + reach

    @property
    def leverage(self) -> Floats:
        """How far the line at each pair follows a change in its y, from 1/n to 1."""
        return self._leverage(self._x)

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each pair's first, second, fitted, residual and leverage, with the samples' index."""
        fitted = self.line(self._x)
        pairs = {"first": self._x, "second": self._y, "fitted": fitted}
        influence = {"residual": self._y - fitted, "leverage": self.leverage}
        return pd.DataFrame(pairs | influence, index=self._index)

    def _leverage(self, x: Floats) -> Floats:
        if math.isnan(self.slope):
            return np.full(x.shape, np.nan)
        mean, length, _ = _deviations(self._x)
        return 1 / self.n + ((x - np.float64(mean)) / length) ** 2

    def __repr__(self) -> str:
        return (
            f"<Correlation of {self.n} pairs: {self.method.title()} r {self.r:.3f}, "
            f"chance that it is spurious {100 * self.spurious_chance:.3g} %>"
        )


def correlate(
    samples: Table,
    first: str | xr.DataArray,
    second: str | xr.DataArray,
    *,
    method: str = "pearson",
    tried: int = 1,
    confidence: float = 0.95,
) -> Correlation:
    """Correlate two variables, in the rows that have both.

    Parameters
    ----------
    samples
        Samples or a DataFrame. To sample a grid they must be Samples.
    first, second
        The x and the y of the crossplot. Each is a column's name, or a grid to sample.
    method
        "pearson", or "spearman" for ranks.
    tried
        How many attributes were tried before this one was chosen, itself included.
    confidence
        Of the interval of r, the critical r and the band round the line.

    Returns
    -------
    Correlation
        The coefficient, its tests and the least-squares line.

    Examples
    --------
    >>> import pandas as pd
    >>> import geostat_widgets as gw
    >>> wells = pd.DataFrame({"amplitude": [1, 2, 3, 4, 5], "porosity": [12, 13, 11, 14, 15]})
    >>> gw.correlate(wells, "amplitude", "porosity")
    <Correlation of 5 pairs: Pearson r 0.700, chance that it is spurious 18.8 %>
    """
    one_of("method", method, METHODS)
    tried, confidence = whole("tried", tried), as_confidence(confidence)
    frame, x, y = frame_of(samples), _variable(samples, first), _variable(samples, second)
    result = correlation_of(x, y, method, tried, confidence)
    if result.n < 3:
        raise InputError(f"A correlation needs 3 or more rows with both values, not {result.n}.")
    for given, values in ((first, result._x), (second, result._y)):
        if np.ptp(values) == 0:
            name = "the grid" if is_gridded(given) else repr(given)
            finding = "Every value of {name} is {value:g}."
            raise refusal(finding, "Choose one that varies.", name=name, value=float(values[0]))
    kept = ~np.isnan(x) & ~np.isnan(y)
    notes = left_out(kept, "both values")
    if isinstance(samples, Samples) and (wells := len(set(samples._names()[kept]))) < result.n:
        notes.append(
            note(
                "The tests take the {pairs:,} pairs as independent, but the wells number only "
                "{wells:,}. The true chance of a spurious correlation is likely to be greater.",
                pairs=result.n,
                wells=wells,
            )
        )
    return replace(result, _index=frame.index[kept], notes=notes)


def _variable(samples: Table, given: Any) -> Floats:
    if is_gridded(given):
        return sample_grid(given, as_samples(samples)).to_numpy()
    return values_of(frame_of(samples), given)


def spurious_chance(r: float, n: int, *, tried: int = 1) -> float:
    """The chance that an unrelated attribute correlates this well at n wells.

    For one attribute it is the p of the two-sided t-test, t = r √(n − 2) / √(1 − r²). For the best
    of k independent attributes it is 1 − (1 − p)ᵏ.

    Parameters
    ----------
    r, n
        The correlation, and the number of pairs behind it.
    tried
        k: how many attributes were tried, this one included.

    Returns
    -------
    float
        From 0 to 1.

    References
    ----------
    Kalkomey (1997), Potential risks when using seismic attributes as predictors of reservoir
    properties, *The Leading Edge*, March, 247–251.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> round(gw.spurious_chance(0.7, 5), 3), round(gw.spurious_chance(0.7, 5, tried=10), 3)
    (0.188, 0.876)
    """
    r, n = number("r", r, at_least=-1, at_most=1), whole("n", n, at_least=3)
    return at_least_once(p_value(r, n), whole("tried", tried))


def critical_r(n: int, *, confidence: float = 0.95, tried: int = 1) -> float:
    """The least correlation that is significant at n wells.

    Parameters
    ----------
    n
        The number of pairs, so a printed table's row for n − 2 degrees of freedom applies.
    confidence
        A fraction, such as 0.95.
    tried
        As for `spurious_chance`.

    Returns
    -------
    float
        The size of r at which `spurious_chance` falls to 1 − confidence.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> round(gw.critical_r(12), 3), round(gw.critical_r(12, tried=6), 3)
    (0.576, 0.718)
    """
    n, confidence = whole("n", n, at_least=3), as_confidence(confidence)
    each = -math.expm1(math.log(confidence) / whole("tried", tried))
    return math.sqrt(scipy.special.betainccinv(0.5, n / 2 - 1, each))


def correlation_of(
    x: Floats, y: Floats, method: str = "pearson", tried: int = 1, confidence: float = 0.95
) -> Correlation:
    """As `correlate`, for arrays, with no checks. Whatever is undefined is NaN.

    With fewer than three finite pairs, or a constant variable, that is r and its tests. The line
    needs only two different values of x.
    """
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    rows = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    x, y, n = x[rows], y[rows], len(rows)
    r = t = p = critical = slope = intercept = math.nan
    if n > 1 and np.ptp(x) > 0:
        mean, length, direction = _deviations(x)
        slope = float(direction @ (y - y[0])) / length
        intercept = float(y.mean()) - slope * mean
    if n > 2:
        r = coefficient(x, y, method)
        t = r * math.inf if abs(r) == 1 else r * math.sqrt((n - 2) / (1 - r * r))
        p, critical = p_value(r, n), critical_r(n, confidence=confidence, tried=tried)
        if method == "spearman" and p < (fewest := 2 / math.factorial(min(n, 170))):
            p = fewest  # ranks fall in perfect order this often, whatever the t-test says
    tests = _interval(r, n, method, confidence), t, p, at_least_once(p, tried), critical
    return Correlation(method, tried, confidence, n, r, *tests, slope, intercept, x, y, rows)


def coefficient(x: Floats, y: Floats, method: str) -> float:
    return pearson(_ranks(x), _ranks(y)) if method == "spearman" else pearson(x, y)


def pearson(x: Floats, y: Floats) -> float:
    """Pearson's r, or NaN if either variable is constant."""
    if np.ptp(x) == 0 or np.ptp(y) == 0:
        return math.nan
    r = float(_deviations(x)[2] @ _deviations(y)[2])
    return math.copysign(1, r) if abs(r) > 1 - 1e-14 else r


def _deviations(values: Floats) -> tuple[float, float, Floats]:
    """The mean, the length of the deviations from it, and their direction."""
    mean, span = float(values.mean()), float(np.ptp(values))
    scaled = (values - mean) / span  # so that squares neither overflow nor vanish
    length = math.sqrt(scaled @ scaled)
    return mean, span * length, scaled / length


def _ranks(values: Floats) -> Floats:
    """The ranks of the values. Tied values share their mean rank."""
    _, tie, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (counts.cumsum() - counts / 2)[tie]


def _interval(r: float, n: int, method: str, confidence: float) -> tuple[float, float]:
    if n == 3 and not math.isnan(r):
        return -1.0, 1.0
    if not abs(r) < 1:
        return r, r
    variance = (1 + r * r / 2 if method == "spearman" else 1) / (n - 3)
    half = scipy.special.ndtri((1 + confidence) / 2) * math.sqrt(variance)
    return math.tanh(math.atanh(r) - half), math.tanh(math.atanh(r) + half)


def as_confidence(value: float) -> float:
    return number("confidence, a fraction such as 0.95,", value, above=0, at_most=1 - 1e-12)


def p_value(r: float, n: int) -> float:
    """Student's two-sided test, in a form that holds at r = ±1."""
    return float(scipy.special.betaincc(0.5, n / 2 - 1, r * r))


def at_least_once(p: float, tries: int) -> float:
    return 1.0 if p >= 1 else -math.expm1(tries * math.log1p(-p))

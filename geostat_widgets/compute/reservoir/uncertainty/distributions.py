"""The distributions of uncertain inputs. Like SciPy's, each gives its quantiles by `ppf`."""

from dataclasses import KW_ONLY
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from ...arguments import number
from ...immutable import Immutable, immutable
from ...notices import InputError


@immutable
class Normal(Immutable):
    """A normal distribution, for an uncertain input of `MonteCarlo`.

    Parameters
    ----------
    mean, std
        Its mean and standard deviation, before any cutting off.
    low, high
        Cut it off at these. The probability beyond them is spread over the rest, in proportion.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> round(gw.Normal(120, 10).ppf(0.9), 1)
    132.8
    """

    mean: float
    std: float
    _: KW_ONLY
    low: float | None = None
    high: float | None = None

    def __post_init__(self) -> None:
        self._store(mean=number("mean", self.mean), std=number("std", self.std, above=0))
        if self.low is not None:
            self._store(low=number("low", self.low, at_most=self.mean))
        if self.high is not None:
            self._store(high=number("high", self.high, at_least=self.mean))

    def ppf(self, q: ArrayLike) -> Any:
        """The value that has the share q of outcomes below it."""
        low = -np.inf if self.low is None else self.low
        high = np.inf if self.high is None else self.high
        below, above = scipy.special.ndtr((np.array([low, high]) - self.mean) / self.std)
        values = self.mean + self.std * scipy.special.ndtri(below + _shares(q) * (above - below))
        return _plain(np.clip(values, low, high))


@immutable
class Triangular(Immutable):
    """A triangular distribution, for an uncertain input of `MonteCarlo`.

    Parameters
    ----------
    low, mode, high
        The least, the likeliest and the greatest value.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> gw.Triangular(0, 1, 4).ppf(0.25)
    1.0
    """

    low: float
    mode: float
    high: float

    def __post_init__(self) -> None:
        low = number("low", self.low)
        high = number("high", self.high, above=low)
        self._store(low=low, mode=number("mode", self.mode, at_least=low, at_most=high), high=high)

    def ppf(self, q: ArrayLike) -> Any:
        """The value that has the share q of outcomes below it."""
        shares, span = _shares(q), self.high - self.low
        rising = self.low + np.sqrt(shares * span * (self.mode - self.low))
        falling = self.high - np.sqrt((1 - shares) * span * (self.high - self.mode))
        return _plain(np.where(shares * span <= self.mode - self.low, rising, falling))


@immutable
class Uniform(Immutable):
    """A uniform distribution, for an uncertain input of `MonteCarlo`.

    Parameters
    ----------
    low, high
        The least and the greatest value.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> gw.Uniform(10, 20).ppf(0.5)
    15.0
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        low = number("low", self.low)
        self._store(low=low, high=number("high", self.high, above=low))

    def ppf(self, q: ArrayLike) -> Any:
        """The value that has the share q of outcomes below it."""
        return _plain(self.low + _shares(q) * (self.high - self.low))


def _shares(q: ArrayLike) -> np.ndarray:
    shares = np.asarray(q)
    if shares.dtype.kind not in "iuf" or not ((shares >= 0) & (shares <= 1)).all():
        raise InputError("q must be from 0 to 1: give 0.1 for P10.")
    return shares


def _plain(values: Any) -> Any:
    return values if np.ndim(values) else float(values)

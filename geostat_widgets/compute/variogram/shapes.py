"""The curve of each structure, for unit sill and with distance `h` in ranges.

Each takes an array or, compiled by numba, one number, so that global and local kriging share
one definition. `parameter` is the curve's own, where it has one.
"""

import math
from functools import cache
from typing import Any

import numpy as np
import scipy

SPHERICAL, EXPONENTIAL, GAUSSIAN, MATERN, HOLE_EFFECT, POWER, DE_WIJS = range(7)


def spherical(h: Any, parameter: float) -> Any:
    h = np.minimum(h, 1.0)
    return h * (1.5 - 0.5 * h * h)


def exponential(h: Any, parameter: float) -> Any:
    return 1.0 - np.exp(-3.0 * h)


def gaussian(h: Any, parameter: float) -> Any:
    return 1.0 - np.exp(-3.0 * h * h)


def hole_effect(h: Any, parameter: float) -> Any:
    return 1.0 - np.sinc(h)


def power(h: Any, parameter: float) -> Any:
    return h**parameter


def de_wijs(h: Any, parameter: float) -> Any:
    return np.log1p(h)


def bessel_k(order: float, h: Any) -> Any:
    return scipy.special.kv(order, h)


def matern(h: Any, parameter: float) -> Any:
    """Here `h` is in scales, since the practical range depends on the smoothness."""
    near = np.minimum(np.maximum(h, 1e-25), 700.0)  # the factors overflow outside these bounds
    norm = 2.0 ** (1.0 - parameter) / math.gamma(parameter)
    return (h > 0) * np.maximum(1.0 - norm * near**parameter * bessel_k(parameter, near), 0.0)


@cache
def matern_scales_per_range(smoothness: float) -> float:
    """Where the correlation falls to exp(-3), as it does at the other practical ranges."""
    return float(
        scipy.optimize.brentq(
            lambda h: 1 - matern(h, smoothness) - math.exp(-3), 1e-3, 1e2, xtol=1e-14
        )
    )


CURVES = (spherical, exponential, gaussian, matern, hole_effect, power, de_wijs)

"""Kriging as the textbooks write it: one system, built and solved for one target.

This is the version to read. It is slow and checks nothing. The methods use `solvers`, which shares
none of this algebra, and the tests hold the two to the same answers.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..variogram.model import Model


class KrigingSolution(NamedTuple):
    estimate: float
    variance: float
    weights: Floats  # λ, for the samples used
    multipliers: Floats  # μ


def krige(
    model: Model,
    coords: Floats,
    values: Floats,
    target: Floats,
    *,
    mean: float | None = None,
    drift: Sequence[Callable[[Floats], Floats]] = (),
    error_variance: float | Floats = 0.0,
    nearest: int | None = None,
) -> KrigingSolution:
    """Estimate at a point, or over a block if `target` has a row for each of its points.

        | C   F | | λ |   | c |        estimate = λᵀz
        | Fᵀ  0 | | μ | = | f |        variance = C₀₀ − λᵀc − μᵀf

    This is ordinary kriging as it stands, and simple kriging if the `mean` is given. Each function
    in `drift` gives one more term of an unknown mean at some points: x and y for universal kriging,
    or the value of an attribute for external drift. With `nearest`, only so many samples are used.
    """
    target = np.atleast_2d(target)
    noise = np.broadcast_to(error_variance, len(values))
    if nearest is not None:
        distances = np.linalg.norm(coords - target.mean(axis=0), axis=1)
        used = np.sort(np.argsort(distances, kind="stable")[:nearest])
        coords, values, noise = coords[used], values[used], noise[used]
    n = len(values)

    # C(h) = sill − γ(h). Once Σ λ = 1 the sill cancels, so a model without one may use any number.
    sill = model.sill if np.isfinite(model.sill) else 0.0

    def covariance(first: Floats, second: Floats) -> Floats:
        return sill - model.gamma(first[:, None] - second)

    C = covariance(coords, coords) + np.diag(noise)
    c = covariance(coords, target).mean(axis=1)
    C00 = covariance(target, target).mean()
    if len(target) > 1:
        C00 -= model.nugget / len(target)  # the nugget averages out within a block

    if mean is None:
        # The ones are the unbiasedness condition: their row of Fᵀλ = f says that Σ λ = 1.
        F = np.column_stack([np.ones(n), *(term(coords) for term in drift)])
        f = np.array([1.0, *(term(target).mean() for term in drift)])
    else:
        F, f = np.zeros((n, 0)), np.zeros(0)  # a known mean puts no condition on the weights

    matrix = np.block([[C, F], [F.T, np.zeros((len(f), len(f)))]])
    solution = np.linalg.solve(matrix, np.concatenate([c, f]))
    weights, multipliers = solution[:n], solution[n:]

    estimate = weights @ values if mean is None else mean + weights @ (values - mean)
    variance = C00 - weights @ c - multipliers @ f
    return KrigingSolution(float(estimate), float(variance), weights, multipliers)

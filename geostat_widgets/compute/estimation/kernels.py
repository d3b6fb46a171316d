"""Compiled kriging with a moving neighbourhood: a small system for each target.

It solves C λ + F μ = c, Fᵀλ = f by the steps that `solvers` derives, and under the same letters:

    _gather, _factorise    C = L Lᵀ,  w = L⁻¹z
    _drift_basis           L⁻¹F = Q R, where F starts with the ones of the unbiasedness condition
    _right_hand_side       c and f
    _solve                 u = L⁻¹c,  s = R⁻ᵀf − Qᵀu

The estimate is then wᵀu + (Qᵀw)ᵀs, and the variance is C₀₀ − |u|² + |s|². A target with the same
neighbours as the one before it needs only the last two steps.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address, overload, register_jitable

from ..arrays import NO_ALLOCATION, Floats, Integers
from ..compiling import cached_kernel
from ..spatial.geometry import in_3d
from ..spatial.polynomial import DEGENERATE, exponents
from ..variogram import shapes
from .problem import JITTERS, REDUNDANT, ROUNDING, SMALLEST_PIVOT, Problem

SOLVED, ILL_CONDITIONED, DRIFT_UNFIXED, UNSOLVABLE = range(4)
OPTIONS: dict[str, Any] = NO_ALLOCATION | {"fastmath": {"reassoc", "contract"}}
compiled = register_jitable(**OPTIONS)  # called only by the kernel, and cached as a part of it
_kv = types.ExternalFunction("gw_kv", types.float64(types.float64, types.float64, types.intc))

for curve in shapes.CURVES:
    compiled(curve)

# Linking scipy's Bessel function by name, not by address, lets the kernel be cached.
add_symbol("gw_kv", get_cython_function_address("scipy.special.cython_special", "__pyx_fuse_1kv"))


@overload(shapes.bessel_k, strict=False)
def _bessel_k(order: Any, h: Any) -> Any:
    return lambda order, h: _kv(order, h, 0)


class PackedProblem(NamedTuple):
    """A `Problem` as the arrays and numbers that numba takes, in 3D and from the first sample.

    A pairing is 0 for two primary data, 1 for one of each variable and 2 for two secondary data.
    """

    points: Floats
    values: Floats
    diagonal: Floats
    variables: Integers  # 1 for a secondary datum
    external: Floats  # a column for each drift term after the polynomial's
    external_slack: Floats
    kinds: Integers
    amplitudes: Floats  # a row for each structure and a column for each pairing
    parameters: Floats
    transforms: Floats
    powers: Integers  # of x, y and z, in each term of the polynomial
    offsets: Floats
    bounded: bool
    coupled: bool  # whether it is cokriging
    level: float  # the structured sill, or failing that a variance in the model's units
    exponent: int
    nugget: float
    cross_nugget: float
    target_excess: float
    slack: float


def pack(problem: Problem) -> PackedProblem:
    data, parts = problem.data, problem.model._continuous
    coupled = problem.coregionalisation is not None
    external = data.attributes[:, : len(problem.external)]
    if coupled and problem.degree is not None:
        external = np.column_stack([external, data.secondary])
    amplitudes = [[part._amplitude, 0, 0] for part in parts]
    if coupled:
        amplitudes = [[b[0, 0], b[0, 1], b[1, 1]] for _, b in problem.shared_structures]
    return PackedProblem(
        in_3d(data.coords - data.coords[0]),
        data.values - problem.centre,
        data.noise + problem.nugget,
        data.secondary.astype(np.intp),
        np.array(external, dtype=float, order="C"),
        ROUNDING * np.abs(external).max(axis=0),
        np.array([part._shape for part in parts], dtype=np.intp),
        np.array(amplitudes, dtype=float).reshape(-1, 3),
        np.array([part._parameter for part in parts]),
        np.array([in_3d(part._transform(problem.ndim).T) for part in parts]).reshape(-1, 3, 3),
        in_3d(exponents(problem.ndim, problem.degree).astype(float)).astype(np.intp),
        in_3d(problem.offsets),
        problem.bounded,
        coupled,
        problem.structured_sill if problem.bounded else problem.magnitude,
        problem.exponent,
        problem.nugget,
        problem.cross_nugget,
        problem.target_excess,
        data.slack,
    )


class Scratch(NamedTuple):
    """Room for one target's system. The kernel itself cannot allocate."""

    points: Floats  # the neighbours, a row for each axis, from the nearest of them
    lags: Floats
    h: Floats
    gamma: Floats
    lift: Floats  # as in `GlobalSystem`: zero unless the model has no sill
    w_lift: Floats  # L⁻¹ lift
    diagonal: Floats
    factor: Floats  # L
    q: Floats
    r: Floats
    values: Floats  # z, then w
    u: Floats  # c, then u
    s: Floats  # f, then R⁻ᵀf
    pairing: Integers


def krige(
    packed: PackedProblem, targets: Floats, hits: Integers, neighbours: Integers, outputs: int
) -> tuple[Floats, Integers]:
    """The problem's rows of results, less its centre, and each target's status.

    A target is x, y, z and its external drift terms. Secondary neighbours follow the primary.
    """
    n, terms = neighbours.shape[1], len(packed.powers) + packed.external.shape[1]
    pairs = n * (n + 1) // 2
    results = np.full((outputs, len(targets)), np.nan)
    status, counts = np.full(len(targets), SOLVED), (neighbours >= 0).sum(axis=1)
    work = Scratch(
        points=np.zeros((3, n)),
        lags=np.zeros((3, pairs)),
        h=np.zeros(pairs),
        gamma=np.zeros(pairs),
        lift=np.zeros(n),
        w_lift=np.zeros(n),
        diagonal=np.zeros(n),
        factor=np.zeros((n, n)),
        q=np.zeros((terms, n)),
        r=np.zeros((terms, terms)),
        values=np.zeros(n),
        u=np.zeros(n),
        s=np.zeros(terms),
        pairing=np.zeros(pairs, np.intp),
    )
    _krige(packed, work, targets, hits, neighbours, counts, results, status)
    return results, status


@cached_kernel(**OPTIONS)
def _krige(
    packed: PackedProblem,
    work: Scratch,
    targets: Floats,
    hits: Integers,
    neighbours: Integers,
    counts: Integers,
    results: Floats,
    status: Integers,
) -> None:
    level = 0.0
    for t in range(len(targets)):
        near, n, terms = neighbours[t], counts[t], len(work.s)
        if n == 0:
            continue
        if packed.coupled and terms and not packed.variables[near[n - 1]]:
            terms -= 1  # no secondary data here, so no constraint on their weights
        if t and _same(near, neighbours[t - 1]):
            status[t] = status[t - 1]
        else:
            level = _gather(packed, work, near, n)
            status[t] = _factorise(work, level, n)
            if status[t] != UNSOLVABLE and not _drift_basis(packed, work, near, n, terms):
                status[t] = DRIFT_UNFIXED
            _solve_lower(work.factor, work.values, n)
            if len(results) > 2 and not packed.bounded:
                for i in range(n):
                    work.w_lift[i] = work.lift[i]
                _solve_lower(work.factor, work.w_lift, n)
        if status[t] < DRIFT_UNFIXED:
            for i in range(n):
                work.u[i] = level + work.lift[i] + (packed.nugget if near[i] == hits[t] else 0.0)
            _right_hand_side(packed, work, targets[t], near, n)
            results[0, t], gain = _solve(work, n, terms)
            results[1, t] = level + packed.target_excess - gain
            if len(results) > 2:
                results[2, t] = _lagrange(work, n, terms)
            if len(results) > 3:
                s = 1 / work.r[0, 0]  # that of the mean, whose u is zero
                results[3, t], results[4, t] = s * _dot(work.q[0], work.values, n), s * s


@compiled
def _same(first: Integers, second: Integers) -> bool:
    i = 0
    while i < len(first) and first[i] == second[i]:
        i += 1
    return i == len(first)


@compiled
def _gather(packed: PackedProblem, work: Scratch, near: Integers, n: int) -> float:
    """Copy out the neighbours and find γ between them. Returns the sill, or a stand-in for it."""
    points, lags, pairs = work.points, work.lags, 0
    for i in range(n):
        work.diagonal[i], work.values[i] = packed.diagonal[near[i]], packed.values[near[i]]
        for axis in range(3):
            # Neighbours in a row but for rounding must not seem to fix a slope across it.
            offset = packed.points[near[i], axis] - packed.points[near[0], axis]
            points[axis, i] = offset if abs(offset) > packed.slack / 2 else 0.0
            for j in range(i):
                lags[axis, pairs + j] = points[axis, i] - points[axis, j]
        if packed.coupled:
            for j in range(i):
                work.pairing[pairs + j] = packed.variables[near[i]] + packed.variables[near[j]]
        pairs += i
    _gammas(packed, work, pairs, packed.cross_nugget)
    if packed.bounded:
        return packed.level
    level = 0.0
    for i in range(1, n):
        work.lift[i] = work.gamma[i * (i - 1) // 2]
        level = max(level, work.lift[i])
    return level if level > 0 else packed.level


@compiled
def _drift_basis(packed: PackedProblem, work: Scratch, near: Integers, n: int, terms: int) -> bool:
    """Factorise L⁻¹F = Q R. Returns False if a term is a combination of the others.

    Gram-Schmidt judges each term against its own size, so the coordinates need no scaling.
    """
    q, r, points = work.q, work.r, work.points
    for a in range(terms):
        k = a - len(packed.powers)
        for i in range(n):
            if k < 0:  # the first monomial is 1, which is the unbiasedness condition Σ λ = 1
                q[a, i] = _monomial(packed.powers[a], points[0, i], points[1, i], points[2, i])
            else:
                step = packed.external[near[i], k] - packed.external[near[0], k]
                q[a, i] = step if abs(step) > packed.external_slack[k] else 0.0
        _solve_lower(work.factor, q[a], n)
        before = _dot(q[a], q[a], n)
        for b in range(a):
            r[b, a] = _dot(q[a], q[b], n)
            for i in range(n):
                q[a, i] -= r[b, a] * q[b, i]
        after = _dot(q[a], q[a], n)
        if a >= n or not after > DEGENERATE**2 * before:
            return False
        r[a, a] = math.sqrt(after)
        for i in range(n):
            q[a, i] /= r[a, a]
    return True


@compiled
def _right_hand_side(
    packed: PackedProblem, work: Scratch, target: Floats, near: Integers, n: int
) -> None:
    """Leave c in `u`, which comes holding the sill, and f in `s`. A block averages its points."""
    offsets, points, lags, s = packed.offsets, work.points, work.lags, work.s
    origin, share, monomials = packed.points[near[0]], 1 / len(offsets), len(packed.powers)
    for a in range(len(s)):
        k = a - monomials
        s[a] = 0.0 if k < 0 else target[3 + k] - packed.external[near[0], k]
    if packed.coupled:
        for i in range(n):
            work.pairing[i] = packed.variables[near[i]]
    for k in range(len(offsets)):
        x = target[0] - origin[0] + offsets[k, 0]
        y = target[1] - origin[1] + offsets[k, 1]
        z = target[2] - origin[2] + offsets[k, 2]
        for i in range(n):
            lags[0, i], lags[1, i], lags[2, i] = (
                points[0, i] - x,
                points[1, i] - y,
                points[2, i] - z,
            )
        _gammas(packed, work, n, packed.cross_nugget if len(offsets) == 1 else 0.0)
        for i in range(n):
            work.u[i] -= share * work.gamma[i]
        for a in range(monomials):
            s[a] += share * _monomial(packed.powers[a], x, y, z)


@compiled
def _solve(work: Scratch, n: int, terms: int) -> tuple[float, float]:
    """The estimate less the centre, and |u|² − |s|², by which the samples lower the variance."""
    q, r, u, s, values = work.q, work.r, work.u, work.s, work.values
    _solve_lower(work.factor, u, n)
    estimate, gain = _dot(u, values, n), _dot(u, u, n)  # this much is simple kriging
    for a in range(terms):  # and this makes it unbiased for each unknown term of the mean
        for b in range(a):
            s[a] -= r[b, a] * s[b]
        s[a] /= r[a, a]
        shift = s[a] - _dot(q[a], u, n)  # an entry of s = R⁻ᵀf − Qᵀu
        estimate += shift * _dot(q[a], values, n)
        gain -= shift * shift
    return estimate, gain


@compiled
def _lagrange(work: Scratch, n: int, terms: int) -> float:
    """−μᵀf, after `_solve`. It is sᵀR⁻ᵀf, less the λᵀlift that μ has absorbed."""
    total = -_dot(work.u, work.w_lift, n)
    for a in range(terms):
        shift = work.s[a] - _dot(work.q[a], work.u, n)
        total += shift * (work.s[a] - _dot(work.q[a], work.w_lift, n))
    return total


@compiled
def _factorise(work: Scratch, level: float, n: int) -> int:
    """Factorise C = L Lᵀ and return the status, given the lower triangle of γ row by row."""
    gamma, lift, diagonal, factor = work.gamma, work.lift, work.diagonal, work.factor
    sill = math.inf
    for i in range(n):
        sill = min(sill, level + diagonal[i])
    for jitter in JITTERS:
        smallest = math.inf
        for j in range(n):  # a column's entries do not wait for each other, as a row's do
            row = factor[j]
            pivot = level + 2 * lift[j] + diagonal[j] + jitter * sill - _dot(row, row, j)
            smallest = min(smallest, pivot)
            if pivot <= SMALLEST_PIVOT * sill:
                break
            row[j] = reciprocal = 1 / math.sqrt(pivot)
            for i in range(j + 1, n):
                covariance = level + lift[i] + lift[j] - gamma[i * (i - 1) // 2 + j]
                factor[i, j] = (covariance - _dot(factor[i], row, j)) * reciprocal
        if smallest > SMALLEST_PIVOT * sill:
            return ILL_CONDITIONED if jitter or smallest < REDUNDANT * sill else SOLVED
    return UNSOLVABLE


@compiled
def _gammas(packed: PackedProblem, work: Scratch, count: int, cross_nugget: float) -> None:
    """Fill `gamma` as `Problem.gamma` does, for the first `count` lags."""
    lags, h, gamma, pairing = work.lags, work.h, work.gamma, work.pairing
    for i in range(count):
        gamma[i] = 0.0
    if packed.coupled:
        for i in range(count):
            together = lags[0, i] ** 2 + lags[1, i] ** 2 + lags[2, i] ** 2 <= packed.slack**2
            gamma[i] = packed.level - (cross_nugget if together and pairing[i] == 1 else 0.0)
    for part in range(len(packed.kinds)):
        t = packed.transforms[part]
        for i in range(count):
            x, y, z = lags[0, i], lags[1, i], lags[2, i]
            u = t[0, 0] * x + t[0, 1] * y + t[0, 2] * z
            v = t[1, 0] * x + t[1, 1] * y + t[1, 2] * z
            w = t[2, 0] * x + t[2, 1] * y + t[2, 2] * z
            h[i] = math.sqrt(u * u + v * v + w * w)
        kind, amplitude = packed.kinds[part], packed.amplitudes[part, 0]
        parameter = packed.parameters[part]
        if packed.coupled:
            for i in range(count):
                gamma[i] -= packed.amplitudes[part, pairing[i]] * (
                    1 - _curve(kind, h[i], parameter)
                )
        elif kind == shapes.SPHERICAL:  # in a loop of its own, the commonest curve is vectorised
            for i in range(count):
                gamma[i] += amplitude * shapes.spherical(h[i], parameter)
        else:
            for i in range(count):
                gamma[i] += amplitude * _curve(kind, h[i], parameter)
    if packed.exponent > 1:
        root = packed.level ** (1 / packed.exponent)
        for i in range(count):
            gamma[i] = packed.level - (root - gamma[i]) ** packed.exponent


@compiled
def _curve(kind: int, h: float, parameter: float) -> float:
    if kind == shapes.SPHERICAL:
        return shapes.spherical(h, parameter)
    if kind == shapes.EXPONENTIAL:
        return shapes.exponential(h, parameter)
    if kind == shapes.GAUSSIAN:
        return shapes.gaussian(h, parameter)
    if kind == shapes.MATERN:
        return shapes.matern(h, parameter)
    if kind == shapes.HOLE_EFFECT:
        return shapes.hole_effect(h, parameter)
    if kind == shapes.POWER:
        return shapes.power(h, parameter)
    if kind == shapes.DE_WIJS:
        return shapes.de_wijs(h, parameter)
    return math.nan  # a curve that is missing here must not pass for another


@compiled
def _monomial(powers: Integers, x: float, y: float, z: float) -> float:
    return x ** powers[0] * y ** powers[1] * z ** powers[2]


@compiled
def _solve_lower(factor: Floats, vector: Floats, count: int) -> None:
    """Replace the vector by L⁻¹ times it. The factor's diagonal is held as its reciprocal."""
    for i in range(count):
        total = vector[i]
        for j in range(i):
            total -= factor[i, j] * vector[j]
        vector[i] = total * factor[i, i]


@compiled
def _dot(first: Floats, second: Floats, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += first[i] * second[i]
    return total

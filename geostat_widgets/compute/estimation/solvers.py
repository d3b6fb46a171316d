"""Solving a kriging `Problem` quickly for many targets. `textbook` solves it plainly for one.

The system is

    C λ + F μ = c,    Fᵀλ = f.

Factorise C = L Lᵀ (Cholesky) and L⁻¹F = Q R, and let u = L⁻¹c and s = −R μ. Then:

1. The first equation, multiplied by L⁻¹, is Lᵀλ = u + Q s.
2. The second is the unbiasedness condition, Σ λ = 1, and its like for any further drift terms. As
   Fᵀ = Rᵀ Qᵀ Lᵀ, it reads Rᵀ(Qᵀu + s) = f, and so s = R⁻ᵀf − Qᵀu.
3. With w = L⁻¹z, the estimate λᵀz is wᵀu + (Qᵀw)ᵀs.
4. The variance C₀₀ − λᵀc − μᵀf is C₀₀ − |u|² + |s|².

So u alone is simple kriging, and s is the correction for a mean that is not known. L, Q, R and w do
not depend on the target, so one factorisation serves all the targets that use the same samples.
With a search or among faults, targets have samples of their own, and `kernels` takes the same steps
for each.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from functools import cache, partial

import numpy as np
import scipy

from ..arrays import Floats, Integers, chunks
from ..notices import InputError, keeping_doubts, refusal, warn
from ..spatial.faults import Faults, barriers
from ..spatial.geometry import in_3d
from ..threads import in_threads, one_blas_thread
from .neighbourhood import Neighbourhoods, Search, require_global
from .problem import (
    ILL_CONDITIONING,
    JITTERS,
    REDUNDANT,
    SMALLEST_PIVOT,
    DriftTerms,
    KrigingData,
    Problem,
)
from .visibility import VisibleSets

BAND = 96  # rows of a triangular matrix
FEWEST_PATCHES = 8  # that repay sorting the targets
NARROWEST = 64  # samples: with fewer, long patches would only cost page faults
SMALL = 1500  # samples: BLAS's threads would spin for longer afterwards than they had worked

AnySearch = Search | Neighbourhoods | VisibleSets | None
Solver = Callable[[Problem], Floats]


def krige(
    problem: Problem, targets: Floats, hits: Integers, search: AnySearch, faults: Faults
) -> Floats:
    """Solve the problem at the targets. `hits` is the observation at each target, or -1."""
    if search is None and not faults:
        results = GlobalSystem(problem).predict(targets, hits)
    else:
        results = _krige_separately(problem, targets, hits, search, faults)
    return honour_data(problem.data, hits, results)


def leave_out(problem: Problem, groups: Integers, search: AnySearch, faults: Faults) -> Floats:
    """Estimate each primary observation without its group. The variance includes its own error."""
    problem, data = problem.at_points(), problem.data
    if search is None and not faults:
        return GlobalSystem(problem).leave_out(groups)
    no_hits = np.full(len(groups), -1)
    results = _krige_separately(problem, data.as_targets, no_hits, search, faults, groups)
    results[1] += data.primary.noise
    return results


def shared_solver(
    data: KrigingData,
    search: Search | None,
    faults: Faults,
    problems: int,
    *,
    targets: Floats | None = None,
    groups: Integers | None = None,
) -> Solver:
    """A solver for a number of `problems` whose data lie at the same places, such as indicators.

    It kriges at the `targets`, or else leaves out the `groups`. The problems share one search, and
    a warning that several of them raise is given once.
    """
    neighbourhoods: AnySearch = search and Neighbourhoods(search, data, barriers(faults, data))
    if faults and not search:
        places = data.coords if targets is None else targets
        neighbourhoods = VisibleSets(faults, data, places, groups, problems)
    where = (groups,) if targets is None else (targets, data.find(targets))
    solve: Callable[..., Floats] = leave_out if targets is None else krige
    warn_once = cache(warn)

    def solver(problem: Problem) -> Floats:
        with keeping_doubts() as doubts:
            results = solve(problem, *where, neighbourhoods, faults)
        for doubt in doubts:
            warn_once(doubt)
        return results

    return solver


def honour_data(data: KrigingData, hits: Integers, results: Floats) -> Floats:
    """Remove rounding error: make the results exact at exact data, and no variance negative."""
    estimate, variance = results[:2]
    exact = (hits >= 0) & (data.noise[hits] == 0) & ~np.isnan(estimate)
    estimate[exact], variance[exact] = data.values[hits[exact]], 0.0
    np.maximum(variance, 0.0, out=variance)
    return results


class GlobalSystem:
    """The kriging system of all a problem's data, factorised once for any number of targets."""

    def __init__(self, problem: Problem) -> None:
        data = problem.data
        require_global(data)
        self.problem, self.data, self._drift = problem, data, DriftTerms(problem)
        # Cᵢⱼ = level + liftᵢ + liftⱼ − γᵢⱼ. For a model with a sill that is just sill − γᵢⱼ.
        if problem.bounded:
            self._level, self._lift = problem.structured_sill, np.zeros(len(data))
        else:
            # Differences from the first sample have the covariance γᵢ₀ + γⱼ₀ − γᵢⱼ, and what is
            # added to −γ cancels once the weights sum to 1.
            self._lift = problem.gamma(data.coords[:1], data)[0]
            self._level = float(self._lift.max()) or problem.magnitude
        with one_blas_thread() if len(data) < SMALL else nullcontext():
            self._l_inverse, ill_conditioned = self._inverse_factor()
            # The unbiasedness condition enters here, as the column of ones in F.
            self._q, r = np.linalg.qr(self._l_inverse @ self._drift.at_samples)
            self._w = self._l_inverse @ (data.values - problem.centre)
            self._w_lift = self._l_inverse @ self._lift
        self._r_inverse = np.linalg.inv(r)
        if ill_conditioned:
            warn(ILL_CONDITIONING())

    def predict(self, targets: Floats, hits: Integers) -> Floats:
        """Estimates and variances. `hits` is the observation at each target, or -1."""
        problem, results = self.problem, np.empty((self.problem.outputs, len(targets)))
        estimate, variance = results[:2]
        q_w = self._q.T @ self._w

        def solve(rows: slice | Integers) -> None:
            u, s = self._solve(targets[rows], hits[rows])
            estimate[rows] = self._w @ u + q_w @ s
            variance[rows] = np.einsum("ij,ij->j", s, s) - np.einsum("ij,ij->j", u, u)
            if problem.outputs > 2:  # −μᵀf is sᵀR⁻ᵀf, less the λᵀlift that μ has absorbed
                results[2, rows] = np.einsum("ij,ij->j", s, s + self._q.T @ u)
                results[2, rows] -= self._w_lift @ u + self._w_lift @ self._q @ s

        with one_blas_thread():  # ours share the covariances too, which take as long as the algebra
            in_threads(solve, self._patches(targets))
        estimate += problem.centre
        variance += self._level  # with the next line, C₀₀
        variance += problem.target_excess
        if problem.estimate_mean:
            results[3], results[4] = self._mean()
        return results

    def weights(self, target: Floats, hit: int) -> Floats:
        """λ for one target."""
        u, s = self._solve(target[None], np.array([hit]))
        return (self._l_inverse.T @ (u + self._q @ s))[:, 0]

    def weights_of_mean(self) -> Floats:
        """λ for the estimate of a constant mean, whose c, and so u, is zero."""
        return self._l_inverse.T @ (self._q @ self._r_inverse[0])

    def leave_out(self, groups: Integers) -> Floats:
        """Each primary observation estimated without its group, in closed form (Dubrule, 1983).

        With P the samples' block of the inverse kriging matrix, a group's errors have the
        covariance (P_gg)⁻¹ and equal −(P_gg)⁻¹ (P z)_g.
        """
        count, sizes = len(groups), np.bincount(groups)
        alone = sizes[groups] == 1
        self._require_drift_without(groups, alone)
        # Each sample's weight in the estimate of each term of the mean.
        pulls = (self._l_inverse.T @ (self._q @ self._r_inverse.T))[:count]
        scores, variance = np.column_stack([np.empty((count, 2)), pulls]), np.empty(count)
        for columns in chunks(count, len(self.data)):
            root = self._root(columns)
            scores[columns, 0], scores[columns, 1] = self._w @ root, self._w_lift @ root
            variance[columns] = 1 / np.einsum("ij,ij->j", root, root)
        solved = scores * variance[:, None]
        for group in np.flatnonzero(sizes > 1):
            members = np.flatnonzero(groups == group)
            root = self._root(members)
            covariance = np.linalg.inv(root.T @ root)
            solved[members] = covariance @ scores[members]
            variance[members] = covariance.diagonal()
        residual = solved[:, 0]
        lagrange = solved[:, 1] + (solved[:, 2:] * self._drift.at_samples[:count]).sum(axis=1)
        results = [self.data.values[:count] - residual, variance, lagrange]
        if self.problem.estimate_mean:  # the mean loses the pull of the group's residuals
            (mean, mean_variance), pull = self._mean(), pulls[:, 0]
            results.append(mean - np.bincount(groups, pull * residual)[groups])
            results.append(mean_variance + np.bincount(groups, pull * lagrange)[groups])
        return np.array(results[: self.problem.outputs])

    def _root(self, columns: slice | Integers) -> Floats:
        """Some columns of the matrix whose product with its own transpose is P."""
        some = self._l_inverse[:, columns]
        return some - self._q @ (self._q.T @ some)

    def _mean(self) -> tuple[float, float]:
        """The estimate of a constant mean, and its error variance."""
        s = self._r_inverse[0]
        return self.problem.centre + s @ (self._q.T @ self._w), s @ s

    def _require_drift_without(self, groups: Integers, alone: np.ndarray) -> None:
        """A group with leverage 1 is all that fixes some term of the drift."""
        problem = self.problem
        if not (problem.degree or problem.external):
            return
        basis = np.linalg.qr(self._drift.at_samples)[0]
        leverages = [np.linalg.norm(basis[groups == g], 2) for g in np.unique(groups[~alone])]
        if max([*leverages, *np.linalg.norm(basis[alone], axis=1)]) > 1 - 1e-10:
            raise refusal(
                "With some samples left out, the rest cannot fix {drift}.",
                "Change the drift or add samples."
                if problem.external
                else "Lower the degree or add samples.",
                drift=problem.drift_name,
            )

    def _solve(self, targets: Floats, hits: Integers) -> tuple[Floats, Floats]:
        """u = L⁻¹c and s = R⁻ᵀf − Qᵀu, with a column for each target."""
        problem, count = self.problem, len(self.problem.offsets)
        supports = targets[:, : problem.ndim] + problem.offsets[:, None]
        near = self._in_reach(supports.reshape(-1, problem.ndim))
        data = self.data if len(near) == len(self.data) else self.data.take(near)
        covariances = problem.gamma(supports[0], data)
        for points in supports[1:]:
            covariances += problem.gamma(points, data)
        covariances *= -1 / count
        covariances += self._level + self._lift[near]
        covariances[hits >= 0, np.searchsorted(near, hits[hits >= 0])] += problem.nugget
        u = _lower_product(self._l_inverse, near, covariances.T)
        f = self._drift(targets, problem.offsets).T  # its first row is the 1 of Σ λ = 1
        return u, self._r_inverse.T @ f - self._q.T @ u

    def _in_reach(self, points: Floats) -> Integers:
        """The samples that may be correlated with any of some points."""
        coords = self.data.coords
        gaps = np.linalg.norm(coords - coords.clip(points.min(axis=0), points.max(axis=0)), axis=1)
        return np.flatnonzero(gaps <= self.problem.reach + 2 * self.data.slack)

    def _patches(self, targets: Floats) -> Iterable[slice | Integers]:
        """Split the targets into compact patches, so that each has few samples in reach."""
        runs = list(chunks(len(targets), max(len(self.data), NARROWEST), at_least=512))
        if len(runs) < FEWEST_PATCHES or math.isinf(self.problem.reach):
            return runs
        order = scipy.spatial.KDTree(targets[:, : self.problem.ndim], leafsize=128).indices
        return (order[run] for run in runs)

    def _inverse_factor(self) -> tuple[Floats, bool]:
        """L⁻¹, which turns two triangular solves into one product, and if C is ill-conditioned."""
        problem, data, count = self.problem, self.data, len(self.data)
        diagonal = problem.nugget + data.noise
        sill = self._level + diagonal.min()
        matrix = np.empty((count, count))
        for jitter in JITTERS:
            for rows in chunks(count, count):
                lift = self._level + self._lift[rows, None] + self._lift
                matrix[rows] = lift - problem.gamma(data.coords[rows], data, data.secondary[rows])
            np.fill_diagonal(matrix, self._level + 2 * self._lift + (diagonal + jitter * sill))
            factor, failed = scipy.linalg.lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
            if not failed and factor.diagonal().min() ** 2 > SMALLEST_PIVOT * sill:
                break
        else:
            raise InputError("The kriging system cannot be solved. Add a nugget to the model.")
        inverse = scipy.linalg.lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
        redundant = np.einsum("ij,ij->j", inverse, inverse).max() * sill * REDUNDANT > 1
        return inverse, bool(jitter or redundant)


def _lower_product(lower: Floats, columns: Integers, matrix: Floats) -> Floats:
    """`lower[:, columns] @ matrix`, in bands that skip the zeros above the diagonal.

    SciPy's triangular product would hold the GIL.
    """
    product, step = np.empty((len(lower), matrix.shape[1])), max(BAND, len(lower) // 12)
    for start in range(0, len(lower), step):
        rows, used = slice(start, start + step), np.searchsorted(columns, start + step)
        band = lower[rows, :used] if len(columns) == len(lower) else lower[rows, columns[:used]]
        np.matmul(band, matrix[:used], out=product[rows])
    return product


def _krige_separately(
    problem: Problem,
    targets: Floats,
    hits: Integers,
    search: AnySearch,
    faults: Faults,
    groups: Integers | None = None,
) -> Floats:
    """Krige targets that do not all use the same samples.

    With `groups`, the targets are the primary observations, and none uses its own group.
    """
    data = problem.data
    if isinstance(search, Search):
        search = Neighbourhoods(search, data, barriers(faults, data))
    elif search is None:
        search = VisibleSets(faults, data, targets, groups)
    DriftTerms(problem)  # refuses a drift that all the samples cannot fix, for then no few can
    layout = "alike" if problem.external else "in line"
    if isinstance(search, Neighbourhoods):
        each = partial(search.apply, targets=targets[:, : data.ndim], groups=groups)
        results, unfixed = _krige_compiled(problem, targets, hits, each)
        if unfixed:
            warn(
                "No estimate at {missed:# point}: the neighbours there are too few, or too nearly "
                "{layout}, to fix the trend.",
                "Widen the search or change the drift."
                if problem.external
                else "Widen the search or lower the degree.",
                missed=unfixed,
                layout=layout,
            )
        return results
    if search.many_and_small:
        results, unfixed = _krige_compiled(problem, targets, hits, search.apply)
    else:
        results, unfixed = _krige_set_by_set(problem, targets, hits, search)
    search.warn_of_hidden()
    if unfixed:
        warn(
            "No estimate at {missed:# point}: the samples that the faults leave in sight are too "
            "few, or too nearly {layout}, to fix the trend.",
            "Change the drift." if problem.external else "Lower the degree.",
            missed=unfixed,
            layout=layout,
        )
    return results


def _krige_compiled(
    problem: Problem, targets: Floats, hits: Integers, for_each_run: Callable[..., None]
) -> tuple[Floats, int]:
    """The results from each target's own neighbours, and how many could not fix the drift."""
    from . import kernels

    packed, ndim, count = kernels.pack(problem), problem.ndim, len(problem.external)
    results = np.full((problem.outputs, len(targets)), np.nan)
    status = np.full(len(targets), kernels.SOLVED, np.int8)

    def solve(rows: slice | Integers, neighbours: Integers) -> None:
        points = np.zeros((len(neighbours), 3 + packed.external.shape[1]))
        points[:, :3] = in_3d(targets[rows, :ndim] - problem.data.coords[0])
        points[:, 3 : 3 + count] = targets[rows, ndim : ndim + count]
        results[:, rows], status[rows] = kernels.krige(
            packed, points, hits[rows], neighbours, problem.outputs
        )

    for_each_run(solve)
    tally = np.bincount(status, minlength=kernels.UNSOLVABLE + 1).tolist()
    if tally[kernels.ILL_CONDITIONED]:
        warn(ILL_CONDITIONING())
    if unsolved := tally[kernels.UNSOLVABLE]:
        warn("No estimate at {missed:# point}: the system needs a nugget there.", missed=unsolved)
    results[::3] += problem.centre  # the estimate and, if there is one, that of the mean
    return results, tally[kernels.DRIFT_UNFIXED]


def _krige_set_by_set(
    problem: Problem, targets: Floats, hits: Integers, sets: VisibleSets
) -> tuple[Floats, int]:
    """The same without numba, by a `GlobalSystem` for each set of samples in sight."""
    results, unfixed = np.full((problem.outputs, len(targets)), np.nan), 0
    with keeping_doubts() as doubts:
        for seen, rows in sets:
            part = problem.among(problem.data.take(seen))
            if _fixes_drift(part):
                renumbered = np.append(np.where(seen, seen.cumsum() - 1, -1), -1)
                results[:, rows] = GlobalSystem(part).predict(targets[rows], renumbered[hits[rows]])
            else:
                unfixed += len(rows)
    for doubt in dict.fromkeys(doubts):
        warn(doubt)
    return results, unfixed


def _fixes_drift(problem: Problem) -> bool:
    try:
        return not (problem.degree or problem.external) or bool(DriftTerms(problem))
    except InputError:
        return False

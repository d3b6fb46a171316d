"""Solving kriging systems: one for all targets, one for each view among faults, or one for each."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from functools import cache

import numpy as np

from ..arrays import Flags, Floats, Integers, chunks
from ..notices import InputError, counted, warn
from ..spatial.faults import Barriers, Faults, barriers
from ..spatial.geometry import in_3d
from ..spatial.observations import Observations
from ..threads import in_threads, one_blas_thread
from .attributes import Evidence, as_evidence
from .neighbourhood import Neighbourhoods, Search, require_global, warn_hidden
from .problem import ILL_CONDITIONING, JITTERS, REDUNDANT, SMALLEST_PIVOT, Drift, Problem, Report

BAND = 96  # rows of a triangular matrix
FEWEST_PATCHES = 8  # that repay sorting the targets
NARROWEST = 64  # samples: with fewer, long patches would only cost page faults
SMALL = 1500  # samples: BLAS's threads would spin for longer afterwards than they had worked

MAX_COVARIANCES = 1_000_000_000  # in all the systems of one map: about a minute's work


# The kriging system of a fixed set of samples, factorised once for any number of targets.
#
# With C = L Lᵀ the covariances between the samples and L⁻¹F = Q R their drift terms, a target
# with covariances c and drift terms f has
#
#     u = L⁻¹c,   s = R⁻ᵀf − Qᵀu,   weights = L⁻ᵀ(u + Q s),   variance = C₀₀ − |u|² + |s|².
#
# `local_kernel` does the same for a moving neighbourhood.


class GlobalSystem:
    def __init__(self, problem: Problem, data: Observations, report: Report = warn) -> None:
        self.problem, self.data = problem, as_evidence(data)
        self._drift = Drift(problem, self.data)
        if problem.bounded:
            self._level, self._lift = problem.level, np.zeros(len(data))
        else:
            # Differences from the first sample have the covariance γᵢ₀ + γⱼ₀ − γᵢⱼ, and what is
            # added to −γ cancels once the weights sum to 1.
            self._lift = problem.gamma(data.coords[:1], self.data)[0]
            self._level = float(self._lift.max()) or problem.magnitude
        with one_blas_thread() if len(data) < SMALL else nullcontext():
            self._whiten, ill_conditioned = self._inverse_factor()
            self._q, r = np.linalg.qr(self._whiten @ self._drift.at_samples)
            self._whitened_values = self._whiten @ (data.values - problem.mean)
        self._r_inverse = np.linalg.inv(r)
        if ill_conditioned:
            report(ILL_CONDITIONING)

    def predict(self, targets: Floats, hits: Integers) -> Floats:
        """Estimates and variances. `hits` is the observation at each target, or -1."""
        problem, results = self.problem, np.empty((self.problem.outputs, len(targets)))
        estimate, variance = results[:2]
        drift_values = self._q.T @ self._whitened_values

        def solve(rows: slice | Integers) -> None:
            u, s = self._solve(targets[rows], hits[rows])
            estimate[rows] = self._whitened_values @ u + drift_values @ s
            variance[rows] = np.einsum("ij,ij->j", s, s) - np.einsum("ij,ij->j", u, u)
            if problem.with_mean:
                results[4, rows] = self._r_inverse[0] @ s

        with one_blas_thread():  # ours share the covariances too, which take as long as the algebra
            in_threads(solve, self._patches(targets))
        estimate += problem.mean
        variance += self._level
        variance += problem.target_excess
        if problem.with_mean:
            results[2], results[3] = self._mean()
        return results

    def weights(self, target: Floats, hit: int) -> Floats:
        u, s = self._solve(target[None], np.array([hit]))
        return (self._whiten.T @ (u + self._q @ s))[:, 0]

    def weights_of_mean(self) -> Floats:
        return self._whiten.T @ (self._q @ self._r_inverse[0])

    def leave_out(self, groups: Integers) -> Floats:
        """Each primary observation estimated without its group, in closed form (Dubrule, 1983).

        With P the samples' block of the inverse kriging matrix, a group's errors have the
        covariance (P_gg)⁻¹ and equal −(P_gg)⁻¹ (P z)_g.
        """
        count, with_mean = len(groups), self.problem.with_mean
        sizes = np.bincount(groups)
        alone = sizes[groups] == 1
        self._require_drift_without(groups, alone)
        pull = self.weights_of_mean()[:count] if with_mean else np.zeros(count)
        scores, variance = np.column_stack([np.empty(count), pull]), np.empty(count)
        for columns in chunks(count, len(self.data)):
            root = self._root(columns)
            scores[columns, 0] = self._whitened_values @ root
            variance[columns] = 1 / np.einsum("ij,ij->j", root, root)
        solved = scores * variance[:, None]
        for group in np.flatnonzero(sizes > 1):
            members = np.flatnonzero(groups == group)
            root = self._root(members)
            covariance = np.linalg.inv(root.T @ root)
            solved[members] = covariance @ scores[members]
            variance[members] = covariance.diagonal()
        residual, shared = solved.T
        results = [self.data.values[:count] - residual, variance]
        if with_mean:  # the mean loses the pull of the group's residuals
            mean, doubt = self._mean()
            shift, growth = (np.bincount(groups, pull * part)[groups] for part in solved.T)
            results += [mean - shift, doubt + growth, shared]
        return np.array(results)

    def _root(self, columns: slice | Integers) -> Floats:
        """Some columns of the matrix whose product with its own transpose is P."""
        whiten = self._whiten[:, columns]
        return whiten - self._q @ (self._q.T @ whiten)

    def _mean(self) -> tuple[float, float]:
        """The estimate of a constant mean, and its error variance."""
        s = self._r_inverse[0]
        return self.problem.mean + s @ (self._q.T @ self._whitened_values), s @ s

    def _require_drift_without(self, groups: Integers, alone: np.ndarray) -> None:
        """A group with leverage 1 is all that fixes some term of the drift."""
        problem = self.problem
        if not (problem.degree or problem.external):
            return
        basis = np.linalg.qr(self._drift.at_samples)[0]
        leverages = [np.linalg.norm(basis[groups == g], 2) for g in np.unique(groups[~alone])]
        if max([*leverages, *np.linalg.norm(basis[alone], axis=1)]) > 1 - 1e-10:
            raise InputError(
                f"With some samples left out, the rest cannot fix {problem.trend}. "
                f"{problem.remedy.capitalize()} or add samples."
            )

    def _solve(self, targets: Floats, hits: Integers) -> tuple[Floats, Floats]:
        """u and s, with a column for each target."""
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
        u = _lower_product(self._whiten, near, covariances.T)
        return u, self._r_inverse.T @ self._drift(targets, problem.offsets).T - self._q.T @ u

    def _in_reach(self, points: Floats) -> Integers:
        """The samples that may be correlated with any of some points."""
        coords = self.data.coords
        gaps = np.linalg.norm(coords - coords.clip(points.min(axis=0), points.max(axis=0)), axis=1)
        return np.flatnonzero(gaps <= self.problem.reach + 2 * self.data.slack)

    def _patches(self, targets: Floats) -> Iterable[slice | Integers]:
        """The targets, a few at a time. Those that lie together have few samples in reach."""
        runs = list(chunks(len(targets), max(len(self.data), NARROWEST), at_least=512))
        if len(runs) < FEWEST_PATCHES or math.isinf(self.problem.reach):
            return runs
        from scipy.spatial import KDTree

        order = KDTree(targets[:, : self.problem.ndim], leafsize=128).indices
        return (order[run] for run in runs)

    def _inverse_factor(self) -> tuple[Floats, bool]:
        """L⁻¹, which turns two triangular solves into one product, and whether to doubt it."""
        from scipy.linalg import lapack

        problem, data, count = self.problem, self.data, len(self.data)
        diagonal = problem.nugget + data.noise
        sill = self._level + diagonal.min()
        matrix = np.empty((count, count))
        for jitter in JITTERS:
            for rows in chunks(count, count):
                lift = self._level + self._lift[rows, None] + self._lift
                matrix[rows] = lift - problem.gamma(data.coords[rows], data, data.secondary[rows])
            np.fill_diagonal(matrix, self._level + 2 * self._lift + (diagonal + jitter * sill))
            factor, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
            if not failed and factor.diagonal().min() ** 2 > SMALLEST_PIVOT * sill:
                break
        else:
            raise InputError("The kriging system cannot be solved. Add a nugget to the model.")
        inverse = lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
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


class ManySystems:
    """Answers the same questions as GlobalSystem, but with no one system for all the targets."""

    def __init__(self, problem: Problem, data: Observations, report: Report) -> None:
        self.problem, self.data, self._report = problem, as_evidence(data), report
        Drift(problem, self.data)  # if all the samples cannot fix it, no few can

    def predict(self, targets: Floats, hits: Integers, groups: Integers | None = None) -> Floats:
        raise NotImplementedError

    def leave_out(self, groups: Integers) -> Floats:
        results = self.predict(self.data.as_targets, np.full(len(groups), -1), groups)
        results[1] += self.data.primary.noise
        return results


class LocalSystems(ManySystems):
    """A system for each target."""

    def __init__(
        self,
        problem: Problem,
        data: Observations,
        neighbourhoods: Neighbourhoods,
        report: Report = warn,
    ) -> None:
        super().__init__(problem, data, report)
        self._neighbourhoods = neighbourhoods

    def predict(self, targets: Floats, hits: Integers, groups: Integers | None = None) -> Floats:
        from . import kernels as kernel

        problem, report, ndim = self.problem, self._report, self.problem.ndim
        packed, count = kernel.pack(problem, self.data), len(problem.external)
        results, status = np.empty((problem.outputs, len(targets))), np.empty(len(targets), np.int8)

        def solve(rows: slice, neighbours: Integers) -> None:
            points = np.zeros((len(neighbours), 3 + packed.external.shape[1]))
            points[:, :3] = in_3d(targets[rows, :ndim] - self.data.coords[0])
            points[:, 3 : 3 + count] = targets[rows, ndim : ndim + count]
            results[:, rows], status[rows] = kernel.krige(
                packed, points, hits[rows], neighbours, problem.outputs
            )

        self._neighbourhoods.apply(solve, targets[:, :ndim], groups, report)
        tally = np.bincount(status, minlength=kernel.UNSOLVABLE + 1)
        if tally[kernel.ILL_CONDITIONED]:
            report(ILL_CONDITIONING)
        if unfixed := tally[kernel.DRIFT_UNFIXED]:
            report(
                f"No estimate at {counted(unfixed, 'point')}: the neighbours there are too few, or "
                f"too nearly {'alike' if count else 'in line'}, to fix the trend. Widen the search "
                f"or {problem.remedy}."
            )
        if unsolved := tally[kernel.UNSOLVABLE]:
            report(f"No estimate at {counted(unsolved, 'point')}: the system needs a nugget there.")
        results[:3:2] += problem.mean  # the estimate and, if there is one, that of the mean
        return results


class FaultedSystems(ManySystems):
    """A system for each set of samples seen."""

    def __init__(
        self, problem: Problem, data: Observations, barriers: Barriers, report: Report = warn
    ) -> None:
        super().__init__(problem, data, report)
        self._barriers = barriers

    def predict(self, targets: Floats, hits: Integers, groups: Integers | None = None) -> Floats:
        problem, hidden, unfixed = self.problem, 0, 0
        results, once = np.full((problem.outputs, len(targets)), np.nan), cache(self._report)
        for seen, rows in self._views(targets[:, : problem.ndim], groups):
            data = self.data.take(seen)
            if data.secondary.all():
                hidden += len(rows)
            elif not self._fixes_drift(data):
                unfixed += len(rows)
            else:
                renumbered = np.append(np.where(seen, seen.cumsum() - 1, -1), -1)
                system = GlobalSystem(problem, data, once)
                results[:, rows] = system.predict(targets[rows], renumbered[hits[rows]])
        warn_hidden(hidden, len(targets), once)
        if unfixed:
            once(
                f"No estimate at {counted(unfixed, 'point')}: the samples that the faults leave in "
                f"sight are too few, or too nearly {'alike' if problem.external else 'in line'}, "
                f"to fix the trend. {problem.remedy.capitalize()}."
            )
        return results

    def _fixes_drift(self, data: Evidence) -> bool:
        problem = self.problem
        try:
            return not (problem.degree or problem.external) or bool(Drift(problem, data))
        except InputError:
            return False

    def _views(self, targets: Floats, groups: Integers | None) -> Iterator[tuple[Flags, Integers]]:
        """Each set of samples that is seen from somewhere, and the targets that see it."""
        count, covariances = len(self.data), 0
        viewers: dict[bytes, list[Integers]] = defaultdict(list)
        for rows in chunks(len(targets), count // 16):
            seen = self._barriers.visible(targets[rows], self.data.coords)
            if groups is not None:
                seen[:, : len(groups)] &= groups[rows, None] != groups
            packed = np.ascontiguousarray(np.packbits(seen, axis=1))
            keys, view = np.unique(packed.view(f"V{packed.shape[1]}")[:, 0], return_inverse=True)
            members = np.split(np.argsort(view, kind="stable"), np.bincount(view).cumsum()[:-1])
            for key, some in zip(map(bytes, keys), members, strict=True):
                covariances += 0 if key in viewers else int(seen[some[0]].sum()) ** 2
                viewers[key].append(rows.start + some)
            if covariances > MAX_COVARIANCES:
                raise InputError(
                    f"The faults divide {count:,} samples into too many different kriging systems. "
                    "Give the method search=Search(max_points=24)."
                )
        for key, parts in viewers.items():
            flags = np.unpackbits(np.frombuffer(key, np.uint8), count=count).astype(bool)
            yield flags, np.concatenate(parts)


def systems(
    problem: Problem,
    data: Observations,
    search: Search | Neighbourhoods | None,
    faults: Faults,
    report: Report = warn,
) -> GlobalSystem | LocalSystems | FaultedSystems:

    if isinstance(search, Search):
        search = Neighbourhoods(search, data, barriers(faults, data))
    if search is not None:
        return LocalSystems(problem, data, search, report)
    require_global(data)
    if walls := barriers(faults, data):
        return FaultedSystems(problem, data, walls, report)
    return GlobalSystem(problem, data, report)


def honouring(data: Observations, hits: Integers, results: Floats) -> Floats:
    """The results without rounding error at the exact data, and with no negative variance."""
    estimate, variance = results[:2]
    exact = (hits >= 0) & (data.noise[hits] == 0) & ~np.isnan(estimate)
    estimate[exact], variance[exact] = data.values[hits[exact]], 0.0
    np.maximum(variance, 0.0, out=variance)
    return results

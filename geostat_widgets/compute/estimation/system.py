"""The equations behind one estimate, in the form in which textbooks print them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from .. import display
from ..arguments import one_of
from ..arrays import Flags, Floats, Integers
from ..notices import InputError
from ..spatial.observations import Observations
from ..spatial.polynomial import exponents, monomials, term_names
from ..spatial.samples import Samples
from .attributes import Evidence, as_evidence
from .problem import Problem
from .solvers import honouring

MAX_EXPLAINED = 2000


@dataclass(frozen=True, eq=False)
class KrigingSystem:
    """The equations behind one estimate, as a method's `explain` gives them.

    ``matrix @ [weights, multipliers] = rhs``, and ``estimate = constant + weights @ values``.

    Attributes
    ----------
    matrix, rhs
        A row for each sample, then one for each drift term.
    weights, multipliers
        The solution: a weight for each sample, and a Lagrange multiplier for each drift term.
    estimate, variance
        At the target. The variance is NaN for a method that has none.
    form
        What the samples' entries are: "covariance", "variogram" (for a model without a sill), or
        "distance" for the methods that have no model, whose matrix is diagonal.
    terms
        The drift terms, such as ``["1", "x", "y"]``. Coordinates are measured from the target.
        An external drift goes by its own name, and "secondary" sums the secondary weights.
    names, rows, coords, values
        The samples used: their wells, their positions in the Samples, their places and values.
        A row that is not from the Samples, such as a grid's node, has the position -1.
    secondary
        Whether each row holds the secondary variable.
    target
        The coordinates of the point.
    mean
        The known mean, if all the rows share one, which takes the weight left over. Else None.
    constant
        What known means add to the estimate.
    """

    matrix: Floats
    rhs: Floats
    weights: Floats
    multipliers: Floats
    estimate: float
    variance: float
    form: str
    terms: list[str]
    names: list[str]
    rows: Integers
    coords: Floats
    values: Floats
    secondary: Flags
    target: Floats
    mean: float | None = None
    constant: float = 0.0
    _sill: float | Floats = field(default=np.inf, repr=False)

    def _repr_html_(self) -> str:
        labels = [*self.names, *self.terms]
        table = pd.DataFrame(self.matrix, labels, labels)
        table.insert(len(labels), "×", np.r_[self.weights, self.multipliers], True)
        table.insert(len(labels) + 1, "=", self.rhs, True)
        title = f"Estimate {self.estimate:.6g}, variance {self.variance:.4g} ({self.form} form)"
        return display.card(title, display.table(table.round(4)))

    def in_form(self, form: str) -> KrigingSystem:
        """The same system in "covariance" or "variogram" form. The multipliers change sign."""
        if one_of("form", form, ("covariance", "variogram")) == self.form:
            return self
        if not self.terms:
            raise InputError("Only a system whose weights must sum to 1 has both forms.")
        if np.isinf(self._sill).any():
            raise InputError("A model without a sill has no covariance form.")
        n, matrix, rhs = len(self.weights), self.matrix.copy(), self.rhs.copy()
        sills, variable = np.broadcast_to(self._sill, (2, 2)), self.secondary.astype(int)
        matrix[:n, :n] = sills[np.ix_(variable, variable)] - matrix[:n, :n]
        rhs[:n] = sills[variable, 0] - rhs[:n]
        return replace(self, matrix=matrix, rhs=rhs, multipliers=-self.multipliers, form=form)


def require_explainable(data: Observations) -> None:
    if len(data) > MAX_EXPLAINED:
        raise InputError(
            f"A system of {len(data):,} samples is too large to write out; the limit is "
            f"{MAX_EXPLAINED:,}. Give the method search=Search(max_points=24)."
        )


def about(samples: Samples, data: Observations, target: Floats) -> dict:
    """The fields of a KrigingSystem that say which samples it uses, and for where."""
    data = as_evidence(data)
    return {
        "names": list(samples._names()[data.rows]),
        "rows": data.rows,
        "coords": data.coords,
        "values": data.values,
        "secondary": data.secondary,
        "target": target[: data.ndim],
    }


def written_out(
    problem: Problem, data: Evidence, target: Floats, hit: int, weights: Floats
) -> dict:
    """The fields of a KrigingSystem that state the equations which these weights solve."""
    count, place = len(data), target[: data.ndim]
    gamma = problem.gamma(data.coords, data, data.secondary) + problem.nugget
    np.fill_diagonal(gamma, 0.0 - data.noise)
    to_target = problem.gamma(place + problem.offsets, data).mean(axis=0)
    to_target += problem.nugget * (np.arange(count) != hit)
    sill = problem.model.sill**problem.exponent
    if problem.bounded:
        gamma, to_target = sill - gamma, sill - to_target
    terms, drift, wanted = _drift_terms(problem, data, target)
    # An external drift is shown as it is, but is solved for from its value at the target.
    shift = wanted * [k >= len(terms) - len(problem.external) for k in range(len(terms))]
    norms = np.linalg.norm(drift - shift, axis=0)
    multipliers = np.linalg.lstsq((drift - shift) / norms, to_target - gamma @ weights)[0] / norms
    multipliers[:1] -= multipliers @ shift
    known = problem.degree is None
    return {
        "matrix": np.block([[gamma, drift], [drift.T, np.zeros((len(terms),) * 2)]]),
        "rhs": np.r_[to_target, wanted],
        "weights": weights,
        "multipliers": multipliers,
        "form": "covariance" if problem.bounded else "variogram",
        "terms": terms,
        "mean": problem.mean if known else None,
        "constant": problem.mean * float(1 - weights.sum()) if known else 0.0,
        "_sill": sill,
    }


def _drift_terms(
    problem: Problem, data: Evidence, target: Floats
) -> tuple[list[str], Floats, Floats]:
    """Their names, and their values at the data and at the target."""
    if problem.degree is not None and data.secondary.any():
        return ["1", "secondary"], np.eye(2)[data.secondary.astype(int)], np.eye(2)[0]
    powers, count = exponents(problem.ndim, problem.degree), len(problem.external)
    place, external = target[: data.ndim], target[data.ndim :][:count]
    return (
        [*term_names(powers), *problem.external],
        np.hstack([monomials(data.coords - place, powers), data.attributes[:, :count]]),
        np.r_[monomials(problem.offsets, powers).mean(axis=0), external],
    )


def explained(
    samples: Samples, problem: Problem, data: Observations, target: Floats, hits: Integers
) -> KrigingSystem:
    """The system of these data, all of them, for one target."""
    from .solvers import GlobalSystem

    require_explainable(data)
    system, hit = GlobalSystem(problem, data), int(hits[0])
    estimate, variance = honouring(data, hits, system.predict(target[None], hits))[:2, 0]
    weights = system.weights(target, hit)
    if hit >= 0 and not data.noise[hit]:
        weights = np.eye(len(data))[hit]
    return KrigingSystem(
        estimate=float(estimate),
        variance=float(variance),
        **written_out(problem, system.data, target, hit, weights),
        **about(samples, data, target),
    )

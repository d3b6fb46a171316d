"""The equations behind one estimate, in the form in which textbooks print them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import display
from ..arguments import one_of
from ..arrays import Flags, Floats, Integers
from ..notices import InputError, refusal
from ..spatial.polynomial import exponents, monomials, term_names
from ..spatial.samples import Samples
from .neighbourhood import GIVE_A_SEARCH
from .problem import KrigingData, Problem
from .solvers import GlobalSystem, honour_data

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


def kriging_system(
    samples: Samples, problem: Problem, target: Floats, hits: Integers
) -> KrigingSystem:
    """Solve a problem at one target from all its data, and write out the equations.

    The weights are the solver's own. The multipliers are then those that satisfy the equations.
    """
    data, hit = problem.data, int(hits[0])
    require_explainable(data)
    solver = GlobalSystem(problem)
    estimate, variance = honour_data(data, hits, solver.predict(target[None], hits))[:2, 0]
    weights = solver.weights(target, hit)
    if hit >= 0 and not data.noise[hit]:
        weights = np.eye(len(data))[hit]

    # C and c, which for a model without a sill stay in variogram form.
    among = problem.gamma(data.coords, data, data.secondary) + problem.nugget
    np.fill_diagonal(among, 0.0 - data.noise)
    to_target = problem.gamma(target[: data.ndim] + problem.offsets, data).mean(axis=0)
    to_target += problem.nugget * (np.arange(len(data)) != hit)
    sill = problem.model.sill**problem.exponent
    if problem.bounded:
        among, to_target = sill - among, sill - to_target

    terms, drift, wanted = _drift_terms(problem, target)
    # An external drift is shown as it is, but is solved for from its value at the target.
    shift = wanted * [k >= len(terms) - len(problem.external) for k in range(len(terms))]
    norms = np.linalg.norm(drift - shift, axis=0)
    multipliers = np.linalg.lstsq((drift - shift) / norms, to_target - among @ weights)[0] / norms
    multipliers[:1] -= multipliers @ shift
    known = problem.degree is None
    return KrigingSystem(
        matrix=np.block([[among, drift], [drift.T, np.zeros((len(terms),) * 2)]]),
        rhs=np.r_[to_target, wanted],
        weights=weights,
        multipliers=multipliers,
        estimate=float(estimate),
        variance=float(variance),
        form="covariance" if problem.bounded else "variogram",
        terms=terms,
        mean=problem.centre if known else None,
        constant=problem.centre * float(1 - weights.sum()) if known else 0.0,
        _sill=sill,
        **sample_fields(samples, data, target),
    )


def sample_fields(samples: Samples, data: KrigingData, target: Floats) -> dict[str, Any]:
    """The fields of a `KrigingSystem` that say which samples it uses, and for which target."""
    return {
        "names": list(samples._names()[data.rows]),
        "rows": data.rows,
        "coords": data.coords,
        "values": data.values,
        "secondary": data.secondary,
        "target": target[: data.ndim],
    }


def require_explainable(data: KrigingData) -> None:
    if len(data) > MAX_EXPLAINED:
        raise refusal(
            "A system of {count:,} samples is too large to write out; the limit is {limit:,}.",
            GIVE_A_SEARCH,
            count=len(data),
            limit=MAX_EXPLAINED,
        )


def _drift_terms(problem: Problem, target: Floats) -> tuple[list[str], Floats, Floats]:
    """The names of the drift terms, then F and f, in coordinates measured from the target."""
    data = problem.data
    if problem.degree is not None and data.secondary.any():
        return ["1", "secondary"], np.eye(2)[data.secondary.astype(int)], np.eye(2)[0]
    powers, count = exponents(problem.ndim, problem.degree), len(problem.external)
    place, external = target[: data.ndim], target[data.ndim :][:count]
    return (
        [*term_names(powers), *problem.external],
        np.hstack([monomials(data.coords - place, powers), data.attributes[:, :count]]),
        np.r_[monomials(problem.offsets, powers).mean(axis=0), external],
    )

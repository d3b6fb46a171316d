"""The linear meta-attributes: stepwise regression, and regression on principal components."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import scipy

from ...arguments import number, whole
from ...arrays import Floats
from ...immutable import immutable
from ...notices import InputError, Notice, doubt
from .base import MetaAttribute, MetaMethod, Predictor

NOVELTY = 1e-8  # an attribute with less of its variance unexplained by the others is a repeat
PERFECT = 1e-20  # a fit that leaves less of the target's variance has left only rounding
STEP_COLUMNS = ["action", "attribute", "f", "p", "r_squared", "adjusted_r_squared"]
DEFAULT_VARIANCE = 0.85  # the share that the principal components must hold


@dataclass(frozen=True)
class GoodnessOfFit:
    """R² and F of a least-squares fit with a constant and `terms` more terms."""

    r_squared: float
    count: int
    terms: int

    @property
    def freedom(self) -> int:
        return self.count - self.terms - 1

    @property
    def adjusted_r_squared(self) -> float:
        return 1 - (1 - self.r_squared) * (self.count - 1) / self.freedom

    @property
    def f(self) -> float:
        if not self.terms:
            return math.nan
        unexplained = (1 - self.r_squared) / self.freedom
        return self.r_squared / self.terms / unexplained if unexplained > 0 else math.inf


def f_test(f: float, terms: int, freedom: int) -> float:
    return float(scipy.special.fdtrc(terms, freedom, f))


class LinearPredictor(Predictor):
    weights: Floats  # of the standardised attributes that are used
    goodness: GoodnessOfFit

    def _predict(self, attributes: Floats) -> Floats:
        return attributes @ self.weights


L = TypeVar("L", bound=LinearPredictor)


class LinearFit(MetaAttribute[L]):
    @property
    def coefficients(self) -> pd.Series:
        """Of each attribute in its own units. With `intercept`, they are the whole predictor."""
        model = self._model
        slopes = model.weights * model.unit / model.scaling.std[model.used]
        return pd.Series(slopes, self.attributes, name="coefficient")

    @property
    def intercept(self) -> float:
        """The predictor where every attribute is 0."""
        return float(self._model.predict(np.zeros((1, len(self.attributes))))[0])

    @property
    def r_squared(self) -> float:
        """The share of the column's variance that the fit explains."""
        return self._model.goodness.r_squared

    @property
    def adjusted_r_squared(self) -> float:
        """1 − (1 − R²)(n − 1) / (n − k − 1), for n samples and k terms."""
        return self._model.goodness.adjusted_r_squared

    @property
    def f(self) -> float:
        """The F statistic of the whole regression: (R² / k) / ((1 − R²) / (n − k − 1))."""
        return self._model.goodness.f

    @property
    def degrees_of_freedom(self) -> tuple[int, int]:
        """Those of `f`."""
        return self._model.goodness.terms, self._model.goodness.freedom

    @property
    def p(self) -> float:
        """Of `f`. It takes no account of the attributes that were tried and passed over."""
        return f_test(self.f, *self.degrees_of_freedom)


class _StepwisePredictor(LinearPredictor):
    def __init__(self, method: "StepwiseRegression", attributes: Floats, target: Floats) -> None:
        self.method = method
        self.steps: list[tuple[Any, ...]] = []
        super().__init__(attributes, target)

    def _learn(self, attributes: Floats, target: Floats) -> None:
        # The triangle has the same inner products as the data, so no step goes through the rows.
        triangle = np.linalg.qr(np.column_stack([attributes, target]), mode="r")
        triangle /= np.sqrt(self.count - 1)
        self._columns, self._target = triangle[:, :-1], triangle[:, -1]
        self._regress([])
        seen = {frozenset[int]()}
        while step := self._removal() or self._entry():
            action, k = step[:2]
            chosen = [j for j in self.used if j != k] + ([k] if action == "enter" else [])
            if frozenset(chosen) in seen:
                break
            seen.add(frozenset(chosen))
            self._regress(chosen)
            self.steps.append((*step, self.goodness.r_squared, self.goodness.adjusted_r_squared))

    def _regress(self, chosen: list[int]) -> None:
        self.used = np.array(chosen, dtype=np.intp)
        self._basis, upper = np.linalg.qr(self._columns[:, self.used])
        inverse, along = np.linalg.inv(upper), self._basis.T @ self._target
        self.weights, self._residual = inverse @ along, self._target - self._basis @ along
        self._left = float(self._residual @ self._residual)
        self.goodness = GoodnessOfFit(1 - self._left if chosen else 0.0, self.count, len(chosen))
        variance = max(self._left, PERFECT) / self.goodness.freedom
        self.errors = np.sqrt(variance * (inverse**2).sum(axis=1))

    def _entry(self) -> tuple[str, int, float, float] | None:
        freedom, most = self.goodness.freedom - 1, self.method.max_attributes
        if freedom < 1 or self._left < PERFECT or len(self.used) == most:
            return None
        novel = self._columns - self._basis @ (self._basis.T @ self._columns)
        novelty = (novel**2).sum(axis=0)
        candidates = np.flatnonzero(novelty > NOVELTY)
        if not len(candidates):
            return None
        gains = (self._residual @ novel[:, candidates]) ** 2 / novelty[candidates]
        best = np.argmax(gains >= gains.max() * (1 - 1e-12))  # of equals, the first listed
        f = gains[best] * freedom / max(self._left - gains[best], PERFECT)
        p = f_test(f, 1, freedom)
        return ("enter", int(candidates[best]), f, p) if p <= self.method.enter else None

    def _removal(self) -> tuple[str, int, float, float] | None:
        if not len(self.used):
            return None
        f = (self.weights / self.errors) ** 2
        p = f_test(f.min(), 1, self.goodness.freedom)
        limit = self.method.remove or 2 * self.method.enter
        return ("remove", int(self.used[f.argmin()]), f.min(), p) if p > limit else None


class StepwiseFit(LinearFit[_StepwisePredictor]):
    """The result of `StepwiseRegression.fit`.

    Attributes
    ----------
    column, table, baseline_rmse, notes
        As for `MetaAttribute`.
    """

    @property
    def steps(self) -> pd.DataFrame:
        """Each attribute that entered or was removed, its partial F test, and the R² after."""
        rows = [(action, self._names[k], *rest) for action, k, *rest in self._model.steps]
        index = pd.RangeIndex(1, len(rows) + 1, name="step")
        return pd.DataFrame(rows, index=index, columns=STEP_COLUMNS)

    @property
    def terms(self) -> pd.DataFrame:
        """Each attribute's coefficient, its standard error, its standardised form, t and p."""
        model, coefficients = self._model, self.coefficients
        t = model.weights / model.errors
        return coefficients.to_frame().assign(
            standard_error=coefficients / t,
            standardised=model.weights,
            t=t,
            p=[f_test(value**2, 1, model.goodness.freedom) for value in t],
        )


@immutable
class StepwiseRegression(MetaMethod[StepwiseFit]):
    """Linear regression on the attributes that earn their place.

    At each step the weakest attribute leaves if it no longer passes its partial F test, or else
    the one that adds most to R² enters if it passes.

    Parameters
    ----------
    enter
        The largest p with which an attribute may enter. 1 takes them all.
    remove
        An attribute leaves if its p rises above this. By default, twice `enter`.
    max_attributes
        Use no more than this many.

    References
    ----------
    Sowiżdżał (2013), *Geologiczne, przestrzenne modelowanie złóż węglowodorów*, section 4.4.1.

    Examples
    --------
    >>> import pandas as pd
    >>> import geostat_widgets as gw
    >>> wells = pd.DataFrame({"a": [1, 2, 3, 4, 5], "b": [1, 0, 0, 0, 1], "v": [3, 5, 7, 9, 11]})
    >>> gw.StepwiseRegression().fit(wells, "v", ["a", "b"])
    <StepwiseFit of 'v' from 1 attribute: fitted r 1.000, blind r 1.000>
    """

    enter: float = 0.05
    _: KW_ONLY
    remove: float | None = None
    max_attributes: int | None = None

    _result = StepwiseFit

    def __post_init__(self) -> None:
        self._store(enter=number("enter", self.enter, above=0, at_most=1))
        if self.remove is not None:
            self._store(remove=number("remove", self.remove, at_least=self.enter, at_most=1))
        if self.max_attributes is not None:
            self._store(max_attributes=whole("max_attributes", self.max_attributes))

    def _train(self, attributes: Floats, target: Floats) -> _StepwisePredictor:
        return _StepwisePredictor(self, attributes, target)


class _ComponentsPredictor(LinearPredictor):
    def __init__(self, method: "PrincipalComponents", attributes: Floats, target: Floats) -> None:
        self.method = method
        super().__init__(attributes, target)

    def _learn(self, attributes: Floats, target: Floats) -> None:
        from sklearn.decomposition import PCA

        with np.errstate(invalid="ignore"):  # in one fold, every attribute may be constant
            analysis = PCA(svd_solver="full").fit(attributes)
        real = analysis.explained_variance_ > 1e-10
        self.eigenvalues, self.axes = analysis.explained_variance_[real], analysis.components_[real]
        held = analysis.explained_variance_ratio_[real].cumsum()
        share = self.method.variance or DEFAULT_VARIANCE
        wanted = self.method.components or int(np.searchsorted(held, share - 1e-9)) + 1
        kept = min(wanted, len(held), self.count - 2)
        self.curtailed = kept < wanted
        # The components are uncorrelated, so each has its own simple regression.
        covariances = target @ attributes @ self.axes[:kept].T / (self.count - 1)
        slopes = covariances / self.eigenvalues[:kept]
        self.weights = slopes @ self.axes[:kept]
        self.goodness = GoodnessOfFit(min(float(slopes @ covariances), 1.0), self.count, kept)


class ComponentsFit(LinearFit[_ComponentsPredictor]):
    """The result of `PrincipalComponents.fit`.

    Attributes
    ----------
    column, table, baseline_rmse, notes
        As for `MetaAttribute`.
    """

    @property
    def components(self) -> int:
        """How many the regression uses."""
        return self._model.goodness.terms

    @property
    def scree(self) -> pd.DataFrame:
        """Each component's eigenvalue, share of the variance, cumulative share, and use."""
        values = self._model.eigenvalues
        index, share = pd.RangeIndex(1, len(values) + 1, name="component"), values / values.sum()
        columns = {"eigenvalue": values, "share": share, "cumulative": share.cumsum()}
        return pd.DataFrame(columns, index).assign(used=index <= self.components)

    @property
    def loadings(self) -> pd.DataFrame:
        """The correlation of each attribute, by row, with each component."""
        loadings = self._model.axes.T * np.sqrt(self._model.eigenvalues)
        return pd.DataFrame(loadings, self.attributes, self.scree.index)


@immutable
class PrincipalComponents(MetaMethod[ComponentsFit]):
    """Linear regression on the few combinations of the attributes that vary most.

    The components are those of the attributes' correlation matrix at the samples.

    Parameters
    ----------
    components
        How many to use.
    variance
        Or use the fewest that hold this share of the variance. By default 0.85.

    References
    ----------
    Sowiżdżał (2013), *Geologiczne, przestrzenne modelowanie złóż węglowodorów*, section 4.4.3.
    """

    components: int | None = None
    _: KW_ONLY
    variance: float | None = None

    _result = ComponentsFit

    def __post_init__(self) -> None:
        if self.components is not None and self.variance is not None:
            raise InputError("Give components or variance, not both.")
        if self.components is not None:
            self._store(components=whole("components", self.components))
        if self.variance is not None:
            self._store(variance=number("variance", self.variance, above=0, at_most=1))

    def _train(self, attributes: Floats, target: Floats) -> _ComponentsPredictor:
        return _ComponentsPredictor(self, attributes, target)

    def _doubts(self, result: ComponentsFit) -> list[Notice]:
        finding = "These samples and attributes can support only {count} components."
        fewer = [doubt(finding, count=result.components)] if result._model.curtailed else []
        return fewer + super()._doubts(result)

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import geostat_widgets as gw
from geostat_widgets.compute.statistics.meta.regression import (
    PrincipalComponents,
    StepwiseRegression,
)


def table(columns):
    return pd.DataFrame(columns).rename(columns="a{}".format)


def uncorrelated(n, k):
    """Synthetic columns with sample mean 0 and the identity as their sample covariance."""
    draws = np.random.default_rng(0).normal(size=(n, k))
    return np.linalg.qr(draws - draws.mean(axis=0))[0] * np.sqrt(n - 1)


def least_squares(frame, names):
    design = np.column_stack([np.ones(len(frame)), frame[names]])
    solution, (squares,) = np.linalg.lstsq(design, frame["v"])[:2]
    variance = squares / (len(frame) - len(solution))
    return solution, np.sqrt(variance * np.diag(np.linalg.inv(design.T @ design))), squares


@pytest.fixture
def field():
    random = np.random.default_rng(4)
    frame = table(random.normal(5, 1, (60, 6)) * [1, 10, 100, 1, 1, 1])
    return frame.assign(v=3 + 2 * frame["a0"] - 0.01 * frame["a2"] + random.normal(0, 0.5, 60))


def test_sowizdzal_regression():
    columns, share = uncorrelated(223, 8), 0.61550078
    frame = table(columns[:, :7]).assign(v=columns @ np.sqrt([share / 7] * 7 + [1 - share]))
    fit = StepwiseRegression().fit(frame, "v", frame.columns[:7])
    assert fit.degrees_of_freedom == (7, 215)
    assert (fit.fitted_r, fit.adjusted_r_squared) == pytest.approx((0.78453858, 0.60298220))
    assert round(fit.f, 3) == 49.167


def test_sowizdzal_components():
    leading = [12.5756, 4.5510, 3.2667, 2.2148, 1.4046, 1.0755]
    eigenvalues = leading + [(29 - sum(leading)) / 23] * 23
    matrix = stats.random_correlation.rvs(eigenvalues, random_state=0, tol=1e-10)
    frame = table(uncorrelated(223, 29) @ np.linalg.cholesky(matrix).T)
    fit = PrincipalComponents().fit(frame.assign(v=frame["a0"]), "v", frame.columns)
    assert fit.components == fit.scree["used"].sum() == 6
    assert fit.scree["eigenvalue"].tolist() == pytest.approx(eigenvalues)
    assert round(100 * fit.scree.loc[6, "cumulative"], 2) == 86.51


def test_stepwise_finds_the_true_attributes_and_their_least_squares(field):
    fit = StepwiseRegression(enter=0.01).fit(field, "v", field.columns[:6])
    solution, errors, squares = least_squares(field, ["a0", "a2"])
    assert fit.attributes == ["a0", "a2"]
    assert [fit.intercept, *fit.coefficients] == pytest.approx(solution)
    assert fit.terms["standard_error"].tolist() == pytest.approx(errors[1:])
    partial = (least_squares(field, ["a0"])[2] - squares) / (squares / 57)
    assert fit.steps.loc[2, "f"] == pytest.approx(partial)
    chances = [fit.steps.loc[2, "p"], fit.terms.loc["a2", "p"], fit.p]
    expected = [stats.f.sf(partial, 1, 57)] * 2 + [stats.f.sf(fit.f, 2, 57)]
    assert np.log(chances) == pytest.approx(np.log(expected))


def test_an_attribute_that_later_ones_make_needless_is_removed():
    a, b, noise, error = uncorrelated(50, 4).T
    frame = pd.DataFrame({"a": a, "b": b, "sum": a + b + 0.7 * noise, "v": a + b + 0.1 * error})
    fit = StepwiseRegression().fit(frame, "v", ["a", "b", "sum"])
    assert fit.steps["action"].tolist() == ["enter"] * 3 + ["remove"]
    assert fit.steps["attribute"].tolist() == ["sum", "a", "b", "sum"]
    assert fit.r_squared == pytest.approx(2 / 2.01)


def test_limits_and_repeats(field):
    field["twin"], names = 2 * field["a0"], ["a0", "twin", "a1", "a2"]
    assert StepwiseRegression(enter=1).fit(field, "v", names).attributes == ["a0", "a2", "a1"]
    assert StepwiseRegression(max_attributes=1).fit(field, "v", names).attributes == ["a0"]
    with pytest.warns(gw.GeostatWarning, match="only 3 components"):
        PrincipalComponents(4).fit(field, "v", names)


def test_when_nothing_enters_the_predictor_is_the_mean():
    frame = table(uncorrelated(12, 2) + 7)
    with pytest.warns(gw.GeostatWarning, match="No attribute passed"):
        fit = StepwiseRegression().fit(frame, "a0", "a1")
    assert (fit.fitted_r, fit.r_squared, fit.intercept) == (0, 0, pytest.approx(7))
    assert (len(fit.steps), len(fit.terms)) == (0, 0)
    assert fit.predict(frame).to_numpy() == pytest.approx(7)


@pytest.mark.parametrize("method", [StepwiseRegression(enter=1), PrincipalComponents(variance=1)])
def test_with_everything_kept_both_are_least_squares(field, method):
    names = list(field.columns[:6])
    fit, design = method.fit(field, "v", names, folds=60), field[names].assign(one=1).to_numpy()
    assert [fit.intercept, *fit.coefficients[names]] == pytest.approx(
        least_squares(field, names)[0]
    )
    assert fit.r_squared == pytest.approx(fit.fitted_r**2)
    leverage = np.diag(design @ np.linalg.pinv(design))
    press = (field["v"] - fit.table["fitted"]) / (1 - leverage)
    assert fit.blind_rmse == pytest.approx(np.sqrt(np.mean(press**2)))


def test_loadings_are_correlations_with_the_components(field):
    attributes = field.iloc[:, :6]
    fit = PrincipalComponents(4).fit(field, "v", attributes.columns)
    axes = np.linalg.eigh(attributes.corr())[1][:, ::-1]
    scores = table(stats.zscore(attributes.to_numpy()) @ axes)
    expected = np.corrcoef(attributes.T, scores.T)[:6, 6:]
    assert fit.loadings.abs().to_numpy() == pytest.approx(np.abs(expected))
    squares = least_squares(scores.assign(v=field["v"]), ["a0", "a1", "a2", "a3"])[2]
    assert fit.fitted_rmse == pytest.approx(np.sqrt(squares / 60))

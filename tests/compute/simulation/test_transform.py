"""The way from data to a standard Gaussian variable and back."""

import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.simulation.transform import GaussianTransform, SecondaryTerm

RANDOM = np.random.default_rng(0)
TABLE = gw.NormalScores(np.exp(RANDOM.standard_normal(500)))


@pytest.mark.parametrize("table", [None, TABLE])
def test_values_and_residuals_undo_each_other(table):
    rho, y, field = np.array([0.0, 0.5, -0.8]), np.array([1, -1, 0.5]), np.array([0.3, -1.2, 0.9])
    term = SecondaryTerm(rho * y, np.sqrt(1 - rho**2))
    transform = GaussianTransform(table, np.array([0.1, 0.2, -0.3]), 0.7, term)
    values = transform.values(field.copy())
    scores = transform.mean + 0.7 * (rho * y + np.sqrt(1 - rho**2) * field)
    assert values == pytest.approx(table.back(scores) if table else scores)
    assert transform.residuals(transform.scores(values[1:]), [1, 2]) == pytest.approx(field[1:])


def test_skewed_values_average_a_trend_and_their_scores_keep_a_variance_of_one():
    trend = np.repeat([1.0, 1.5, 2.5], 100_000)
    transform, doubts = GaussianTransform(TABLE).with_trend(trend, trend > 0)
    values = transform.values(np.random.default_rng(1).standard_normal(len(trend)))
    assert values.reshape(3, -1).mean(axis=1) == pytest.approx([1, 1.5, 2.5], rel=0.02)
    assert transform.mean.var() + transform.spread**2 == pytest.approx(1, abs=1e-3)
    assert doubts == []

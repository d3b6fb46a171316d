import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import geostat_widgets as gw
from geostat_widgets.compute.statistics.correlation import (
    correlate,
    correlation_of,
    critical_r,
    spurious_chance,
)
from tests.compute.helpers import samples_at, scattered

X, Y = scattered(20).frame[["v", "u"]].to_numpy().T


def with_correlation(r, n):
    """Synthetic pairs whose sample correlation is exactly r."""
    basis = np.linalg.qr(np.column_stack([np.ones(n), np.random.default_rng(0).random((n, 2))]))[0]
    return pd.DataFrame({"a": basis[:, 1], "b": basis[:, 1:] @ (r, np.sqrt(1 - r**2))})


def test_malvic_five_wells():
    assert spurious_chance(0.7, 5) == pytest.approx(0.188, abs=5e-4)


def test_malvic_benicanci():
    result = correlate(with_correlation(-0.634, 14), "a", "b")
    assert (round(result.t, 3), round(result.p, 3)) == (-2.840, 0.015)
    one_sided = [with_correlation(critical_r(n, confidence=0.9), n) for n in (16, 14)]
    assert [round(correlate(pairs, "a", "b").t, 3) for pairs in one_sided] == [1.761, 1.782]


def test_malvic_molve():
    printed, recomputed = (correlate(with_correlation(0.51, n), "a", "b").t for n in (16, 14))
    assert (round(printed, 2), round(recomputed, 3)) == (2.22, 2.054)


def test_sowizdzal_critical_values():
    levels = [round(critical_r(12, confidence=level), 3) for level in (0.95, 0.99, 0.999)]
    assert levels == [0.576, 0.708, 0.823]
    assert [round(critical_r(n + 2, confidence=0.99), 3) for n in (20, 25)] == [0.537, 0.487]


def test_the_best_of_many_random_attributes():
    draws = stats.zscore(np.random.default_rng(0).normal(size=(5000, 11, 14)), axis=2)
    best = np.abs((draws[:, 1:] * draws[:, :1]).mean(axis=2)).max(axis=1)
    assert (best >= 0.6).mean() == pytest.approx(spurious_chance(0.6, 14, tried=10), abs=0.015)


@given(st.integers(4, 10**6), st.floats(0.5, 0.999), st.integers(1, 500))
def test_critical_r_inverts_the_chance(n, confidence, attributes):
    r = critical_r(n, confidence=confidence, tried=attributes)
    assert spurious_chance(r, n, tried=attributes) == pytest.approx(1 - confidence, rel=1e-6)


def test_pearson_and_the_line_agree_with_scipy():
    result, expected = correlation_of(X, Y, confidence=0.9), stats.linregress(X, Y)
    assert (result.slope, result.intercept, result.r, result.p) == pytest.approx(expected[:4])
    assert result.t == pytest.approx(expected.slope / expected.stderr)
    assert result.interval == pytest.approx(stats.pearsonr(X, Y).confidence_interval(0.9))
    for x in (0, 10.5):  # the line at x is the intercept once x is the origin
        moved = stats.linregress(X - x, Y)
        limits = stats.t.interval(0.9, 18, moved.intercept, moved.intercept_stderr)
        assert result.band(x) == pytest.approx(limits)


def test_spearman_with_ties_agrees_with_scipy():
    result = correlation_of(X.round(), Y.round(), "spearman")
    assert (result.r, result.p) == pytest.approx(tuple(stats.spearmanr(X.round(), Y.round())))
    half = stats.norm.ppf(0.975) * np.sqrt((1 + result.r**2 / 2) / 17)
    assert np.arctanh(result.interval) - np.arctanh(result.r) == pytest.approx([-half, half])


def test_four_ranks_in_order_are_no_certainty():
    result = correlation_of([1, 2, 3, 4], [1, 4, 9, 99], "spearman")
    assert (result.r, result.p) == (1, 2 / 24)


def test_leverage_is_how_far_the_line_follows_a_point():
    before = correlation_of(X, Y)
    moves = [correlation_of(X, Y + nudge).line(X) @ nudge for nudge in np.eye(20)] - before.line(X)
    assert before.table["leverage"].to_numpy() == pytest.approx(moves)


@pytest.mark.parametrize(("scale", "shift"), [(1e-200, 0), (1e200, 0), (1, 6e6)])
def test_units_do_not_matter(scale, shift):
    assert correlation_of(X * scale + shift, Y).r == pytest.approx(stats.pearsonr(X, Y)[0])


@pytest.mark.parametrize("method", ["pearson", "spearman"])
@pytest.mark.parametrize(
    ("x", "y", "slope"),
    [
        ([], [], np.nan),
        ([1], [2], np.nan),
        ([1, 2, np.nan], [2, 5, 1], 3),
        ([0.1] * 3, [1, 2, 4], np.nan),
        ([1, 2, 4], [0.1] * 3, 0),
    ],
)
def test_what_is_undefined_is_nan(x, y, slope, method):
    result = correlation_of(x, y, method)
    assert np.isnan([result.r, result.t, result.p, result.spurious_chance, *result.interval]).all()
    assert result.slope == pytest.approx(slope, nan_ok=True)
    assert np.isnan(result.band([1, 2])).all() == (slope != 0)
    assert len(result.table) == result.n


def test_a_perfect_line():
    result = correlation_of(X, 1 - 0.3 * X, tried=9)
    assert (result.r, result.t, result.spurious_chance) == (-1, -np.inf, 0)
    assert result.interval == (-1, -1)
    assert result.band(20) == pytest.approx((-5, -5))


def test_three_pairs_say_nothing_of_the_true_r():
    assert correlation_of([1, 2, 3], [1, 3, 2]).interval == (-1, 1)


def test_a_grid_is_sampled_and_gaps_are_noted():
    grid = xr.DataArray([[0.0, 30]], coords={"y": [0], "x": [0, 10]})
    samples = samples_at([(0, 0), (1, 0), (5, 0), (9, 0)], [1, np.nan, 6, 10], well=list("AABB"))
    result = correlate(samples, grid, "v", tried=4)
    assert result.table["first"].to_dict() == pytest.approx({0: 0, 2: 15, 3: 27})
    assert result.critical_r == critical_r(3, tried=4)
    assert result.notes[0] == "Left out: 1 row without both values."
    assert "the wells number only 2" in result.notes[1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda pairs: correlate(pairs[:2], "a", "b"), "3 or more rows"),
        (lambda pairs: correlate(pairs.assign(b=4), "a", "b"), "Every value of 'b' is 4"),
        (lambda pairs: correlate(pairs, "a", "b", confidence=95), "such as 0.95"),
        (lambda pairs: correlate(pairs, "a", "b", method="kendall"), "one of"),
        (lambda pairs: correlate(pairs, "a", "b", tried=0), "at least 1"),
        (lambda _: spurious_chance(1.1, 5), "at most 1"),
        (lambda _: critical_r(2), "at least 3"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(gw.InputError, match=message):
        call(with_correlation(0.5, 6))

"""The cell-by-cell illustration, against the conditional Gaussian distribution."""

import numpy as np
import pytest
from scipy import stats

import geostat_widgets as gw
from geostat_widgets.compute.simulation.walkthrough import CellByCell
from geostat_widgets.compute.spatial.grid import coarsened

GRID = gw.Grid((0, 0), (10, 10), (5, 4))
MODEL = gw.Nugget(0.5) + gw.Spherical(3.5, 45, minor_range=25, azimuth=60)
WELLS = gw.Samples({"x": [0, 40, 20], "y": [0, 10, 30], "v": [3.0, 9.0, 6.5], "rock": list("aba")})
PLAIN = gw.SequentialGaussian(MODEL, normal_scores=False, mean=5)


def steps(walk):
    return [walk.step(k) for k in range(len(walk))]


def conditional(walk):
    """The mean and covariance of the path's cells, given the wells."""
    places = walk.centres[np.r_[walk.wells, walk.path]]
    joint, n = MODEL.covariance(places[:, None] - places), len(walk.wells)
    gain = np.linalg.solve(joint[:n, :n], joint[:n, n:]).T
    return 5 + gain @ (walk.draws(0)[walk.wells] - 5), joint[n:, n:] - gain @ joint[:n, n:]


def test_the_steps_multiply_to_the_joint_density():
    walk = CellByCell(PLAIN, GRID, WELLS, "v", neighbours=20)
    each = [stats.norm.logpdf(s.draw, s.mean[0], s.variance[0] ** 0.5) for s in steps(walk)]
    joint = stats.multivariate_normal(*conditional(walk))
    assert len(each) == 17
    assert sum(each) == pytest.approx(joint.logpdf(walk.draws(17)[walk.path]))


def test_the_draws_follow_their_distributions():
    walk = CellByCell(PLAIN, gw.Grid((0, 0), (10, 10), (20, 20)), WELLS, "v")
    errors = [(s.draw - s.mean[0]) / s.variance[0] ** 0.5 for s in steps(walk)]
    assert stats.kstest(errors, "norm").pvalue > 0.01
    assert np.std(errors) == pytest.approx(1, abs=0.1)


def test_a_step_weighs_the_most_alike_of_the_cells_known_by_then():
    walk = CellByCell(PLAIN, GRID, WELLS, "v", neighbours=4)
    step, before = walk.step(9), walk.draws(9)
    gamma = MODEL.gamma(walk.centres - walk.centres[step.cell])
    assert np.isnan(before[step.cell])
    assert gamma[step.neighbours] == pytest.approx(np.sort(gamma[~np.isnan(before)])[:4])
    assert step.mean[0] == pytest.approx(5 + step.weights[0] @ (before[step.neighbours] - 5))
    assert step.variance[0] == pytest.approx(4 - step.weights[0] @ (4 - gamma[step.neighbours]))


def test_ordinary_weights_sum_to_one():
    walk = CellByCell(PLAIN.replace(kriging="ordinary"), GRID, WELLS, "v")
    assert [step.weights.sum() for step in steps(walk)] == pytest.approx([1] * 17)


def test_without_wells_the_first_cell_has_the_models_distribution():
    first = CellByCell(PLAIN, GRID).step(0)
    assert (len(first.neighbours), first.mean[0], first.variance[0]) == (0, 5, 4)


def test_normal_scores_keep_the_wells_and_their_range():
    walk = CellByCell(gw.SpectralGaussian(MODEL), GRID, WELLS, "v")
    values = walk.back(walk.draws(len(walk)))
    assert values[[0, 9, 17]] == pytest.approx([3, 9, 6.5])
    assert (values.min(), values.max()) == pytest.approx((3, 9))
    assert walk.models[0].sill == pytest.approx(1)


def test_a_seed_gives_the_same_walk_in_whatever_order_it_is_read():
    first, again, other = (CellByCell(PLAIN, GRID, WELLS, "v", seed=s) for s in (1, 1, 2))
    early = first.draws(3)
    again.step(16)
    np.testing.assert_array_equal(again.draws(3), early)
    assert again.step(16).draw == first.step(16).draw != other.step(16).draw


def test_wells_share_a_cell_or_miss_the_grid_and_blank_cells_are_passed_over():
    wells = gw.Samples({"x": [1, 2, 900], "y": [0, 1, 0], "v": [2.0, 4.0, 50.0]})
    walk = CellByCell(PLAIN, GRID, wells, "v", wanted=np.arange(20) < 10)
    assert walk.draws(0)[walk.wells].tolist() == [3]
    assert sorted(walk.path) == list(range(1, 10))


def test_a_categorys_chance_is_that_of_indicator_kriging():
    shares = {"a": 0.7, "b": 0.3}
    walk = CellByCell(gw.SequentialIndicator(MODEL, shares), GRID, WELLS, "rock")
    kriging = gw.IndicatorKriging(MODEL, categories=["a", "b"], proportions=shares)
    system = kriging.explain(WELLS, "rock", walk.centres[walk.path[0]])
    assert walk.step(0).chances == pytest.approx([system.estimate, 1 - system.estimate])


def test_uncorrelated_categories_come_in_their_proportions():
    method = gw.SequentialIndicator(gw.Spherical(1, 5), {"a": 0.8, "b": 0.2})
    walk = CellByCell(method, gw.Grid((0, 0), (10, 10), (16, 16)), neighbours=2)
    assert walk.draws(256).mean() == pytest.approx(0.2, abs=0.06)


def test_the_coarse_grid_covers_the_same_area_in_the_middle_layer():
    coarse = coarsened(gw.Grid((5, 5, 100), (10, 10, 2), (90, 45, 5)), 18)
    assert coarse == gw.Grid((25, 25, 104), (50, 50, 2), (18, 9, 1))
    assert coarsened(GRID, 18) == GRID

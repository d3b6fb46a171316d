"""Published and closed-form answers, for the methods and for the plain solver.

The tables are 6.1 to 6.5 of Malvić (2008): ordinary kriging at the origin from four wells.
"""

import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.estimation.textbook import krige
from tests.compute.helpers import samples_at

CROSS = [(-50, 0), (0, 50), (0, -50), (50, 0)]
# The book draws these two layouts and gives no coordinates. These were fitted to its weights, so
# they guard against change but are no independent check.
IRREGULAR = [(-16.9, -26.2), (36.3, -38.8), (64.9, -21.0), (-28.0, -20.1)]
SCREENED = [(48.7, 0), (38.9, 36.8), (-25, 0), (86.7, 0)]


def system(wells, nugget=0.0, **ellipse):
    model = gw.Nugget(nugget) + gw.Spherical(1 - nugget, 200, **ellipse)
    return gw.OrdinaryKriging(model).explain(samples_at(wells, [1, 2, 3, 4]), "v", at=(0, 0))


def printed(value):
    return pytest.approx(value, abs=5e-5)


def test_table_6_1():
    got = system(CROSS)
    assert got.matrix[0] == printed([1, 0.4918, 0.4918, 0.3125, 1])
    assert got.rhs == printed([0.6328] * 4 + [1])
    assert got.weights == printed([0.25] * 4)
    assert got.multipliers == printed([0.0588])
    assert got.variance == printed(0.3084)


def test_table_6_2():
    got = system(CROSS, nugget=0.25)
    assert got.matrix[0] == printed([1, 0.3688, 0.3688, 0.2344, 1])
    assert got.rhs == printed([0.4746] * 4 + [1])
    assert got.variance == printed(0.5438)


def test_table_6_3():
    got = system(CROSS, minor_range=200 / 1.5, azimuth=90)
    assert got.weights == printed([0.3721, 0.1279, 0.1279, 0.3721])
    assert got.variance == printed(0.3606)


@pytest.mark.parametrize(
    ("nugget", "weights", "variance"),
    [
        (0, [0.35, 0.13, 0.19, 0.34], 0.349),
        (0.25, [0.31, 0.18, 0.19, 0.32], 0.580),
        (0.75, [0.27, 0.23, 0.23, 0.27], 1.03),
        (1, [0.25] * 4, 1.25),
    ],
)
def test_table_6_4(nugget, weights, variance):
    got = system(IRREGULAR, nugget)
    assert [*got.weights, got.variance] == pytest.approx([*weights, variance], abs=0.01)


def test_table_6_5():
    got = system(SCREENED)
    expected = [0.278, 0.135, 0.629, -0.042, 0.244]
    assert [*got.weights, got.variance] == pytest.approx(expected, abs=0.003)


def test_the_plain_solver_gives_tables_6_1_to_6_3():
    def solved(model):
        return krige(model, np.array(CROSS, float), np.arange(4.0), np.zeros(2))

    got = solved(gw.Spherical(1, 200))
    assert [*got.weights, *got.multipliers, got.variance] == printed([0.25] * 4 + [0.0588, 0.3084])
    assert solved(gw.Nugget(0.25) + gw.Spherical(0.75, 200)).variance == printed(0.5438)
    got = solved(gw.Spherical(1, 200, minor_range=200 / 1.5, azimuth=90))
    assert [*got.weights, got.variance] == printed([0.3721, 0.1279, 0.1279, 0.3721, 0.3606])


def test_the_plain_solver_weighs_a_lone_well_by_its_correlation():
    got = krige(gw.Spherical(1, 200), np.zeros((1, 2)), np.array([26.0]), [100, 0], mean=10)
    assert [*got.weights, got.estimate, got.variance] == pytest.approx([5 / 16, 15, 231 / 256])


def test_the_plain_solver_gives_the_brownian_bridge():
    """With γ = h on a line, only the two wells beside the target count: σ² = 2ab / (a + b)."""
    line, values = np.array([[-7.0], [0], [10], [25]]), np.array([9.0, 2, 7, 1])
    got = krige(gw.Linear(1), line, values, [4])
    assert [*got.weights, got.estimate, got.variance] == pytest.approx([0, 0.6, 0.4, 0, 4, 4.8])


def test_the_plain_solver_with_a_drift_and_a_pure_nugget_is_least_squares():
    line, values = np.array([[-1.0], [0], [1]]), np.array([1.0, 5, 3])
    got = krige(gw.Nugget(1), line, values, [2], drift=[lambda at: at[:, 0]])
    assert got[:2] == pytest.approx((3 + 1 * 2, 1 + 1 / 3 + 2**2 / 2))

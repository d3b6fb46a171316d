import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.variogram.fan import Fan, allowed_models
from tests.benchmarks.fan import TRUTHS, holds
from tests.compute.helpers import samples_at, scattered


def test_the_band_is_the_percentiles_along_each_direction():
    fan = Fan([gw.Linear(slope, minor_range=0.5, azimuth=30) for slope in range(11)], 100)
    along = np.outer([1, 9], fan.distance)
    assert fan.band(30) == pytest.approx(along)
    assert fan.band(299) == pytest.approx(2 * along)
    assert fan.band(None) == pytest.approx(1.54196 * along, rel=1e-4)  # 4 E(3/4) / π


def test_the_band_mostly_holds_a_synthetic_truth_and_is_not_vacuous():
    case = next(iter(TRUTHS.values()))
    held, ratios = np.transpose([holds(*case, 15, seed) for seed in range(12)])
    assert held.sum() >= 7
    assert np.median(ratios) < 5


def test_what_the_drift_explains_is_left_out():
    wells = scattered(30)
    wells.frame["s"] = np.random.default_rng(5).normal(size=30) * wells.frame["v"].std()
    wells.frame["v"] += 10 * wells.frame["s"]
    raw, left = (Fan(allowed_models(wells, "v", 0, d), 50).band(None) for d in (None, "s"))
    assert left[1, -1] < raw[0, -1] / 10


@pytest.mark.parametrize(("count", "trend", "slope"), [(3, 0, 1), (5, 1, 1), (9, 0, 0), (9, 1, 1)])
def test_too_few_wells_or_no_residuals_allow_nothing(count, trend, slope):
    coords = scattered(count).coords
    values = slope * coords[:, 0] ** (1 if count == 9 else 2)
    assert allowed_models(samples_at(coords, values), "v", trend, None) == []

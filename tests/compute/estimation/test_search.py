"""The compiled tree against a search through every sample."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import geostat_widgets as gw
from geostat_widgets.compute.estimation.neighbourhood import Neighbourhoods
from geostat_widgets.compute.spatial.observations import observe
from tests.compute.helpers import lattice, points, samples_at

SEARCHES = [
    gw.Search(1),
    gw.Search(10),
    gw.Search(900),
    gw.Search(radius=20),
    gw.Search(6, radius=20, min_points=4),
    gw.Search(radius=50, minor_radius=20, vertical_radius=10, azimuth=90),
    gw.Search(9, radius=60, minor_radius=90, vertical_radius=25, azimuth=200, dip=-30),
    gw.Search(per_quadrant=2),
    gw.Search(7, per_quadrant=3, radius=40, minor_radius=20, azimuth=45),
    gw.Search(per_octant=1),
    gw.Search(12, per_octant=2, radius=50, vertical_radius=25, azimuth=30, dip=20),
]


def brute_force(search, coords, target, visible=True):
    lags = np.pad(coords - target, ((0, 0), (0, 3 - len(target))))
    if len(target) > 1:
        azimuth, dip = np.radians([search.azimuth, search.dip])
        east, north, z = lags.T
        ahead = east * np.sin(azimuth) + north * np.cos(azimuth)
        across = east * np.cos(azimuth) - north * np.sin(azimuth)
        along, up = ahead * np.cos(dip) + z * np.sin(dip), z * np.cos(dip) - ahead * np.sin(dip)
        radii = [r or search.radius or 1 for r in (0, search.minor_radius, search.vertical_radius)]
        lags = np.c_[along, across, up] * radii[0] / radii
    distance = np.linalg.norm(lags, axis=1).round(7)
    lags = lags.round(7) + 0.0
    angle = np.degrees(np.arctan2(lags[:, 1], lags[:, 0])).round(5) % 360
    sector = angle // 90 if search.per_quadrant else np.zeros(len(coords))
    if search.per_octant:
        sector = angle // 90 + 4 * (lags[:, 2] < 0) if len(target) == 3 else angle // 45
    room = dict.fromkeys(range(8), search.per_quadrant or search.per_octant or math.inf)
    usable, chosen = (distance <= (search.radius or math.inf)) & visible, []
    for i in np.argsort(distance, kind="stable"):
        if usable[i] and room[sector[i]]:
            room[sector[i]] -= 1
            chosen.append(i)
    chosen = chosen[: search.max_points]
    return chosen if len(chosen) >= search.min_points else []


def tree_search(search, coords, targets, *groups):
    data = observe(samples_at(coords, np.zeros(len(coords))), "v")
    return [list(row[row >= 0]) for row in Neighbourhoods(search, data).around(targets, *groups)]


searches = pytest.mark.parametrize("search", SEARCHES, ids=repr)
dimensions = pytest.mark.parametrize("ndim", [1, 2, 3])


@searches
@dimensions
def test_scattered_samples(search, ndim):
    coords, targets = points(300, ndim, seed=2), points(25, ndim) * 1.3
    assert tree_search(search, coords, targets) == [brute_force(search, coords, t) for t in targets]


@searches
@dimensions
@pytest.mark.parametrize(("origin", "unit"), [(0, 1), (6e6 + 0.1, 1), (0.7, 0.01)])
def test_ties_on_a_lattice_go_to_the_earlier_row_whatever_the_rounding(search, ndim, origin, unit):
    coords = np.random.default_rng(0).permutation(lattice(*[7] * ndim) * 10)
    targets = np.r_[coords[:7], coords[:7] + 5]
    expected = [brute_force(search, coords, target) for target in targets]
    radii = {k: v * unit for k, v in vars(search).items() if "radius" in k and v}
    moved = [coords * unit + origin, targets * unit + origin]
    assert tree_search(search.replace(**radii), *moved) == expected


@searches
@dimensions
def test_a_target_does_not_see_its_own_group(search, ndim):
    coords, groups = points(120, ndim), np.arange(120) % 4
    expected = [brute_force(search, coords, coords[i], groups != groups[i]) for i in range(20)]
    assert tree_search(search, coords, coords[:20], groups, groups[:20]) == expected


@given(
    search=st.sampled_from(SEARCHES),
    cells=st.lists(st.tuples(*[st.integers(0, 6)] * 3), min_size=1, max_size=60, unique=True),
    target=st.tuples(*[st.integers(-2, 14)] * 3),
)
def test_any_number_of_samples(search, cells, target):
    coords, targets = np.array(cells) * 10.0, np.array([target]) * 5.0
    assert tree_search(search, coords, targets) == [brute_force(search, coords, targets[0])]


def test_a_radius_that_takes_in_too_many_is_refused():
    method = gw.MovingAverage(search=gw.Search(radius=500))
    with pytest.raises(gw.InputError, match="max_points"):
        method.estimate(samples_at(points(1001), np.zeros(1001)), "v", at=(0, 0))
    assert method.estimate(samples_at(points(1000), np.ones(1000)), "v", (0, 0))["estimate"][0] == 1

"""Sealing faults, against each compartment on its own and against exact lines of sight."""

import itertools
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.estimation import visibility
from geostat_widgets.compute.notices import keeping_doubts
from geostat_widgets.compute.spatial import faults as fault_lines
from tests.compute.estimation.secondary import BOTH, attribute, heterotopic
from tests.compute.helpers import NAMES, lattice, points, samples_at, scattered, subset

MODEL = gw.Nugget(0.1) + gw.Spherical(1, 70)
ELLIPSOID = gw.Search(6, radius=300, minor_radius=150, vertical_radius=90, azimuth=30, dip=20)
METHODS = [
    gw.SimpleKriging(MODEL, 10),
    gw.OrdinaryKriging(MODEL),
    gw.OrdinaryKriging(gw.Linear(0.02), error_variance="noise"),
    gw.UniversalKriging(MODEL),
    gw.OrdinaryKriging(MODEL, search=gw.Search(5)),
    gw.OrdinaryKriging(MODEL, search=gw.Search(per_quadrant=2)),
    gw.OrdinaryKriging(MODEL, search=ELLIPSOID),
    gw.InverseDistance(),
    gw.InverseDistance(search=gw.Search(4)),
    gw.NearestNeighbour(),
    gw.MovingAverage(search=gw.Search(radius=70)),
]
WALL = [(50, -1000), (50, 20), (50, 60), (50, 1000)]
SEARCHES = [None, gw.Search(1000)]
every_method = pytest.mark.parametrize("method", METHODS, ids=repr)
either_way = pytest.mark.parametrize("search", SEARCHES, ids=["global", "search"])


def crosses(target, sample, faults):
    """In exact fractions: the fault meets the line of sight strictly between its ends."""
    (x0, y0), (x1, y1) = (map(Fraction, point[:2]) for point in (target, sample))
    for a, b in (pair for line in faults for pair in itertools.pairwise(line)):
        ax, ay, bx, by = (Fraction(float(v)) for v in (*a, *b))
        if determinant := (x1 - x0) * (by - ay) - (y1 - y0) * (bx - ax):
            along_sight = ((ax - x0) * (by - ay) - (ay - y0) * (bx - ax)) / determinant
            along_fault = ((ax - x0) * (y1 - y0) - (ay - y0) * (x1 - x0)) / determinant
            if 0 < along_sight < 1 and 0 <= along_fault <= 1:
                return True
    return False


def in_sight(target, samples, faults):
    return np.array([not crosses(target, sample, faults) for sample in samples.coords])


def wandering(count, vertices, seed):
    random = np.random.default_rng(seed)
    steps = random.normal(0, 3, (count, vertices, 2)) + random.normal(0, 2, (count, 1, 2))
    return list(random.uniform(0, 100, (count, 1, 2)) + steps.cumsum(axis=1))


@every_method
@pytest.mark.parametrize("ndim", [2, 3])
def test_each_compartment_is_mapped_on_its_own(method, ndim):
    samples, at = scattered(60, ndim), points(40, ndim)
    sealed = method.replace(faults=[WALL])
    result = sealed.estimate(samples, "v", at=at)
    checks = {by: gw.cross_validate(sealed, samples, "v", by=by).table for by in (None, "well")}
    for side in (np.less, np.greater):
        own, here = subset(samples, side(samples.coords[:, 0], 50)), side(at[:, 0], 50)
        np.testing.assert_allclose(result[here], method.estimate(own, "v", at=at[here]))
        for by, check in checks.items():
            alone = gw.cross_validate(method, own, "v", by=by).table[["estimate", "variance"]]
            np.testing.assert_allclose(check.loc[alone.index, alone.columns], alone)


@every_method
def test_faults_with_tips_against_brute_force(method):
    samples, at, faults = scattered(50), points(8), wandering(3, 9, seed=4)
    sealed = method.replace(faults=faults)
    result = sealed.estimate(samples, "v", at=at)
    assert not np.allclose(result["estimate"], method.estimate(samples, "v", at=at)["estimate"])
    for target, row in zip(at, result.to_numpy(), strict=True):
        seen = in_sight(target, samples, faults)
        expected = method.explain(subset(samples, seen), "v", at=target)
        system = sealed.explain(samples, "v", at=target)
        np.testing.assert_allclose(row, [expected.estimate, expected.variance])
        np.testing.assert_array_equal(system.rows, np.flatnonzero(seen)[expected.rows])
        np.testing.assert_allclose(system.weights, expected.weights)


@either_way
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (0.1, 0), (12.3, 6_000_000.1)])
def test_a_lattice_full_of_ties_at_any_origin(search, scale, shift):
    """Lines of sight pass through vertices and along faults, and points lie on the faults."""
    nodes = lattice(6, 6)
    faults = [[(1, 1), (2, 2), (3, 3), (3, 4), (3, 4), (5, 4)], [(2, 2), (4, 0)], [(0, 3), (1, 4)]]
    plain = samples_at(nodes, np.arange(36.0))
    moved = samples_at(nodes * scale + shift, np.random.default_rng(0).normal(size=36))
    lines = [np.array(line) * scale + shift for line in faults]
    method = gw.OrdinaryKriging(gw.Nugget(1), search=search, faults=lines)
    result = gw.cross_validate(method, moved, "v").table["estimate"]
    for k, node in enumerate(nodes):
        seen = in_sight(node, plain, faults) & (np.arange(36) != k)
        assert result[k] == pytest.approx(moved.frame["v"][seen].mean())


@either_way
@pytest.mark.parametrize("pieces", [1, 8])
def test_nothing_leaks_through_a_vertex(search, pieces):
    angles = np.linspace(0, 2 * np.pi, 9)[:-1] + 0.3
    rays, centre = np.column_stack([np.cos(angles), np.sin(angles)]), np.array([6.4e6, 5.1e6])
    ring = centre + 7 * rays[[*range(8), 0]]
    faults = [ring] if pieces == 1 else list(itertools.pairwise(ring))
    samples = samples_at(np.vstack([centre + 1, centre + 19 * rays]), [1.0] + [100.0] * 8)
    method = gw.InverseDistance(search=search, faults=faults)
    assert method.estimate(samples, "v", at=centre)["estimate"][0] == 1


@either_way
def test_exact_at_the_data_even_on_a_fault(search):
    samples = scattered(20)
    faults = [samples.coords[:3], [2 * samples.coords[3] - (9, 4), (9, 4)]]
    method = gw.OrdinaryKriging(MODEL, search=search, faults=faults)
    result = method.estimate(samples, "v", at=samples)
    np.testing.assert_array_equal(result["estimate"], samples.frame["v"])
    assert not result["variance"].any()


@either_way
def test_a_well_on_a_fault_serves_both_sides(search):
    samples = samples_at([(0, 0), (50, 0), (100, 0)], [1, 2, 3])
    method = gw.OrdinaryKriging(MODEL, search=search, faults=[WALL])
    rows = [list(method.explain(samples, "v", at=(x, 9)).rows) for x in (20, 50, 80)]
    assert rows == [[0, 1], [0, 1, 2], [1, 2]]


def test_blocks_see_from_their_centres():
    samples, method = scattered(), gw.OrdinaryKriging(MODEL, block=(20, 20))
    alone = method.estimate(subset(samples, samples.coords[:, 0] < 50), "v", at=(45, 50))
    np.testing.assert_allclose(method.replace(faults=WALL).estimate(samples, "v", (45, 50)), alone)


@every_method
def test_a_compartment_without_samples(method):
    method = method.replace(faults=[(101, -1000), (101, 1000)])
    with pytest.warns(gw.GeostatWarning, match="2 points of 3.*faults") as caught:
        result = method.estimate(scattered(), "v", at=[(50, 50), (102, 0), (103, 50)])
    assert len(caught) == 1
    assert list(result["estimate"].isna()) == [False, True, True]
    with pytest.raises(gw.InputError, match="faults hide every sample"):
        method.explain(scattered(), "v", at=(102, 0))


@either_way
def test_too_few_in_sight_for_the_drift(search):
    samples = samples_at([(0, 0), (30, 5), (9, 40), (20, 70), (70, 0), (80, 30)], np.arange(6.0))
    method = gw.UniversalKriging(MODEL, search=search, faults=[WALL])
    with pytest.warns(gw.GeostatWarning, match="2 points.*fix the trend"):
        result = method.estimate(samples, "v", at=[(10, 10), (60, 10), (90, 90)])
    assert list(result["estimate"].isna()) == [False, True, True]


def test_ill_conditioning_is_reported_once():
    samples = samples_at([(0, 0), (0.01, 0), (70, 0), (70.01, 0)], [-1, 1, -1, 1])
    with pytest.warns(gw.GeostatWarning, match="ill-conditioned") as caught:
        gw.OrdinaryKriging(gw.Gaussian(1, 100), faults=WALL).estimate(samples, "v", points())
    assert len(caught) == 1


@pytest.mark.filterwarnings("ignore:No estimate")
def test_the_compiled_search_and_the_sweep_agree_on_many_points():
    samples, at, faults = scattered(300), points(6000), wandering(8, 40, seed=1)
    one, other = (
        gw.InverseDistance(1, search=search, faults=faults).estimate(samples, "v", at=at)
        for search in SEARCHES
    )
    np.testing.assert_allclose(one, other)


def test_too_many_systems_are_refused(monkeypatch):
    monkeypatch.setattr(visibility, "MAX_COVARIANCES", 1000)
    with pytest.raises(gw.InputError, match="Search"):
        gw.cross_validate(gw.OrdinaryKriging(MODEL, faults=WALL), scattered(), "v")


@every_method
def test_methods_stay_values(method):
    line = np.array([(0.1, 6e6), (2, 3)])
    sealed = method.replace(faults=[line])
    assert sealed == method.replace(faults=line.tolist()) == eval(repr(sealed), dict(NAMES))
    line[0] = 9
    assert sealed.faults == (((0.1, 6e6), (2, 3)),)
    assert len({sealed, method, method.replace(faults=[]), method.replace(faults=None)}) == 2


@pytest.mark.parametrize(
    "faults",
    ["a.bln", 3, [1, 2], [[]], [[(0, 0)]], [[(0, 0), (1, np.nan)]], [[(0, 0, 0), (1, 1, 1)]],
     [[(0, 0), (1,)]], [[("a", "b"), (1, 1)]], [None], {"a": WALL}],
)  # fmt: skip
def test_bad_faults(faults):
    with pytest.raises(gw.InputError, match="faults"):
        gw.OrdinaryKriging(MODEL, faults=faults)


def test_faults_need_a_map():
    with pytest.raises(gw.InputError, match="x and y"):
        gw.InverseDistance(faults=WALL).estimate(scattered(ndim=1), "v", at=[5])


@pytest.mark.parametrize(
    "method",
    [
        *METHODS[:4],
        gw.OrdinaryKriging(MODEL, block=(5, 5)),
        gw.ExternalDriftKriging(MODEL, attribute()),
        gw.Cokriging(BOTH, "u"),
        gw.CollocatedCokriging(MODEL, attribute(), 0.7),
        gw.IndicatorKriging(MODEL, thresholds=[9, 11]),
        gw.DisjunctiveKriging(MODEL, polynomials=3),
        gw.TransformedKriging(gw.UniversalKriging(gw.Linear(1e-4)), "log"),
    ],
    ids=lambda method: type(method).__name__,
)
def test_the_compiled_kernel_gives_what_a_system_for_each_set_does(method, monkeypatch):
    cell = [(0, 0), (12, 0), (12, 12), (0, 12), (0, 0)]
    lines = [cell, *np.random.default_rng(2).uniform(0, 100, (5, 2, 2))]
    if isinstance(method, gw.TransformedKriging):
        method = method.replace(method=method.method.replace(faults=lines))
    else:
        method = method.replace(faults=lines)
    samples, answers = heterotopic(), []
    at = np.vstack([lattice(12, 12) * 8.5 + 1, samples.coords])
    for many in (0, np.inf):
        monkeypatch.setattr(visibility, "MANY_SYSTEMS", many)
        with keeping_doubts() as doubts:
            check = gw.cross_validate(method, samples, "v", folds=4).table
            found = method.estimate(samples, "v", at=at)
        answers.append((np.vstack([found, check[found.columns]]), doubts))
    (compiled, its_doubts), (plain, doubts) = answers
    np.testing.assert_allclose(compiled, plain, rtol=1e-7, atol=1e-9)
    assert its_doubts == doubts
    assert 0 < np.isnan(plain[:, 0]).mean() < 0.5


def test_methods_share_their_lines_of_sight_and_cannot_spoil_them():
    samples, shared = scattered(), {"faults": [(50, -1000), (50, 1000)]}
    fault_lines._visible.cache_clear()
    before = gw.InverseDistance(**shared).estimate(samples, "v", at=samples)
    gw.cross_validate(gw.OrdinaryKriging(MODEL, **shared), samples, "v")
    assert gw.InverseDistance(**shared).estimate(samples, "v", at=samples).equals(before)
    gw.OrdinaryKriging(MODEL, **shared).estimate(samples, "v", at=samples)
    assert fault_lines._visible.cache_info().misses == 1


def test_no_compiler_without_a_search():
    script = """
import sys
import geostat_widgets as gw
wells = gw.Samples({"x": [0, 1, 8, 9], "y": [0, 1, 0, 1], "v": [1, 2, 3, 4]})
for method in gw.OrdinaryKriging(gw.Spherical(1, 9)), gw.InverseDistance():
    method = method.replace(faults=[(5, -9), (5, 9)])
    method.estimate(wells, "v", at=gw.Grid.around(wells))
    method.explain(wells, "v", at=(2, 2))
    gw.cross_validate(method, wells, "v")
print("numba" in sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout.strip() == "False", run.stderr

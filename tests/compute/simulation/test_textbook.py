"""The fast sequential simulator against the plain one, and both against the closed form."""

import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.job import Inline
from geostat_widgets.compute.simulation import textbook
from geostat_widgets.compute.simulation.domain import VALUES, Request
from tests.compute.simulation.simulating import MODEL, PLAIN, wells_in
from tests.compute.simulation.steps import steps

SMALL = gw.Grid((5, 5), (20, 30), (4, 3))
SOLID = gw.Nugget(0.4) + gw.Exponential(2.6, 70, minor_range=40, vertical_range=5, azimuth=20)


def cells_at(grid, places):
    index = np.rint((places - grid.origin) / grid.spacing).astype(int)
    return np.ravel_multi_index(tuple(index.T[::-1]), grid.counts[::-1])


def in_cells(grid, wells):
    data = np.full(np.prod(grid.counts), np.nan)
    if wells is not None:
        data[cells_at(grid, wells.coords)] = wells.frame["v"]
    return data


@pytest.mark.parametrize("paths", ["shared", "independent"])
@pytest.mark.parametrize(
    ("model", "grid", "count"),
    [
        (MODEL, gw.Grid((0, 0), (10, 10), (22, 15)), 7),
        (MODEL, gw.Grid((0, 0), (10, 10), (12, 9)), 0),
        (SOLID, gw.Grid((0, 0, 0), (10, 15, 1), (8, 6, 5)), 7),
    ],
)
def test_the_same_path_neighbours_and_deviates_give_the_same_field(model, grid, count, paths):
    wells, seed, k = wells_in(grid, count) if count else None, 3, 2
    method = gw.SequentialGaussian(model, neighbours=8, paths=paths, **PLAIN)
    walk = steps(method, wells, "v", grid, seed, k)
    path = cells_at(grid, walk.cells)
    near = [cells_at(grid, each[~np.isnan(each[:, 0])]) for each in walk.neighbours]
    deviates = Request(None, seed, range(0), Inline()).random(VALUES, k).standard_normal(len(path))
    plain = textbook.draw_along(model, grid._centres(), in_cells(grid, wells), path, near, deviates)
    if wells is None:
        fast = method.unconditional(grid, seed=seed, start=k)
    else:
        fast = method.simulate(wells, "v", grid, seed=seed, start=k)
    np.testing.assert_allclose(fast.to_numpy().ravel(), plain, rtol=0, atol=1e-11)


def plain_fields(wells, n):
    given, random = (MODEL, SMALL._centres(), in_cells(SMALL, wells), 12), np.random.default_rng(0)
    return np.array([textbook.simulate(*given, random) for _ in range(n)])


def fast_fields(wells, n):
    method = gw.SequentialGaussian(MODEL, neighbours=12, **PLAIN)
    return method.simulate(wells, "v", SMALL, n).to_numpy().reshape(n, -1)


@pytest.mark.parametrize(("simulate", "n"), [(plain_fields, 1000), (fast_fields, 5000)])
def test_with_all_neighbours_the_fields_have_the_conditional_distribution(simulate, n):
    wells, centres = wells_in(SMALL, 3, values=lambda v: v + 1.5), SMALL._centres()
    data, joint = in_cells(SMALL, wells), MODEL.covariance(centres[:, None] - centres)
    known, free = ~np.isnan(data), np.isnan(data)
    gain = joint[free][:, known] @ np.linalg.inv(joint[known][:, known])
    mean, covariance = gain @ data[known], joint[free][:, free] - gain @ joint[known][:, free]
    fields, variance = simulate(wells, n), np.diag(covariance)
    assert (fields[:, known] == data[known]).all()
    # Each figure is within four of its own standard errors.
    assert (abs(fields[:, free].mean(axis=0) - mean) < 4 * np.sqrt(variance / n)).all()
    errors = np.sqrt((np.outer(variance, variance) + covariance**2) / n)
    assert (abs(np.cov(fields[:, free].T) - covariance) < 4 * errors).all()

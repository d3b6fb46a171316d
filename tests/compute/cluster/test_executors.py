import multiprocessing
import os
import threading
import time
import warnings
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from threadpoolctl import threadpool_limits

import geostat_widgets as gw
from geostat_widgets.compute import worker
from geostat_widgets.compute.executors import Workers
from tests.compute.cluster.pools import MASK, METHOD, SLOPE, WELLS, Traced, local_cluster, threads
from tests.compute.reservoir.properties.cases import dome, whole_recipe
from tests.compute.simulation.simulating import GRID, MODEL

SPAWN = multiprocessing.get_context("spawn")
NEAR = gw.Search(max_points=6, radius=45)
FAULT = [[(-50, 205), (400, 228)]]


@pytest.fixture(scope="module")
def client():
    with local_cluster() as client:
        yield client


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, SPAWN) as pool:
        yield pool


@pytest.fixture
def pool():
    with ThreadPoolExecutor(3) as pool:
        yield pool


@pytest.fixture(params=["pool", "processes", "client"])
def executor(request):
    return request.getfixturevalue(request.param)


def heard(call, *arguments, **options):
    """The result and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call(*arguments, **options)
    ours = [each for each in caught if each.category is gw.GeostatWarning]
    assert {each.filename for each in ours} <= {__file__}
    return result, [str(each.message) for each in ours]


def both_ways(executor, call, *arguments, **options):
    expected, doubts = heard(call, *arguments, **options)
    found, said = heard(call, *arguments, **options, executor=executor)
    assert sorted(said) == sorted(doubts)
    return found, expected, doubts


def test_realisations_are_those_of_one_process(executor):
    others = gw.SpectralGaussian(MODEL).unconditional(GRID, 9, seed=2, start=3)
    share = (SLOPE / 2).clip(max=0.9)
    for method, column in [
        (METHOD.replace(mean=SLOPE, paths="independent"), "v"),
        (METHOD.replace(secondary=others.where(others < 2), correlation=0.5), "v"),
        (gw.SpectralGaussian(MODEL, secondary=SLOPE, correlation=SLOPE / 3), "v"),
        (gw.SequentialIndicator(MODEL, {"sand": share, "shale": 1 - share}), "rock"),
    ]:
        call = method.simulate, WELLS, column, GRID, 9, 4
        found, expected, doubts = both_ways(executor, *call, start=3, mask=MASK)
        xr.testing.assert_identical(found, expected)
        assert "share a cell" in doubts[0]
    cube = gw.Grid((0, 0, 0), (10, 10, 1), (7, 6, 5))
    xr.testing.assert_identical(*both_ways(executor, METHOD.unconditional, cube, 30)[:2])


def test_estimates_are_those_of_one_process(executor):
    patchy, told = SLOPE.where(SLOPE.x < 330), []
    pair = gw.Coregionalisation([(gw.Spherical(1, 120), [[1, 0.5], [0.5, 1]])])
    for method in [
        gw.InverseDistance(faults=FAULT),
        gw.NearestNeighbour(),
        gw.MovingAverage(search=NEAR),
        gw.TrendSurface(2),
        gw.SimpleKriging(MODEL, patchy),
        gw.OrdinaryKriging(gw.Gaussian(1, 1500), block=(10, 10)),
        gw.UniversalKriging(MODEL, search=NEAR),
        gw.ExternalDriftKriging(MODEL, SLOPE, faults=FAULT),
        gw.CollocatedCokriging(MODEL, patchy, 0.6),
        gw.Cokriging(pair, SLOPE),
        gw.IndicatorKriging(MODEL, [0.7, 1.5], search=NEAR),
        gw.DisjunctiveKriging(MODEL, cutoffs=[1]),
    ]:
        found, expected, doubts = both_ways(executor, method.estimate, WELLS, "v", GRID)
        rounding = 1e-5 if any("ill-conditioned" in doubt for doubt in doubts) else 1e-10
        xr.testing.assert_allclose(found, expected, rtol=0, atol=rounding)
        xr.testing.assert_allclose(found["variance"], expected["variance"], rtol=0, atol=1e-10)
        assert found.attrs == expected.attrs
        told += doubts
    for kind in ("of 864: the search found", "to fix the trend", "ill-conditioned"):
        assert any(kind in doubt for doubt in told)

    points = pd.DataFrame({"x": [5, np.nan, 90, 200], "y": [9, 2, 70, 100]}, list("abcd"))
    rocks = gw.IndicatorKriging(MODEL, categories=["sand", "shale"])
    for at in (points, points[1:2]):
        pd.testing.assert_frame_equal(*both_ways(executor, rocks.estimate, WELLS, "rock", at)[:2])


def test_a_study_is_that_of_one_process(executor):
    class Local:  # it cannot be pickled
        def ppf(self, share):
            return 1.1 + share / 5

    field, framework = dome(wells=8)
    vary = {"bo": Local(), "porosity.range": gw.Uniform(800, 1500)}
    scenarios = {"base": {}, "few": {"bootstrap": True}}
    options = {"structure": gw.Spherical(9, 1200), "scenarios": scenarios}
    study = gw.MonteCarlo(whole_recipe(field), field.logs, framework, vary, **options)
    found, expected, _ = both_ways(executor, study.run, 4, 1, start=2)
    pd.testing.assert_frame_equal(found.table, expected.table, check_exact=True)
    assert found.notes == expected.notes
    found, expected, _ = both_ways(executor, study.tornado, n=3)
    pd.testing.assert_frame_equal(found, expected, check_exact=True)
    assert found.attrs == expected.attrs


def test_each_process_sets_up_once(executor, tmp_path):
    method = Traced(MODEL, folder=str(tmp_path))
    method.unconditional(GRID, 40, executor=executor)
    set_ups, made = method.trace()
    assert len(set_ups) == len(set(set_ups))
    assert (os.getpid() in set_ups) == isinstance(executor, ThreadPoolExecutor)
    assert made == list(range(40))


def test_the_inputs_are_not_sent_with_every_task_and_few_are_in_flight(processes, monkeypatch):
    submitted, submit = [], processes.submit
    monkeypatch.setattr(processes, "submit", lambda task: submitted.append(task) or submit(task))
    items = iter(range(100))
    results = Workers(processes).map(threads, items)
    next(results)
    assert len(list(items)) >= 96
    results.close()
    submitted.clear()
    assert len(list(Workers(processes).map(threads, range(100)))) == 100
    assert 1 <= sum(task.args[2] is not None for task in submitted) <= 20


def test_a_task_takes_one_thread(executor):
    with threadpool_limits(2, "blas"):
        assert [found for _, found, _ in Workers(executor).map(threads, [0])] == [{1}]
        assert 2 in threads()(0)


def test_a_set_up_expires(monkeypatch):
    monkeypatch.setattr(worker, "IDLE_SECONDS", 0.01)
    set_up = worker.keep("call", lambda: abs)
    assert worker.perform("call", -2, None) == (2, [])
    set_up.expiry.join(100)
    assert worker.perform("call", -2, None) is None


def test_an_input_error_comes_back_as_itself(executor):
    method = METHOD.replace(secondary=SLOPE * 0, correlation=0.5)
    with pytest.raises(gw.InputError, match="same everywhere"):
        method.unconditional(GRID, 4, executor=executor)
    with pytest.raises(gw.InputError, match="block needs a size"):
        heard(gw.OrdinaryKriging(MODEL, block=(1,)).estimate, WELLS, "v", GRID, executor=executor)


def test_progress_and_cancel(executor):
    told, cancel = [], threading.Event()
    METHOD.unconditional(GRID, 24, executor=executor, progress=told.append)
    assert told == sorted(set(told))
    assert told[-1] == 1
    assert any(0 < fraction < 1 for fraction in told)
    options = {"executor": executor, "progress": lambda done: done and cancel.set()}
    with pytest.raises(CancelledError):
        METHOD.unconditional(GRID, 200, cancel=cancel, **options)
    assert METHOD.unconditional(GRID, executor=executor).notnull().all()


@pytest.mark.parametrize("executor", [4, "dask", ThreadPoolExecutor])
def test_what_is_no_executor_is_refused(executor):
    with pytest.raises(gw.InputError, match="executor must be"):
        METHOD.unconditional(GRID, executor=executor)


def test_what_cannot_be_pickled_is_named(processes, pool):
    wells = gw.Samples(WELLS.frame[:14].assign(lock=threading.Lock()))
    with pytest.raises(gw.InputError, match=r"cannot be sent.*lock"):
        METHOD.simulate(wells, "v", GRID, executor=processes)
    METHOD.simulate(wells, "v", GRID, executor=pool)


def test_workers_write_to_a_store_and_read_a_secondary_from_one(executor, tmp_path):
    first = METHOD.unconditional(GRID, 6, store=tmp_path / "a", executor=executor)
    xr.testing.assert_identical(first, METHOD.unconditional(GRID, 6))
    lazy, loaded = (METHOD.replace(secondary=s, correlation=0.7) for s in (first, first.compute()))
    assert lazy.secondary.array.chunks
    second = lazy.unconditional(GRID, 6, store=tmp_path / "b", executor=executor)
    xr.testing.assert_identical(second, loaded.unconditional(GRID, 6))


def test_a_broken_pool_says_so_and_its_store_resumes(tmp_path, pool):
    method, store = Traced(MODEL, folder=str(tmp_path), fatal=9), tmp_path / "fields.zarr"
    with ProcessPoolExecutor(1, SPAWN) as doomed, pytest.raises(BrokenExecutor, match="is kept"):
        method.unconditional(GRID, 12, store=store, executor=doomed)
    assert method.trace()[1] == list(range(9))
    fields = method.unconditional(GRID, 12, store=store, executor=pool)
    assert method.trace()[1] == [9, 10, 11]
    xr.testing.assert_identical(fields, gw.SpectralGaussian(MODEL).unconditional(GRID, 12))


def test_a_killed_dask_worker_loses_nothing(client, tmp_path):
    method = Traced(MODEL, folder=str(tmp_path), fatal=17)
    fields = method.unconditional(GRID, 40, store=tmp_path / "fields.zarr", executor=client)
    assert (tmp_path / "killed").exists()
    xr.testing.assert_identical(fields, gw.SpectralGaussian(MODEL).unconditional(GRID, 40))


def test_a_cluster_resumes_a_run_and_refuses_another(client, tmp_path):
    method, cancel = Traced(MODEL, folder=str(tmp_path)), threading.Event()
    options = {"store": tmp_path / "fields.zarr", "executor": client}
    with pytest.raises(CancelledError):
        method.unconditional(
            GRID, 60, cancel=cancel, progress=lambda done: done and cancel.set(), **options
        )
    while any(client.run(lambda dask_worker: dask_worker.state.executing_count).values()):
        time.sleep(0.05)
    method.trace()
    finished = xr.open_dataarray(options["store"], engine="zarr")["finished"].values
    assert 0 < finished.sum() < 60
    with pytest.raises(gw.InputError, match=r"seed \(was 0, is 1\)"):
        method.unconditional(GRID, 60, seed=1, **options)
    fields = method.unconditional(GRID, 60, **options)
    assert set(method.trace()[1]) == set(np.flatnonzero(~finished))
    xr.testing.assert_identical(fields, gw.SpectralGaussian(MODEL).unconditional(GRID, 60))

"""A simulation's notices keep their kinds wherever it runs, and are saved as plain text."""

import json
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.compute.notices import as_notice
from geostat_widgets.compute.simulation.gaussian import AVERAGED, CONSTANT_DATA, RESCALED
from tests.compute.simulation.simulating import GRID

WELLS = gw.Samples({"x": [0, 1, 200], "y": [0, 1, 100], "v": [4.0, 4.0, 4.0]})
METHOD = gw.SpectralGaussian(gw.Nugget(0.5) + gw.Spherical(1.5, 80))
KINDS = [AVERAGED, RESCALED, CONSTANT_DATA]


def simulate(n=2, **options):
    """The realisations, and the notices that were raised as warnings."""
    with pytest.warns(gw.GeostatWarning) as caught:
        fields = METHOD.simulate(WELLS, "v", GRID, n, **options)
    ours = [each for each in caught if each.category is gw.GeostatWarning]
    assert {each.filename for each in ours} == {__file__}
    return fields, [as_notice(each.message) for each in ours]


def kinds(notices):
    return [notice.kind for notice in notices]


def test_notices_keep_their_kinds_in_threads_and_in_workers():
    processes = ProcessPoolExecutor(1, get_context("spawn"))
    with ThreadPoolExecutor(2) as threads, processes:
        for executor in (None, threads, processes):
            fields, raised = simulate(executor=executor)
            assert kinds(raised) == kinds(fields.attrs["notes"]) == KINDS
            assert raised[-1].figures == {"value": 4}
            assert raised[-1].sentences()[1] == "Give limits, or normal_scores=False."


def test_a_store_holds_text_and_a_resumed_run_gives_it_its_kinds_again(tmp_path):
    pytest.importorskip("zarr")
    (_, first), (_, resumed), (fields, read) = (
        simulate(n, store=tmp_path / "fields.zarr") for n in (2, 3, 3)
    )
    assert kinds(first) == kinds(resumed) == KINDS
    assert first == resumed == read == fields.attrs["notes"]
    assert {notice.severity for notice in read} == {"warning"}


def test_the_doubts_before_a_refusal_are_raised_too():
    with pytest.warns(gw.GeostatWarning) as caught, pytest.raises(gw.InputError, match="outside"):
        METHOD.replace(mean=9).simulate(WELLS, "v", GRID)
    assert kinds(as_notice(each.message) for each in caught) == KINDS


def test_notices_go_through_pickle_and_json():
    fields, raised = simulate()
    assert kinds(pickle.loads(pickle.dumps(fields)).attrs["notes"]) == KINDS
    assert json.loads(json.dumps(fields.to_dict()))["attrs"]["notes"] == raised


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_notices_go_through_zarr(tmp_path):
    pytest.importorskip("zarr")
    fields, raised = simulate()
    fields.to_zarr(tmp_path / "fields.zarr")
    assert xr.load_dataarray(tmp_path / "fields.zarr", engine="zarr").attrs["notes"] == raised


def test_notices_go_through_netcdf(tmp_path):
    """NetCDF 3 has no lists of text, so `write_grid` joins them and `to_netcdf` takes only one."""
    fields, raised = simulate()
    gw.write_grid(fields, tmp_path / "all.nc")
    saved = xr.load_dataarray(tmp_path / "all.nc").attrs["notes"]
    assert all(notice in saved for notice in raised)
    fields.assign_attrs(notes=fields.attrs["notes"][0]).to_netcdf(tmp_path / "one.nc")
    assert xr.load_dataarray(tmp_path / "one.nc").attrs["notes"] == raised[0]

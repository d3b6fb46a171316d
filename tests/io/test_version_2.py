"""Projects that version 2 of the format wrote must open for ever, and give the same numbers."""

from pathlib import Path

import pytest

import geostat_widgets as gw
from tests.io.test_version_1 import flattened

PROJECT = Path(__file__).parents[1] / "fixtures" / "version_2" / "field.geostat"


@pytest.fixture(scope="module")
def bench():
    return gw.Workbench(PROJECT)


def test_a_project_keeps_its_settings(bench):
    assert (bench.transform, bench.exact, bench.threshold, bench.reach) == ("log", False, 17, 900)
    assert (bench.method, bench.secondary) == ("external drift", "impedance")
    assert bench.model == gw.Nugget(0.0005) + gw.Spherical(0.003, 1800)
    assert bench.reservoir["net_to_gross"] == (60, 80, 90)
    assert bench.reservoir["thickness"] == "Pay (m)"


def test_a_project_gives_the_same_numbers(bench):
    means = {name: float(grid.mean()) for name, grid in bench.result.items()}
    assert means == pytest.approx(
        {"estimate": 17.3198432, "variance": 0.10270836, "probability": 0.57100820}
    )
    assert float(bench.realisations.mean()) == pytest.approx(17.2768457)
    assert bench.volumes["oil"].values == pytest.approx(
        [9935375, 9874095, 13130518, 11590520, 9272098]
    )


def test_a_project_saved_again_has_lost_nothing(bench, tmp_path):
    bench.save(tmp_path / "again.geostat")
    old, new = (flattened(path) for path in (PROJECT, tmp_path / "again.geostat"))
    assert {key: new.get(key) for key in old} == old

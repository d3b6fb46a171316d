"""Files that version 1 of our formats wrote must open for ever, and give the same numbers."""

import io
import json
import math
import zipfile
from pathlib import Path

import pytest

import geostat_widgets as gw

FOLDER = Path(__file__).parents[1] / "fixtures" / "version_1"
PROJECT = FOLDER / "field.geostat"
LAGS = [[300, 0, 0], [100, -200, 5]]
MODELS = {
    "nested.json": (
        gw.Nugget(0.1)
        + gw.Spherical(0.6, 1600, minor_range=800, vertical_range=12, azimuth=135, dip=4)
        + gw.Exponential(0.3, math.inf, minor_range=2500, vertical_range=30, azimuth=135),
        [0.76742238, 0.79559236],
    ),
    "other_types.json": (
        gw.Gaussian(2, 900)
        + gw.Matern(1.5, 700, smoothness=2.5, minor_range=350, azimuth=20)
        + gw.HoleEffect(0.5, 400)
        + gw.Linear(0.001)
        + gw.Power(0.25, 100, exponent=1.5)
        + gw.DeWijs(0.2, 50),
        [4.24436574, 2.94784070],
    ),
}


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(scope="module")
def bench():
    return gw.Workbench(PROJECT)


@pytest.mark.parametrize("name", MODELS)
def test_a_model(name):
    model, (expected, gamma) = gw.read_model(FOLDER / name), MODELS[name]
    assert model == expected
    assert model.gamma(LAGS) == pytest.approx(gamma)


def test_a_project_keeps_its_data_and_settings(bench):
    assert (bench.x, bench.y, bench.well) == ("East (m)", "North (m)", "Bušotina")
    assert (bench.column, bench.where, bench.per_well) == ("Porosity (%)", ("Zone", "Upper"), True)
    assert (bench.excluded, bench.uncorrelated, bench.secondary) == ((3, 11), (5,), "impedance")
    assert (bench.method, bench.power, bench.spacing) == ("collocated cokriging", 3, 250)
    assert (bench.simulator, bench.n, bench.seed, bench.realisation) == ("spectral", 5, 7, 2)
    assert (bench.step, bench.convention) == ("volumes", "reserves")
    assert (len(bench.outline[0]), len(bench.faults[0]), len(bench.samples)) == (15, 11, 22)
    assert bench.samples.frame[bench.column].sum() == pytest.approx(386)
    assert bench.model == gw.Nugget(0.2) + gw.Spherical(3.5, 2200, minor_range=1400, azimuth=60)


def test_a_project_gives_the_same_numbers(bench):
    estimate, variance = bench.result["estimate"], bench.result["variance"]
    assert int(estimate.count()) == 154
    assert [estimate.mean(), variance.mean()] == pytest.approx([17.2996806, 1.0106310])
    assert bench.validation.rmse == pytest.approx(0.6849411)
    assert bench.system.estimate == pytest.approx(18.3941844)
    assert bench.realisations.shape == (5, 15, 19)
    assert float(bench.realisations.mean()) == pytest.approx(17.4268652)
    assert bench.volumes["oil"].values == pytest.approx(
        [79127233, 80327038, 78554934, 78766729, 81907749]
    )


def test_a_project_saved_again_has_lost_nothing(bench, tmp_path):
    """A setting whose name has changed would open at its default, without a word."""
    bench.save(tmp_path / "again.geostat")
    old, new = (flattened(path) for path in (PROJECT, tmp_path / "again.geostat"))
    assert {key: new.get(key) for key in old} == old


def flattened(path):
    files = members(path)

    def leaves(node, key):
        if isinstance(node, dict) and node.get("$") == "bytes":
            yield key, files[f"data/{node['member']}"]
        elif isinstance(node, dict | list):
            for name, item in node.items() if isinstance(node, dict) else enumerate(node):
                yield from leaves(item, f"{key}/{name}")
        else:
            yield key, node

    return dict(leaves(json.loads(files["project.json"])["settings"], ""))


def later(content):
    return content.replace(b'"version": 1', b'"version": 9', 1)


def test_a_later_version_is_refused():
    with zipfile.ZipFile(project := io.BytesIO(), "w") as archive:
        for name, content in members(PROJECT).items():
            archive.writestr(name, later(content))
    model = later((FOLDER / "nested.json").read_bytes())
    for opener, content in ((gw.Workbench, project.getvalue()), (gw.read_model, model)):
        with pytest.raises(gw.InputError, match=r"newer geostat-widgets, in version 9.*Upgrade"):
            opener(content)

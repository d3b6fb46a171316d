"""Agreement with R's gstat and nlme. make_cases.R wrote their answers to cases.json."""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import geostat_widgets as gw
from tests.compute.helpers import NAMES

STORED = json.loads(Path(__file__).with_name("cases.json").read_text())
SAMPLES = {
    name: gw.Samples(columns, z="z" if "z" in columns else None, well="well")
    for name, columns in STORED["synthetic_samples"].items()
}
EDGES = np.arange(0, 561, 70)
REFERENCE = Path(__file__).parents[4] / "shared" / "reference"


def cases(kind):
    found = [
        pytest.param(on, python, answer, id=f"{on}: {python}")
        for on, answers in STORED["cases"][kind].items()
        for python, answer in answers.items()
    ]
    return pytest.mark.parametrize(("on", "python", "answer"), found)


def arguments(python):
    return eval(f"(lambda *args, **options: (args, options))({python})", dict(NAMES))


def assert_agrees(got, answer):
    for name, expected in answer.items():
        expected = np.array(expected, dtype=float)
        if not np.isnan(expected).all():
            tolerance = 1e-6 * np.nanmax(np.abs(expected))
            np.testing.assert_allclose(got[name], expected, rtol=0, atol=tolerance, err_msg=name)


@cases("estimate")
def test_estimates(on, python, answer):
    (method,), _ = arguments(python)
    targets = np.column_stack([STORED["targets"][on][axis] for axis in SAMPLES[on]._axes])
    with warnings.catch_warnings():
        if None in answer["estimate"]:
            warnings.filterwarnings("ignore", "No estimate")
        assert_agrees(method.estimate(SAMPLES[on], "value", at=targets), answer)


@cases("validate")
def test_cross_validation(on, python, answer):
    (method,), options = arguments(python)
    check = gw.cross_validate(method, SAMPLES[on], "value", **options)
    assert_agrees(dict(check.table[: len(answer["estimate"])], mse=check.mse), answer)


@cases("variogram")
def test_experimental_variograms(on, python, answer):
    _, options = arguments(python)
    table = gw.experimental_variogram(SAMPLES[on], "value", edges=EDGES, **options).table
    assert_agrees(table[table["pairs"] > 0], answer)


def numbers(model):
    structure = model.structures[1]
    return {"nugget": model.nugget, "sill": structure.sill, "scale": structure.scale}


@pytest.mark.filterwarnings("ignore:The fitted range lies far beyond")
@cases("fit")
def test_least_squares_fits(on, python, answer):
    (model,), options = arguments(python)
    variogram = gw.experimental_variogram(SAMPLES[on], "value", lag=90, trend=1)
    fitted = gw.fit_variogram(variogram, model, **options)
    if "Gaussian" not in python:
        assert numbers(fitted) == pytest.approx(answer, rel=2e-3)
        return
    # gstat's Gaussian fit settles short of the least weighted squares.
    theirs = gw.Nugget(answer["nugget"]) + gw.Gaussian(answer["sill"], scale=answer["scale"])
    pairs, distance, gamma = variogram.table.to_numpy().T
    misfits = [pairs / distance**2 @ (m.gamma(distance) - gamma) ** 2 for m in (fitted, theirs)]
    assert misfits[0] < misfits[1]


@pytest.mark.filterwarnings("ignore:The fitted range lies far beyond")
@cases("reml")
def test_reml_fits(on, python, answer):
    (model,), options = arguments(python)
    fitted = gw.fit_reml(SAMPLES[on], "value", model, **options)
    assert numbers(fitted) == pytest.approx(answer, rel=2e-3)


@pytest.mark.skipif(not REFERENCE.is_dir(), reason="the reference cases are not beside the project")
def test_reference_cases():
    command = [sys.executable, "compare.py", "meuse", "made-3d"]
    run = subprocess.run(command, cwd=REFERENCE, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr

"""Agreement with R's gstat, whose answers make_secondary_cases.R wrote to secondary_cases.json."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import geostat_widgets as gw
from tests.compute.gstat.test_gstat import arguments, assert_agrees

STORED = json.loads(Path(__file__).with_name("secondary_cases.json").read_text())
SAMPLES = {
    on: gw.Samples(columns, z="z" if on == "solid" else None)
    for on, columns in STORED["synthetic_samples"].items()
}
TARGETS = {on: pd.DataFrame(columns) for on, columns in STORED["targets"].items()}


def cases(kind):
    return [(on, python) for on, answers in STORED["cases"][kind].items() for python in answers]


@pytest.mark.parametrize(("on", "python"), cases("estimate"))
def test_estimates(on, python):
    (method, column), _ = arguments(python)
    if isinstance(method, gw.CollocatedCokriging) and method.correlation < 0:
        method = method.replace(align=False)  # gstat was given the secondary as it is
    got = method.estimate(SAMPLES[on], column, at=TARGETS[on])
    assert_agrees(got, STORED["cases"]["estimate"][on][python])


@pytest.mark.parametrize(("on", "python"), cases("validate"))
def test_cross_validation(on, python):
    (method, column), _ = arguments(python)
    got = gw.cross_validate(method, SAMPLES[on], column).table
    assert_agrees(got, STORED["cases"]["validate"][on][python])


@pytest.mark.parametrize(("on", "python"), cases("indicator"))
def test_indicators(on, python):
    (method, column), _ = arguments(python)
    raw, at = np.array(STORED["cases"]["indicator"][on][python]), TARGETS[on]
    got = method.estimate(SAMPLES[on], column, at=at)
    changes = np.abs(got.filter(like="probability_").to_numpy().T - raw).max(axis=0)
    assert got["correction"].to_numpy() == pytest.approx(changes, abs=1e-6)
    for label, expected in zip(method.thresholds or method.categories, raw, strict=True):
        system = method.explain(SAMPLES[on], column, at[1:2], indicator=label)
        assert system.estimate == pytest.approx(expected[1], abs=1e-6)

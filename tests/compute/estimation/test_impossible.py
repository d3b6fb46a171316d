"""Estimates that go where no sample does: below zero, or above 100 per cent."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.estimation.base import IMPOSSIBLE

PLANE = gw.UniversalKriging(gw.Spherical(1, 5))


def wells(values, unit=None):
    x = np.arange(len(values))
    return gw.Samples({"x": x, "v": values}, y=None, units={"v": unit} if unit else {})


@pytest.mark.parametrize("shared", [False, True])
def test_a_negative_estimate_from_positive_samples_is_warned_of_once_and_noted(shared):
    with ThreadPoolExecutor(2) as executor, pytest.warns(gw.GeostatWarning) as raised:
        found = PLANE.estimate(
            wells([0, 10, 20]), "v", [-3, -2, 0, 1, 50], executor=executor if shared else None
        )
    (notice,) = found.attrs["notes"]
    assert [each.message.args[0] for each in raised] == [notice]
    assert notice.kind == IMPOSSIBLE
    assert notice.figures == {"column": "v", "cells": 2, "limit": 0, "extreme": pytest.approx(-30)}
    assert found["estimate"].min() == pytest.approx(-30)


@pytest.mark.parametrize("unit", ["%", "Per cent"])
def test_a_percentage_has_an_upper_limit_too(unit):
    with pytest.warns(gw.GeostatWarning, match="past 100 at 1 point, as far as 120.*Transformed"):
        PLANE.estimate(wells([70, 80, 90], unit), "v", at=[3, 5])


@pytest.mark.parametrize(
    ("samples", "at"),
    [
        (wells([-1, 10, 21]), -9),
        (wells([70, 80, 90], "m"), 9),
        (wells([90, 100, 110], "%"), 9),
        (wells([0, 10, 20]), -1e-9),
        (wells([0, 0, 0, 1, 1, 1]), -99),
    ],
    ids=["negative sample", "metres", "sample over 100", "rounding", "codes"],
)
def test_when_a_warning_would_be_noise(samples, at):
    found = PLANE.estimate(samples, "v", at=[at])
    assert not 0 <= found["estimate"][0] <= 100
    assert not found.attrs["notes"]


def test_the_remedy_works():
    method = gw.TransformedKriging(PLANE, "normal scores")
    found = method.estimate(wells([0, 50, 100], "%"), "v", at=[-99, 99])
    assert found["estimate"].tolist() == pytest.approx([0, 100])

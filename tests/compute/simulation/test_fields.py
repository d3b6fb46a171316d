"""The fields that the reservoir code draws from. Any warning would fail these tests."""

import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets.compute.job import Inline
from geostat_widgets.compute.simulation import spectral
from geostat_widgets.compute.simulation.fields import CategoricalField, GaussianField
from geostat_widgets.compute.simulation.gaussian import OVERSHOOT
from tests.compute.simulation.simulating import GRID, MODEL

CELLS, DATA = np.array([40, 300, 301, 700]), np.array([1.0, -2.0, 2.0, 0.5])
SIZE = 36 * 24


@pytest.mark.parametrize("most_by_fft", [10_000, 2])
def test_a_gaussian_field_keeps_its_data_by_either_method(most_by_fft, monkeypatch):
    monkeypatch.setattr(spectral, "MAX_WELLS", most_by_fft)
    field = GaussianField(MODEL, GRID, CELLS, 1, Inline())
    first, again = (field.simulated(DATA, np.random.default_rng(3)) for _ in range(2))
    np.testing.assert_array_equal(first[0], again[0])
    for values, doubts in (first, field.kriged(DATA)):
        np.testing.assert_allclose(values[CELLS], DATA)
        assert doubts == []


def test_a_gaussian_field_returns_its_doubts():
    field = GaussianField(gw.Gaussian(1, 150), GRID, CELLS, 1, Inline())
    assert field.kriged(DATA)[1] == [OVERSHOOT]
    assert field.simulated(DATA, np.random.default_rng(3))[1] == [OVERSHOOT]


def test_a_model_too_long_for_the_fft_is_drawn_in_sequence_without_a_word(monkeypatch):
    monkeypatch.setattr(spectral, "ROOMY_TORUS", 2**12)
    model = gw.Nugget(0.1) + gw.Gaussian(0.9, 3000)
    assert GaussianField(model, GRID, CELLS, 1, Inline()).kriged(DATA)[1] == []


def test_a_categorical_field_keeps_its_data_and_follows_its_priors():
    share = np.where(np.arange(SIZE) < 36, 0.0, 0.5)
    data, priors = np.array([2, 5, 5, 2]), np.array([share, 1 - share])
    field = CategoricalField(
        {2: MODEL, 5: MODEL}, priors, GRID, CELLS, data, 1, Inline(), hold_proportions=True
    )
    codes, doubts = field.simulated(4)
    assert (codes[CELLS] == data).all()
    assert (codes[:36] == 5).all()
    assert doubts == []

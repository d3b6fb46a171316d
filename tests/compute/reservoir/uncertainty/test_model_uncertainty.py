"""Runs that draw their own model from the wells."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import geostat_widgets as gw
from geostat_widgets.compute.job import Inline
from geostat_widgets.compute.reservoir.properties.build import Build
from geostat_widgets.compute.simulation import fields
from tests.compute.reservoir.properties.cases import (
    MODEL,
    PLACES,
    SLAB,
    dome,
    logged,
    mapped,
    noise,
    whole_recipe,
)

ROCK = 1600 * 1200 * 8


def uncertain(step, logs):
    return gw.MonteCarlo(gw.Recipe(porosity=step), logs, SLAB, model_uncertainty=True)


@pytest.fixture(scope="module")
def study():
    field, framework = dome()
    return gw.MonteCarlo(whole_recipe(field), field.logs, framework, model_uncertainty=True, bo=1.2)


@pytest.fixture(scope="module")
def runs(study):
    return study.run(3, seed=3)


def test_a_run_depends_on_the_seed_and_its_number_alone(study, runs):
    fields._posterior.cache_clear()
    with ThreadPoolExecutor(1) as executor:
        last = pickle.loads(pickle.dumps(study)).run(1, 3, start=2, executor=executor)
    pd.testing.assert_frame_equal(last.table, runs.table[2:], check_exact=True)


def test_a_rebuilt_run_has_its_volumes_and_honours_the_wells(runs):
    (field, framework), model = dome(), runs.model(90)
    assert gw.volumes(model, "contact", bo=1.2)["oil"] == runs.ranking().value(90)
    cells = whole_recipe(field).upscale(field.logs, framework).frame
    cells = cells.drop_duplicates(["k", "j", "i"], keep=False)
    np.testing.assert_allclose(model["porosity"].values[cells.k, cells.j, cells.i], cells.porosity)
    assert 0 <= model["porosity"].min() < model["porosity"].max() <= 1


def test_the_model_has_a_bar_and_the_wells_are_weighed_once(study, runs):
    before = fields._posterior.cache_info().misses
    bars = study.tornado(n=3)
    assert set(bars.index) == {"seed", "model"} and bars.loc["model", "swing"] > 0
    assert fields._posterior.cache_info().misses == before


def test_independent_cells_give_the_standard_error_of_their_mean():
    logs = logged(PLACES[::3], porosity=lambda x, y, z: 0.2 + 0.03 * noise(x, y, z))
    step, cells = gw.Porosity(gw.Nugget(1)), logs.frame["porosity"][::2]
    drawn = uncertain(step, logs).run(40).table["pore"] / ROCK
    exact = gw.MonteCarlo(gw.Recipe(porosity=step), logs, SLAB).run(10).table["pore"] / ROCK
    # A slope or some continuity, which 24 cells cannot rule out, may only add to it.
    assert exact.std() * 2 < stats.sem(cells) * 0.8 < drawn.std() < stats.sem(cells) * 1.8


def test_weights_of_whole_wells_give_a_mean_the_variance_of_students_t():
    logs = logged(PLACES[::2], porosity=lambda x, y, z: 0.2 + 0.03 * noise(x, y, 0 * z))
    wells = gw.Recipe(porosity=gw.Porosity(MODEL), decluster=False)._blocked(logs, SLAB)
    build, means = Build(wells, 0, 0, Inline(), {}), []
    for k in range(1500):
        build.bootstrap = build.hypothesis = k
        cells = build.measured("porosity")
        means.append(np.average(cells.values, weights=cells.weights))
    values = logs.frame["porosity"].unique()
    assert np.std(means) == pytest.approx(stats.t(7).std() * stats.sem(values), rel=0.06)


@pytest.mark.parametrize("options", [{}, {"method": "kriging"}, {"correlation": 0.9}])
def test_porosity_follows_an_attribute(options):
    def wave(x, y):
        return np.sin(x / 170 + y / 130)

    logs = logged(
        PLACES[::2], porosity=lambda x, y, z: 0.2 + 0.05 * wave(x, y) + noise(x, y, z) / 99
    )
    model = uncertain(gw.Porosity(MODEL, attribute=mapped(wave), **options), logs).model(0)
    assert (
        np.corrcoef(model["porosity"].mean("z").values.flat, mapped(wave).values.flat)[0, 1] > 0.8
    )


def test_wells_that_do_not_vary_leave_the_model_as_it_is_and_say_so():
    runs = uncertain(gw.Porosity(MODEL), logged(porosity=lambda x, y, z: 0.2)).run(2)
    np.testing.assert_allclose(runs.table["pore"], 0.2 * ROCK)
    assert any("too few or too alike" in note for note in runs.notes)


def test_the_switch_is_true_or_false():
    with pytest.raises(gw.InputError, match="model_uncertainty"):
        gw.MonteCarlo(gw.Recipe(porosity=gw.Porosity(MODEL)), None, SLAB, model_uncertainty="yes")

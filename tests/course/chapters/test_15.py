"""Chapter 15: its table, and the numbers in its prose."""

import numpy as np
import pytest

import geostat_widgets as gw
from geostat_widgets import course
from tests.course.reading import of_kind, variables, words

NAME = "15-porosity-from-wells-and-seismic"


def test_only_the_count_of_cells_differs():
    (table,) = of_kind(NAME, course.Comparison)
    assert table.differences == ["Regression: cells"]


def test_the_restored_sign_gives_the_other_five_totals():
    attributes = variables(NAME)["matrix"][:5, :5]
    totals = np.sqrt(1 - 1 / np.diag(np.linalg.inv(attributes)))
    assert totals == pytest.approx([0.7599, 0.3618, 0.7160, 0.6676, 0.7576], abs=1e-4)


def test_averaging_realisations_leads_back_to_kriging():
    models = variables(NAME)["models"]
    one, five, kriged = (float(models[n].std()) for n in ("one realisation", "mean of 5", "kriged"))
    expected = (
        f"{one:.3f} in one realisation to {five:.3f} in the mean of five, and to {kriged:.3f}"
    )
    assert expected in words(NAME)
    assert five**2 == pytest.approx(kriged**2 + (one**2 - kriged**2) / 5, rel=0.1)


def test_the_errors_of_the_maps():
    found, text = variables(NAME), words(NAME)
    wells, truth, r = found["wells"], found["truth"], found["line"].r
    mean = wells.frame["porosity"].mean()
    assert f"average {mean:.1f} % and the true field only {truth.mean():.1f} %" in text
    kriged = gw.OrdinaryKriging(found["variogram"]).estimate(wells, "porosity", truth)["estimate"]
    assert f"true MSE of {((kriged - truth) ** 2).mean():.1f}." in text
    unaided = gw.CollocatedCokriging(found["variogram"], found["impedance"], r)
    errors = unaided.estimate(wells, "porosity", truth)["estimate"] - truth
    assert f"keeps their optimism, with a true MSE of {(errors**2).mean():.1f}." in text
    goal = of_kind(NAME, course.Goal)[0]
    for rho, reached in [(-0.3, False), (-0.35, True), (round(r, 2), True)]:
        goal.widget.value = rho
        assert goal.correct is reached
    assert f"−{-r:.2f}, gives {goal.widget.true_errors['Cokriging']:.1f}." in text
    goal.widget.reset()
    cells = gw.upscale(found["field"].logs, found["framework"], {"porosity": "arithmetic"})
    assert f"and −{-gw.correlate(cells, found['impedance'], 'porosity').r:.2f} with the" in text


@pytest.mark.filterwarnings("ignore:On wells left out")
def test_two_attributes_predict_best():
    found, text = variables(NAME), words(NAME)
    fits = of_kind(NAME, course.Goal)[1].widget._fits
    blind = [fit.blind_r for fit in fits]
    assert np.argmax(blind) == 1
    assert f"give {blind[1]:.2f} blind, against {blind[0]:.2f} for" in text
    assert fits[2].attributes[:2] == ["impedance", "amplitude"]
    assert fits[2].attributes[2].startswith("noise")
    assert fits[-1].fitted_r > 0.99
    draws = (found["candidates"](found["wells"], found["field"].attributes, k) for k in range(10))
    twelve = gw.StepwiseRegression(enter=1, max_attributes=12)
    others = [twelve.fit(table, "porosity", names).blind_r for table, names in draws]
    assert f"from {min(others):.2f} to {max(others):.2f}." in text
    assert max(others) < blind[0]


def test_the_verdict_on_six_domes():
    (button,) = of_kind(NAME, course.OnDemand)
    scores = button.run()
    kriging, local, cokriging = scores.filter(like="MSE").to_numpy().T
    assert (np.maximum(local, cokriging) < kriging).all()
    assert (local < cokriging).any()
    assert (local > cokriging).any()
    pairs = scores.filter(like="fitted").map(lambda cell: [float(r) for r in cell.split(",")])
    fitted, blind = np.array(pairs.to_numpy().tolist()).mean(axis=0).T
    assert (fitted.argmax(), blind.argmax()) == (2, 0)

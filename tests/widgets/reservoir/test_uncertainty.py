import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from scipy import stats

import geostat_widgets as gw
from tests.widgets.using import click_dot, control, drag, panel, press, text

VARY = {"contact_shift": gw.Normal(0, 3), "porosity.range": gw.Triangular(200, 1400, 4000)}
NO_TORNADO = ["inputs", "distribution", "histogram", "cumulative", "scenarios", "model"]


@pytest.fixture
def data(recipe, field, framework):
    return {"recipe": recipe.replace(facies=None), "logs": field.logs, "framework": framework}


@pytest.fixture
def study(data):
    return gw.MonteCarlo(**data, vary=VARY, bo=1.2)


def test_distributions_are_dragged_typed_and_reshaped(study):
    board = gw.UncertaintyDashboard(study)
    handles = panel(board, "distribution").handles
    drag(handles, 2, 1)
    drag(handles, 7, 1, index=1)
    assert board.vary["contact_shift"] == gw.Normal(2, 5)
    control(board, "Shape").value = "uniform"
    assert board.vary["contact_shift"].ppf(0.9) == pytest.approx(2 + 1.2816 * 5, abs=0.1)
    board.input = "porosity.range"
    drag(handles, 3000, 0)
    assert board.vary["porosity.range"] == gw.Triangular(1400, 1400, 4000)
    control(board, "low").value = -900
    assert "cannot be varied" in text(board)
    control(board, "low").value = 100
    control(board, "Shape").value = "normal"
    assert board.vary["porosity.range"].low > 0
    press(board, "Remove")
    control(board, "Add").value = "Bo"
    assert list(board.vary) == ["contact_shift", "bo"]
    board.reset()
    assert board.vary == VARY


def test_an_edited_study_runs_as_one_made_afresh(data, rerun):
    scenarios = {"a": {"weight": 2}, "own": {"vary": {"bo": stats.uniform(1.1, scale=0.2)}}}
    study = gw.MonteCarlo(**data, vary=VARY, scenarios=scenarios, bo=1.2)
    board = gw.UncertaintyDashboard(study, n=4, seed=3, panels=NO_TORNADO)
    board.vary = vary = {"contact_shift": gw.Uniform(-9, 9)}
    control(board, "Depth error σ (m)").value = 5
    control(board, "Bootstrap the wells").value = True
    press(board, "Run")
    options = {"structure": board.structure, "scenarios": scenarios, "bootstrap": True, "bo": 1.2}
    assert board.structure.sill == pytest.approx(25)
    assert board.runs.table.equals(gw.MonteCarlo(**data, vary=vary, **options).run(4, 3).table)
    assert rerun(board, **data, scenarios=scenarios)["runs"].table.equals(board.runs.table)
    assert "contact_shift, porosity.range" in repr(study)  # the one that was given is unchanged
    board.seed = 4
    assert "from earlier inputs" in text(board)


def test_the_example_draws_its_models_until_they_are_taken_as_exact():
    board = gw.UncertaintyDashboard()
    assert board.model_uncertainty and "'model_uncertainty': True" in board.python()
    assert not {"porosity.range", "porosity range"} & {*board.vary, *control(board, "Add").options}
    control(board, "Take the model as exact").value = True
    assert not board.model_uncertainty and "model_uncertainty" not in board.python()
    assert "model" not in repr(board.study) and "porosity range" in control(board, "Add").options
    board.reset()
    assert not control(board, "Take the model as exact").value


def test_percentiles_and_the_model_of_a_run(data):
    runs = gw.MonteCarlo(**data, vary={"bo": gw.Uniform(1.1, 1.4)}, bo=1.2).run(9)
    board, oil = gw.UncertaintyDashboard(runs), runs.table["oil"]
    assert f"P10 (10 % below): {oil.min() / 1e6:.3g} " in text(board)
    control(board, "Convention").value = "P90 is the low case"
    assert f"P90 (90 % above): {oil.min() / 1e6:.3g} " in text(board)
    press(board, "P90 model")
    assert board.picked == oil.idxmin()
    click_dot(panel(board, "cumulative").plot.points, 8)
    mapped = panel(board, "model").viewer.map
    assert float(mapped.sum()) * 16 == pytest.approx(oil.max())  # a cell has 16 ha
    press(board, "Make the tornado")
    assert set(board.tornado.index) == {"seed", "bo"}
    assert f"{board.tornado.loc['bo', 'low'] / 1e6:.3g}" in text(panel(board, "tornado").box)
    for name, value in {"picked": 9, "quantity": "gas", "vary": {"bo": gw.Normal(1, 1)}}.items():
        with pytest.raises(gw.InputError):
            setattr(board, name, value)


def test_runs_are_made_in_the_background_and_can_be_cancelled(study):
    board = gw.UncertaintyDashboard(study, n=2000, panels=NO_TORNADO)

    async def work():
        press(board, "Run")
        assert control(board, "Run").disabled
        press(board, "Cancel")
        board.n = 2
        press(board, "Run")
        assert board.runs is None
        while board._job.running:
            await asyncio.sleep(0.02)

    # In a loop of its own, as the browser tests may have left one running in this thread.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, work()).result()
    assert len(board.runs.table) == 2

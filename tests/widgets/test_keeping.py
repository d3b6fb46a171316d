"""The kernel's end of keeping work, and closing widgets. course/test_keeping.py has whole pages."""

import asyncio
import gc
import json
import weakref

import ipywidgets as ipw
import numpy as np
import pandas as pd
import pytest

import geostat_widgets as gw
from geostat_widgets import course
from geostat_widgets.io.files import File
from geostat_widgets.io.project import project_parts, read_parts
from geostat_widgets.widgets.parts.keeping import PAGE
from geostat_widgets.workflows.mapping import project
from geostat_widgets.workflows.values import as_plain, from_plain
from tests.widgets.keeping import Browser
from tests.widgets.using import control, press, text

OPTIONS = {"up": "", "down": ""}


def returning(build, work, changed=None):
    """What `build` gives on a second visit, after `work` was done on the first."""
    browser = Browser()
    with browser.kernel():
        first = build()
        browser.connect()
        work(first)
        PAGE.settle()
    with browser.kernel():
        again = (changed or build)()
        browser.connect()
        return again, browser


def test_a_prediction_stays_committed_and_a_hint_stays_open():
    def build():
        return course.Prediction("Which?", OPTIONS, "down"), course.Number(
            "?", 1, tolerance=0, hint="One."
        )

    def work(exercises):
        exercises[0]._options.value = "up"
        press(exercises[0], "Commit")
        press(exercises[1], "Hint")

    (prediction, number), _ = returning(build, work)
    assert (prediction.correct, "Noted." in text(prediction), "One." in text(number)) == (
        None,
        True,
        True,
    )
    press(prediction, "Check")
    assert prediction.correct is False


def test_an_answer_follows_its_question_when_the_author_adds_another():
    def choices(*questions):
        return lambda: [course.Choice(question, OPTIONS, "down") for question in questions]

    again, _ = returning(
        choices("A", "B"), lambda old: old[1].check("down"), choices("B", "C", "A")
    )
    assert [choice.correct for choice in again] == [True, None, None]


def test_a_goal_once_reached_stays_done():
    def build():
        return course.Goal("Move.", gw.KrigingExplorer(), lambda each: each.target == (5, 5))

    def work(goal):
        goal.solve()
        goal.widget.target = 5, 5
        goal.widget.target = 6, 6

    goal, browser = returning(build, work)
    assert (goal.widget.target, goal.correct) == ((6, 6), False)
    assert browser.last("outline")["exercises"] == [[1, True]]


def test_a_slow_table_comes_back_without_its_work_and_a_figure_with_its_settings():
    calls = []

    def table():
        calls.append(1)
        return pd.DataFrame({"error": [1.23456]}, ["<b>kriging</b>"])

    def build():
        return course.OnDemand("Table", table), course.OnDemand("Figure", gw.KrigingExplorer)

    def work(buttons):
        buttons[0].run()
        buttons[1].run().target = 7, 8

    (first, second), _ = returning(build, work)
    assert ("<b>kriging</b> 1.235" in text(first), len(calls)) == (True, 1)
    assert second.result.target == (7, 8)


def test_damaged_work_costs_only_its_own_widget(caplog):
    def build():
        return [course.Choice(question, OPTIONS, "down") for question in "AB"]

    _, browser = returning(build, lambda choices: [each.check("down") for each in choices])
    browser.contents["cut"] = b'{"format": "geo'
    browser.work[next(iter(browser.work))] = ["cut"]
    with browser.kernel():
        choices = build()
        browser.connect()
    assert [choice.correct for choice in choices] == [None, True]
    assert "damaged or cut short" in caplog.text
    caplog.clear()


def test_work_is_not_put_back_over_what_a_quick_reader_has_done():
    def quick():
        explorer = gw.KrigingExplorer()
        explorer.target = 1, 1
        return explorer

    again, _ = returning(gw.KrigingExplorer, lambda old: setattr(old, "target", (9, 9)), quick)
    assert again.target == (1, 1)


def test_what_the_cell_itself_sets_is_not_taken_for_the_readers_work():
    def cell():
        PAGE.begin_cell()
        explorer = gw.KrigingExplorer()
        explorer.method, explorer.power = "simple", 3
        PAGE.end_cell()
        return explorer

    again, _ = returning(cell, lambda old: old._change(target=(9, 9), method="ordinary"))
    assert (again.target, again.method, again.power) == ((9, 9), "ordinary", 3)


def test_a_draft_sends_its_data_once_and_leaves_the_realisations_to_their_seed():
    browser = Browser()
    with browser.kernel():
        bench = gw.Workbench()
        browser.connect()
        bench._act(bench.load, gw.datasets.seismic_field()[0])
        bench._act(bench.simulate)
        bench._act(setattr, bench, "realisation", 7)
    assert len(browser.last("work")["new"]) == 1 < len(browser.last("work")["parts"])
    assert sum(map(len, browser.contents.values())) < bench.realisations.nbytes / 10
    assert list(browser.titles.values()) == ["Your samples, porosity"]
    with browser.kernel():
        again = gw.Workbench()
        browser.connect()
        assert again.column == "depth"  # until the reader asks
        assert browser.resume() == ""
    assert again.realisations.equals(bench.realisations)
    assert again.realisation == 7
    assert control(again, "Undo").disabled  # or one press would take all the work away
    assert list(browser.titles.values()) == ["Your samples, porosity"]


def test_an_edit_is_kept_before_its_slow_drawing(monkeypatch):
    browser, seen = Browser(), []
    with browser.kernel():
        explorer = gw.KrigingExplorer()
        browser.connect()
        monkeypatch.setattr(explorer, "_draw", lambda: seen.append(len(browser.work)))
        explorer._act(setattr, explorer, "target", (3, 3))
    assert seen == [1]


def test_the_page_is_told_while_a_file_awaits_an_answer():
    browser = Browser()
    with browser.kernel():
        bench = gw.Workbench()
        browser.connect()
        bench._act(
            bench._open_file,
            File(b'{"type": "LineString", "coordinates": [[0, 0], [5, 5]]}', "a.json"),
        )
        assert browser.last("outline")["has_loose_ends"]
        press(bench, "Cancel")
        assert not browser.last("outline")["has_loose_ends"]


def test_a_project_of_very_many_values_is_small_and_opens_to_the_same(tmp_path, monkeypatch):
    bench, path = gw.Workbench(n=20), tmp_path / "field.geostat"
    bench.simulate()
    monkeypatch.setattr(project, "MAX_VALUES_SAVED", bench.realisations.size - 1)
    bench.save(path)
    assert path.stat().st_size < bench.realisations.nbytes / 20
    assert gw.Workbench(path).realisations.equals(bench.realisations)


def test_cancel_gives_up_the_realisations_that_were_left_to_their_seed():
    bench, again = gw.Workbench(n=2, spacing=200, step="simulate"), gw.Workbench()
    bench.simulate()

    async def in_a_kernel():
        again._act(again._from_project, read_parts(project_parts(bench._as_project()), ""))
        assert "made again from their seed" in text(again)
        press(again, "Cancel")

    asyncio.run(in_a_kernel())
    assert (again.realisations, "made again" in text(again)) == (None, False)


def test_what_could_not_be_opened_is_not_saved(tmp_path, monkeypatch):
    monkeypatch.setattr("geostat_widgets.io.project.MAX_UNPACKED", 1000)
    with pytest.raises(gw.InputError, match="The project would unpack to"):
        gw.Workbench().save(tmp_path / "field.geostat")
    assert not list(tmp_path.iterdir())


def test_open_takes_the_largest_project_of_any_release():
    assert control(gw.Workbench(), "Open project").limit >= 2e9


@pytest.mark.parametrize(
    "value",
    [
        {1: (2.5, None), "$": {"entries": np.inf}, ("a", 2): b"\0"},
        gw.UniversalKriging(gw.Nugget(1) + gw.Spherical(2, 300), search=gw.Search(8)),
        gw.Triangular(1, 2, 4),
    ],
)
def test_a_value_comes_back_equal(value):
    parts = project_parts({"value": as_plain(value)})
    assert from_plain(read_parts(parts, "")["value"]) == value


@pytest.mark.parametrize("name", ["Path", "Workbench", "read_table", "OnDemand", "type"])
def test_nothing_but_a_value_of_this_package_is_built(name):
    with pytest.raises(LookupError, match="no known kind of value"):
        from_plain(json.loads(f'{{"class": "{name}", "arguments": {{}}}}'))


def every_step(app):
    for step in app._step_kinds:
        app.step = step
    return app


@pytest.mark.parametrize(
    "build",
    [
        gw.VariogramFitter,
        gw.KrigingExplorer,
        gw.CrossplotCorrelator,
        gw.RealisationBrowser,
        course.WhereToDrill,
        course.MethodGuide,
        lambda: gw.VariogramFitter(panels=["variogram"], toolbar=False),
        lambda: course.Goal("Move.", gw.KrigingExplorer(), bool, hint="Drag."),
        lambda: course.OnDemand("Go", dict),
        lambda: every_step(gw.Workbench()),
        lambda: every_step(gw.ReservoirApp()),
    ],
)
def test_a_closed_widget_leaves_nothing_behind(build):
    def still_open():
        return set(ipw.widgets.widget._instances.values())

    build().close()  # whatever all widgets share is made now
    before, widget = still_open(), build()
    gone = weakref.ref(widget)
    widget.close()
    assert sorted(type(each).__name__ for each in still_open() - before) == []
    del widget
    gc.collect()
    assert gone() is None

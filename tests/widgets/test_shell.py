"""What the two apps get from their shell."""

import pytest
import traitlets

import geostat_widgets as gw
from geostat_widgets.compute.notices import note
from geostat_widgets.widgets.parts.dragging import Handles
from geostat_widgets.workflows.study import Question
from tests.widgets.using import control, inner, panel, pointer, press, text, visible


@pytest.fixture(params=["Workbench", "ReservoirApp"])
def app(request):
    return getattr(gw, request.param)()


def labels(app):
    return {getattr(each, "description", None) for each in visible(app)}


def test_an_observer_hears_once_of_a_change_to_the_app_or_to_its_study(app):
    heard, first = [], app.seed
    app.observe(lambda change: heard.append((change.owner, change.old, change.new)), "seed")
    app.seed = 5
    app.seed = 5
    app._study.seed = 6
    assert heard == [(app, first, 5), (app, 5, 6)]


def test_a_trait_can_be_linked_held_and_refused(app):
    class Other(traitlets.HasTraits):
        seed = traitlets.Int(8)

    traitlets.link((other := Other(), "seed"), (app, "seed"))
    assert app.seed == 8
    with app.hold_trait_notifications():
        app.seed = 9
        assert (app.seed, other.seed) == (9, 8)
    assert other.seed == 9
    with pytest.raises(gw.InputError, match="seed must be at least 0"):
        app.seed = -1
    assert app.trait_values()["seed"] == 9


def test_undo_and_redo_take_one_edit_at_a_time(app):
    first = app.seed
    assert control(app, "Undo").disabled
    app.seed = 77
    app._act(lambda: [setattr(app, "seed", seed) for seed in (78, 79)])  # one action is one edit
    seen = []
    for label in ("Undo", "Undo", "Redo", "Redo", "Undo"):
        press(app, label)
        seen.append(app.seed)
    assert seen == [77, first, 77, 79, 77]
    app.seed = 5
    assert control(app, "Redo").disabled


def test_going_to_a_step_is_no_edit_and_undo_goes_back_to_where_the_edit_was(app):
    first, second = list(app._step_kinds)[:2]
    app.step = second
    assert control(app, "Undo").disabled
    app.seed = 8
    app.step = first
    press(app, "Undo")
    assert app.step == second


def test_a_whole_drag_in_a_widget_within_a_step_is_one_edit():
    bench = gw.Workbench(step="variogram")
    before = bench.model
    parts = vars(panel(inner(bench, gw.VariogramFitter), "variogram")).values()
    handles = [each for each in held(parts) if isinstance(each, Handles) and len(each.mark.x)][-1]
    x, y = handles.mark.x[0], handles.mark.y[0]
    for event, share in (("drag_start", 1), ("drag", 0.9), ("drag", 0.8), ("drag_end", 0.7)):
        pointer(handles, event, x * share, y * share + 1)
    assert bench.model != before
    press(bench, "Undo")
    assert (bench.model, control(bench, "Undo").disabled) == (before, True)


def held(parts):
    for part in parts:
        yield part
        yield from getattr(part, "__dict__", {}).values()


def test_undo_holds_only_the_last_few_simulations():
    bench = gw.Workbench(n=2, spacing=200, exact=True)
    for bench.seed in range(8):
        bench.simulate()
    assert len({each["run"] for each in bench._history.past} - {None}) == 3


def test_each_app_refuses_the_project_of_the_other(app, tmp_path):
    other = gw.Workbench() if isinstance(app, gw.ReservoirApp) else gw.ReservoirApp()
    other.save(tmp_path / "other.geostat")
    with pytest.raises(
        gw.InputError, match=r"other\.geostat is a project of the \w+.* Open it there"
    ):
        app.load(tmp_path / "other.geostat")


def test_a_question_stands_until_it_has_an_answer_that_works(app):
    study, got = app._study, []
    for name in "AB":
        answers = {f"Take {name}": got.append}
        app._act(study.ask, Question(note("Where?"), answers, {"East": None}))
    for typed, reply in (("", "East needs a number"), ("1,200", "could be 1200 or 1.2")):
        control(app, "East").value = typed
        press(app, "Take A")
        assert reply in text(app)
    control(app, "East").value = "452 300,5"
    press(app, "Take A")
    assert (got, "Take B" in labels(app)) == ([452300.5], True)
    press(app, "Cancel")
    assert (got, study.question) == ([452300.5], None)


def test_the_busy_sign_is_on_during_an_action_and_off_after_one_that_fails(app):
    seen = []

    def action():
        seen.append("gw-busy" in app.get_state()["_dom_classes"])
        raise gw.InputError("Refused.")

    app._act(action)
    assert (seen, "gw-busy" in app.get_state()["_dom_classes"]) == ([True], False)

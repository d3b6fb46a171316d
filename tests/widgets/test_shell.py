"""What the two apps get from their shell."""

import pytest
import traitlets

import geostat_widgets as gw
from tests.widgets.using import press, visible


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


def test_undo_appears_when_the_study_has_something_to_take_back(app):
    first = app.seed
    assert "Undo" not in labels(app)
    app._act(lambda: app._study.replace(seed=77))
    press(app, "Undo")
    assert app.seed == first
    assert "Undo" not in labels(app)


def test_the_busy_sign_is_on_during_an_action_and_off_after_one_that_fails(app):
    seen = []

    def action():
        seen.append("gw-busy" in app.get_state()["_dom_classes"])
        raise gw.InputError("Refused.")

    app._act(action)
    assert (seen, "gw-busy" in app.get_state()["_dom_classes"]) == ([True], False)

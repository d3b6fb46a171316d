"""Where to drill?, played through its traits and the messages that a browser sends."""

import re
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import geostat_widgets as gw
from geostat_widgets.course import WhereToDrill
from geostat_widgets.course.drilling.game import GRID, MODEL, HiddenField, cell_at, mapped
from tests.widgets.using import click_dot, click_map, control, markup, panel, press, run, sent, text

SPREAD = [(650, 650), (2550, 650), (4450, 750), (650, 2050)]
SPREAD += [(4450, 2050), (750, 3450), (2550, 3450), (4350, 3450)]
HUDDLE = [(50 + 100 * k, 50) for k in range(8)]


@pytest.fixture
def game():
    return WhereToDrill()


def click(game, x, y, name="kriged"):
    click_map(panel(game, name).view, x, y)


def test_a_click_drills_and_everything_follows(game):
    before, scale = game.wells, panel(game, "uncertainty").view.bar.value
    click(game, 612, 688)
    assert game.drilled == ((650, 650),)
    kriging = gw.SimpleKriging(MODEL, mean=18)
    estimate, variance = kriging.estimate(gw.Samples(before), "porosity", at=(650, 650)).iloc[0]
    found = mapped(game._field.truth).sel(x=650, y=650).item()
    assert f"1 650, 650 {estimate:.1f} ± {variance**0.5:.1f} {found:.1f}" in text(game)
    assert "7 of 8 wells left" in text(game)
    maps = kriging.estimate(gw.Samples(game.wells), "porosity", at=GRID)
    assert_allclose(panel(game, "kriged").view.shown, maps["estimate"])
    assert_allclose(panel(game, "uncertainty").view.shown ** 2, maps["variance"], atol=1e-9)
    assert panel(game, "uncertainty").view.bar.value == scale
    pores = gw.volumes(thickness=20, porosity=maps["estimate"] / 100)["pore"]
    assert game.volumes["P50"][1] == pytest.approx(pores / 1e6)


def test_typing_drills_and_the_edge_is_inside(game):
    control(game, "x (m)").value, control(game, "y (m)").value = 5000, 0
    press(game, "Drill")
    assert game.drilled == ((4950, 50),)


def test_the_interval_narrows_on_the_chart_and_states_its_convention(game):
    game.drilled = SPREAD[:5]
    low, _, high = game.volumes.to_numpy().T
    assert (np.diff(high - low) < 0).all()
    bars = panel(game, "volume").bars.y
    assert_allclose([bars[::3], bars[1::3]], [low, high])
    assert f"P10 (10 % below) to P90 (90 % below) {low[-1]:.1f} to {high[-1]:.1f}" in text(game)
    press(game, "More")
    control(game, "P10 is").value = "the high case (reserves)"
    assert f"P90 (90 % above) to P10 (10 % above) {low[-1]:.1f} to" in text(game)
    assert_allclose(game.volumes["P10"], high)


def test_a_wasted_well_is_refused_kindly_and_costs_nothing():
    game = WhereToDrill(budget=2, drilled=[(650, 650)])
    click(game, 699, 601, "uncertainty")
    assert "Well 1 is already in that 100 m cell" in text(game)
    click_dot(panel(game, "truth").discoveries, 1)
    assert "Well D2 is already" in text(game)
    control(game, "x (m)").value = -1
    press(game, "Drill")
    assert "(-1, 2000) is outside the field" in text(game)
    assert (len(game.drilled), game.revealed) == (1, False)
    click(game, 100, 3000)
    click(game, 200, 3500)
    assert "Your budget is spent" in text(game)
    assert (len(game.drilled), game.revealed) == (2, True)
    assert "gw-error" not in markup(game._notices)


def test_an_early_reveal_ends_the_game_and_gives_the_rivals_as_many_wells(game):
    game.drilled = SPREAD[:3]
    assert game.score is None
    press(game, "Reveal")
    assert len(panel(game, "truth").rival.x) == 3
    assert_allclose(panel(game, "truth").view.shown.values.ravel(), game._field.truth)
    with pytest.raises(gw.InputError, match="seen the truth"):
        game.drill(100, 100)


def test_with_no_wells_there_is_no_contest():
    game = WhereToDrill(revealed=True)
    assert "No contest" in text(game)
    assert_allclose(game.score, [game.score.loc["you"]] * 3)


def test_the_score_tells_skill_from_luck():
    good, bad = WhereToDrill(drilled=SPREAD), WhereToDrill(drilled=HUDDLE)
    assert "1 % less than the strategy, which looks only one well ahead" in text(good)
    assert "beat 200 of 200" in text(good)
    assert re.search(r"left \d\d % more than the strategy, and beat 0 of 200", text(bad))
    assert good.score.iloc[1:].equals(bad.score.iloc[1:])
    for each in (good, bad):
        low, middle, high = each.volumes.iloc[-1]
        truth = gw.volumes(thickness=20, porosity=mapped(each._field.truth) / 100)["pore"]
        truth = truth.item() / 1e6
        assert each.score["volume_error"]["you"] == pytest.approx(abs(middle - truth))
        assert f"interval {'held' if low <= truth <= high else 'missed'} the truth," in text(each)
        errors = " ".join(f"{error:.2f}" for error in each.score["map_error"])
        assert f"RMS (porosity points) {errors}" in text(each)


def test_the_strategys_wells_can_be_mapped_and_copying_them_is_a_draw():
    game = WhereToDrill(drilled=HUDDLE)
    control(game, "Maps from").value = "the strategy's wells"
    left = float((panel(game, "uncertainty").view.shown ** 2).mean()) ** 0.5
    assert left == pytest.approx(game.score["uncertainty"]["strategy"])
    rival = panel(game, "kriged").rival
    assert "as little as the strategy" in text(WhereToDrill(drilled=np.c_[rival.x, rival.y]))


def test_new_fields_keep_a_record_and_a_replay_does_not_count(game):
    errors = []
    for seed in (0, 1):
        assert (game.seed, game.drilled, game.revealed) == (seed, (), False)
        game.drilled = HUDDLE
        errors.append(game.score["map_error"]["you"])
        press(game, "New field")
    press(game, "Reset")
    game.drilled = SPREAD
    assert "You had seen this field's truth" in text(game)
    assert re.search(rf"In 2 fields .* you {np.mean(errors):.2f},", text(game))
    press(game, "New field")
    assert game.seed == 2


def test_reset_restores_an_opening_with_fewer_wells_than_were_drilled():
    game = WhereToDrill(5, 2, drilled=SPREAD[:1])
    opening = text(game)
    game.seed, game.budget, game.drilled = 6, 8, SPREAD
    press(game, "Reset")
    assert (game.seed, game.budget, text(game)) == (5, 2, opening)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("seed", -1, "at least 0"),
        ("budget", 31, "at most 30"),
        ("budget", 1, "less than the 2 wells"),
        ("drilled", SPREAD, "The budget is 2 wells"),
        ("drilled", [(1, 1), (2, 2)], "already"),
        ("drilled", [(1, np.nan)], "must be a number"),
        ("drilled", (1, 2), "one number for each axis"),
        ("drilled", "here", "list of"),
        ("revealed", False, "budget is spent"),
        ("convention", "mine", "one of"),
    ],
)
def test_bad_values_are_refused_and_change_nothing(name, value, message):
    game = WhereToDrill(budget=2, drilled=SPREAD[:2])
    before = text(game)
    with pytest.raises(gw.InputError, match=message):
        setattr(game, name, value)
    assert text(game) == before


def test_an_unknown_option_is_refused():
    with pytest.raises(gw.InputError, match="'drilled', 'revealed', 'convention'"):
        WhereToDrill(wells=3)


def tamper(monkeypatch, spared):
    """Field 1 becomes another field, except at its discovery wells and the `spared` places."""

    class Tampered(HiddenField):
        def __init__(self, seed):
            super().__init__(seed)
            wells = [*self.discoveries, *(cell_at(*place) for place in spared)]
            other = self.truth[::-1] + 5
            other[wells] = self.truth[wells]
            self.truth = other if seed == 1 else self.truth

    monkeypatch.setattr("geostat_widgets.course.drilling.game.HiddenField", Tampered)


def sent_to_the_browser(reveal):
    """Every message of a game on field 1, reached by New field from a revealed one."""
    game = WhereToDrill(revealed=True)
    with sent() as messages:
        press(game, "Show the Python")
        game.new_field()
        for place in SPREAD[:3]:
            click(game, *place)
        game.revealed = reveal
    return [(re.sub(r"IPY_MODEL_\w+", "", repr(words)), buffers) for _, words, buffers in messages]


@pytest.mark.parametrize("reveal", [False, True])
def test_nothing_sent_depends_on_undrilled_rock_until_the_reveal(monkeypatch, reveal):
    honest = sent_to_the_browser(reveal)
    tamper(monkeypatch, SPREAD[:3])
    assert any(buffer.startswith(b"\x89PNG") for _, buffers in honest for buffer in buffers)
    assert (sent_to_the_browser(reveal) == honest) is not reveal


def test_the_strategy_does_not_peek(monkeypatch):
    honest = WhereToDrill(1, drilled=SPREAD)
    tamper(monkeypatch, [])
    other = WhereToDrill(1, drilled=SPREAD)
    assert other._contest.strategy_wells == honest._contest.strategy_wells
    assert other.score["map_error"]["strategy"] != honest.score["map_error"]["strategy"]


def test_a_whole_game_never_waits_for_numba():
    code = "import sys; from geostat_widgets import course; game = course.WhereToDrill(budget=1); "
    code += "game.drill(0, 0); game.new_field(); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_the_python_gives_the_same_numbers_and_keeps_the_secret():
    game = WhereToDrill(4321, drilled=SPREAD[:3])
    assert not re.search(r"\b4321\b|seed|truth|Gaussian", game.python())
    game.revealed = True
    names = run(game.python())
    assert_allclose(names["volumes"], game.volumes.iloc[-1], rtol=1e-6)
    assert_allclose(names["scores"], game.score)

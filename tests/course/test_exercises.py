import pytest

import geostat_widgets as gw
from geostat_widgets import course
from tests.widgets.using import control, markup, press, text

OPTIONS = {"up": "It is <b>down</b>.", "down": "Gravity."}


def test_a_choice_explains_each_option():
    choice = course.Choice("Which way?", OPTIONS, "down", hint="Drop it.")
    press(choice, "Check")
    assert choice.correct is None
    assert not choice.check("up")
    assert "Not yet. It is <b>down</b>." in text(choice)
    assert "<b>" not in markup(choice)
    assert "Drop it." not in text(choice)
    press(choice, "Hint")
    assert "Drop it." in text(choice)
    assert choice.check("down")


def test_a_prediction_is_judged_only_after_it_is_committed():
    prediction = course.Prediction("Which way?", OPTIONS, "down")
    prediction._options.value = "down"
    press(prediction, "Commit")
    assert prediction.correct is None
    press(prediction, "Check")
    assert prediction.correct


@pytest.mark.parametrize(
    ("typed", "correct", "reply"),
    [
        ("−1,5", True, "Right."),
        ("-1.4 %", True, "Right."),
        ("1.5", False, "The sign."),
        ("-3", False, "too low"),
        ("nan", None, "just a number"),
        ("", None, "just a number"),
    ],
)
def test_a_number(typed, correct, reply):
    number = course.Number("How much?", -1.5, tolerance=0.1, mistakes={1.5: "The sign."})
    control(number, "Your answer").value = typed
    press(number, "Check")
    assert number.correct is correct
    assert reply in text(number)


@pytest.mark.parametrize(
    ("answer", "typed", "correct", "reply"),
    [
        (1200, "1,200", True, "Right."),
        (1.2, "1,200", True, "Right."),
        (1200, "1200 m", True, "Right."),
        (1200, "1 200 metres", True, "Right."),
        (1200, "1,200.0m", True, "Right."),
        (1200, "1,500", False, "too high. It was read as 1500."),
        (1200, "1.2 km", None, "Give the answer in m."),
        (1200, "1200 ft", None, "Give the answer in m."),
        (1200, "1200 + 3", None, "just a number"),
    ],
)
def test_a_number_as_people_type_it(answer, typed, correct, reply):
    number = course.Number("How far?", answer, tolerance=0.01, unit="m")
    control(number, "Your answer").value = typed
    assert (number.correct, reply in text(number)) == (correct, True)


def test_a_verdict_goes_with_the_answer_that_it_was_on():
    choice = course.Choice("Which way?", OPTIONS, "down")
    choice.check("down")
    choice._options.value = "up"
    assert (choice.correct, "Right." in text(choice)) == (None, False)
    number = course.Number("How much?", 2, tolerance=0)
    for control(number, "Your answer").value in ("2", "two"):
        pass
    assert (number.correct, "Right." in text(number)) == (None, False)


def test_a_goal_follows_its_widget_even_into_an_error():
    explorer = gw.KrigingExplorer(preset="screening")
    goal = course.Goal("Be sure.", explorer, lambda explorer: explorer.system.variance < 0.01)
    assert goal.correct is False
    explorer.target = (30, 0)
    assert goal.correct
    explorer.method = "universal"
    assert goal.correct is False


def test_an_answer_must_be_an_option():
    with pytest.raises(gw.InputError, match="answer must be one of"):
        course.Choice("Which way?", OPTIONS, "left")


def test_a_comparison_goes_by_the_printed_digits():
    rows = [("cut", "3473", 3473.6), ("rounded", "0.25", 0.246), ("off", "0.250", 0.246)]
    assert course.Comparison(rows).differences == ["off"]

"""Exercises that answer back: a choice, a prediction, a number, and a goal on a live widget."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import ipywidgets as ipw
import traitlets

from ..compute.arguments import number, one_of
from ..compute.labels import figure, span
from ..widgets.parts.frontend import is_closing, with_classes
from ..widgets.parts.keeping import PAGE, Kept
from ..widgets.parts.layout import box, html, row, style_sheet
from ..workflows.typed import readings

STYLE = Path(__file__).with_name("style.css")
_UNIT_WORDS = {r"met(re|er)s?": "m", r"deg(rees?)?": "°", r"per ?cent": "%", r"[\s^.]|s$": ""}


def button(label: str, action: Callable[[], None]) -> ipw.Button:
    made = ipw.Button(description=label, tooltip=label)
    made.on_click(lambda _: action())
    return made


def _plain_unit(unit: str) -> str:
    """One spelling of "m³", "m^3" and "Metres 3"."""
    unit = unit.lower().replace("²", "2").replace("³", "3")
    for words, symbol in _UNIT_WORDS.items():
        unit = re.sub(words, symbol, unit)
    return unit


def _likeness(first: float, second: float) -> float:
    """The smaller size over the larger."""
    smaller, larger = sorted([abs(first), abs(second)])
    return smaller / larger if larger else 1.0


class Exercise(Kept):
    """`correct` is None until the reader has answered."""

    correct: Any = traitlets.Bool(None, allow_none=True, read_only=True)

    def __init__(
        self,
        heading: str,
        question: str,
        answering: list[ipw.Widget],
        actions: list[ipw.Widget],
        hint: str,
        solution: str,
    ) -> None:
        self.question, self._is_done = question, False
        self._helps, self._helped = {"Hint": hint, "Solution": solution}, ""
        self._verdict, self._help = html(css_class="gw-verdict"), html()
        if hint:
            actions = [*actions, button("Hint", lambda: self._offer("Hint"))]
        if solution:
            actions = [*actions, button("Solution", self._solve)]
        self._card = box(
            "gw gw-card",
            style_sheet(STYLE),
            html(span(heading, "gw-kicker") + span(question, "gw-question")),
            *answering,
            row(*actions),
            self._verdict,
            self._help,
        )
        super().__init__([self._card], **with_classes("gw-exercise"))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.question}>"

    def _judge(self, correct: bool, feedback: str) -> None:
        self.set_trait("correct", correct)
        self._is_done = self._is_done or correct
        word, tint = ("Right.", "gw-right") if correct else ("Not yet.", "gw-warning")
        self._say(f"{word} {feedback}", tint)

    def _say(self, text: str, tint: str = "gw-note") -> None:
        self._verdict.value = span(text.strip(), f"gw-notice {tint}")

    def _withdraw(self) -> None:
        """The verdict was on an answer that is no longer the one in view."""
        self.set_trait("correct", None)
        self._verdict.value = ""

    def _offer(self, kind: str) -> None:
        self._helped = kind
        self._help.value = span(f"{kind}. {self._helps[kind]}", "gw-notice gw-note")

    def _solve(self) -> None:
        self._offer("Solution")

    def _identity(self) -> str:
        return self.question

    def _work(self) -> dict[str, Any]:
        return {"done": self._is_done, "help": self._helped}

    def _restore(self, settings: dict[str, Any]) -> None:
        """Answers are judged afresh, in case the author has corrected the exercise since."""
        self._is_done = self._is_done or bool(settings["done"])
        if self._helps.get(settings["help"]):
            self._offer(settings["help"])


class Choice(Exercise):
    """A question with one right option.

    Parameters
    ----------
    options
        Each option, with what to tell the reader who picks it.
    answer
        The right option.
    """

    _heading = "Exercise"

    def __init__(
        self,
        question: str,
        options: Mapping[str, str],
        answer: str,
        *,
        hint: str = "",
        solution: str = "",
    ) -> None:
        self.options, self.answer = dict(options), one_of("answer", answer, options)
        self._options = ipw.RadioButtons(options=list(options), value=None)
        self._submit = button("Check", self._submitted).add_class("gw-primary")
        super().__init__(self._heading, question, [self._options], [self._submit], hint, solution)
        self._options.observe(lambda _: self._withdraw(), "value")
        PAGE.add(self)

    def check(self, option: str) -> bool:
        """Answer on the reader's behalf."""
        self._options.value = one_of("option", option, self.options)
        self._judge(option == self.answer, self.options[option])
        return option == self.answer

    def _submitted(self) -> None:
        if self._options.value is None:
            self._say("Pick an answer first.")
        else:
            self.check(self._options.value)

    def _work(self) -> dict[str, Any]:
        picked = {"option": self._options.value, "checked": self.correct is not None}
        return super()._work() | picked

    def _restore(self, settings: dict[str, Any]) -> None:
        super()._restore(settings)
        if settings["option"] in self.options:
            self._options.value = settings["option"]
            if settings["checked"]:
                self.check(settings["option"])


class Prediction(Choice):
    """A Choice that the reader commits to, then tries on a figure, and only then has checked."""

    _heading = "Predict"

    def __init__(self, question: str, options: Mapping[str, str], answer: str) -> None:
        self._is_committed = False
        super().__init__(question, options, answer)
        self._set_committed(False)

    def _submitted(self) -> None:
        if self._options.value is None or self._is_committed:
            super()._submitted()
        else:
            self._set_committed(True)

    def _set_committed(self, committed: bool) -> None:
        self._is_committed = committed
        self._submit.description = self._submit.tooltip = "Check" if committed else "Commit"
        if committed and self.correct is None:
            self._say("Noted. Try it on the figure below, then come back and check.")

    def _work(self) -> dict[str, Any]:
        return super()._work() | {"committed": self._is_committed}

    def _restore(self, settings: dict[str, Any]) -> None:
        super()._restore(settings)
        self._set_committed(bool(settings["committed"]) and self._options.value is not None)


class Number(Exercise):
    """A question whose answer is a number.

    Parameters
    ----------
    tolerance
        How far off still counts, for the answer and for the mistakes.
    mistakes
        Likely wrong answers, with what to tell the reader who gives one.
    """

    def __init__(
        self,
        question: str,
        answer: float,
        *,
        tolerance: float,
        unit: str = "",
        mistakes: Mapping[float, str] | None = None,
        hint: str = "",
        solution: str = "",
    ) -> None:
        self.answer, self.mistakes = number("answer", answer), dict(mistakes or {})
        self._tolerance, self._explanation = number("tolerance", tolerance, at_least=0), solution
        # Judged on Enter or on leaving the box. The box's own "submit" message can overtake the
        # last digits on a slow connection.
        self._entry = ipw.Text(description="Your answer", continuous_update=False)
        self._entry.observe(lambda _: self._submitted(), "value")
        submit = button("Check", self._submitted).add_class("gw-primary")
        actions = [self._entry, *([ipw.Label(unit)] if unit else []), submit]
        super().__init__("Exercise", question, [], actions, hint, solution)
        self._unit = unit
        PAGE.add(self)

    def check(self, value: float) -> bool:
        """Answer on the reader's behalf."""

        def near(target: float) -> bool:
            return bool(abs(value - target) <= self._tolerance * (1 + 1e-9))

        if near(self.answer):
            self._judge(True, self._explanation)
        else:
            known = (text for mistake, text in self.mistakes.items() if near(mistake))
            self._judge(
                False, next(known, f"That is too {'high' if value > self.answer else 'low'}.")
            )
        return near(self.answer)

    def _submitted(self) -> None:
        numbers, unit = readings(self._entry.value)
        units = {_plain_unit(self._unit), "", "%"}
        if not numbers:
            self._withdraw()
            self._say("Type just a number, such as 12.5.")
        elif self._unit and _plain_unit(unit) not in units:
            self._withdraw()
            self._say(f"Give the answer in {self._unit}.")
        else:
            # 1,200 is a thousand and more to some readers, and just over one to others.
            value = max(numbers, key=lambda each: _likeness(each, self.answer))
            if not self.check(value) and len(numbers) > 1:
                self._verdict.value += span(f"It was read as {figure(value, 7)}.", "gw-hint")

    def _work(self) -> dict[str, Any]:
        return super()._work() | {"typed": self._entry.value}

    def _restore(self, settings: dict[str, Any]) -> None:
        super()._restore(settings)
        self._entry.value = settings["typed"]


class Goal(Exercise):
    """Something to achieve on a widget, which is shown below the question and judged live.

    Parameters
    ----------
    reached
        Takes the widget, and says whether the goal is met.
    feedback
        Takes the widget, and says where the reader stands.
    solve
        Takes the widget in its opening state, and brings it to the goal. Solution runs it.
    """

    def __init__(
        self,
        question: str,
        widget: Any,
        reached: Callable[[Any], bool],
        *,
        feedback: Callable[[Any], str] = lambda widget: "",
        solve: Callable[[Any], object] | None = None,
        hint: str = "",
        solution: str = "",
    ) -> None:
        self.widget, self._reached, self._feedback, self._steps = widget, reached, feedback, solve
        super().__init__("Goal", question, [], [], hint, solution)
        self.children = (self._card, widget)
        self._assess()  # unguarded, so that a slip in the author's functions shows at once
        widget.observe(self._reassess)
        if isinstance(widget, Kept):
            PAGE.place(widget, question)
        PAGE.add(self)

    def solve(self) -> None:
        """Bring the widget to the goal, if the author said how."""
        if self._steps is not None:
            if hasattr(self.widget, "reset"):
                self.widget.reset()
            self._steps(self.widget)

    def _solve(self) -> None:
        super()._solve()
        self.solve()

    def _assess(self) -> None:
        self._judge(bool(self._reached(self.widget)), self._feedback(self.widget))

    def _reassess(self, change: Any) -> None:
        if is_closing(change):  # perhaps as Python exits
            return
        try:
            self._assess()
        except (AttributeError, IndexError):  # a result is None, or a well has been removed
            self._judge(False, "There is no result to judge. Reset starts again.")

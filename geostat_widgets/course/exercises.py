"""Exercises that answer back: a choice, a prediction, a number, and a goal on a live widget."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import ipywidgets as ipw
import traitlets

from ..compute.arguments import number, one_of
from ..compute.labels import span
from ..widgets.parts.frontend import is_closing, with_classes
from ..widgets.parts.layout import box, html, row, style_sheet

STYLE = Path(__file__).with_name("style.css")


def button(label: str, action: Callable[[], None]) -> ipw.Button:
    made = ipw.Button(description=label, tooltip=label)
    made.on_click(lambda _: action())
    return made


class Exercise(ipw.VBox):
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
        self.question = question
        self._verdict, self._help = html(css_class="gw-verdict"), html()
        if hint:
            actions = [*actions, button("Hint", lambda: self._offer(f"Hint. {hint}"))]
        if solution:
            actions = [*actions, button("Solution", lambda: self._solve(solution))]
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
        word, tint = ("Right.", "gw-right") if correct else ("Not yet.", "gw-warning")
        self._say(f"{word} {feedback}", tint)

    def _say(self, text: str, tint: str = "gw-note") -> None:
        self._verdict.value = span(text.strip(), f"gw-notice {tint}")

    def _offer(self, text: str) -> None:
        self._help.value = span(text, "gw-notice gw-note")

    def _solve(self, solution: str) -> None:
        self._offer(f"Solution. {solution}")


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


class Prediction(Choice):
    """A Choice that the reader commits to, then tries on a figure, and only then has checked."""

    _heading = "Predict"

    def __init__(self, question: str, options: Mapping[str, str], answer: str) -> None:
        super().__init__(question, options, answer)
        self._submit.description = self._submit.tooltip = "Commit"

    def _submitted(self) -> None:
        if self._options.value is None or self._submit.description == "Check":
            super()._submitted()
        else:
            self._submit.description = self._submit.tooltip = "Check"
            self._say("Noted. Try it on the figure below, then come back and check.")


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
        text = self._entry.value.replace(",", ".").replace("−", "-").replace(" ", "").rstrip("%")
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if math.isfinite(value):
            self.check(value)
        else:
            self._say("Type just a number, such as 12.5, with no thousands separator.")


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

    def solve(self) -> None:
        """Bring the widget to the goal, if the author said how."""
        if self._steps is not None:
            if hasattr(self.widget, "reset"):
                self.widget.reset()
            self._steps(self.widget)

    def _solve(self, solution: str) -> None:
        super()._solve(solution)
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

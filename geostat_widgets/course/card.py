"""The frame around an exercise: its question, the verdict, a hint and a solution."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as ipw
import traitlets

from ..compute.labels import span
from ..widgets.parts.frontend import with_classes
from ..widgets.parts.layout import box, html, row
from ..widgets.parts.theme import style_sheet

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

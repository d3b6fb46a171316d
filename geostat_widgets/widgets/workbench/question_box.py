"""The box in which a question about a file is put to the reader."""

from collections.abc import Callable
from functools import partial

import ipywidgets as ipw

from ...compute.labels import span
from ..parts.controls import Controls
from ..parts.layout import box, html, row, set_shown
from .loading import Loading
from .questions import Question
from .wording import for_the_page


class QuestionBox:
    def __init__(self, bench: Loading) -> None:
        self._bench, self.box = bench, box("gw-question-box")
        self._asked: Question | None = None

    def draw(self) -> None:
        question = self._bench._question
        set_shown(self.box, question is not None)
        if question is not None and question is not self._asked:
            self.box.children = (html(span(for_the_page(question.text))), *self._form(question))
        self._asked = question

    def _form(self, question: Question) -> list[ipw.Widget]:
        bench, make = self._bench, Controls(self._bench._act)
        fields = [
            ipw.FloatText(value, description=label).add_class("gw-number").add_class("gw-wide")
            for label, value in question.fields.items()
        ]

        def give(answer: Callable[..., None]) -> None:
            bench._asking(answer, *(field.value for field in fields))

        buttons = [make.button(label, partial(give, a)) for label, a in question.answers.items()]
        refusal = make.button(question.refusal, partial(setattr, bench, "_question", None))
        return [*([row(*fields)] if fields else []), row(*buttons, refusal)]

"""The shell of an app around a study: its steps, uploads, Undo, saving and the busy sign."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

import ipywidgets as ipw
import traitlets

from ...compute.labels import span
from ...io.files import File
from ...workflows.history import History
from ...workflows.state import Setting, noticing, unchecked, validated
from ...workflows.study import Question, Study, Task
from ...workflows.typed import typed_number
from .controls import Background, Controls, Download, Read, Upload
from .dashboard import Dashboard, widgets_within
from .layout import Panel, box, html, row, set_shown

S = TypeVar("S", bound=Study)
T = TypeVar("T")


class Forwarded(Setting[T]):
    """A trait of an app whose value is checked and held by the app's study."""

    def __init__(self) -> None:
        super().__init__(unchecked, optional=True)

    def get(self, obj: Any, cls: Any = None) -> T:
        return getattr(obj._study, str(self.name))

    def set(self, obj: Any, value: T) -> None:
        name = str(self.name)
        setattr(obj._study, name, validated(obj, name, value))


def forwarded_result(of_study: Any) -> Any:
    """A property of an app that is the study's property of the same name, with its docstring."""
    setter = of_study.fset and (lambda app, value: of_study.fset(app._study, value))
    return property(lambda app: of_study.fget(app._study), setter, doc=of_study.__doc__)


class ProjectFile(NamedTuple):
    """How an app's study is opened from a file, and saved as one."""

    open: Callable[[File], None]
    save: Callable[[], File]
    draft: Callable[[], dict[str, Any]] | None = None


class Step(Generic[S]):
    """Rows of controls over some panels. It is built when first visited, and drawn while in view.

    `act` runs a callback on the reader's behalf, `setter` ties a control to a setting, and `job`
    runs the study's long tasks.
    """

    def __init__(self, app: "App[S]") -> None:
        self.app, self.study = app, app._study
        self.act, self.setter, self.job = app._act, app._setter, app._job
        self.make, self.box = Controls(self.act), box("gw-step")
        self.panels: Sequence[Panel] = []

    def arrange(self, *rows: ipw.Widget, panels: Sequence[Panel]) -> None:
        self.panels = panels
        self.box.children = (*rows, box("gw-panels", *(panel.box for panel in panels)))

    def starter(self, label: str, task: Callable[[], Task], needed: Read = lambda: True) -> Any:
        """A button that starts a long task of the study."""
        job = self.job
        button = self.make.button(
            label, lambda: job.start(*task()), enabled=lambda: not job.running and needed()
        )
        return button.add_class("gw-primary")

    def draw(self) -> None:
        for panel in self.panels:
            panel.draw()

    def leave(self) -> None:
        """Stop whatever should not go on out of sight."""


class App(Dashboard, Generic[S]):
    """A study in steps. A subclass forwards the study's public settings, `step` among them."""

    _step_kinds: ClassVar[Mapping[str, type[Step]]]
    _is_slow = True

    step: Forwarded[str] = Forwarded()

    def __init__(self, css_class: str, study: S) -> None:
        self._study = study
        super().__init__(css_class)
        self._results, self._job = study.results, Background(self._act)

    def reset(self) -> None:
        """Return to the state in which the widget opened. The Undo button takes that back."""
        with self._one_drawing():
            self._study.change(**self._opening_study)

    def _open(self, *tools: ipw.Widget, project: ProjectFile | None = None) -> None:
        """Put the app together. `tools` go in the toolbar, after the steps' buttons."""
        make, study = self._controls, self._study
        labels = {f"{k} {name.capitalize()}": name for k, name in enumerate(self._step_kinds, 1)}
        stepper = make.choice("", labels, *self._setter("step"), buttons=True)
        bar = [stepper.add_class("gw-stepper"), *tools]
        if project:
            bar.append(Upload(self._act, "Open project", project.open))
            bar.append(Download(self._act, "Save project", project.save))
        study.reconcile()
        history = self._history = History(study)
        bar.append(make.button("Undo", history.undo, enabled=lambda: history.past))
        bar.append(make.button("Redo", history.redo, enabled=lambda: history.future))
        study.observe(self._forward)
        self._opening_study = study.snapshot()
        self._assemble([Steps], None, lambda _: (bar, []))

    @property
    def _steps(self) -> "Steps":
        (steps,) = self._panels
        assert isinstance(steps, Steps)
        return steps

    def _obstacle(self) -> str:
        """Why the chosen step cannot be shown yet, if it cannot."""
        return ""

    def _forward(self, change: Any) -> None:
        if change.name in self._settings:
            self.notify_change(traitlets.Bunch(change, owner=self))
        else:
            self._setting_changed(change)

    def _change(self, **settings: Any) -> None:
        with self._one_drawing():
            self._study.change(**settings)

    def _publish(self) -> None:
        self._waiting += 1
        self._study.reconcile()
        self._waiting -= 1
        self._history.record()
        self._feedback += self._study.remarks
        self._study.remarks.clear()


class Steps(Panel):
    """The app's chosen step, under any question about a file."""

    name = "steps"

    def __init__(self, app: App) -> None:
        css = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
        self._app, self._question, self._obstacle = app, QuestionBox(app), html()
        style = ipw.HTML(f"<style>{css}</style>", layout={"display": "none"})
        self._above = style, self._question.box, self._obstacle
        self.built: dict[str, Step] = {}
        self.box = box("gw-steps", *self._above)

    @property
    def panels(self) -> list[Panel]:
        return [panel for step in self.built.values() for panel in step.panels]

    def draw(self) -> None:
        app, obstacle = self._app, self._app._obstacle()
        chosen = None if obstacle else app.step
        self._question.draw()
        self._obstacle.value = obstacle and span(obstacle, "gw-notice")
        set_shown(self._obstacle, bool(obstacle))
        if chosen is not None:
            if chosen not in self.built:
                self.built[chosen] = app._step_kinds[chosen](app)
            with noticing() as notices:  # a refusal must leave the controls that can mend it
                self.built[chosen].draw()
            app._results.notices += notices
            self.built[chosen].make.draw()
        for name, step in self.built.items():
            set_shown(step.box, name == chosen)
            if name != chosen:
                step.leave()
        # A new step goes in once it is drawn, as bqplot can miss changes while it first renders.
        self.box.children = (*self._above, *(step.box for step in self.built.values()))

    def forget(self) -> None:
        """Close the steps, so that each is built afresh."""
        parts = widgets_within([step.box for step in self.built.values()], {})
        self.box.children, self.built = self._above, {}
        for part in parts.values():
            part.close()


class QuestionBox:
    """Puts the study's question to the reader, with a box for each number that it needs."""

    def __init__(self, app: App) -> None:
        self._study, self._make, self._wording = app._study, Controls(app._act), app._wording
        self._asked: Question | None = None
        self.box = box("gw-question-box")

    def draw(self) -> None:
        question = self._study.question
        set_shown(self.box, question is not None)
        if question is not None and question is not self._asked:
            text = html(span(question.text.worded(self._wording)))
            self.box.children = (text, *self._form(question))
        self._asked = question

    def _form(self, question: Question) -> list[ipw.Widget]:
        fields = [
            ipw.Text("" if value is None else f"{value:.10g}", description=label)
            for label, value in question.fields.items()
        ]

        def give(label: str) -> None:
            asked = [] if label == question.refusal else fields
            self._study.answer(label, *(typed_number(box.description, box.value) for box in asked))

        labels = (*question.answers, question.refusal)
        buttons = [self._make.button(label, partial(give, label)) for label in labels]
        return [*([box("gw-row gw-answer-fields", *fields)] if fields else []), row(*buttons)]

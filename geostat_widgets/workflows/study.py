"""What every study has: settings, kept results, long tasks and questions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType
from typing import Any, Generic, NamedTuple, TypeVar

import traitlets

from ..compute.notices import InputError, Kind, Notice, as_notice, refusal
from ..io.files import Ambiguous
from .state import Results, Setting, set_together

T = TypeVar("T")

APPS = {"workbench": "the Workbench", "reservoir": "the Reservoir app"}
UNDECIDED = Kind("error", "{question}", "In Python, read the file first, and pass on the result.")


class Task(NamedTuple):
    """Long work, which may be done in another thread, and what then keeps its result."""

    work: Callable[..., Any]
    keep: Callable[[Any], None]

    def run(self) -> None:
        self.keep(self.work())


@dataclass(eq=False)
class Outcome(Generic[T]):
    """The result of a task, with the inputs that it was made from."""

    result: T
    inputs: Any


class Question(NamedTuple):
    """What the reader is asked when a file could mean several things.

    Each answer is a button, and is called with the numbers in the `fields`. A field that starts as
    None is empty, and must be filled in.
    """

    text: Notice
    answers: Mapping[str, Callable[..., None]]
    fields: Mapping[str, float | None] = MappingProxyType({})
    refusal: str = "Cancel"  # the button that leaves things as they are


class Undecided(InputError):
    """A file cannot be taken in until its `question` is answered."""

    def __init__(self, question: Question) -> None:
        super().__init__(UNDECIDED(question=question.text))
        self.question = question


def question_about(ambiguity: Ambiguous, read: Callable[..., None]) -> Question:
    """Each answer reads the file again, with the option that settles it."""
    choices = ambiguity.choices.items()
    answers = {label: partial(read, **{ambiguity.option: value}) for label, value in choices}
    return Question(as_notice(ambiguity), answers)


def project_of(kind: str, saved: dict[str, Any], name: str) -> dict[str, Any]:
    """What a project holds, if it is that app's. Before version 3 only the Workbench saved any."""
    found = str(saved.get("kind", "workbench"))
    if found != kind:
        raise refusal(
            "{file} is a project of {app}.",
            "Open it there.",
            file=name or "That",
            app=APPS.get(found, "another app"),
        )
    return saved


class Study(traitlets.HasTraits):
    """A whole piece of work, which needs no widget. Its state is its `Setting`s.

    Its results are properties that are worked out when asked for, and kept in `results`. One whose
    inputs are refused is None, and `results.notices` says why.

    A setting that is tagged `view=True` says only what the reader is looking at, so a change to it
    is no edit.
    """

    def __init__(self) -> None:
        super().__init__()
        self.results = Results()
        self.remarks: list[Notice] = []  # on what a change did, until they have been shown
        self.questions: list[Question] = []  # in the order in which they are put
        self.observe(lambda _: self.results.notices.clear())

    @property
    def title(self) -> str:
        """A few words by which the reader will know this work among others."""
        return ""

    def snapshot(self) -> dict[str, Any]:
        names = (name for name, kind in self.traits().items() if isinstance(kind, Setting))
        return {name: getattr(self, name) for name in names}

    def change(self, **settings: Any) -> None:
        """Set several settings together, or none if one is refused."""
        set_together(self, settings)

    def reconcile(self) -> None:
        """Drop whatever a change of one setting has made untrue of another."""

    def remaking(self) -> Task | None:
        """The next task that brings back, from its seed, a result that a project left out."""
        return None

    def remake(self) -> None:
        """Bring all such results back now."""
        while task := self.remaking():
            task.run()

    def abandon(self) -> None:
        """Stop waiting for such results."""

    @property
    def question(self) -> Question | None:
        return self.questions[0] if self.questions else None

    def ask(self, question: Question) -> None:
        """Put a question to the reader, after those that are waiting."""
        self.questions.append(question)

    def asking(self, action: Callable[..., None], *arguments: Any) -> None:
        """Do something for a reader who can be asked, so that a question is kept and not raised."""
        try:
            action(*arguments)
        except Undecided as undecided:
            self.ask(undecided.question)

    def answer(self, label: str, *numbers: float) -> None:
        """Answer the first question. It stands if that fails, and any that follows comes next."""
        first, *later = self.questions
        self.questions = []
        try:
            if label != first.refusal:
                self.asking(first.answers[label], *numbers)
        except Exception:
            self.questions = [first]
            raise
        finally:
            self.questions += later

"""What every study has: settings, kept results, changes that can be undone, and questions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType
from typing import Any, Generic, NamedTuple, TypeVar

import traitlets

from ..compute.notices import InputError, Kind, Notice, as_notice
from ..io.files import Ambiguous
from .state import Results, Setting, set_together

T = TypeVar("T")

MAX_UNDO = 5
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

    Each answer is a button, and is called with the numbers in the `fields`.
    """

    text: Notice
    answers: Mapping[str, Callable[..., None]]
    fields: Mapping[str, float] = MappingProxyType({})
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


class Study(traitlets.HasTraits):
    """A whole piece of work, which needs no widget. Its state is its `Setting`s.

    Its results are properties that are worked out when asked for, and kept in `results`. One whose
    inputs are refused is None, and `results.notices` says why.
    """

    def __init__(self) -> None:
        super().__init__()
        self.results = Results()
        self.remarks: list[Notice] = []  # on what a change did, until they have been shown
        self.question: Question | None = None
        self.history: list[dict[str, Any]] = []
        self.observe(lambda _: self.results.notices.clear())

    def snapshot(self) -> dict[str, Any]:
        names = (name for name, kind in self.traits().items() if isinstance(kind, Setting))
        return {name: getattr(self, name) for name in names}

    def change(self, **settings: Any) -> None:
        """Set several settings together, or none if one is refused."""
        set_together(self, settings)

    def replace(self, **settings: Any) -> None:
        """A large change, which `undo` takes back. It settles any question."""
        before = self.snapshot()
        self.change(**settings)
        self.question = None
        if undone := self.to_undo(before):
            self.history = [*self.history, undone][-MAX_UNDO:]

    def to_undo(self, before: dict[str, Any]) -> dict[str, Any]:
        """Only the settings that changed, so that `undo` spares the work that follows."""
        return {name: old for name, old in before.items() if old != getattr(self, name)}

    def undo(self) -> None:
        self.change(**self.history.pop())
        self.question = None

    def reconcile(self) -> None:
        """Drop whatever a change of one setting has made untrue of another."""

    def asking(self, action: Callable[..., None], *arguments: Any) -> None:
        """Do something for a reader who can be asked, so that a question is kept and not raised."""
        try:
            action(*arguments)
        except Undecided as undecided:
            self.question = undecided.question

"""What the reader is asked when a file could mean several things."""

from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from ...compute.notices import InputError
from ...io.files import Ambiguous


class Question(NamedTuple):
    """Each answer is a button, and is called with the numbers in the `fields`."""

    text: str
    answers: Mapping[str, Callable[..., None]]
    fields: Mapping[str, float] = MappingProxyType({})
    refusal: str = "Cancel"  # the button that leaves things as they are


class Undecided(InputError):
    def __init__(self, question: Question) -> None:
        super().__init__(f"{question.text} In Python, read the file first, and pass on the result.")
        self.question = question


def about(doubt: Ambiguous, read: Callable[..., None]) -> Question:
    choices = doubt.choices.items()
    return Question(str(doubt), {label: partial(read, **{doubt.option: v}) for label, v in choices})

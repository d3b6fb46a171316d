"""Errors, warnings and notes as data: each has a kind, its figures and a remedy.

Code decides by a notice's `kind` and `figures`, and never by its words. A page that has a button
where Python has an argument gives that kind another wording.
"""

from __future__ import annotations

import inspect
import string
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any, Literal, Self

Severity = Literal["error", "warning", "note"]
SEVERITIES = ("error", "warning", "note")  # the most serious first

_kept: ContextVar[list[Notice] | None] = ContextVar("kept", default=None)


@dataclass(frozen=True)
class Kind:
    """What was found and what to do about it, as templates. Call it with the figures.

    The templates are those of `str.format`, in which ``{rows:# row}`` also gives "1 row" or
    "2 rows". Whatever a user wrote or named is a figure, and is never part of a template.
    """

    severity: Severity
    finding: str
    remedy: str = ""

    def __call__(self, **figures: Any) -> Notice:
        return Notice(self, figures)

    def advising(self, remedy: str) -> Kind:
        """The same finding with another remedy."""
        return replace(self, remedy=remedy)


Wording = Mapping[Kind, Kind]  # how a page puts the kinds that it words differently
PYTHON: Wording = MappingProxyType({})


class Notice(str):
    """One error, warning or note. It is also its own wording for Python, so `notes` are text.

    `subjects` say what it concerns, such as a file or a well, from the widest to the narrowest.
    """

    kind: Kind
    figures: dict[str, Any]
    subjects: tuple[str, ...]

    def __new__(cls, kind: Kind, figures: dict[str, Any], subjects: tuple[str, ...] = ()) -> Self:
        notice = super().__new__(cls, _joined(_sentences(kind, figures, subjects, PYTHON)))
        notice.kind, notice.figures, notice.subjects = kind, figures, subjects
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        return Notice, (self.kind, self.figures, self.subjects)

    def __deepcopy__(self, memo: Any) -> Self:
        return self  # pandas copies a table's notes at every operation

    @property
    def severity(self) -> Severity:
        return self.kind.severity

    def about(self, subject: str) -> Notice:
        """The same notice, after "subject: ". An empty subject adds nothing."""
        return Notice(self.kind, self.figures, (subject, *self.subjects)) if subject else self

    def sentences(self, wording: Wording = PYTHON) -> tuple[str, str]:
        """The finding and the remedy."""
        return _sentences(self.kind, self.figures, self.subjects, wording)

    def worded(self, wording: Wording) -> str:
        return _joined(self.sentences(wording))


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""


class GeostatWarning(UserWarning):
    """A result was computed, but there is a reason to doubt it."""


def note(finding: str, remedy: str = "", /, **figures: Any) -> Notice:
    """What was assumed or left out. A kind that other code must recognise is a named `Kind`."""
    return Notice(Kind("note", finding, remedy), figures)


def doubt(finding: str, remedy: str = "", /, **figures: Any) -> Notice:
    """A warning that has not been raised."""
    return Notice(Kind("warning", finding, remedy), figures)


def refusal(finding: str, remedy: str = "", /, **figures: Any) -> InputError:
    """An error to raise."""
    return InputError(Notice(Kind("error", finding, remedy), figures))


def warn(finding: str, remedy: str = "", /, **figures: Any) -> Notice:
    """Raise a notice, or the `doubt` of these arguments, as a warning at the caller's own line."""
    notice = finding if isinstance(finding, Notice) else doubt(finding, remedy, **figures)
    if (kept := _kept.get()) is not None:
        kept.append(notice)
        return notice
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("geostat_widgets."):
        level, frame = level + 1, frame.f_back
    warnings.warn(GeostatWarning(notice), stacklevel=level)
    return notice


@contextmanager
def keeping_doubts() -> Iterator[list[Notice]]:
    """Collect this thread's warnings unsaid. `warnings.catch_warnings` would take all threads'."""
    kept: list[Notice] = []
    outer = _kept.set(kept)
    try:
        yield kept
    finally:
        _kept.reset(outer)


def as_notice(given: str | Exception, severity: Severity = "note") -> Notice:
    """The notice in an error or a warning. Plain text, as from a saved file, is its own kind."""
    if isinstance(given, Exception):
        severity = "warning" if isinstance(given, Warning) else "error"
        given = next((each for each in given.args if isinstance(each, Notice)), str(given))
    return given if isinstance(given, Notice) else Notice(Kind(severity, given), {})


def of_kind(given: str | Exception, *kinds: Kind) -> bool:
    return as_notice(given).kind in kinds


def grouped(notices: Iterable[str], wording: Wording = PYTHON) -> list[tuple[Severity, str]]:
    """A paragraph for each kind, the most serious first. A remedy that they share is said once."""
    groups: dict[Kind, list[tuple[str, str]]] = {}
    for notice in map(as_notice, dict.fromkeys(notices)):
        groups.setdefault(notice.kind, []).append(notice.sentences(wording))
    paragraphs = []
    for kind in sorted(groups, key=lambda kind: SEVERITIES.index(kind.severity)):
        findings, remedies = zip(*groups[kind], strict=True)
        if len(set(remedies)) == 1:
            parts = [*dict.fromkeys(findings), remedies[0]]
        else:
            parts = [_joined(pair) for pair in groups[kind]]
        paragraphs.append((kind.severity, _joined(parts)))
    return paragraphs


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class _Formatter(string.Formatter):
    def __init__(self, wording: Wording) -> None:
        self._wording = wording

    def format_field(self, value: Any, spec: str) -> str:
        if isinstance(value, Notice):
            return value.worded(self._wording)
        return counted(value, spec[2:]) if spec.startswith("# ") else format(value, spec)


def _sentences(
    kind: Kind, figures: dict[str, Any], subjects: tuple[str, ...], wording: Wording
) -> tuple[str, str]:
    kind, formatter = wording.get(kind, kind), _Formatter(wording)
    finding, remedy = (
        formatter.vformat(template, (), figures) if figures else template
        for template in (kind.finding, kind.remedy)
    )
    return ": ".join([*subjects, finding]), remedy


def _joined(sentences: Iterable[str]) -> str:
    return " ".join(filter(None, sentences))

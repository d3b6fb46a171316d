"""Undo and Redo of a study's edits."""

from typing import Any

from .state import is_same
from .study import Outcome, Study

MAX_UNDO = 100
MAX_OUTCOMES = 3  # of each long task, since one can take hundreds of megabytes


class History:
    """The study's settings after each edit. They are immutable, so they share what is unchanged."""

    def __init__(self, study: Study) -> None:
        self._study, self._views = study, set(study.trait_names(view=True))
        self.clear()

    def clear(self, is_edited: bool = False) -> None:
        """Start from the study as it stands, which may hold the edits of an earlier sitting."""
        self._present, self.is_edited = self._study.snapshot(), is_edited
        self.past: list[dict[str, Any]] = []
        self.future: list[dict[str, Any]] = []

    def record(self) -> None:
        """Take all that has changed since the last call as one edit."""
        before, now = self._present, self._study.snapshot()
        if not all(is_same(before[name], now[name]) for name in now.keys() - self._views):
            self.past, self.future = [*self.past, before][-MAX_UNDO:], []
            self.is_edited = True
            self._drop_old_outcomes()
        self._present = now

    def amend(self) -> None:
        """Take all that has changed since the last call as a part of the last edit."""
        self._present = self._study.snapshot()

    def undo(self) -> None:
        """Go back to just before the last edit, and so to the step in which it was made."""
        self._move(self.past, self.future)

    def redo(self) -> None:
        self._move(self.future, self.past)

    def _drop_old_outcomes(self) -> None:
        for name in self._present:
            recent: set[Outcome] = set()
            for settings in reversed(self.past):
                if isinstance(outcome := settings[name], Outcome) and outcome not in recent:
                    if len(recent) < MAX_OUTCOMES:
                        recent.add(outcome)
                    else:
                        settings[name] = None

    def _move(self, source: list[dict[str, Any]], other: list[dict[str, Any]]) -> None:
        left = self._present
        self._study.change(**source[-1])
        source.pop()
        other.append(left)
        self.amend()

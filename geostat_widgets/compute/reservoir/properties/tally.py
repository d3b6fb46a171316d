"""The notices of models that are built in workers: raised afterwards, and counted over many."""

import threading
from collections.abc import Hashable, Iterable
from numbers import Number
from typing import Any

from ...notices import SEVERITIES, Notice, counted, warn


def raise_warnings(notices: Iterable[Notice]) -> list[str]:
    """Raise each warning once, in the caller's thread, and return all the distinct notices."""
    return [warn(each) if each.severity == "warning" else each for each in dict.fromkeys(notices)]


class Tally:
    """Counts the builds that gave each notice. Those that differ only in numbers count as one."""

    def __init__(self, noun: str) -> None:
        self._noun, self._builds, self._lock = noun, 0, threading.Lock()
        self._topics: dict[Hashable, tuple[Any, Notice, int]] = {}

    def add(self, name: Any, notices: Iterable[Notice]) -> None:
        """Count one build. The example of each topic comes from the build with the least name."""
        with self._lock:
            self._builds += 1
            for topic, notice in {_topic(each): each for each in notices}.items():
                first, example, count = self._topics.get(topic, (name, notice, 0))
                self._topics[topic] = *min((first, example), (name, notice)), count + 1

    def notices(self) -> list[Notice]:
        """One example of each topic, the most serious first, saying how many builds had it."""
        total = counted(self._builds, self._noun)
        found = sorted(self._topics.values(), key=lambda entry: _rank(entry[1]))
        return [
            example.about(f"In {count:,} of {total} (first, {first})")
            if count < self._builds or example.severity == "warning"
            else example
            for first, example, count in found
        ]


def _rank(notice: Notice) -> tuple[int, str]:
    return SEVERITIES.index(notice.severity), notice


def _topic(figure: Any) -> Hashable:
    """What is left of a notice, or of one of its figures, without the numbers."""
    if isinstance(figure, Notice):
        figures = frozenset((name, _topic(value)) for name, value in figure.figures.items())
        return figure.kind, figure.subjects, figures
    return None if isinstance(figure, Number) else str(figure)

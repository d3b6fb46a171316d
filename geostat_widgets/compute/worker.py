"""What happens in an executor's worker: a call's set-up is kept from one task to the next."""

import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .notices import Notice, keeping_doubts
from .threads import one_core

Prepare = Callable[[], Callable[[Any], Any]]
IDLE_SECONDS = 10.0  # no executor can tell every worker that a call is over, so set-ups expire

_lock = threading.Lock()
_kept: dict[str, "SetUp"] = {}


class SetUp:
    """The first thread that needs it makes it, while the others wait."""

    def __init__(self, prepare: Prepare) -> None:
        self._prepare, self._lock = prepare, threading.Lock()
        self._made: tuple[Callable[[Any], Any], list[Notice]] | None = None
        self.tasks = 0  # that are running
        self.expiry: threading.Timer | None = None

    def made(self) -> tuple[Callable[[Any], Any], list[Notice]]:
        with self._lock:
            if self._made is None:
                with keeping_doubts() as doubts:
                    self._made = self._prepare(), doubts
            return self._made


def keep(token: str, prepare: Prepare) -> SetUp:
    return _kept.setdefault(token, SetUp(prepare))


def forget(token: str) -> None:
    with _lock:
        if (set_up := _kept.pop(token, None)) and set_up.expiry:
            set_up.expiry.cancel()


def perform(token: str, item: Any, pickled: bytes | None) -> tuple[Any, list[Notice]] | None:
    """The result and the doubts, or None if the set-up is neither here nor sent."""
    if (set_up := _kept.get(token)) is None:
        if pickled is None:
            return None
        set_up = keep(token, lambda: pickle.loads(pickled)())
    with _working(token, set_up), one_core(), keeping_doubts() as doubts:
        work, earlier = set_up.made()
        return work(item), earlier + doubts


@contextmanager
def _working(token: str, set_up: SetUp) -> Iterator[None]:
    with _lock:
        set_up.tasks += 1
        if set_up.expiry:
            set_up.expiry.cancel()
    try:
        yield
    finally:
        with _lock:
            set_up.tasks -= 1
            if not set_up.tasks:
                set_up.expiry = threading.Timer(IDLE_SECONDS, forget, [token])
                set_up.expiry.daemon = True
                set_up.expiry.start()

"""Tasks for the user's own executor or Dask client, which does all the scheduling."""

from __future__ import annotations

import collections
import functools
import itertools
import pickle
import time
import uuid
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from . import worker
from .notices import InputError
from .threads import one_blas_thread

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")
R = TypeVar("R")
AnyExecutor: TypeAlias = "Executor | Client | None"
POLL_SECONDS = 0.03
ASSUMED_WORKERS = 16  # of an executor that does not tell
TASKS_PER_WORKER = 4  # so that a slow worker does not hold up the end
BROKEN = (
    "A worker died, perhaps for want of memory, or because a script that starts processes lacks "
    "`if __name__ == '__main__':`. Start a new executor and call again. Whatever was finished in "
    "a store is kept."
)


class Workers:
    """Any `concurrent.futures` executor or `dask.distributed` client, seen in one way."""

    def __init__(self, given: Any) -> None:
        if isinstance(given, type) or not callable(getattr(given, "submit", None)):
            raise InputError(
                "executor must be a concurrent.futures executor, such as ProcessPoolExecutor(), or "
                f"a dask.distributed Client, not {type(given).__name__}."
            )
        self._client = given if hasattr(given, "get_executor") else None
        self._executor = given.get_executor(pure=False) if self._client else given
        self._count, self._counted_at = getattr(given, "_max_workers", ASSUMED_WORKERS), -1e9

    @property
    def count(self) -> int:
        """How many tasks can run at once. A cluster may grow or shrink."""
        if self._client and time.monotonic() > self._counted_at + 1:
            self._count = max(sum(self._client.nthreads().values()), 1)
            self._counted_at = time.monotonic()
        return int(self._count)

    def share(self, total: int, at_most: int) -> int:
        """How many of some items to put in each task."""
        return max(min(total // (TASKS_PER_WORKER * self.count), at_most), 1)

    def map(
        self,
        prepare: Callable[[], Callable[[T], R]],
        items: Iterable[T],
        watch: Callable[[], None] = lambda: None,
    ) -> Generator[tuple[int, R, list[str]], None, None]:
        """As each item is finished: its position, ``prepare()(item)``, and any doubts raised.

        `prepare` holds the large inputs and does the costly set-up, once in each process. Tasks
        only name it, and it is sent when one comes back from a process that lacks it. So a worker
        may join or be replaced at any time, and threads need no pickling at all.

        `watch` is called often, and may raise to stop the work.
        """
        token = uuid.uuid4().hex
        worker.keep(token, prepare)
        try:
            with one_blas_thread():  # for workers that are threads: only its setter can lift it
                yield from self._gather(token, prepare, items, watch)
        except BrokenExecutor as error:
            raise type(error)(BROKEN) from error
        except Exception as error:
            if type(error).__name__ == "KilledWorker":  # Dask has tried the task on several
                raise BrokenExecutor(BROKEN) from error
            raise
        finally:
            worker.forget(token)

    def _gather(
        self, token: str, prepare: Any, items: Iterable[T], watch: Callable[[], None]
    ) -> Iterator[tuple[int, Any, list[str]]]:
        pickled = functools.cache(lambda: _pickled(prepare))
        waiting, running = enumerate(items), dict[Future[Any], tuple[int, T]]()
        turned_back: collections.deque[tuple[int, T]] = collections.deque()
        depth = 1  # tasks for each worker: until they are set up, more would only be turned back
        try:
            while True:
                watch()
                while turned_back:
                    entry = turned_back.popleft()
                    running[self._submit(token, entry[1], pickled())] = entry
                for entry in itertools.islice(waiting, max(depth * self.count - len(running), 0)):
                    running[self._submit(token, entry[1], None)] = entry
                if not running:
                    return
                done = wait(running, POLL_SECONDS, FIRST_COMPLETED).done
                for future in sorted(done, key=_failed):  # so that a failure loses no result
                    entry, outcome = running.pop(future), future.result()
                    if outcome is None:
                        turned_back.append(entry)
                    else:
                        depth = 2
                        yield entry[0], outcome[0], outcome[1]
        finally:
            for future in running:
                future.cancel()

    def _submit(self, token: str, item: Any, pickled: bytes | None) -> Future[Any]:
        task = functools.partial(worker.perform, token, item, pickled)  # Dask looks inside lists
        if not self._client:
            return self._executor.submit(task)
        with warnings.catch_warnings():
            # Dask advises scattering, but what is scattered is lost with the worker that has it.
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._executor.submit(task)


def _failed(future: Future[Any]) -> bool:
    return future.cancelled() or future.exception() is not None


def _pickled(prepare: Any) -> bytes:
    try:
        return pickle.dumps(prepare, pickle.HIGHEST_PROTOCOL)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"The inputs cannot be sent to another process: {error}. Take that object out of "
            "them, or use a ThreadPoolExecutor."
        ) from error

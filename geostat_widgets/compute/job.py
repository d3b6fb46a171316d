"""Long work in threads, while the caller's thread reports progress and watches for a cancel."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from typing import Any, Self, TypeVar

from .executors import POLL_SECONDS
from .notices import InputError
from .threads import cores

T = TypeVar("T")
R = TypeVar("R")
Progress = bool | Callable[[float], Any] | None


class Job:
    """Counts work in units of one realisation. `total` may grow until the first `advance`."""

    def __init__(self, total: float, progress: Progress, cancel: threading.Event | None) -> None:
        if not (callable(progress) or isinstance(progress, bool | None)):
            raise InputError("progress must be True, or a function that takes the fraction done.")
        if cancel is not None and not hasattr(cancel, "is_set"):
            raise InputError("cancel must be a threading.Event.")
        self.total, self._done, self._told = total, 0.0, -1.0
        self._progress, self._cancel = progress, cancel
        self._lock, self._ended = threading.Lock(), False
        self._pool = ThreadPoolExecutor(cores())
        self._bar: Any = None

    def __enter__(self) -> Self:
        if self._progress is True:
            from tqdm.auto import tqdm  # type: ignore[import-untyped, unused-ignore]

            self._bar = tqdm(total=100, bar_format="Simulating {l_bar}{bar}| {elapsed}<{remaining}")
        return self

    def __exit__(self, *error: object) -> None:
        # The caller does not wait: each worker stops at its next `advance`.
        self._ended = True
        self._pool.shutdown(wait=False, cancel_futures=True)
        if self._bar is not None:
            self._bar.close()

    def advance(self, amount: float = 0.0) -> None:
        """For a worker to call between short pieces of work."""
        if self._ended or (self._cancel is not None and self._cancel.is_set()):
            raise CancelledError("The simulation was cancelled.")
        self.count(amount)

    def count(self, amount: float) -> None:
        """Work that is done, whether or not the job goes on."""
        with self._lock:
            self._done += amount

    def map(self, work: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """`work` on every item, on all the cores. It must not call `map` itself, nor warn."""
        self.advance()
        results: dict[int, R] = {}
        queue = iter(list(enumerate(items)))

        def drain() -> None:
            for position, item in queue:
                self.advance()
                results[position] = work(item)

        waiting = {self._pool.submit(drain) for _ in range(cores())}
        while waiting:
            finished, waiting = wait(waiting, POLL_SECONDS, FIRST_EXCEPTION)
            for future in finished:
                future.result()
            self.watch()
        return [results[position] for position in range(len(results))]

    def run(self, work: Callable[[], R]) -> R:
        """One step that cannot be divided, kept off the thread that watches for a cancel."""
        return self.map(lambda _: work(), [None])[0]

    def watch(self) -> None:
        """For the caller's thread to call while it waits."""
        self.tell(min(self._done / self.total, 0.999))
        self.advance()

    def finish(self) -> None:
        """Stop the workers, and wait until they have."""
        self._ended = True
        self._pool.shutdown(cancel_futures=True)

    def tell(self, fraction: float) -> None:
        if fraction > self._told:
            self._told = fraction
            if self._bar is not None:
                self._bar.update(int(100 * fraction) - self._bar.n)
            elif callable(self._progress):
                self._progress(fraction)


class Inline(Job):
    """A part of a job that is done in one worker. It only passes on the cancel, if it can."""

    def __init__(self, whole: Job | None = None) -> None:
        self.total, self._whole = 1.0, whole

    def advance(self, amount: float = 0.0) -> None:
        if self._whole:
            self._whole.advance()

    def map(self, work: Callable[[T], R], items: Iterable[T]) -> list[R]:
        self.advance()
        return [work(item) for item in items]

"""What every simulator offers: `simulate` and `unconditional`, here, on workers or into a store."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import KW_ONLY
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..arguments import whole
from ..arrays import Floats, Integers
from ..executors import AnyExecutor, Workers
from ..immutable import Immutable, immutable
from ..job import Inline, Job, Progress
from ..notices import InputError, keeping_doubts, warn
from ..spatial.grid import Grid
from ..spatial.samples import Samples, as_samples
from ..statistics.columns import weights_of
from ..statistics.declustering import decluster
from ..variogram.model import Model
from .domain import as_grid, empty, placed, require_memory
from .request import MAX_REALISATIONS, Realise, Request
from .store import Store, StorePath, Writer, fingerprint, located

if TYPE_CHECKING:
    import xarray as xr

TASK_VALUES = 2**19  # enough that a task's overheads do not count, and few enough to lose
SET_UP = -1  # in place of a realisation's number
Begin = Callable[[Job], tuple[Request, Realise]]  # all of a simulation's set-up


@immutable
class Simulator(Immutable):
    """A simulation method. It holds no samples, so one serves any."""

    _: KW_ONLY
    decluster: bool = True

    def simulate(
        self,
        samples: Samples,
        column: str,
        grid: Grid | xr.DataArray,
        n: int = 1,
        seed: int = 0,
        *,
        start: int = 0,
        weights: Any = None,
        mask: Any = None,
        executor: AnyExecutor = None,
        store: StorePath | None = None,
        progress: Progress = None,
        cancel: threading.Event | None = None,
    ) -> xr.DataArray:
        """Realisations of a column, in which every cell with a sample keeps its value.

        Parameters
        ----------
        grid
            A Grid, or a DataArray whose cells to use.
        n, seed, start
            Make the `n` realisations numbered from `start`. Each depends only on the seed and on
            its number, so ``start=k`` rebuilds realisation k.
        weights
            For the data's distribution: a column's name, or a number for each row. By default,
            those of cell declustering.
        mask
            A grid of True and False. Cells where it is False are NaN.
        executor
            A `concurrent.futures` executor or a `dask.distributed` client, to share the work.
        store
            The path or URL of a Zarr store to write to. The result is then read from it lazily.
            The same call resumes an interrupted run, and a larger `n` adds to it.
        progress
            True for a bar, or a function to call, in this thread, with the fraction done.
        cancel
            Once this event is set, the call raises `concurrent.futures.CancelledError`.

        Returns
        -------
        xarray.DataArray
            With dimensions (realisation, [z], y, x). ``attrs["notes"]`` holds the warnings.
        """
        order = Order(self, as_samples(samples), column, grid, n, seed, start, mask, weights)
        return order.fulfil(executor, store, progress, cancel)

    def unconditional(
        self,
        grid: Grid | xr.DataArray,
        n: int = 1,
        seed: int = 0,
        *,
        start: int = 0,
        mask: Any = None,
        executor: AnyExecutor = None,
        store: StorePath | None = None,
        progress: Progress = None,
        cancel: threading.Event | None = None,
    ) -> xr.DataArray:
        """Realisations of the model alone. The arguments are those of `simulate`."""
        order = Order(self, None, None, grid, n, seed, start, mask, None)
        return order.fulfil(executor, store, progress, cancel)

    def _request(
        self,
        samples: Samples | None,
        column: Any,
        grid: Grid,
        seed: int,
        numbers: range,
        job: Job,
        mask: Any = None,
        weights: Any = None,
    ) -> Request:
        seed = whole("seed", seed, at_least=0)
        self._require_room(math.prod(grid.counts), grid.ndim)
        if samples is None:
            return Request(empty(grid, mask), seed, numbers, job)
        rows, values = self._measured(samples, column)
        setting = placed(grid, mask, samples, rows, self._models)
        self._require_room(setting.box.size, grid.ndim)
        weigh = self._weigher(samples, column, rows, weights, job)
        return Request(setting, seed, numbers, job, column, values, weigh)

    def _weigher(
        self, samples: Samples, column: str, rows: Integers, given: Any, job: Job
    ) -> Callable[[], Floats]:
        if given is None and self.decluster:
            return lambda: job.run(lambda: self._declustered(samples, column)[rows])
        needed = np.isin(np.arange(len(samples)), rows)
        weights = weights_of(samples.frame, given, needed)[rows]
        return lambda: weights

    def _declustered(self, samples: Samples, column: str) -> Floats:
        return decluster(samples, column).weights.to_numpy()

    def _measured(self, samples: Samples, column: str) -> tuple[Integers, Floats]:
        return samples._measured(column)

    def _check_switches(self, *names: str) -> None:
        for name in ("decluster", *names):
            if not isinstance(value := getattr(self, name), bool | np.bool_):
                raise InputError(f"{name} must be True or False, not {value!r}.")
            self._store(**{name: bool(value)})

    def _arguments(self) -> dict[str, Any]:
        return dict(sorted(super()._arguments().items(), key=lambda item: item[0] == "decluster"))

    @property
    def _models(self) -> list[Model]:
        raise NotImplementedError

    def _require_room(self, cells: int, ndim: int) -> None:
        raise NotImplementedError

    def _prepare(self, request: Request) -> Realise:
        raise NotImplementedError


class Order:
    """Without samples, it is for unconditional realisations."""

    def __init__(
        self,
        method: Simulator,
        samples: Samples | None,
        column: str | None,
        grid: Any,
        n: int,
        seed: int,
        start: int,
        mask: Any,
        weights: Any,
    ) -> None:
        self.method, self.samples, self.column, self.grid = method, samples, column, as_grid(grid)
        n = whole("n", n, at_most=MAX_REALISATIONS)
        start = whole("start", start, at_least=0, at_most=1e15)
        self.numbers, self.seed = range(start, start + n), seed
        self.mask, self.weights = mask, weights

    def fulfil(
        self,
        executor: AnyExecutor,
        store: StorePath | None,
        progress: Progress,
        cancel: threading.Event | None,
    ) -> xr.DataArray:
        workers = None if executor is None else Workers(executor)
        place = None if store is None else located(store)
        n, cells = len(self.numbers), math.prod(self.grid.counts)
        if place is None:
            require_memory(
                8 * n * cells,
                f"{n:,} × {cells:,} simulated values",
                "Use larger cells, give store=, or make a few at a time with n= and start=.",
            )
        with Job(n, progress, cancel) as job:
            if workers or place:
                fields = self._delivery(job, place).run(self._begin, workers)
            else:
                request, realise = self._begin(job)
                fields = request.collect(realise)
            job.tell(1.0)
        return fields

    def _delivery(self, job: Job, place: str | None) -> Delivery:
        with keeping_doubts():  # they are raised again where the realisations are made
            request = self._request(job)
        if place is None:
            return Delivery(request, None)
        inputs = fingerprint(self.method, request, weighted=self.weights is not None)
        return Delivery(request, Store(place, request, inputs))

    def _request(self, job: Job) -> Request:
        where = self.samples, self.column, self.grid
        return self.method._request(*where, self.seed, self.numbers, job, self.mask, self.weights)

    def _begin(self, job: Job) -> tuple[Request, Realise]:
        request = self._request(job)
        with request.setting.warning():
            return request, self.method._prepare(request)


class Batch(NamedTuple):
    numbers: Sequence[int]
    values: Floats | None  # unless they are in the store
    attrs: dict[str, Any]
    doubts: list[tuple[str, int]]  # each with the realisation that raised it


class Maker:
    """Makes any realisations of one call, wherever it is set up."""

    def __init__(self, begin: Begin, writer: Writer | None, job: Job | None = None) -> None:
        with keeping_doubts() as self._doubts:
            self._request, self._realise = begin(job or Inline())
        self._writer = writer

    def __call__(self, numbers: Sequence[int]) -> Batch:
        request = self._request
        doubts: list[tuple[str, int]] = [(text, SET_UP) for text in self._doubts]
        values = np.empty((1 if self._writer else len(numbers), *request.shape))
        for row, k in enumerate(numbers):
            field = values[0 if self._writer else row]
            doubts += [(text, k) for text in request.fill(field, self._realise, k)]
            if self._writer:
                self._writer.write(k, field)
        return Batch(numbers, None if self._writer else values, request.described(), doubts)


class Delivery:
    """Takes in batches in any order, and gives what one process would have given."""

    def __init__(self, request: Request, store: Store | None) -> None:
        self._request, self._store, self._lock = request, store, threading.Lock()
        self._values = np.empty((0 if store else len(request.numbers), *request.shape))
        self._attrs: dict[str, Any] = {}
        self._doubts = store.doubts if store else {}  # the first realisation to raise each
        self._told: set[str] = set()

    def run(self, begin: Begin, workers: Workers | None) -> xr.DataArray:
        request, store, job = self._request, self._store, self._request.job
        numbers: Sequence[int] = store.unfinished() if store else request.numbers
        writer = store.writer if store else None
        job.count(len(request.numbers) - len(numbers))
        if numbers and workers:
            size = workers.share(len(numbers), TASK_VALUES // math.prod(request.shape))
            tasks = (numbers[first : first + size] for first in range(0, len(numbers), size))
            with closing(workers.map(partial(Maker, begin, writer), tasks, job.watch)) as batches:
                for _, batch, _ in batches:
                    self._take(batch)
                    self._tell()
                    job.count(len(batch.numbers))
        elif numbers:
            make = Maker(begin, writer, job)
            try:
                job.map(lambda k: self._take(make([k])), numbers)
            finally:
                job.finish()  # so that nothing writes to the store once the call is over
        self._tell()
        return store.fields() if store else request.labelled(self._values, self._attrs)

    def _take(self, batch: Batch) -> None:
        with self._lock:
            doubts = dict(self._doubts)
            for text, k in batch.doubts:
                doubts[text] = min(k, doubts.get(text, k))
            if doubts != self._doubts or not self._attrs:
                self._doubts = dict(sorted(doubts.items(), key=lambda item: item[1]))
                notes = list(dict.fromkeys([*batch.attrs["notes"], *self._doubts]))
                self._attrs = batch.attrs | {"notes": notes}
                if self._store:
                    self._store.describe(self._attrs, self._doubts)
            if self._store:
                self._store.mark(batch.numbers)
            else:
                self._values[np.subtract(batch.numbers, self._request.numbers.start)] = batch.values

    def _tell(self) -> None:
        for text in self._doubts:
            if text not in self._told:
                self._told.add(text)
                warn(text)

"""Realisations drawn in batches, on an executor's workers or into a store.

The result and its warnings are those that one process would have given in memory.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..executors import Workers
from ..job import Inline, Job
from ..notices import Notice, keeping_doubts, warn
from .request import Request, Sampler
from .store import Store, StoreWriter

if TYPE_CHECKING:
    import xarray as xr

TASK_VALUES = 2**19  # enough that a task's overheads do not count, and few enough to lose
SET_UP = -1  # in place of a realisation's number


class Batch(NamedTuple):
    numbers: Sequence[int]
    values: Floats | None  # unless they are in the store
    attrs: dict[str, Any]
    doubts: list[tuple[Notice, int]]  # each with the realisation that raised it


class BatchSampler:
    """Draws any batch of one call's realisations. Each worker sets up its own."""

    def __init__(
        self,
        request_for: Callable[[Job], Request],
        sampler_for: Callable[[Request], Sampler],
        writer: StoreWriter | None,
        job: Job | None = None,
    ) -> None:
        with keeping_doubts() as self._doubts:
            self._request = request_for(job or Inline())
            self._sampler = sampler_for(self._request)
        self._writer = writer

    def __call__(self, numbers: Sequence[int]) -> Batch:
        request = self._request
        doubts = [(doubt, SET_UP) for doubt in self._doubts]
        values = np.empty((1 if self._writer else len(numbers), *request.shape))
        for row, k in enumerate(numbers):
            field = values[0 if self._writer else row]
            doubts += [(doubt, k) for doubt in request.fill(field, self._sampler, k)]
            if self._writer:
                self._writer.write(k, field)
        return Batch(numbers, None if self._writer else values, request.described(), doubts)


class BatchCollector:
    """Hands out the batches that are still to draw, and takes them in as they come."""

    def __init__(self, request: Request, store: Store | None) -> None:
        self._request, self._store, self._lock = request, store, threading.Lock()
        self._values = np.empty((0 if store else len(request.numbers), *request.shape))
        self._attrs: dict[str, Any] = {}
        self._doubts = store.doubts if store else {}  # the first realisation to raise each
        self._raised: set[Notice] = set()

    def collect(self, set_up: Callable[..., BatchSampler], workers: Workers | None) -> xr.DataArray:
        """`set_up` takes the store's writer, if there is a store, and optionally the job."""
        request, store, job = self._request, self._store, self._request.job
        numbers: Sequence[int] = store.unfinished() if store else request.numbers
        writer = store.writer if store else None
        job.count(len(request.numbers) - len(numbers))
        if numbers and workers:
            size = workers.share(len(numbers), TASK_VALUES // math.prod(request.shape))
            tasks = (numbers[first : first + size] for first in range(0, len(numbers), size))
            with closing(workers.map(partial(set_up, writer), tasks, job.watch)) as batches:
                for _, batch, _ in batches:
                    self._take(batch)
                    self._raise_new_doubts()
                    job.count(len(batch.numbers))
        elif numbers:
            draw = set_up(writer, job)
            try:
                job.map(lambda k: self._take(draw([k])), numbers)
            finally:
                job.finish()  # so that nothing writes to the store once the call is over
        self._raise_new_doubts()
        return store.fields() if store else request.labelled(self._values, self._attrs)

    def _take(self, batch: Batch) -> None:
        with self._lock:
            # A store holds plain text. A doubt that comes up again gets its kind back.
            again = {doubt: doubt for doubt, _ in batch.doubts}
            self._doubts = {again.get(doubt, doubt): k for doubt, k in self._doubts.items()}
            doubts = dict(self._doubts)
            for doubt, k in batch.doubts:
                doubts[doubt] = min(k, doubts.get(doubt, k))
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

    def _raise_new_doubts(self) -> None:
        for doubt in self._doubts:
            if doubt not in self._raised:
                self._raised.add(warn(doubt))

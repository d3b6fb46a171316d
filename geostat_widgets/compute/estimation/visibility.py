"""Which samples the faults leave in sight of each target, when there is no search."""

from collections.abc import Callable, Iterator

import numpy as np

from ..arrays import Flags, Floats, Integers, chunks
from ..notices import refusal, warn
from ..spatial.faults import Barriers, Faults
from ..threads import in_threads
from .neighbourhood import ALL_HIDDEN, GIVE_A_SEARCH, require_global
from .problem import KrigingData

MAX_COVARIANCES = 1_000_000_000  # in all the systems of one map: about a minute's work
MANY_SYSTEMS = 600  # fewer are solved in less time than numba takes to load
WIDEST = 256  # samples: LAPACK factorises a larger system sooner than the compiled kernel does


class VisibleSets:
    """The targets, grouped by the set of samples that they see. Each set has one kriging system.

    With `groups`, the targets are the primary observations, and none sees its own group.
    `problems` is how many will be solved with these sets, such as one for each indicator.
    """

    def __init__(
        self,
        faults: Faults,
        data: KrigingData,
        targets: Floats,
        groups: Integers | None = None,
        problems: int = 1,
    ) -> None:
        require_global(data)
        self._count, covariances = len(data), 0
        numbers: dict[bytes, int] = {}
        self._set = np.empty(len(targets), np.intp)  # that each target sees, or -1
        self._widest = 1
        for rows, seen in Barriers(faults, data).sweep(targets[:, : data.ndim], data.coords):
            if groups is not None:
                seen[:, : len(groups)] &= groups[rows, None] != groups
            packed = np.ascontiguousarray(np.packbits(seen, axis=1))
            keys = packed.view(f"V{packed.shape[1]}")[:, 0]
            keys, first, view = np.unique(keys, return_index=True, return_inverse=True)
            sizes, known = seen[first].sum(axis=1), len(numbers)
            found = np.array([numbers.setdefault(key, len(numbers)) for key in map(bytes, keys)])
            self._set[rows] = np.where(seen[:, ~data.secondary].any(axis=1), found[view], -1)
            self._widest = max(self._widest, int(sizes.max()))
            covariances += int(np.sum(sizes[found >= known] ** 2))
            if covariances > MAX_COVARIANCES:
                raise refusal(
                    "The faults divide {count:,} samples into too many different kriging systems.",
                    GIVE_A_SEARCH,
                    count=len(data),
                )
        self._bits = np.frombuffer(b"".join(numbers), np.uint8).reshape(len(numbers), -1)
        self._order = np.argsort(self._set, kind="stable")[np.sum(self._set < 0) :]
        self.many_and_small = problems * len(numbers) > MANY_SYSTEMS and self._widest <= WIDEST

    def __iter__(self) -> Iterator[tuple[Flags, Integers]]:
        """Each set that has a primary sample, and the targets that see it."""
        numbers, starts = np.unique(self._set[self._order], return_index=True)
        for number, rows in zip(numbers, np.split(self._order, starts)[1:], strict=True):
            yield self._flags(number), rows

    def apply(self, work: Callable[[Integers, Integers], None]) -> None:
        """Call `work(rows, neighbours)` as `Neighbourhoods` does. A set's targets come together."""

        def run(part: slice) -> None:
            rows = self._order[part]
            seen = self._flags(self._set[rows])
            table = np.full((len(rows), self._widest), -1)
            filled = np.arange(self._widest) < seen.sum(axis=1)[:, None]
            table[filled] = np.flatnonzero(seen) % self._count
            work(rows, table)

        in_threads(run, chunks(len(self._order), self._count))

    def warn_of_hidden(self) -> None:
        if hidden := len(self._set) - len(self._order):
            warn(ALL_HIDDEN(missed=hidden, total=len(self._set)))

    def _flags(self, numbers: Integers) -> Flags:
        return np.unpackbits(self._bits[numbers], axis=-1, count=self._count).view(bool)

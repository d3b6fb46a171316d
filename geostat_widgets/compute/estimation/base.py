"""What every estimation method offers: `estimate` and `explain`."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, Integers
from ..executors import AnyExecutor, Workers
from ..immutable import Immutable, immutable, source
from ..notices import InputError, counted, warn
from ..spatial.faults import Faults, as_faults
from ..spatial.grid import Grid, is_gridded, unpack
from ..spatial.observations import Observations, observe
from ..spatial.samples import Samples
from .attributes import Attribute
from .neighbourhood import Search, as_search
from .system import KrigingSystem

if TYPE_CHECKING:
    import xarray as xr

Results = Floats | Sequence[Floats]  # estimates, variances, then any other rows of the method's

MOST_TARGETS = 2**18  # in one task
# Each task factorises its own system, which costs about as much as one target for each sample.
TARGETS_PER_SAMPLE = 25
MISSED = re.compile(r"No estimate at ([\d,]+) points?( of [\d,]+)?(:.*)")


class Layers(NamedTuple):
    """A result with a layer for each of some labels, such as a probability for each threshold."""

    name: str
    dimension: str
    labels: tuple[Any, ...]

    @property
    def columns(self) -> list[str]:
        texts = (label if isinstance(label, str) else source(label) for label in self.labels)
        return [f"{self.name}_{text}" for text in texts]


class Method(Immutable):
    """An estimation method. It holds no data, so one serves any samples."""

    @overload
    def estimate(
        self, samples: Samples, column: str, at: Grid | xr.DataArray, *, executor: AnyExecutor = ...
    ) -> xr.Dataset: ...

    @overload
    def estimate(
        self, samples: Samples, column: str, at: Samples | ArrayLike, *, executor: AnyExecutor = ...
    ) -> pd.DataFrame: ...

    def estimate(
        self, samples: Samples, column: str, at: Any, *, executor: AnyExecutor = None
    ) -> xr.Dataset | pd.DataFrame:
        """Estimate a column away from its samples.

        Parameters
        ----------
        at
            A Grid, a DataArray whose cells to use, Samples, or points of shape (n, dimensions).
            A DataFrame that has the samples' coordinate columns is read by those names.
        executor
            A `concurrent.futures` executor or a `dask.distributed` client, to share the targets.

        Returns
        -------
        xarray.Dataset or pandas.DataFrame
            ``estimate`` and ``variance``, on the grid or with a row for each point. The variance
            is NaN for a method that has none. ``attrs["notes"]`` says what was left out.
        """
        workers = None if executor is None else Workers(executor)
        samples = self._usable(samples, column)
        data = self._observe(samples, column)
        grid = unpack(at)[0] if is_gridded(at) else at if isinstance(at, Grid) else None
        points = grid._centres() if grid else _points(at, samples)
        _require_dimensions(points.shape[1], samples.ndim)
        notes = list(samples.notes)
        if unlocated := int((~np.isfinite(points).all(axis=1)).sum()):
            notes.append(f"No estimate at {counted(unlocated, 'point')} without coordinates.")
        targets = self._targets(samples, data, at, points)
        complete, layers = np.all(np.isfinite(targets), axis=1), self._layers
        results = np.full((3 + len(layers.labels) if layers else 2, len(targets)), np.nan)
        if workers:
            predict_in_parts(workers, self._predict, data, targets, complete, results)
        elif complete.any():
            found = self._predict(data, targets if complete.all() else targets[complete])
            for row, values in zip(results, found, strict=True):
                row[complete] = values
        fields = {"estimate": self._decoded(results[0]), "variance": results[1]}
        if layers:
            fields["correction"] = results[2]
            notes += _corrections(results[2])
        result: xr.Dataset | pd.DataFrame
        if grid:
            result = grid._dataset(**fields)
            if layers:
                dims, shape = result["variance"].dims, result["variance"].shape
                result[layers.name] = (layers.dimension, *dims), results[3:].reshape(-1, *shape)
                result.coords[layers.dimension] = pd.Index(layers.labels).to_numpy()
        else:
            table = at.frame if isinstance(at, Samples) else at
            fields |= dict(zip(layers.columns if layers else [], results[3:], strict=True))
            index = table.index if isinstance(table, pd.DataFrame) else None
            result = pd.DataFrame(fields, index=index)
        result.attrs["notes"] = notes
        return result

    def explain(self, samples: Samples, column: str, at: Samples | ArrayLike) -> KrigingSystem:
        """The equations behind the estimate at one point, and their solution.

        Parameters
        ----------
        at
            The point's coordinates, or Samples with one row.

        Returns
        -------
        KrigingSystem
            With the matrix, the weights, and the samples that they belong to.
        """
        return self._explain(*self._one_target(samples, column, at))

    def _one_target(
        self, samples: Samples, column: str, at: Any
    ) -> tuple[Samples, Observations, Floats]:
        samples = self._usable(samples, column)
        data = self._observe(samples, column)
        points = _points(at, samples)
        _require_dimensions(points.shape[1], samples.ndim)
        if len(points) != 1:
            raise InputError(f"explain takes one point at a time, not {len(points):,}.")
        if not np.isfinite(points).all():
            raise InputError(f"The point to explain needs finite coordinates, not {at!r}.")
        (target,) = self._targets(samples, data, at, points)
        if not np.isfinite(target).all():
            raise InputError("The attribute has no value at this point. Choose another.")
        return samples, data, target

    def _arguments(self) -> dict[str, Any]:
        """In the order of the call, where the options that subclasses inherit come last."""
        last = {field.name: field.kw_only is True for field in dataclasses.fields(self)}
        return dict(sorted(super()._arguments().items(), key=lambda item: last[item[0]]))

    @property
    def _attributes(self) -> tuple[Attribute, ...]:
        """What the method must know at the samples and at the targets, besides their places."""
        return ()

    @property
    def _layers(self) -> Layers | None:
        """If there are any, `_predict` adds a row of corrections and then a row for each."""
        return None

    def _usable(self, samples: Samples, column: str) -> Samples:
        """The samples, with numbers in the column for just the rows that the method can use."""
        return samples

    def _observe(self, samples: Samples, column: str) -> Observations:
        return observe(samples, column)

    def _targets(self, samples: Samples, data: Observations, at: Any, points: Floats) -> Floats:
        """The points followed by their attributes. One with a NaN gets no estimate."""
        return points

    def _decoded(self, values: Floats) -> np.ndarray:
        """Undoes any coding by `_usable`."""
        return values

    def _predict(self, data: Observations, targets: Floats) -> Results:
        raise NotImplementedError

    def _explain(self, samples: Samples, data: Observations, target: Floats) -> KrigingSystem:
        raise NotImplementedError

    def _leave_out(self, data: Observations, groups: Integers) -> Results:
        """Each observation estimated without its group, and the variance of the error."""
        raise NotImplementedError


def _corrections(sizes: Floats) -> list[str]:
    made = sizes[sizes > 0]
    if not len(made):
        return []
    return [
        f"Order relations were corrected at {counted(len(made), 'point')} of {len(sizes):,}, by "
        f"{made.mean():.2g} on average and {made.max():.2g} at most."
    ]


def _points(at: Any, samples: Samples) -> Floats:
    ndim = samples.ndim
    if isinstance(at, Samples):
        return at.coords
    if isinstance(at, pd.DataFrame) and set(samples._axes) <= set(at.columns):
        at = at[samples._axes].to_numpy(object, na_value=np.nan)
    try:
        points = np.asarray(at, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError("at must be coordinates, Samples or, for estimate, a Grid.") from error
    if points.ndim > 2:
        raise InputError(f"Points need the shape (n, {ndim}), not {points.shape}.")
    if points.ndim == 2:
        return points
    return points.reshape(-1, ndim) if ndim == 1 or not points.size else points.reshape(1, -1)


def _require_dimensions(targets: int, samples: int) -> None:
    if targets != samples:
        raise InputError(
            f"The samples have {samples} coordinates but the targets have {targets}. Give both "
            "the same axes."
        )


@immutable
class Searching(Method):
    """A method that can be given a neighbourhood and faults. `OrdinaryKriging` describes them."""

    _: KW_ONLY
    search: Search | None = None
    faults: Faults = ()

    def __post_init__(self) -> None:
        as_search(self.search)
        self._store(faults=as_faults(self.faults))


def predict_in_parts(
    workers: Workers,
    predict: Callable[[Observations, Floats], Any],
    data: Observations,
    targets: Floats,
    wanted: Flags,
    results: Floats,
) -> None:
    """Fill the wanted columns of `results`, and warn as one call of `predict` would."""
    rows = np.flatnonzero(wanted)
    worthwhile = min(TARGETS_PER_SAMPLE * len(data), -(-len(rows) // workers.count))
    size = max(workers.share(len(rows), MOST_TARGETS), worthwhile)
    parts = [rows[first : first + size] for first in range(0, len(rows), size)]
    prepare: Any = partial(partial, predict, data)  # there is nothing to set up but the arguments
    doubts = {}
    for k, found, raised in workers.map(prepare, (targets[part] for part in parts)):
        results[:, parts[k]], doubts[k] = found, raised
    for doubt in _merged((doubt for k in sorted(doubts) for doubt in doubts[k]), len(rows)):
        warn(doubt)


def _merged(doubts: Iterable[str], total: int) -> list[str]:
    """Each once, with the parts' counts of missed targets added up."""
    counts: dict[str, int] = {}
    for doubt in doubts:
        if missed := MISSED.fullmatch(doubt):
            ending = f" of {total:,}" * bool(missed[2]) + missed[3]
            counts[ending] = counts.get(ending, 0) + int(missed[1].replace(",", ""))
        else:
            counts[doubt] = 0
    return [
        f"No estimate at {counted(count, 'point')}{text}" if count else text
        for text, count in counts.items()
    ]

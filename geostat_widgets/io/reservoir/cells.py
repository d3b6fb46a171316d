"""A model's cells and their corners, as plain arrays in one unit of length."""

from typing import Any

import numpy as np
import pandas as pd

from ...compute.arrays import Flags, Floats
from ...compute.notices import InputError, refusal, warn
from ...compute.reservoir.trap import as_reservoir_model
from ...compute.reservoir.units import length_unit, percentages
from ...compute.spatial.grid import AXES, unpack
from ...compute.spatial.lengths import factor
from ...compute.spatial.stack import categories_by_code

MAX_CELLS = 5_000_000
TOLERANCE = 5e-4  # the share of a volume that shared corners may gain or lose


class Cells:
    """A model's cells as (z, y, x) arrays. `x` and `y` are the sides of the columns."""

    def __init__(self, model: Any) -> None:
        self.model = model = as_reservoir_model(model)
        if extra := [dim for dim in model.dims if dim not in AXES]:
            raise refusal(
                "A file holds one model.", "Select it, as in isel({dim}=0).", dim=extra[0]
            )
        if (size := model["depth"].size) > MAX_CELLS or min(model.sizes[a] for a in "xy") < 2:
            raise refusal(
                "A file takes from 2 by 2 columns up to {limit:,} cells, and the model has "
                "{size:,} cells in {columns} by {rows}.",
                "Change its grid.",
                limit=MAX_CELLS,
                size=size,
                columns=model.sizes["x"],
                rows=model.sizes["y"],
            )
        across = length_unit("the model's x and y", None, (model[axis] for axis in "xy"))
        down = length_unit("its depth", None, (model["depth"], model["thickness"]))
        if None in (across, down) and "ft" in (across, down):
            raise refusal(
                "Only some of the model's lengths have a unit.",
                "Set attrs['units'] of x, y, depth and thickness to 'm' or 'ft'.",
            )
        self.unit = "ft" if across == "ft" else "m"
        wide, deep = (factor(unit or "m", self.unit) for unit in (across, down))
        if (wide, deep) != (1, 1):
            finding = "The file has one unit of length, so all lengths were converted to {unit}."
            warn(finding, unit=self.unit)
        plan = unpack(model["depth"].isel(z=0))[0]
        self.x, self.y = (
            wide * (start + step * (np.arange(count + 1) - 0.5))
            for start, step, count in zip(plan.origin, plan.spacing, plan.counts, strict=True)
        )
        self.depth, self.thickness = (deep * self.values(name) for name in ("depth", "thickness"))
        self.rock = (self.thickness > 0) & np.isfinite(self.depth)
        if not self.rock.any():
            raise InputError("No cell of the model has any thickness. Check its surfaces.")

    def values(self, name: Any) -> Floats:
        """A property in every cell. Text becomes the codes of `legend`."""
        array = self.model[name].variable.set_dims(dict(self.model.sizes)).transpose(*AXES[::-1])
        if array.dtype.kind in "biuf":
            return np.asarray(array, float)
        codes = pd.Index(self.legend(name).values()).get_indexer(pd.Index(np.ravel(array)))
        return np.where(codes < 0, np.nan, codes).reshape(array.shape)

    def legend(self, name: Any) -> dict[Any, Any]:
        array = self.model[name]
        if array.dtype.kind in "biuf":
            return categories_by_code(array)
        return dict(enumerate(pd.factorize(array.to_numpy().ravel())[1]))

    def fraction(self, name: str) -> Floats:
        values = self.values(name) / (100 if percentages((), {name: self.model[name]}) else 1)
        held = values[self.rock]
        if ((held < 0) | (held > 1 + 1e-6)).any():
            raise refusal(
                "{name} runs from {low:.4g} to {high:.4g} as a fraction.",
                "If it is in per cent, set its attrs['units'] to '%'. If an estimate overshot, use "
                ".clip(0, 1).",
                name=name,
                low=float(np.nanmin(held)),
                high=float(np.nanmax(held)),
            )
        return values


def corner_depths(cells: Cells, active: Flags, weights: list[Floats], style: str | None) -> Floats:
    """The depth of every corner of every cell.

    The shape is (z, 2, y, 2, x, 2): top then base, south then north, west then east. The bulk
    volume of the active cells is kept, and so is its sum with each of the `weights`.
    """
    tops, bases = cells.depth - cells.thickness / 2, cells.depth + cells.thickness / 2
    edges = np.stack([tops, bases], axis=1).reshape(-1, *tops.shape[1:])
    # Every other slab is the gap between two layers, which only a part of a model has.
    slabs = np.diff(edges, axis=0)
    slabs[slabs < 1e-9] = 0
    roof = _at_nodes(edges[0])
    nodes = np.array([_at_nodes(slab) for slab in slabs])
    roof = _by_cell(np.where(np.isnan(roof), np.nanmean(roof), roof))

    def stacked(corners: Floats) -> Floats:
        depths = np.concatenate([roof[None], roof + corners.cumsum(axis=0)])
        return depths.reshape(len(tops), 2, *roof.shape)

    if style != "own":
        # A pinched-out cell must stay flat, or it would part the cells above and below it.
        flat = np.any(_around(slabs == 0, False), axis=0)
        shared = _by_cell(np.where(flat, 0, np.fmax(nodes, 0)))
        found, wanted = shared[::2].mean(axis=(2, 4))[active], cells.thickness[active]
        error = max(
            abs(np.nansum((found - wanted) * weight)) / (np.nansum(wanted * weight) or 1)
            for weight in (np.abs(each[active]) for each in [np.ones(active.shape), *weights])
        )
        if error <= TOLERANCE:
            return stacked(shared)
        change = f"change the bulk or pore volume by {100 * error:.2g} %"
        if style == "shared":
            warn("Shared corners {change}.", "corners='own' keeps them.", change=change)
            return stacked(shared)
        warn(
            "Shared corners would {change}, so each column has its own, with small steps between "
            "them.",
            "Give corners='shared' or 'own' to choose.",
            change=change,
        )
    own = _by_cell(np.fmax(nodes, 0))
    mean = own.mean(axis=(2, 4), keepdims=True)
    shape = np.where(mean > 0, own / np.where(mean > 0, mean, 1), 1)
    return stacked(shape * np.nan_to_num(slabs)[:, :, None, :, None])


def _at_nodes(values: Floats) -> Floats:
    """The mean of where the planes of the cells around a node meet it.

    A cell's four corners then average to its own value on any quadratic surface, which they do
    not if a node is simply the mean of the cells.
    """
    north, east = (_slope(values, axis) / 2 for axis in (0, 1))
    sides = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    guesses = np.array(
        [_around(values + a * north + b * east, np.nan)[k] for k, (a, b) in enumerate(sides)]
    )
    return _mean(guesses)


def _slope(values: Floats, axis: int) -> Floats:
    before = np.diff(values, axis=axis, prepend=np.nan)
    after = np.diff(values, axis=axis, append=np.nan)
    return np.nan_to_num(_mean(np.array([before, after])))


def _mean(values: Floats) -> Floats:
    count = (~np.isnan(values)).sum(axis=0)
    return np.nansum(values, axis=0) / np.where(count, count, np.nan)


def _around(values: np.ndarray, beyond: float) -> list[np.ndarray]:
    """For each node, the cells to its south-west, south-east, north-west and north-east."""
    wide = np.pad(values, [(0, 0)] * (values.ndim - 2) + [(1, 1)] * 2, constant_values=beyond)
    return [wide[..., :-1, :-1], wide[..., :-1, 1:], wide[..., 1:, :-1], wide[..., 1:, 1:]]


def _by_cell(nodes: Floats) -> Floats:
    """From (..., y + 1, x + 1) to (..., y, 2, x, 2)."""
    doubled = nodes.repeat(2, axis=-2).repeat(2, axis=-1)[..., 1:-1, 1:-1]
    return doubled.reshape(*nodes.shape[:-2], nodes.shape[-2] - 1, 2, nodes.shape[-1] - 1, 2)

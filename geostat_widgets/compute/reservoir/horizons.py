"""A framework's surfaces as depths that do not cross, and the layers between them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arguments import is_series, number, one_of
from ..arrays import Floats
from ..notices import InputError, Notice, doubt, refusal, warn
from ..spatial.grid import Grid, is_gridded, unpack
from ..spatial.sampling import values_at
from .inputs import same_cells
from .trap import DEEPEST
from .units import length_unit

TOUCHING = 1e-6  # surfaces that cross by less than this were rounded
LAYERINGS = ("proportional", "top", "base")
MAX_LAYERS = 2000
ROUNDING = 1e-9  # of a layer: a thinner sliver is no rock


class Horizons(NamedTuple):
    """A framework's surfaces from the top down, as depths on one grid."""

    names: tuple[Any, ...]
    plan: Grid
    depths: Floats  # (surface, y, x), and NaN in every surface where one is blank
    map_unit: str | None
    depth_unit: str | None
    notes: tuple[Notice, ...]


def named(surfaces: Any) -> dict[Any, Any]:
    """The surfaces by name. Those in a list are named after the zone below them."""
    if is_series(surfaces) and not is_gridded(surfaces):
        names = [*(f"zone {k}" for k in range(1, len(surfaces))), "base"]
        surfaces = dict(zip(names, surfaces, strict=False))
    if not isinstance(surfaces, Mapping) or len(surfaces) < 2:
        raise InputError("Give two or more surfaces from the top down, as a list or a dict.")
    return dict(surfaces)


def read(surfaces: dict[Any, Any], plan: Grid | None, vertical: str | None) -> Horizons:
    """Put the surfaces on one grid as depths, and resolve their blanks and crossings."""
    one_of("vertical", vertical, (None, "depth", "elevation"))
    maps = {name: each for name, each in surfaces.items() if is_gridded(each)}
    doubts: list[Notice] = []
    own = {name: _unpacked(name, each) for name, each in maps.items()}
    if plan is None:
        if not own:
            raise refusal("At least one surface must be a map, or else give grid=.")
        first, (plan, _) = next(iter(own.items()))
        if moved := [name for name, (grid, _) in own.items() if not same_cells(grid, plan, [0, 1])]:
            doubts.append(
                doubt(
                    "Interpolated onto the grid of {first!r}: {surfaces}.",
                    "Give grid= to choose the cells.",
                    first=first,
                    surfaces=", ".join(map(repr, moved)),
                )
            )
    if not isinstance(plan, Grid) or plan.ndim != 2 or min(plan.counts) < 2:
        raise InputError("grid must be a 2D Grid with two or more cells along x and y.")
    plan._centres()  # refuses a grid that is too large
    depths = np.empty((len(surfaces), *plan.counts[::-1]))
    for depth, (name, given) in zip(depths, surfaces.items(), strict=True):
        depth.flat = _on(plan, name, *own[name]) if name in own else number(f"{name!r}", given)
    if vertical is None and (lowest := np.nanmin(depths)) < 0:
        raise refusal(
            "The surfaces go down to {lowest:.6g}, so they may be elevations.",
            "Give vertical='elevation' if values rise upward, or vertical='depth' if downward.",
            lowest=lowest,
        )
    if vertical == "elevation":
        depths = -depths
    names = tuple(surfaces)
    doubts += _share_blanks(depths) + _uncross(names, depths)
    depths.flags.writeable = False
    units = _unit(each[axis] for each in maps.values() for axis in "xy"), _unit(maps.values())
    return Horizons(names, plan, depths, *units, tuple(map(warn, doubts)))


def _unpacked(name: Any, surface: Any) -> tuple[Grid, Floats]:
    if set(surface.dims) != {"x", "y"} or min(surface.shape) < 2:
        raise refusal(
            "The surface {name!r} must be a map of at least 2 by 2 cells along y and x, but it "
            "has {sizes}.",
            "Select or rename its dimensions.",
            name=name,
            sizes=str(dict(surface.sizes)),
        )
    grid, values = unpack(surface)
    if (np.abs(values) > DEEPEST).any():
        raise refusal(
            "The surface {name!r} runs from {low:g} to {high:g}.",
            "Set its blank cells to NaN.",
            name=name,
            low=np.nanmin(values),
            high=np.nanmax(values),
        )
    return grid, values


def _on(plan: Grid, name: Any, grid: Grid, values: Floats) -> Floats:
    if not same_cells(grid, plan, [0, 1]):
        values = values_at(grid._dataset(depth=values)["depth"], plan._centres())
    if np.isnan(values).all():
        raise refusal(
            "The surface {name!r} has no value in any cell of {grid}.",
            "Check its blanks, and that all the surfaces are in one coordinate system.",
            name=name,
            grid=str(plan),
        )
    return values


def _share_blanks(depths: Floats) -> list[Notice]:
    """Blank every surface where one is blank. Blanks that all share are the field's edge."""
    blank = np.isnan(depths)
    lost = blank.any(axis=0)
    if lost.all():
        raise refusal("No cell has a value in every surface.", "Check that the surfaces overlap.")
    depths[:, lost] = np.nan
    if partly := int((lost & ~blank.all(axis=0)).sum()):
        return [
            doubt(
                "There is no rock in {columns:# column} where only some of the surfaces have a "
                "value.",
                "Fill their blanks to keep them.",
                columns=partly,
            )
        ]
    return []


def _uncross(names: tuple[Any, ...], depths: Floats) -> list[Notice]:
    """Where two surfaces cross, keep the upper one, as if it were an erosion surface."""
    doubts = []
    for k in range(1, len(names)):
        thickness = depths[k] - depths[k - 1]
        if not (thickness > TOUCHING).any():
            raise refusal(
                "The surface {lower!r} is nowhere below {upper!r}.",
                "List the surfaces from the top down, and give vertical='elevation' if values "
                "rise upward.",
                lower=names[k],
                upper=names[k - 1],
            )
        if crossed := int((thickness < -TOUCHING).sum()):
            doubts.append(
                doubt(
                    "The surface {lower!r} rises above {upper!r} in {columns:# column}, by up to "
                    "{height:.3g}. The upper one was kept, so the zone between them has no "
                    "thickness there.",
                    lower=names[k],
                    upper=names[k - 1],
                    columns=crossed,
                    height=-np.nanmin(thickness),
                )
            )
        depths[k] = np.where(thickness > TOUCHING, depths[k], depths[k - 1])
    return doubts


def _unit(carriers: Any) -> str | None:
    try:
        return length_unit("unit", None, carriers)
    except InputError as error:
        raise refusal(
            "The surfaces, and their x and y, must agree on a unit of m, ft or km.",
            "Convert them, or correct their attrs['units']. A surface in time must be converted "
            "to depth.",
        ) from error


class LayeredZone(NamedTuple):
    """The rule by which one zone is cut into layers."""

    name: Any
    layers: int
    layering: str
    step: float  # the thickness of a whole layer that is parallel to the top or the base

    def shares(self, thickness: Floats) -> Floats:
        """The share of the zone's thickness that lies above the top of each layer."""
        count = np.arange(self.layers, dtype=float).reshape(-1, *[1] * thickness.ndim)
        if self.layering == "proportional":
            return count / self.layers
        count = count if self.layering == "top" else self.layers - count
        share = count * self.step / np.maximum(thickness, ROUNDING * self.step)
        share = np.where(share > 1 - ROUNDING, 1, share)
        if self.layering == "base":
            share = 1 - share
            share[0] = 0  # the outermost layer takes up whatever a moved surface adds
        return share


def boundaries(zones: Sequence[LayeredZone], surfaces: Floats) -> Floats:
    """The depth of each layer's top and then the last one's base, at any places."""
    parts = []
    for zone, top, base in zip(zones, surfaces, surfaces[1:], strict=False):
        shares = zone.shares(base - top)
        parts.append(np.where(shares == 1, base, top + shares * (base - top)))
    return np.concatenate([*parts, surfaces[-1:]])


def per_zone(name: str, given: Any, zones: Sequence[Any]) -> list[Any]:
    """An argument's value in each zone, from one value, a list or a dict."""
    listed = ", ".join(map(repr, zones))
    if isinstance(given, Mapping):
        if set(given) != set(zones):
            raise InputError(f"{name} must have an entry for each of the zones {listed}.")
        return [given[zone] for zone in zones]
    if is_series(given) and len(given) != len(zones):
        raise InputError(f"{name} has {len(given)} entries. Give one, or one for each of {listed}.")
    return list(given) if is_series(given) else [given] * len(zones)

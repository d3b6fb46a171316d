"""How amounts, logarithms and categories are coloured, and a raster that shows them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ...compute.arrays import Floats
from ...compute.labels import figure, in_units, log_ticks, span, ticks
from ...compute.spatial.stack import categories, is_categorical
from ..browser.map_panels import palette
from ..parts.maps import LEVELS, FieldMap, as_png, colour_levels
from ..parts.theme import MAX_KEYS, VIRIDIS, legend

if TYPE_CHECKING:
    import xarray as xr

MAX_PIXELS = 800  # along a side


class Coloured(NamedTuple):
    """Values as they are drawn: a logarithm if `is_log`, and a category as its position."""

    values: Floats
    label: str
    limits: tuple[float, float]
    stops: tuple[str, ...] = VIRIDIS
    is_log: bool = False
    keys: tuple[tuple[Any, str], ...] = ()  # each category's name and colour

    @property
    def legend(self) -> str:
        return legend(self.keys)


def keyed(names: Sequence[Any]) -> tuple[tuple[Any, str], ...]:
    return tuple(zip(names, palette(len(names)), strict=True))


def as_amounts(values: Floats, label: str, is_log: bool = False) -> Coloured:
    values = logarithm(values) if is_log else np.where(np.isfinite(values), values, np.nan)
    known = values[~np.isnan(values)]
    limits = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    return Coloured(values, label, limits, is_log=is_log)


def as_categories(positions: Floats, label: str, keys: Sequence[tuple[Any, str]]) -> Coloured:
    """There is a stop at every level, so that no two colours are blended."""
    last = max(len(keys) - 1, 1)
    nearest = np.linspace(0, len(keys) - 1, LEVELS).round().astype(int)
    stops = tuple(keys[k][1].removeprefix("#") for k in nearest)
    return Coloured(positions, label, (0, last), stops, keys=tuple(keys))


def coloured(array: xr.DataArray, name: str, is_log: bool) -> Coloured:
    values = array.to_numpy()
    if not has_categories(array):
        return as_amounts(values.astype(float), in_units(name, array.attrs.get("units")), is_log)
    names = categories(name, array)
    positions = pd.Index(names.index).get_indexer(pd.Index(values.ravel())).reshape(values.shape)
    return as_categories(np.where(positions < 0, np.nan, positions), name, keyed(list(names)))


def has_categories(array: xr.DataArray) -> bool:
    many = array.dtype.kind in "iu" and len(np.unique(array)) > MAX_KEYS
    return is_categorical(array, None) and not many


def logarithm(values: Floats) -> Floats:
    return np.log10(np.where((values > 0) & np.isfinite(values), values, np.nan))


class Canvas(FieldMap):
    def paint(self, shown: Coloured, x: Sequence[float], y: Sequence[float]) -> None:
        """The rows run from y[0] to y[1], and the columns from x[0] to x[1]."""
        some = tuple(slice(None, None, -(-size // MAX_PIXELS)) for size in shown.values.shape)
        png = as_png(colour_levels(shown.values[some], *shown.limits), shown.stops)
        self.raster.show(png, pixelated=True, x=tuple(x), y=tuple(y))
        self.bar.value = "" if shown.keys else _bar(shown)


def _bar(shown: Coloured) -> str:
    low, high = shown.limits
    values = log_ticks(10**low, 10**high) if shown.is_log else ticks(low, high, 4)
    places = ((np.log10(values) if shown.is_log else values) - low) / (high - low or 1)
    marks = "".join(
        f'<i style="bottom:{at:.1%}">{figure(value)}</i>'
        for at, value in zip(places, values, strict=True)
    )
    gradient = f"linear-gradient(to top, #{', #'.join(shown.stops)})"
    ramp = f'<div class="gw-ramp" style="background:{gradient}">{marks}</div>'
    return ramp + span(shown.label, "gw-ramp-label")

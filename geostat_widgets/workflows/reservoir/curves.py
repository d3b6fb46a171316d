"""Proportion curves that outlast a change of layers."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

Layers = tuple[int, ...]


class DrawnCurves(NamedTuple):
    """The reader's own proportions, as they were drawn."""

    proportions: Mapping[Any, Any]
    drawn_on: Layers
    layers: Layers  # those that the recipe's curves are for

    @property
    def fitted(self) -> dict[Any, Any]:
        """Always from those that were drawn, so that going back to their layers loses nothing."""
        return {
            facies: _stretched(curve, self.drawn_on, self.layers)
            if isinstance(curve, tuple)
            else curve
            for facies, curve in self.proportions.items()
        }


def _stretched(curve: tuple[float, ...], old: Layers, new: Layers) -> tuple[float, ...]:
    """A new layer takes the mean over the same part of its zone, so the zone keeps its shares."""
    if len(curve) != sum(old):  # it came from Python, and its zones are not known
        old, new = (len(curve),), (sum(new),)
    if old == new:
        return curve
    means = []
    for zone, count in zip(np.split(np.array(curve), np.cumsum(old)[:-1]), new, strict=True):
        above = np.cumsum(np.r_[0, zone]) / len(zone)
        at_edges = np.interp(np.linspace(0, 1, count + 1), np.linspace(0, 1, len(above)), above)
        means += (count * np.diff(at_edges)).clip(0, 1).round(6).tolist()
    return tuple(means)

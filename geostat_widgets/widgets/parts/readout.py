"""What a map says of the place under the pointer."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...compute.labels import figure


class Cells(NamedTuple):
    """The values behind a picture. Its rows run from y[0] to y[1], and its columns along x."""

    values: np.ndarray
    x: Sequence[float]
    y: Sequence[float]
    label: str
    limits: tuple[float, float]
    is_log: bool = False  # whether the values are logarithms
    names: Sequence[Any] = ()  # of the categories, if the values are their positions

    def reading(self, x: float, y: float) -> str:
        """The cell at a place, in words. A blank has none."""
        shares = [(at - ends[0]) / (ends[1] - ends[0]) for at, ends in ((y, self.y), (x, self.x))]
        if not all(0 <= share < 1 for share in shares):
            return ""
        value = float(self.values[tuple(np.multiply(shares, self.values.shape).astype(int))])
        if not math.isfinite(value):
            return ""
        words = str(self.names[round(value)]) if len(self.names) else self._amount(value)
        return f"{self.label}: {words}" if self.label else words

    def _amount(self, value: float) -> str:
        """With digits enough to tell the map's values apart, as depths need."""
        if self.is_log:
            return figure(10**value)
        width = self.limits[1] - self.limits[0]
        extra = math.log10(abs(value) / width) if value and width > 0 else 0
        return figure(value, int(np.clip(4 + extra, 4, 9)))

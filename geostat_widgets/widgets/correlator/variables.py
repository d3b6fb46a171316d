"""What a crossplot can show: the columns of a table, and some maps read at its wells."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pandas as pd
from pandas.api.types import is_hashable

from ...compute.arrays import xr
from ...compute.notices import InputError, refusal
from ...compute.spatial.samples import Samples, as_samples
from ...compute.spatial.sampling import sample_grid
from ...compute.statistics.correlation import correlation_of
from ...workflows.state import noticing
from ..parts.wording import ONE_VARIABLE

MAX_ROWS, MAX_GROUPS = 5000, 7


class Variables:
    """`values` are those that can be plotted, and `groupings` the columns that can give colours.

    Samples that are not `located` have only stand-ins for coordinates, and get no map.
    """

    def __init__(
        self, data: Samples | pd.DataFrame, grids: dict[str, xr.DataArray], located: bool = True
    ) -> None:
        if not 0 < len(data) <= MAX_ROWS:
            raise InputError(f"This widget draws 1 to {MAX_ROWS:,} rows, not {len(data):,}.")
        samples = data if isinstance(data, Samples) else None
        self.grids, frame = grids, data.frame if isinstance(data, Samples) else data
        if clash := set(grids) & set(frame.columns):
            finding = "Both a column and a grid are called {name!r}."
            raise refusal(finding, "Rename one.", name=min(clash))
        with noticing(errors=False) as self.notes:
            at_wells = {name: sample_grid(g, as_samples(data)) for name, g in grids.items()}
        self.frame = pd.concat(
            [frame.rename(columns=str), pd.DataFrame(at_wells, frame.index)], axis=1
        )
        if len(twice := self.frame.columns[self.frame.columns.duplicated()]):
            raise refusal("Two columns are called {name!r}.", "Rename one.", name=twice[0])
        roles = [*samples._axes, samples.well] if samples else []
        others = self.frame.drop(columns=[str(role) for role in roles if role is not None])
        mixed = others.select_dtypes(exclude="number").items()
        others = others.drop(columns=[n for n, cells in mixed if not all(map(is_hashable, cells))])
        numeric = others.select_dtypes(["number", "bool"]).astype(float)
        self.values = {str(n): np.where(np.isfinite(v), v, np.nan) for n, v in numeric.items()}
        self.groupings = [
            str(n) for n, v in others.items() if 1 < v.nunique() <= MAX_GROUPS < len(v)
        ]
        rows = np.arange(1, len(frame) + 1).astype(str)
        self.names = samples._names().astype(str) if samples else rows
        self.units = samples.units if samples else {}
        self.mapped = samples if located and samples and samples.y is not None else None
        if len(self.values) < 2:
            raise InputError(ONE_VARIABLE())

    @cached_property
    def rows_by_label(self) -> dict[str, int]:
        return {f"{name} (row {row + 1})": row for row, name in enumerate(self.names)}

    def best_partner(self, y: str) -> str:
        others = {name: values for name, values in self.values.items() if name != y}
        strength = {n: abs(correlation_of(v, self.values[y]).r) for n, v in others.items()}
        return max(others, key=lambda name: np.nan_to_num(strength[name]))

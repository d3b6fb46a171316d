"""Realisations in order of a volume, and what P10, P50 and P90 mean."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import display
from ..arguments import is_series, number, one_of
from ..arrays import xr
from ..notices import InputError, counted, refusal, warn
from ..spatial.grid import is_gridded
from ..spatial.stack import REALISATION, as_realisations
from ..statistics.columns import as_numbers

CONVENTIONS = ("statistical", "reserves")
PERCENTILES = (10, 50, 90)


def percent_below(percentile: float, convention: str) -> float:
    """The percentage of outcomes that lie below this percentile."""
    value = number("A percentile", percentile, at_least=0, at_most=100)
    return 100 - value if one_of("convention", convention, CONVENTIONS) == "reserves" else value


def percentile_label(percentile: float, convention: str = "statistical") -> str:
    """Such as "P10 (10 % below)" or, for reserves, "P90 (90 % above)"."""
    percent_below(percentile, convention)
    side = "above" if convention == "reserves" else "below"
    return f"P{percentile:g} ({percentile:g} % {side})"


def as_percentiles(given: Any) -> list[float]:
    """One percentile or several, checked and without repeats."""
    listed = given if is_series(given) else [given]
    if len(listed) > 101:
        raise InputError(f"Ask for at most 101 percentiles, not {len(listed):,}.")
    checked = [number("A percentile", each, at_least=0, at_most=100) for each in listed]
    if is_series(given) and 0 < max(checked, default=0) < 1:
        raise InputError("Percentiles run from 0 to 100: give 10 for P10, not 0.1.")
    return list(dict.fromkeys(checked))


@dataclass(frozen=True, eq=False)
class Ranking:
    """The result of `rank_realisations`.

    Attributes
    ----------
    table
        From the least to the greatest, indexed by realisation: ``value``, ``rank`` from 1, and
        ``percentile``. Rank k of n has k / (n + 1) of all possible outcomes below it, on average.
    convention, title
        The title names the quantity and its unit.
    """

    table: pd.DataFrame
    convention: str
    title: str

    def realisation(self, percentile: float) -> Any:
        """The one nearest to the percentile, for ``fields.sel(realisation=...)``."""
        return self.summary(percentile)["realisation"].tolist()[0]

    def value(self, percentile: float) -> float:
        """That realisation's own value."""
        return float(self.summary(percentile)["value"].iloc[0])

    def summary(self, percentiles: float | Sequence[float] = (10, 50, 90)) -> pd.DataFrame:
        """``realisation`` and ``value``, indexed by labels such as "P10 (10 % below)"."""
        wanted = as_percentiles(percentiles)
        rows = self.table.iloc[[self._position(each) for each in wanted]]
        labels = [percentile_label(each, self.convention) for each in wanted]
        return rows["value"].reset_index().set_axis(pd.Index(labels, name=self.title))

    def __repr__(self) -> str:
        return f"<Ranking of {counted(len(self.table), 'realisation')}>\n{self.summary()}"

    def _repr_html_(self) -> str:
        side = "% above" if self.convention == "reserves" else "% below"
        curve = self.table[["value", "percentile"]].to_numpy()
        plot = display.sketch((self.title, side), lines=[curve])
        return display.card(self.title, plot, display.table(self.summary()))

    def _position(self, percentile: float) -> int:
        count = len(self.table)
        rank = percent_below(percentile, self.convention) * (count + 1) / 100
        # A tie goes outward, so that P10 and P90 are as far from their ends as each other.
        nearest = math.ceil(rank - 0.5) if 2 * rank <= count + 1 else math.floor(rank + 0.5)
        return min(max(nearest, 1), count) - 1


def rank_realisations(
    values: xr.DataArray | ArrayLike, *, convention: str = "statistical"
) -> Ranking:
    """Put realisations in order of one number each.

    Parameters
    ----------
    values
        Such as ``volumes(...)["oil"]`` or ``fields.mean(("y", "x"))``.
    convention
        "statistical": 10 % of outcomes are below P10. "reserves": 90 % are above P90.

    Returns
    -------
    Ranking
        It gives the realisation that stands at any percentile.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> ranking = gw.rank_realisations([5, 9, 1, 7, 3, 8, 2, 6, 4])
    >>> ranking.realisation(10), ranking.value(90)
    (2, 9.0)
    """
    one_of("convention", convention, CONVENTIONS)
    series, title = _one_each(values)
    if not (known := np.isfinite(series)).any():
        raise InputError("No realisation has a value to be ranked by. Check the inputs for blanks.")
    if not known.all():
        blank = int((~known).sum())
        warn("Left out of the ranking: {count:# realisation} with no value.", count=blank)
    table = series[known].sort_values(kind="stable").rename_axis(REALISATION).to_frame("value")
    table["rank"] = np.arange(1, len(table) + 1)
    below = 100 * table["rank"] / (len(table) + 1)
    table["percentile"] = 100 - below if convention == "reserves" else below
    return Ranking(table, convention, title)


def _one_each(values: Any) -> tuple[pd.Series, str]:
    if hasattr(values, "data_vars"):
        raise refusal(
            "Choose one of {names} to rank by, as in result['pore'].", names=str(list(values))
        )
    labels, attrs = None, getattr(values, "attrs", {})
    if is_gridded(values):
        if others := as_realisations(values).dims[1:]:
            raise refusal(
                "Ranking needs one number for each realisation.",
                "Use .sel, .mean or .sum({dims}, keep_attrs=True) first.",
                dims=str(others),
            )
        labels = values[REALISATION].to_numpy()
    elif isinstance(values, pd.Series):
        labels = values.index.to_numpy()
    numbers = as_numbers("The values to rank by", values)
    if numbers.ndim != 1:
        raise InputError("Ranking needs a list with one number for each realisation.")
    title = str(attrs.get("long_name") or getattr(values, "name", None) or "Value")
    unit = f" ({attrs['units']})" if attrs.get("units") else ""
    return pd.Series(numbers, labels, dtype=float), title + unit

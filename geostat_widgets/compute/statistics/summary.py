"""Summary statistics by facies or zone, and the samples that stand out from the rest."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arguments import is_series
from ..arrays import Floats, Integers
from ..notices import InputError, refusal
from ..spatial.samples import Samples
from .columns import Table, frame_of, in_order, labels_of, mean_and_std, values_of, weights_of

QUANTILES = {"min": 0, "p10": 0.1, "p25": 0.25, "median": 0.5, "p75": 0.75, "p90": 0.9, "max": 1}
MOMENTS = ("mean", "std", "variance", "cv", "skewness")
COLUMNS = ("count", "missing", *MOMENTS, *QUANTILES, "geometric_mean", "harmonic_mean")
MAX_GROUPS = 20_000

# What makes an outlier
FENCE = 3.0  # interquartile ranges beyond a quartile
REMOTE = 8.0  # times the distance from the centre within which three quarters of the samples lie
MIN_SAMPLES = 6


def summarise(
    samples: Table,
    columns: str | Sequence[str] | None = None,
    *,
    by: str | Sequence[str] | None = None,
    weights: str | ArrayLike | None = None,
) -> pd.DataFrame:
    """A row of statistics for each column, or for each group of its values.

    Parameters
    ----------
    samples
        Samples or a DataFrame.
    columns
        One name or several. By default, every numeric variable.
    by
        The column or columns of facies, zones or wells. Rows without a label form a group.
    weights
        A column's name, or a number for each row, as from `decluster`.

    Returns
    -------
    pandas.DataFrame
        Indexed by variable, then by group; by group alone if `columns` is one name. The variance
        divides by n − 1, and ``p10`` has 10 % of the values below it.

    Examples
    --------
    >>> import pandas as pd
    >>> import geostat_widgets as gw
    >>> cores = pd.DataFrame({"facies": ["sand", "sand", "silt"], "porosity": [20, 24, 9]})
    >>> gw.summarise(cores, "porosity", by="facies")["mean"].to_dict()
    {'sand': 22.0, 'silt': 9.0}
    """
    frame = frame_of(samples)
    labels = [labels_of(samples, name) for name in ([] if by is None else _listed(by))]
    names = _listed(columns)
    if columns is None:
        others = [label.name for label in labels] + ([weights] if isinstance(weights, str) else [])
        names = [name for name in _variables(samples) if name not in others]
    if not names or not len(frame):
        raise InputError("There is nothing to summarise. Give a table with a column of numbers.")
    keys, groups = _groups(labels) if labels else ([()], [np.arange(len(frame))])
    rows = []
    for name in names:
        values = values_of(frame, name)
        shares = weights_of(frame, weights, ~np.isnan(values))
        rows += [_statistics(values[group], shares[group]) for group in groups]
    index: Any = pd.MultiIndex.from_tuples(
        [(name, *key) for name in names for key in keys],
        names=["variable", *(label.name for label in labels)],
    )
    if not labels:
        index = index.get_level_values(0)
    elif columns is not None and not is_series(columns):
        index = index.droplevel(0)
    return pd.DataFrame(rows, index=index, columns=list(COLUMNS), dtype=float).astype(
        {"count": int, "missing": int}
    )


def _listed(names: Any) -> list[Any]:
    return list(names) if is_series(names) else [names]


def _variables(samples: Table) -> list[str]:
    if isinstance(samples, Samples):
        return samples._variables()
    return list(samples.select_dtypes(["number", "bool"], exclude=["timedelta", "complex"]).columns)


def _groups(labels: list[pd.Series]) -> tuple[list[tuple[Any, ...]], list[np.ndarray]]:
    """Each group's labels and rows, in the order of the labels."""
    table = pd.DataFrame({k: label.array for k, label in enumerate(labels)})
    try:
        codes = table.groupby(list(table), dropna=False, observed=True).ngroup().to_numpy()
    except TypeError as error:
        raise InputError("by must name columns of labels, such as text or numbers.") from error
    _, first, counts = np.unique(codes, return_index=True, return_counts=True)
    if len(first) > MAX_GROUPS:
        finding = "by makes {count:,} groups and the limit is {limit:,}."
        remedy = "Give a column of classes, such as facies."
        raise refusal(finding, remedy, count=len(first), limit=MAX_GROUPS)
    keys = list(table.iloc[first].itertuples(index=False, name=None))
    return keys, np.split(np.argsort(codes, kind="stable"), np.cumsum(counts)[:-1])


def _statistics(values: Floats, weights: Floats) -> dict[str, Any]:
    missing = int(np.isnan(values).sum())
    row: dict[str, Any] = {"count": len(values) - missing, "missing": missing}
    if not (counts := ~np.isnan(values) & (weights > 0)).any():
        return row
    order, shares = in_order(values[counts], weights[counts])
    values = values[counts][order]
    mean, std = mean_and_std(values, shares)
    std = float(std)
    row |= {
        "mean": mean,
        "std": std,
        "variance": std * std,
        "cv": std / mean if mean > 0 else np.nan,
    }
    if std > 0:
        standard = (values - mean) / std
        row["skewness"] = shares @ standard**3 / (shares @ standard**2) ** 1.5
    quantiles = np.interp(list(QUANTILES.values()), shares.cumsum() - shares / 2, values)
    row |= dict(zip(QUANTILES, quantiles, strict=True))
    if values[0] >= 0:
        with np.errstate(divide="ignore", over="ignore"):  # one zero makes both means zero
            row["geometric_mean"] = np.exp(shares @ np.log(values))
            row["harmonic_mean"] = 1 / (shares @ (1 / np.abs(values)))
    return row


def outlying_values(values: Floats) -> Integers:
    """The positions of the outliers by Tukey's fences, the furthest out first.

    A high value must be far out among the logarithms too, or every permeability would be.
    """
    if len(values) < MIN_SAMPLES:
        return np.zeros(0, dtype=int)
    excess, positive = _beyond_fences(values), values > 0
    if values.min() >= 0 and positive.any():
        in_logs = np.zeros(len(values))
        in_logs[positive] = _beyond_fences(np.log(values[positive]))
        excess[(in_logs <= 0) & (values > np.median(values))] = 0
    return _largest_first(excess)


def remote_places(coords: Floats) -> Integers:
    """Positions of samples far from the rest, as after a slip in a coordinate."""
    distance = np.linalg.norm(coords - np.median(coords, axis=0), axis=1)
    usual = np.quantile(distance, 0.75)
    if len(coords) < MIN_SAMPLES or not usual:
        return np.zeros(0, dtype=int)
    return _largest_first(distance - REMOTE * usual)


def _beyond_fences(values: Floats) -> Floats:
    """How far each value is past a fence. Where most are equal, as with facies codes, none is."""
    low, high = np.quantile(values, [0.25, 0.75])
    if low == high:
        return np.zeros(len(values))
    return np.maximum(low - values, values - high) - FENCE * (high - low)


def _largest_first(excess: Floats) -> Integers:
    found = np.flatnonzero(excess > 0)
    return found[np.argsort(-excess[found], kind="stable")]

"""Values, weights and weighted moments from Samples or a plain table."""

from typing import Any

import numpy as np
import pandas as pd

from ..arguments import instance, is_among, is_series
from ..arrays import Flags, Floats
from ..notices import InputError, note
from ..spatial.samples import Samples, as_table, column_of, numbers_in

Table = Samples | pd.DataFrame


def frame_of(samples: Any) -> pd.DataFrame:
    if isinstance(samples, Samples):
        return samples.frame
    return as_table(instance("The data", samples, pd.DataFrame, "Samples or a DataFrame"))


def values_of(frame: pd.DataFrame, column: Any) -> Floats:
    """A column's numbers, with NaN wherever there is no finite value."""
    values = numbers_in(frame, column)
    return np.where(np.isfinite(values), values, np.nan)


def as_numbers(name: str, values: Any) -> np.ndarray:
    try:
        if isinstance(values, pd.Series):
            return values.to_numpy(float, na_value=np.nan)
        array = np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else values
        array = np.asarray(array)
        if array.dtype.kind not in "biufO":
            raise TypeError
        return array if array.dtype.kind == "f" else array.astype(float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array or a column of numbers.") from error


def labels_of(samples: Table, by: Any) -> pd.Series:
    """A column to group by. "well" stands for the well names, whatever their column is called."""
    if is_among(by, ["well"]) and isinstance(samples, Samples) and samples.well is not None:
        by = samples.well
    return column_of(frame_of(samples), by)


def weights_of(frame: pd.DataFrame, weights: Any, needed: Flags) -> Floats:
    """Each row's weight, from a column's name, a Series or an array. Needed rows are checked."""
    if weights is None:
        return np.ones(len(frame))
    if isinstance(weights, str):
        return checked_weights(values_of(frame, weights), needed)
    if isinstance(weights, pd.Series) and weights.index.is_unique:
        weights = weights.reindex(frame.index)
    if not is_series(weights) or getattr(weights, "ndim", 1) != 1 or len(weights) != len(frame):
        raise InputError(
            f"weights must be a column's name, or a number for each of the {len(frame):,} rows, "
            "as from decluster(...).weights."
        )
    return checked_weights(values_of(pd.Series(weights).to_frame("weights"), "weights"), needed)


def checked_weights(weights: np.ndarray, needed: Flags) -> Floats:
    """The weights, scaled so that their sum cannot overflow, and 0 where they are not needed."""
    weights = np.where(needed, weights, 0).astype(float)
    if not needed.any():
        return weights
    if not (np.isfinite(weights).all() and weights.min() >= 0 and weights.max() > 0):
        raise InputError("Every value needs a finite weight of 0 or more, and not all may be 0.")
    return weights / weights.max()


def left_out(kept: Flags, lacking: str) -> list[str]:
    count = int((~kept).sum())
    finding = "Left out: {rows:# row} without {lacking}."
    return [note(finding, rows=count, lacking=lacking)] if count else []


def in_order(values: Floats, weights: Floats) -> tuple[np.ndarray, Floats]:
    """The order of the values, and their shares of 1 in that order.

    Tied values get equal shares, so that the order of the rows does not matter.
    """
    order = np.argsort(values, kind="stable")
    tie = np.r_[0, np.cumsum(np.diff(values[order]) > 0)]
    return order, (np.bincount(tie, weights[order]) / np.bincount(tie))[tie] / weights.sum()


def mean_and_std(values: Floats, shares: Floats) -> tuple[Any, Any]:
    """Weighted moments along the last axis. With equal shares, the variance divides by n − 1."""
    mean = values[..., 0] + (values - values[..., :1]) @ shares  # exact for equal values
    freedom = 1 - shares @ shares
    span = np.ptp(values) or 1.0  # so that squares neither overflow nor vanish
    squares = ((values - mean[..., None]) / span) ** 2 @ shares
    return mean, span * np.sqrt(squares / freedom) if freedom > 0 else np.nan

"""What deserves a second look in the samples, in words."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...compute.labels import figure
from ...compute.notices import counted
from ...compute.spatial.samples import Samples
from ...compute.statistics.summary import outlying_values, remote_places
from .area import in_degrees

MAX_NAMED = 4


class Finding(NamedTuple):
    text: str
    rows: tuple[int, ...] = ()  # to leave out, if the reader agrees


def findings(samples: Samples, column: str) -> list[Finding]:
    return list(_findings(samples, column))


def _findings(samples: Samples, column: str) -> Iterator[Finding]:
    values, index = samples._values(column), samples.frame.index
    wells = samples.frame[samples.well]

    def named(rows: np.ndarray, with_values: bool = True) -> str:
        names = samples._with_frame(samples.frame.iloc[rows[:MAX_NAMED]])._names()
        words = [
            f"{name} ({figure(values[row])})" if with_values else name
            for name, row in zip(names, rows, strict=False)
        ]
        return ", ".join(words) + (
            f" and {len(rows) - len(words):,} more" * (len(rows) > MAX_NAMED)
        )

    def labels(rows: np.ndarray) -> tuple[int, ...]:
        return tuple(index[rows].tolist())

    if in_degrees(samples):
        yield Finding(
            "East and North look like longitude and latitude. The map will be stretched, and there "
            "can be no volumes. Upload the wells in metres or feet, such as UTM."
        )
    places = pd.Index(samples.coords @ (1, 1j))
    if places.has_duplicates:
        shared = np.flatnonzero(places.duplicated(keep=False))
        shared = shared[np.argsort(pd.factorize(places[shared])[0], kind="stable")]
        yield Finding(
            f"Duplicates: {counted(len(shared), 'row')} share a place with another: "
            f"{named(shared)}. Rows at one place are averaged."
        )
    if repeats := int(wells.dropna().duplicated().sum()):
        yield Finding(
            f"A well's name comes again in {counted(repeats, 'row')}. If they are other surfaces "
            "or depths, pick some with Only rows, or tick Average each well."
        )
    if len(remote := remote_places(samples.coords)):
        text = f"Far from the other wells: {named(remote, False)}. Check the coordinates."
        yield Finding(text, labels(remote))
    if len(outlying := outlying_values(values)):
        text = f"Outliers in {column}: {named(outlying)}. A slip, a code for no value, or real?"
        yield Finding(text, labels(outlying))
    if not np.ptp(values):
        yield Finding(f"Every value of {column} is the same, so the map will be flat.")

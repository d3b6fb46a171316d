"""The cored intervals of the Bjelovar subdepression: published summaries, and synthetic cores."""

import numpy as np
import pandas as pd

from ..compute.arguments import number, one_of, whole
from ..compute.arrays import Floats
from ..compute.notices import InputError
from ..compute.spatial.samples import Samples
from ..compute.variogram.model import Nugget
from ..compute.variogram.structures import Spherical

STEP, TOP, MAX_LENGTH = 0.25, 1000.0, 200
_NUGGET, _CYCLE = 0.15, 0.75  # shares of the variance
_COLUMNS = [
    "porosity",
    "porosity factor",
    "corrected porosity",
    "range",
    "range factor",
    "corrected range",
]
_TABLES = {
    "Mosti Dež-1": (12.86, 0.73, 9.33, 0.70, 0.56, 0.39),
    "Mosti Pav-4": (12.03, 0.66, 7.99, 1.65, 0.39, 0.64),
    "Mosti VC-1": (6.14, 0.74, 4.54, 0.63, 0.72, 0.46),
    "Poljana Pav-1": (27.17, 0.91, 24.65, 1.72, 0.82, 1.41),
    "Poljana Pav-2 I": (25.23, 0.92, 23.30, 0.45, 0.83, 0.37),
    "Poljana Pav-2 II": (20.44, 0.82, 16.80, 1.29, 0.41, 0.52),
    "Poljana Rov-1": (21.43, 0.84, 17.91, 0.42, 0.77, 0.32),
    "Poljana VC-1 I": (12.58, 0.71, 8.95, 0.49, 0.56, 0.27),
    "Poljana VC-1 II": (16.39, 0.83, 13.64, 0.27, 0.77, 0.21),
    "Pepelana Pav-1": (25.03, 0.91, 22.81, 2.67, 0.65, 1.73),
    "Pepelana Rov-1": (22.54, 0.68, 15.28, 1.23, 0.66, 0.81),
    "Pepelana Ša-5 I": (31.15, 0.96, 29.99, 1.25, 0.76, 0.95),
    "Pepelana Ša-5 II": (21.75, 0.73, 15.98, 1.08, 0.73, 0.79),
    "Pepelana Ša-35": (23.15, 0.85, 19.61, 0.69, 0.80, 0.55),
    "Pepelana VC-1 I": (14.63, 0.90, 13.14, 1.14, 0.62, 0.70),
    "Pepelana VC-1 II": (15.02, 0.96, 14.46, 0.60, 0.71, 0.43),
    "Pepelana VC-1 III": (19.91, 0.82, 16.40, 1.56, 0.66, 1.03),
}


def bjelovar_cores() -> pd.DataFrame:
    """Published summaries of the cores of the Bjelovar subdepression.

    Returns
    -------
    pandas.DataFrame
        A row for each member, well and cored interval: its mean ``porosity`` in per cent and its
        ``range`` in metres, each with its factor, the book's 1 − VAR, and its corrected value.

    References
    ----------
    Malvić (2008), *Primjena geostatistike u analizi geoloških podataka*, tables 5.1 to 5.3.
    """
    return pd.DataFrame.from_dict(_TABLES, orient="index", columns=_COLUMNS)


def synthetic_core(
    *intervals: str, seed: int = 0, length: float = 18, cycle: float | None = None
) -> Samples:
    """A synthetic core, drawn from a spherical model.

    The depths, and a nugget of 15 % of the sill, are invented.

    Parameters
    ----------
    *intervals
        Rows of `bjelovar_cores`, from the top down. Each gives its mean porosity, VAR and range.
    length
        Of each interval, in metres.
    cycle
        Add beds that repeat every so many metres.

    Returns
    -------
    Samples
        With ``porosity`` every 0.25 m of ``depth``.
    """
    if not intervals:
        raise InputError("Name at least one row of bjelovar_cores(), such as 'Poljana Pav-1'.")
    random = np.random.default_rng(whole("seed", seed, at_least=0))
    below_top = np.arange(0, number("length", length, at_least=1, at_most=MAX_LENGTH), STEP)
    if cycle is not None:
        cycle = number("cycle", cycle, at_least=4 * STEP)
    porosity = np.concatenate([_interval(name, below_top, cycle, random) for name in intervals])
    table = {"depth": TOP + STEP * np.arange(len(porosity)), "porosity": porosity}
    return Samples(table, x="depth", y=None, units={"depth": "m", "porosity": "%"})


def _interval(name: str, depth: Floats, cycle: float | None, random: np.random.Generator) -> Floats:
    mean, factor, _, reach, *_ = _TABLES[one_of("Each interval", name, _TABLES)]
    model = Nugget(_NUGGET) + Spherical(1 - _NUGGET, reach)
    covariance = model.covariance(np.abs(depth[:, None] - depth).ravel()).reshape(len(depth), -1)
    values = np.linalg.cholesky(covariance) @ random.standard_normal(len(depth))
    if cycle is not None:
        beds = np.sin(2 * np.pi * depth / cycle)
        values = (1 - _CYCLE) ** 0.5 * values + (2 * _CYCLE) ** 0.5 * beds
    values -= values.mean()
    return (mean * (1 + (1 - factor) * values / np.abs(values).mean())).clip(min=0).round(1)

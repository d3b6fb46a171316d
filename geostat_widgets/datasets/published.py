"""Published wells: the Šandrovac field, and the layouts of a textbook's kriging tables."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..compute.arguments import one_of
from ..compute.arrays import xr
from ..compute.spatial.samples import Samples

_SANDROVAC = [
    (6418000, 5086200, 1120),
    (6418200, 5085200, 1200),
    (6418400, 5086000, 1150),
    (6418800, 5084800, 1280),
    (6419200, 5085600, 1240),
    (6419000, 5088000, 950),
    (6420000, 5087200, 1000),
    (6420400, 5088400, 880),
    (6420400, 5087000, 1120),
    (6420400, 5086600, 1200),
    (6420800, 5086000, 1300),
    (6422000, 5088200, 1040),
    (6421800, 5087000, 1320),
    (6421900, 5086400, 1430),
    (6421900, 5086000, 1500),
    (6422000, 5085800, 1520),
    (6423000, 5085000, 1700),
    (6421000, 5085600, 1480),
]

_CROSS = [(-50, 0), (0, 50), (0, -50), (50, 0)]
_LAYOUTS: dict[str, list] = {
    "6.1": _CROSS,
    "6.2": _CROSS,
    "6.3": _CROSS,
    "6.4": [(-16.9, -26.2), (36.3, -38.8), (64.9, -21.0), (-28.0, -20.1)],
    "6.5": [(48.7, 0), (38.9, 36.8), (-25, 0), (86.7, 0)],
}
_POROSITIES = (12.0, 13.5, 11.5, 14.0, 12.5)


def sandrovac() -> Samples:
    """The ``depth`` of the log marker Z' in 18 wells of the Šandrovac field, Croatia.

    Returns
    -------
    Samples
        In Gauss-Krüger coordinates. The paper does not name the wells, so ``well`` is the number
        of the row in its table.

    References
    ----------
    Mesić Kiš, *Comparison of Ordinary and Universal Kriging interpolation techniques on a depth
    variable (a case of linear spatial trend), case study of the Šandrovac Field*, table 1.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> gw.datasets.sandrovac()
    <Samples: 18 in 2D, with 'depth'>
    """
    frame = pd.DataFrame(_SANDROVAC, columns=["x", "y", "depth"])
    frame.insert(0, "well", [str(row + 1) for row in range(len(frame))])
    return Samples(frame, well="well", units={"x": "m", "y": "m", "depth": "m"})


def kriging_table(number: str) -> Samples:
    """The wells behind a kriging table of Malvić (2008), whose target is the origin.

    Parameters
    ----------
    number
        "6.1" to "6.5". The book does not print the layouts of 6.4 and 6.5 as numbers: these are
        reconstructions, fitted to its weights.

    Returns
    -------
    Samples
        Four wells with a synthetic ``porosity``, as the book gives weights but no values.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> wells = gw.datasets.kriging_table("6.1")
    >>> gw.OrdinaryKriging(gw.Spherical(1, 200)).explain(wells, "porosity", at=(0, 0)).weights
    array([0.25, 0.25, 0.25, 0.25])
    """
    return lettered_wells(_LAYOUTS[one_of("number", number, _LAYOUTS)])


def lettered_wells(places: list[tuple[float, float]]) -> Samples:
    """Up to five wells, A to E, with synthetic porosities."""
    x, y = zip(*places, strict=True)
    table = {"well": list("ABCDE")[: len(x)], "x": x, "y": y, "porosity": _POROSITIES[: len(x)]}
    return Samples(table, well="well", units={"x": "m", "y": "m", "porosity": "%"})


def kriging_impedance() -> xr.DataArray:
    """A synthetic impedance map under the layouts. It tends to be low where porosity is high."""
    centres = np.arange(-300.0, 301, 10)
    x, y = np.meshgrid(centres, centres)
    waves = np.sin(x / 60) + 0.7 * np.sin(y / 45 + x / 150) + 0.8 * np.cos(x / 28 - y / 37)
    return xr.DataArray(
        (6000 - 300 * waves).round(), {"y": centres, "x": centres}, name="impedance"
    )

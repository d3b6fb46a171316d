"""Layouts that each make one point about kriging. Their porosities are synthetic."""

from typing import Any, NamedTuple

from ...compute.estimation.attributes import frozen_map
from ...compute.spatial.samples import Samples
from ...compute.variogram.model import Model, Nugget
from ...compute.variogram.structures import Gaussian, Spherical
from ...datasets.published import kriging_impedance, kriging_table, lettered_wells

SPHERICAL = Spherical(1, 200)
IMPEDANCE = frozen_map("secondary", kriging_impedance())


class Preset(NamedTuple):
    samples: Samples
    model: Model
    lesson: str

    def settings(self) -> dict[str, Any]:
        return {
            "samples": self.samples,
            "column": "porosity",
            "model": self.model,
            "target": (0.0, 0.0),
            "method": "ordinary",
            "mean": None,
            "block": 0.0,
            "directional": False,
            "picked": None,
            "secondary": IMPEDANCE,
            "threshold": None,
        }


PRESETS = {
    "table 6.1": Preset(
        kriging_table("6.1"), SPHERICAL, "Four wells at equal distances share the weight equally."
    ),
    "table 6.2": Preset(
        kriging_table("6.2"),
        Nugget(0.25) + Spherical(0.75, 200),
        "A nugget leaves these weights as they were, and raises the variance.",
    ),
    "table 6.3": Preset(
        kriging_table("6.3"),
        Spherical(1, 200, minor_range=200 / 1.5, azimuth=90),
        "The range is longer east to west, so the wells on that line count for more.",
    ),
    "table 6.4": Preset(
        kriging_table("6.4"),
        SPHERICAL,
        "Raise the nugget and the weights even out. The layout is reconstructed from the book.",
    ),
    "table 6.5": Preset(
        kriging_table("6.5"),
        SPHERICAL,
        "D lies behind A, and its weight is negative. The layout is reconstructed from the book.",
    ),
    "screening": Preset(
        lettered_wells([(30, 0), (60, 0), (-60, 0)]),
        SPHERICAL,
        "B and C are equally far from the target, but A stands in front of B.",
    ),
    "clustering": Preset(
        lettered_wells([(-60, 0), (58.8, 12), (60, 0), (58.8, -12)]),
        SPHERICAL,
        "All four are 60 m away, yet the three in a cluster count for little more than A alone.",
    ),
    "negative weights": Preset(
        lettered_wells([(-70, 10), (-35, 5), (75, -5), (35, -10), (0, 70)]),
        Gaussian(1, 160),
        "A smooth model carries slopes onward, so the estimate can leave the range of the data.",
    ),
}

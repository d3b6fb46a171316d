"""A synthetic oil field in 3D: its logs, surfaces and seismic attributes, and the truth."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..compute.arguments import whole
from ..compute.arrays import Floats, xr
from ..compute.notices import refusal
from ..compute.spatial.samples import Samples
from ..compute.spatial.wellpath import WellPath
from .synthetic import ORIGIN, scattered_wells, standardised

FACIES = ["channel", "lobe", "shale"]
CHANNEL, LOBE, SHALE = range(3)
CONTACTS = {"east": 1876.0, "west": 1888.0}
CHANNELS = 13
# By facies: porosity and its spread; log10 mD at that porosity, and its rise for each point of
# porosity; irreducible water; gamma ray.
POROSITY, SPREAD = np.array([0.24, 0.16, 0.05]), np.array([0.022, 0.025, 0.01])
LOG_PERMEABILITY, RISE = np.array([2.6, 1.2, -1.7]), np.array([0.11, 0.16, 0.2])
BOUND_WATER, GAMMA = np.array([0.12, 0.24, 0.85]), np.array([35.0, 65.0, 115.0])

SIDE = 4000.0
STEP = 0.25  # of the logs
MAX_CELLS = 2_000_000
UNITS = {"porosity": "fraction", "permeability": "mD", "water_saturation": "fraction"}
# What each attribute sees, its correlation with that, and its mean and standard deviation.
ATTRIBUTES = {
    "impedance": ("porosity", -0.85, 7200, 450),
    "amplitude": ("channel", 0.7, 2400, 500),
    "frequency": ("porosity", -0.35, 32, 4),
    "phase": ("porosity", 0.0, 10, 40),
}


class DomeField(NamedTuple):
    """The result of `dome_field`.

    Attributes
    ----------
    logs
        ``facies``, and noisy ``gamma``, ``porosity``, ``permeability`` and ``water_saturation``.
    surfaces
        The depth maps "upper", "lower" and "base".
    attributes
        The seismic maps ``impedance``, ``amplitude``, ``frequency`` and ``phase``.
    regions, contacts
        A map of the two regions, and the depth of the oil-water contact in each.
    truth
        A model on ``Framework(surfaces, layers)``.
    heads, surveys
        The wells' positions and deviation surveys, as `read_log` takes them.
    """

    logs: Samples
    surfaces: dict[str, xr.DataArray]
    attributes: xr.Dataset
    regions: xr.DataArray
    contacts: dict[str, float]
    truth: xr.Dataset
    heads: pd.DataFrame
    surveys: pd.DataFrame


def dome_field(seed: int = 0, *, n_wells: int = 20, cells: int = 32, layers: int = 6) -> DomeField:
    """A synthetic dome of channels, lobes and shale, with two zones and two oil-water contacts.

    Parameters
    ----------
    n_wells
        From 3 to 200. Every third one is deviated.
    cells, layers
        Along each side of the maps, and in each zone of the truth. The geology and the logs do
        not depend on them.

    Returns
    -------
    DomeField
        The logs, surfaces and seismic maps to model from, and the truth to check against.
    """
    streams = np.random.SeedSequence(whole("seed", seed, at_least=0)).spawn(3)
    rocks, drilling, seismic = map(np.random.default_rng, streams)
    count = whole("n_wells", n_wells, at_least=3, at_most=200)
    cells, layers = whole("cells", cells, at_least=4), whole("layers", layers)
    if 2 * layers * cells**2 > MAX_CELLS:
        raise refusal(
            "The truth may have {limit:,} cells.", "Give fewer cells or layers.", limit=MAX_CELLS
        )
    geology, centres = Geology(rocks), (np.arange(cells) + 0.5) * SIDE / cells - SIDE / 2
    x, y = centres[None], centres[:, None]
    coords = {a: (a, at + centres, {"units": "m"}) for a, at in zip("xy", ORIGIN, strict=True)}

    def mapped(values: Floats, name: str, **attrs: Any) -> xr.DataArray:
        return xr.DataArray(values, coords, ("y", "x"), name, attrs)

    depths = zip(("upper", "lower", "base"), geology.surfaces(x, y).round(2), strict=True)
    surfaces = {name: mapped(depth, name, units="m") for name, depth in depths}
    maps = {name: mapped(v, name) for name, v in _attributes(geology, seismic, x, y).items()}
    legend = {"categories": list(CONTACTS), "codes": [0, 1]}
    regions = mapped(geology.west(x, y).astype(float), "region", **legend)
    truth = _truth(geology, surfaces, layers, x, y).assign(region=regions.variable)
    logs, heads, surveys = _wells(geology, drilling, count)
    return DomeField(
        logs, surfaces, xr.Dataset(maps), regions, dict(CONTACTS), truth, heads, surveys
    )


class Waves:
    """A short sum of cosines with variance 1, and about these correlation lengths."""

    def __init__(self, random: np.random.Generator, *lengths: float, count: int = 32) -> None:
        spread = np.exp(random.uniform(-0.7, 0.9, count))
        frequencies = random.normal(size=(len(lengths), count)) * spread
        self.frequencies = 2.4 * frequencies / np.array(lengths)[:, None]
        self.phases = random.uniform(0, 2 * np.pi, count)

    def __call__(self, *axes: Floats) -> Floats:
        """The axes broadcast, so a grid needs only one exponential for each node of each axis."""
        turns = (np.multiply.outer(a, f) for a, f in zip(axes, self.frequencies, strict=True))
        waves = np.exp(1j * self.phases)
        for turn in turns:
            waves = waves * np.exp(1j * turn)
        return waves.real.sum(axis=-1) * (2 / len(self.phases)) ** 0.5


class Geology:
    """The true field, as formulas of position that owe nothing to the models fitted to it.

    x and y are metres from the middle of the field. `level` is 0 at the top, 1 between the two
    zones and 2 at the base.
    """

    def __init__(self, random: np.random.Generator) -> None:
        self.relief, self.upper, self.lower = (Waves(random, 1800, 1800) for _ in range(3))
        self.lobes = Waves(random, 1500, 1100, 0.5)
        self.quality = Waves(random, 1400, 1000, 0.6)
        self.scatter = Waves(random, 500, 500, 0.15)
        self.patches = Waves(random, 2200, 1600)
        low, high = np.array(
            [(-1700, 1700), (150, 290), (0.25, 0.45), (120, 320), (1600, 3000), (0, 7), (0.2, 0.6)]
        ).T
        self.channels = random.uniform(low, high, (CHANNELS, len(low)))
        self.channel_tops = np.linspace(-0.1, 1.25, CHANNELS) ** 2 - 0.05  # most are high up

    def surfaces(self, x: Floats, y: Floats) -> Floats:
        radius = (x / 1500) ** 2 + (y / 1300) ** 2 + 0.2 * x * y / 1500**2
        top = 1800 + 150 * (1 - np.exp(-0.7 * radius)) + 3 * self.relief(x, y)
        middle = top + 18 * np.exp(0.12 * self.upper(x, y))
        return np.stack([top, middle, middle + 20 * np.exp(0.12 * self.lower(x, y) + x / 12_000)])

    def level(self, x: Floats, y: Floats, depth: Floats) -> Floats:
        top, middle, base = self.surfaces(x, y)
        upper, lower = (depth - top) / (middle - top), 1 + (depth - middle) / (base - middle)
        return np.where(depth < middle, upper, lower)

    def west(self, x: Floats, y: Floats) -> np.ndarray:
        """Whether each place is west of a sealing fault, which has no throw."""
        return x < 250 + 0.2 * y

    def facies(self, x: Floats, y: Floats, level: Floats) -> np.ndarray:
        """Sinuous channels with rounded floors, cut into lobes that are commoner lower down."""
        patches = self.patches(x, y)
        sandiness = 0.8 * self.lobes(x, y, level) + 0.6 * patches + 0.5 * (level - 1)
        sandiness = sandiness - 1.5 * np.exp(-(((level - 1) / 0.12) ** 2))  # a flooding shale
        facies = np.where(sandiness > -0.1, LOBE, SHALE)
        for top, channel in zip(self.channel_tops, self.channels, strict=True):
            offset, half_width, depth, swing, wavelength, phase, drift = channel
            axis = offset + drift * y + swing * np.sin(2 * np.pi * y / wavelength + phase)
            floor = top + depth * (1 - ((x - axis) / (1.5 * half_width)) ** 2)
            facies[(level >= top) & (level < floor)] = CHANNEL
        return np.where((level < 0) | (level > 2), SHALE, facies)

    def rock(self, x: Floats, y: Floats, level: Floats) -> tuple[np.ndarray, Floats]:
        """Facies and porosity."""
        facies = self.facies(x, y, level)
        quality = 0.8 * self.quality(x, y, level) + 0.6 * self.patches(x, y)
        return facies, POROSITY[facies] + SPREAD[facies] * 3 * np.tanh(quality / 3)

    def properties(self, x: Floats, y: Floats, level: Floats, depth: Floats) -> dict[str, Floats]:
        facies, porosity = self.rock(x, y, level)
        exponent = LOG_PERMEABILITY[facies] + 100 * RISE[facies] * (porosity - POROSITY[facies])
        permeability = 10 ** (exponent + 0.25 * self.scatter(x, y, level))
        height = np.where(self.west(x, y), CONTACTS["west"], CONTACTS["east"]) - depth
        leverett = 0.02 * np.maximum(height, 0) * np.sqrt(permeability / porosity)
        bound = BOUND_WATER[facies]
        return {
            "facies": facies,
            "porosity": porosity,
            "permeability": permeability,
            "water_saturation": bound + (1 - bound) / (1 + leverett),
        }


def _truth(geology: Geology, surfaces: Any, layers: int, x: Floats, y: Floats) -> xr.Dataset:
    """The rock at each cell's centre."""
    from ..compute.reservoir.framework import Framework

    model = Framework(surfaces, layers).cells
    levels = (np.arange(2 * layers) + 0.5) / layers
    slices = [
        geology.properties(x, y, level, depth)
        for level, depth in zip(levels, model["depth"].to_numpy(), strict=True)
    ]
    found = {name: np.array([each[name] for each in slices], float) for name in slices[0]}
    found["net_to_gross"] = (found["facies"] != SHALE).astype(float)
    attrs: dict[str, Any] = {name: {"units": UNITS.get(name, "fraction")} for name in found}
    attrs["facies"] = {"categories": list(FACIES), "codes": [0, 1, 2]}
    return model.assign({k: (("z", "y", "x"), v.round(5), attrs[k]) for k, v in found.items()})


def _attributes(geology: Geology, random: Any, x: Floats, y: Floats) -> dict[str, Floats]:
    """Seismic sees the whole interval at once, through noise that is smooth like the signal."""
    slices = [geology.rock(x, y, level) for level in np.linspace(0.05, 1.95, 20)]
    facies, porosity = np.array(slices).swapaxes(0, 1)
    seen = {"porosity": porosity.mean(axis=0), "channel": (facies == CHANNEL).mean(axis=0)}

    maps = {}
    for name, (target, r, mean, spread) in ATTRIBUTES.items():
        signal, noise = standardised(seen[target]), Waves(random, 700, 700)(x, y)
        noise = standardised(noise - signal * (noise * signal).mean())
        maps[name] = (mean + spread * (r * signal + (1 - r**2) ** 0.5 * noise)).round(2)
    return maps


def _wells(geology: Geology, random: Any, count: int) -> tuple[Samples, pd.DataFrame, pd.DataFrame]:
    logs, heads, surveys = [], [], []
    for k, target in enumerate(scattered_wells(random, count, 1.1 / count**0.5) * (1500, 1350)):
        name, stations = f"D-{k + 1:02}", np.array([0.0, 600, 1200, 3600])
        tilt, bearing = round(random.uniform(30, 60)) * (k % 3 == 2), round(random.uniform(0, 359))
        survey = {"inclination": np.array([0.0, 0, tilt, tilt]), "azimuth": np.full(4, bearing)}
        path, datum = WellPath(stations, *survey.values()), round(random.uniform(90, 130), 1)
        # The head is put where the well will meet the middle surface at its target.
        top, middle, base = geology.surfaces(*target) + datum
        ends = path.at(stations[2:])[:, 2]
        entry, meeting, leaving = np.interp([top - 12, middle, base + 12], ends, stations[2:])
        head = (target - path.at(np.array([meeting]))[0, :2]).round()
        md = np.arange(round(entry), round(leaving), STEP, dtype=float)
        x, y, z = (path.at(md) + np.r_[head, -datum]).T
        place = {"well": name, "md": md, "x": x + ORIGIN[0], "y": y + ORIGIN[1], "z": z}
        curves = _logged(random, geology.properties(x, y, geology.level(x, y, z), z))
        logs.append(pd.DataFrame(place | curves).round(dict.fromkeys("xyz", 4)))
        heads.append((name, *(head + ORIGIN), datum))
        surveys.append(pd.DataFrame({"well": name, "md": stations} | survey))
    units = dict.fromkeys(("md", *"xyz"), "m") | {"gamma": "API"} | UNITS
    return (
        Samples(pd.concat(logs, ignore_index=True), z="z", well="well", units=units),
        pd.DataFrame(heads, columns=["well", "x", "y", "KB"]),
        pd.concat(surveys, ignore_index=True),
    )


def _logged(random: Any, true: dict[str, Any]) -> dict[str, Any]:
    facies, porosity = true["facies"], true["porosity"]
    noise = random.normal(size=(4, len(facies)))
    return {
        "gamma": (GAMMA[facies] - 200 * (porosity - POROSITY[facies]) + 7 * noise[0]).round(1),
        "porosity": (porosity + 0.01 * noise[1]).clip(0.002).round(4),
        "permeability": (true["permeability"] * 10 ** (0.15 * noise[2])).clip(1e-4).round(4),
        "water_saturation": (true["water_saturation"] + 0.025 * noise[3]).clip(0.02, 1).round(4),
        "facies": np.array(FACIES)[facies],
    }

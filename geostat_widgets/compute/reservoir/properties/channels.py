"""Object-based channels: sinuous bodies with a flat top and a rounded base."""

from __future__ import annotations

from dataclasses import KW_ONLY
from typing import Any, NamedTuple

import numpy as np

from ...arguments import number
from ...arrays import Flags, Floats, Integers
from ...immutable import Immutable, immutable
from ...simulation.categories import as_label
from .build import Build
from .grid import ZoneCells

SIZES = (0.7, 1.3)  # each channel's dimensions, over those given
TURN = 10.0  # degrees: the standard deviation of the azimuth
PROPOSALS = 200
SHRINKING = (1.0, 1.0, 0.6, 0.35)  # tried in turn for a well that no channel fits
MAX_ROUNDS = 50
MISSED = 0.05  # a greater miss of the proportion is doubted


@immutable
class Channels(Immutable):
    """Channels of one facies, for ``Facies(channels=...)``.

    Channels are first laid through the well cells of that facies, and then between the wells until
    it has its proportion. None crosses a well cell of another facies.

    Parameters
    ----------
    facies
        The one that fills them.
    width, thickness
        Between the banks, and at the axis. Each channel's are within 30 % of these.
    azimuth
        Of the flow, in degrees clockwise from north.
    amplitude, wavelength
        Of the bends. By default, one width and ten widths.
    """

    facies: Any
    width: float
    thickness: float
    _: KW_ONLY
    azimuth: float = 0.0
    amplitude: float | None = None
    wavelength: float | None = None

    def __post_init__(self) -> None:
        self._store(
            facies=as_label(self.facies),
            width=number("width", self.width, above=0),
            thickness=number("thickness", self.thickness, above=0),
            azimuth=number("azimuth", self.azimuth),
        )
        if self.amplitude is not None:
            self._store(amplitude=number("amplitude", self.amplitude, at_least=0))
        if self.wavelength is not None:
            self._store(wavelength=number("wavelength", self.wavelength, above=0))

    def _placed(
        self, build: Build, zone: ZoneCells, chances: Floats, wells: Integers, inside: Flags
    ) -> Flags:
        """The zone's cells in a channel. `inside` says which of the cells `wells` must be."""
        random, centres = build.random("channels", zone.name), zone.grid._centres()
        active, (x, y, z) = build.grid.active[zone.cells], zone.grid.axes
        filled, barred = np.zeros(len(centres), bool), centres[wells[~inside]].T
        target = chances[active].sum()

        def allowed(shapes: ChannelShapes) -> Integers:
            return np.flatnonzero(~shapes.hold(*barred).any(axis=1))

        def cells_of(shape: ChannelShapes) -> Flags:
            return shape.hold(x, y[:, None], z[:, None, None]).ravel()

        alone = 0
        for cell in random.permutation(wells[inside]):
            for scale in SHRINKING:
                if filled[cell]:
                    break
                shapes = self._through(np.tile(centres[cell], (PROPOSALS, 1)), scale, random)
                if len(fits := allowed(shapes)):
                    # The one that explains the most wells, so that they need few channels.
                    waiting = centres[wells[inside & ~filled[wells]]].T
                    gains = shapes.hold(*waiting).sum(axis=1)[fits]
                    filled |= cells_of(shapes.one(fits[gains.argmax()]))
            alone += not filled[cell]
            filled[cell] = True
        for _ in range(MAX_ROUNDS):
            if filled[active].sum() >= target:
                break
            starts = random.choice(len(centres), PROPOSALS, p=chances * active / target)
            shapes = self._through(centres[starts], 1.0, random)
            for k in allowed(shapes):
                added = cells_of(shapes.one(k)) & ~filled
                short = target - filled[active].sum()
                if added[active].sum() > 2 * short:  # it would overshoot by more than it mends
                    target = 0
                    break
                filled |= added
        self._check(build, zone, alone, filled[active], chances[active])
        return filled

    def _through(self, points: Floats, scale: float, random: np.random.Generator) -> ChannelShapes:
        """A random channel that holds each point."""
        x, y, z = points.T[..., None]
        sizes = random.uniform(*SIZES, (4, *x.shape))
        width, thickness = scale * self.width * sizes[0], scale * self.thickness * sizes[1]
        amplitude = (self.width if self.amplitude is None else self.amplitude) * sizes[2]
        azimuth = np.radians(random.normal(self.azimuth, TURN, x.shape))
        aside = random.uniform(-0.95, 0.95, x.shape)
        return ChannelShapes(
            x + aside * width / 2 * np.cos(azimuth),
            y - aside * width / 2 * np.sin(azimuth),
            z - random.random(x.shape) * thickness * (1 - aside**2),
            azimuth,
            random.uniform(0, 2 * np.pi, x.shape),
            width,
            thickness,
            amplitude,
            (self.wavelength or 10 * self.width) * sizes[3],
        )

    def _check(
        self, build: Build, zone: ZoneCells, alone: int, filled: Flags, chances: Floats
    ) -> None:
        if alone:
            build.note(
                "No channel fits {cells:# well cell} of {facies!r} in {zone!r}. Each keeps its "
                "facies, alone.",
                cells=alone,
                facies=self.facies,
                zone=zone.name,
            )
        if len(filled) and abs(miss := filled.mean() - chances.mean()) > MISSED:
            build.doubt(
                "In {zone!r} the channels {miss} their proportion by more than {points:g} points.",
                "Check their size and direction against the wells.",
                zone=zone.name,
                miss="exceed" if miss > 0 else "fall short of",
                points=100 * MISSED,
            )


class ChannelShapes(NamedTuple):
    """The geometry of some channels, with a row for each. (x, y, top) is on the centre line."""

    x: Floats
    y: Floats
    top: Floats
    azimuth: Floats
    phase: Floats
    width: Floats
    thickness: Floats
    amplitude: Floats
    wavelength: Floats

    def one(self, k: int) -> ChannelShapes:
        return ChannelShapes(*(values[k : k + 1] for values in self))

    def reach(self, x: Floats, y: Floats) -> Floats:
        """How far below its top each channel goes at each place: 0 or less beyond its banks."""
        east, north = x - self.x, y - self.y
        sin, cos = np.sin(self.azimuth), np.cos(self.azimuth)
        wave = 2 * np.pi / self.wavelength
        angle = wave * (east * sin + north * cos) + self.phase
        aside = east * cos - north * sin - self.amplitude * (np.sin(angle) - np.sin(self.phase))
        stretch = 1 + (self.amplitude * wave * np.cos(angle)) ** 2  # keeps the width in a bend
        return self.thickness * (1 - (2 * aside / self.width) ** 2 / stretch)

    def hold(self, x: Floats, y: Floats, z: Floats) -> Flags:
        return (z >= self.top) & (z - self.top < self.reach(x, y))

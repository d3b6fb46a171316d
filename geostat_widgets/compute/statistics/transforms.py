"""Transforms that bring a skewed or two-humped variable nearer to normal.

Unlike normal scores, each is a formula with a likelihood, so the wells can choose among them.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Floats

Limits = tuple[float, float]

UNLIMITED = (-math.inf, math.inf)
TAIL = 1.5  # a power holds out to this many times the data's greatest distance from its limit
SQUEEZE = 0.35  # what is left of a gap. With less, a well seems to say how far its facies extends
# Shares of a gap that may be squeezed, each with the chance that two random points in it span that.
GAP_SHARES = {0.9: 0.04, 0.7: 0.12, 0.45: 0.33}


@dataclass(frozen=True)
class Transform:
    """No transform, within limits.

    A score beyond a limit comes back as that limit, which is how a pinch-out gets its zeros.
    """

    limits: Limits = UNLIMITED

    @property
    def name(self) -> str:
        return "none"

    def forward(self, values: Floats) -> Floats:
        return values

    def back(self, scores: Floats) -> Floats:
        return np.clip(scores, *self.limits)

    def threshold(self, value: float) -> float:
        """The score above which `back` exceeds the value."""
        low, high = self.limits
        if not low <= value < high:
            return -math.inf if value < low else math.inf
        with np.errstate(divide="ignore"):  # a logarithm never comes back to its limit
            return float(self.forward(np.array(value)))


@dataclass(frozen=True)
class PowerTransform(Transform):
    """That of Box and Cox: scale · (dᵖ − 1) / p, or scale · ln d, for a distance d from a limit.

    Past `reach` the values grow ever more slowly, so that no score comes back as an absurd one.
    """

    power: float = 0.0
    side: int = 1  # 1 measures up from the lower limit, and -1 down from the upper
    reach: float = math.inf
    scale: float = 1.0

    @property
    def name(self) -> str:
        names = {0.5: "square root", 0.25: "fourth root", 0.0: "logarithm"}
        return names[self.power] + ", from the upper limit" * (self.side < 0)

    def forward(self, values: Floats) -> Floats:
        distance = self.side * (values - self._origin)
        beyond = np.expm1(np.clip(distance / self.reach - 1, 0, 500)) * self.reach**self.power
        return self.side * self.scale * (self._curve(np.minimum(distance, self.reach)) + beyond)

    def back(self, scores: Floats) -> Floats:
        scores = scores / (self.side * self.scale)
        within = np.minimum(scores, self._curve(np.array(self.reach)))
        if self.power:
            distance = np.maximum(1 + self.power * within, 0) ** (1 / self.power)
        else:
            distance = np.exp(within)
        distance += self.reach * np.log1p((scores - within) / self.reach**self.power)
        return super().back(self._origin + self.side * distance)

    def suited_to(self, values: Floats) -> Self:
        """Scaled so that its slopes at the data have a geometric mean of 1.

        Its Jacobian is then 1, and its likelihood compares with any other's as it stands. Values at
        a limit take no part in that mean, as they are known only to lie beyond it.
        """
        distance = self.side * (values - self._origin)
        inside = distance[(self.limits[0] < values) & (values < self.limits[1])]
        typical = math.exp(np.log(inside).mean())
        return replace(self, reach=TAIL * float(distance.max()), scale=typical ** (1 - self.power))

    @property
    def _origin(self) -> float:
        return self.limits[0 if self.side > 0 else 1]

    def _curve(self, distance: Floats) -> Floats:
        return (distance**self.power - 1) / self.power if self.power else np.log(distance)


@dataclass(frozen=True)
class GapTransform(Transform):
    """Squeezes the values between two populations, such as sand and shale, which are then rare."""

    start: float = 0.0
    width: float = 0.0

    @property
    def name(self) -> str:
        return "two populations"

    def forward(self, values: Floats) -> Floats:
        return values - (1 - SQUEEZE) * np.clip(values - self.start, 0, self.width)

    def back(self, scores: Floats) -> Floats:
        inside = np.clip((scores - self.start) / SQUEEZE, 0, self.width)
        return super().back(scores + (1 - SQUEEZE) * inside)


def candidate_transforms(values: Floats, limits: Limits) -> dict[Transform, float]:
    """The transforms that the limits allow, each with its odds before the wells are seen."""
    odds = {Transform(limits): 2.0}
    for side, limit, weight in ((1, limits[0], 1.0), (-1, limits[1], 0.3)):
        if math.isfinite(limit):
            strongest = 0.25 if (values == limit).any() else 0.0  # zero has no logarithm
            for power, share in ((0.5, 1), (strongest, 2)):
                odds[PowerTransform(limits, power, side).suited_to(values)] = weight * share
    # A gap may lie anywhere, but only the widest among the data can earn much likelihood. Its odds
    # are those of both its ends falling there, so a gap that is mere chance gains nothing.
    ordered, fewest = np.sort(values), max(2, len(values) // 10)
    gaps = np.diff(ordered[fewest - 1 : len(values) - fewest + 1])
    if gaps.any():
        start, gap = float(ordered[fewest - 1 + gaps.argmax()]), float(gaps.max())
        for part, chance in GAP_SHARES.items():
            squeezed = GapTransform(limits, start + gap * (1 - part) / 2, gap * part)
            odds[squeezed] = chance * (gap / float(np.ptp(values))) ** 2
    return odds

"""Samples from a distribution that the reader shapes, and the averages of many such samples."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import ipywidgets as ipw
import numpy as np
import scipy

from ...compute.arguments import number, one_of, whole
from ...compute.arrays import Floats
from ...compute.labels import figure, rounded, span
from ...compute.notices import counted
from ...widgets.parts.dashboard import Dashboard
from ...widgets.parts.dragging import Handles
from ...widgets.parts.frontend import update
from ...widgets.parts.layout import BLUE, INK, MUTED, ORANGE, PAPER, Panel, key
from ...widgets.parts.plot import Plot, bars, path, segments
from ...widgets.parts.wording import called
from ...workflows.state import Setting, unchecked
from ..exercises import STYLE

TRIALS, MAX_AVERAGED, CLASSES = 2000, 100, 40
_size = partial(number, at_least=0.01, at_most=1e4)


class Example(NamedTuple):
    label: str
    mean: float
    std: float
    reach: float  # of the axis


EXAMPLES = {
    "uniform": Example("sand thickness (m)", 20, 6, 50),
    "normal": Example("porosity (%)", 18, 3, 40),
    "lognormal": Example("permeability (mD)", 100, 100, 500),
    "poisson": Example("fractures in a metre of core", 3, math.sqrt(3), 25),
}


@dataclass(frozen=True)
class Population:
    """A distribution of some kind, given by its mean and standard deviation."""

    kind: str
    mean: float
    std: float

    @property
    def arguments(self) -> tuple[float, ...]:
        """As the numpy generator's method called `kind` takes them."""
        if self.kind == "uniform":
            return self.mean - math.sqrt(3) * self.std, self.mean + math.sqrt(3) * self.std
        if self.kind == "lognormal":
            log_variance = math.log1p((self.std / self.mean) ** 2)
            return math.log(self.mean) - log_variance / 2, math.sqrt(log_variance)
        return (self.mean,) if self.kind == "poisson" else (self.mean, self.std)

    @property
    def median(self) -> float:
        if self.kind == "poisson":
            return max(math.ceil(scipy.special.pdtrik(0.5, self.mean)), 0)
        return math.exp(self.arguments[0]) if self.kind == "lognormal" else self.mean

    def draw(self, seed: int, *shape: int) -> Floats:
        return getattr(np.random.default_rng(seed), self.kind)(*self.arguments, shape)

    def density(self, x: Floats) -> Floats:
        """For Poisson, the probability of the nearest count."""
        if self.kind == "uniform":
            low, high = self.arguments
            return ((low <= x) & (x <= high)) / (high - low)
        if self.kind == "poisson":
            counts = np.maximum(x.round(), 0)
            return (x > -0.5) * np.exp(
                counts * np.log(self.mean) - self.mean - scipy.special.gammaln(counts + 1)
            )
        if self.kind == "lognormal":
            positive = np.where(x > 0, x, 1)
            return (
                (x > 0) * Population("normal", *self.arguments).density(np.log(positive)) / positive
            )
        return np.exp(-0.5 * ((x - self.mean) / self.std) ** 2) / (
            self.std * math.sqrt(2 * math.pi)
        )


class DistributionExplorer(Dashboard):
    """Drag a distribution's mean and spread, draw synthetic samples from it, and average them.

    Traits
    ------
    kind
        "uniform", "normal", "lognormal" or "poisson".
    mean, std
        None is that of the kind's example. A Poisson's sd is always the root of its mean.
    count, seed
        How many samples are drawn, up to 10,000, and which.
    averaged
        How many samples go into each of 2,000 averages, up to 100.

    `law` has the `mean`, `std` and `median` in force, and `values` and `averages` are what is
    counted. The panels are "samples" and "averages".
    """

    _own_style = STYLE
    kind: Setting[str] = Setting(partial(one_of, options=EXAMPLES), "normal")
    mean: Setting[float | None] = Setting(_size, optional=True)
    std: Setting[float | None] = Setting(_size, optional=True)
    count: Setting[int] = Setting(partial(whole, at_least=2, at_most=10_000), 200)
    averaged: Setting[int] = Setting(partial(whole, at_most=MAX_AVERAGED), 1)
    seed: Setting[int] = Setting(partial(whole, at_least=0), 0)
    # The kind, mean and std with which the reader left each other kind.
    _shapes: Setting[tuple[tuple[str, Any, Any], ...]] = Setting(unchecked, ())

    def __init__(
        self, kind: str = "normal", *, panels: Sequence[str] | None = None, **traits: Any
    ) -> None:
        super().__init__("gw-distributions")
        self._configure({"kind": kind, **traits})
        self._assemble((SamplesPanel, AveragesPanel), panels, _toolbar)

    @property
    def law(self) -> Population:
        example = EXAMPLES[self.kind]
        mean = self.mean or example.mean
        std = math.sqrt(mean) if self.kind == "poisson" else self.std or example.std
        return Population(self.kind, mean, std)

    @property
    def values(self) -> Floats:
        return self.law.draw(self.seed, self.count)

    @property
    def averages(self) -> Floats:
        return self.law.draw(self.seed, self.averaged, TRIALS).mean(axis=0)

    def python(self) -> str:
        arguments = ", ".join(map(repr, self.law.arguments))
        draw = f"np.random.default_rng({self.seed}).{self.kind}({arguments}"
        return (
            f"import numpy as np\n\nvalues = {draw}, {self.count})\n"
            f"averages = {draw}, ({self.averaged}, {TRIALS})).mean(axis=0)\n"
            "print(values.mean(), values.std(ddof=1), averages.std(ddof=1))\n"
        )


class CountedPanel(Panel):
    """A histogram in per cent, under the curve that it should follow."""

    def __init__(self, owner: DistributionExplorer) -> None:
        self._owner, self.plot = owner, Plot()
        self.bars, self.curve = self.plot.area(BLUE, 1, 0.35), self.plot.lines(ORANGE, 2.2)
        super().__init__(self.plot.figure)

    def _show(self, values: Floats, law: Population, step: float | None, counted_as: str) -> str:
        """`step` separates the possible values, if they are counts. Returns a note on the rest."""
        low, high = self.plot.limits("x")
        width = (high - low) / CLASSES
        if step:
            width, low = step * math.ceil(width / step), step * (math.ceil(low / step + 0.5) - 0.5)
        edges, x = np.arange(low, high + width / 2, width), np.linspace(low, high, 400)
        counts = np.histogram(values, edges)[0]
        shares, curve = 100 * counts / len(values), 100 * width * law.density(x)
        top = 1.3 * max(shares.max(), curve.max(), 1)
        if not self._owner._dragging:
            self.plot.set_axis("y", 0, top, f"% of the {counted_as}", 4)
        update(self.bars, **path(bars(edges, shares)))
        update(self.curve, x=x, y=curve)
        beyond = len(values) - counts.sum()
        return span(f"Beyond the axis: {beyond}.") if beyond else ""


class SamplesPanel(CountedPanel):
    name = "samples"

    def __init__(self, owner: DistributionExplorer) -> None:
        super().__init__(owner)
        self._guides = self.plot.lines(MUTED, 1, line_style="dashed")
        squares = self.plot.dots(PAPER, 130, marker="square", stroke=INK, stroke_width=3)
        squares.restrict_x, squares.label_display_horizontal_offset = True, 9
        self.handles = Handles(owner, self.plot, squares, self._move)

    def draw(self) -> None:
        owner, law, values = self._owner, self._owner.law, self._owner.values
        example, is_counts = EXAMPLES[law.kind], law.kind == "poisson"
        if not owner._dragging:
            below = 0 if law.kind == "lognormal" else min(law.mean - 3 * law.std, 0)
            right = max(example.reach, 1.1 * (law.mean + 2 * law.std))
            self.plot.set_axis("x", -0.5 if is_counts else below, right, example.label)
        beyond = self._show(values, law, 1 if is_counts else None, "samples")
        top = self.plot.limits("y")[1]
        places = np.array([(law.mean, 0.94 * top), (law.mean + law.std, 0.84 * top)])
        places = places[: 1 if is_counts else 2]
        self.handles.place(places, names=["mean", "mean + sd"][: len(places)])
        update(self._guides, **segments(places * (1, 0), places))
        self.entitle(f"{law.kind.capitalize()} distribution", "drag the squares sideways")
        drawn = _described(values.mean(), values.std(ddof=1), float(np.median(values)))
        self.caption(
            key(f"curve: {_described(law.mean, law.std, law.median)}", ORANGE),
            key(f"{owner.count:,} synthetic samples: {drawn}", BLUE),
            beyond,
        )

    def _move(self, index: int, x: float, y: float) -> None:
        owner = self._owner
        size = x - owner.law.mean if index else x
        least = EXAMPLES[owner.kind].reach / 100
        setattr(owner, "std" if index else "mean", rounded(min(max(size, least), 1e4)))


class AveragesPanel(CountedPanel):
    name = "averages"

    def draw(self) -> None:
        owner, law, averages = self._owner, self._owner.law, self._owner.averages
        bell = Population("normal", law.mean, law.std / math.sqrt(owner.averaged))
        label = f"average {EXAMPLES[law.kind].label}"
        self.plot.set_axis("x", law.mean - 4 * bell.std, law.mean + 5 * bell.std, label)
        step = 1 / owner.averaged if law.kind == "poisson" else None
        beyond = self._show(averages, bell, step, "averages")
        self.entitle(f"Averages of {counted(owner.averaged, 'sample')}", "the axis zooms to fit")
        self.caption(
            key(f"normal curve: sd {figure(bell.std, 3)}", ORANGE),
            key(f"{TRIALS:,} averages: sd {figure(averages.std(ddof=1), 3)}", BLUE),
            beyond,
        )


def _described(mean: float, sd: float, median: float) -> str:
    return f"mean {figure(mean, 3)}, sd {figure(sd, 3)}, median {figure(median, 3)}"


def _toolbar(owner: DistributionExplorer) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    make = owner._controls

    def choose(kind: str) -> None:
        shapes = {name: shape for name, *shape in owner._shapes}
        shapes[owner.kind] = [owner.mean, owner.std]
        mean, std = shapes.pop(kind, (None, None))
        others = tuple((name, *shape) for name, shape in shapes.items())
        owner._change(kind=kind, mean=mean, std=std, _shapes=others)

    def average(count: int) -> None:
        owner.averaged = max(count, 1)

    kinds = {kind.capitalize(): kind for kind in EXAMPLES}
    count = make.number("Samples", *called("The number of samples", owner, "count"), step=1)
    main = [make.choice("", kinds, lambda: owner.kind, choose, buttons=True)]
    more: list[ipw.Widget] = [
        make.number("Mean", lambda: owner.law.mean, called("The mean", owner, "mean")[1]),
        make.number(
            "sd",
            lambda: owner.law.std,
            called("The standard deviation", owner, "std")[1],
            enabled=lambda: owner.kind != "poisson",
        ),
    ]
    if "averages" in owner._panel_names:
        main.append(make.slider("", MAX_AVERAGED, lambda: owner.averaged, average))
        averaged = called("The number averaged", owner, "averaged")
        main.append(make.number("Averaged", *averaged, step=1))
        more.append(count)
    else:
        main.append(count)
    main.append(make.button("Draw again", lambda: setattr(owner, "seed", owner.seed + 1)))
    return main, more

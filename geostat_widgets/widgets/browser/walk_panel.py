"""Sequential simulation at work, one cell at a time."""

from functools import partial
from html import escape

import numpy as np

from ...compute.estimation.attributes import FrozenGrid
from ...compute.labels import decimals, figure, quantity, span, table
from ...compute.notices import counted
from ...compute.simulation.spectral import SpectralGaussian
from ...compute.simulation.walkthrough import CellByCell, DrawnCell
from ..parts.controls import Ticker
from ..parts.frontend import update
from ..parts.layout import BLUE, HIGHLIGHT, INK, MUTED, Panel, box, html, key, row, set_shown
from ..parts.plot import Histogram, bars, path, segments
from .map_panels import GridPanel, categories_key
from .state import BrowserState, category_axis

SPREADS = np.linspace(-4, 4, 81)
BELL = np.exp(-(SPREADS**2) / 2) / np.sqrt(2 * np.pi)
FRAME_MS = 200
LEAST_NAMED = 0.1  # smaller weights would crowd the map


class DrawPanel(Panel):
    name = "draw"

    def __init__(self, owner: BrowserState) -> None:
        self.ensemble, self.plot = owner._ensemble, Histogram()
        self._prior = self.plot.lines(MUTED, 1.5, line_style="dashed")
        self._data, self.drawn = self.plot.dots(INK, 36), self.plot.lines(HIGHLIGHT, 3)
        super().__init__(self.plot.figure)
        self.entitle("This cell's distribution")

    def show(self, walk: CellByCell, step: DrawnCell, is_drawn: bool) -> None:
        plot, keys = self.plot, {"given the neighbours": BLUE, "without them": MUTED}
        if walk.labels:
            edges = category_axis(plot, walk.labels, self.ensemble.label)
            plot.set_axis("y", 0, 1, "probability", 4)
            update(plot.bars, **path(bars(edges, step.chances)))
            update(self._prior, x=np.repeat(edges, 2)[1:-1], y=np.repeat(walk.prior, 2))
        else:
            wide, narrow = np.sqrt([walk.models[0].sill, step.variance[0]])
            values = walk.table(step.neighbours, 0)["value"]
            ends = [*(walk.prior[0] + wide * np.array([-3.5, 3.5])), *values, step.mean[0]]
            ends += [step.draw] * is_drawn
            label = "normal score" if walk.transform else self.ensemble.label
            plot.set_axis("x", min(ends), max(ends), label, 6)
            plot.set_axis("y", 0, max(1.2 / wide, 0.44 / narrow), "probability density", 4)
            update(plot.bars, x=step.mean[0] + narrow * SPREADS, y=BELL / narrow)
            update(self._prior, x=walk.prior[0] + wide * SPREADS, y=BELL / wide)
            update(self._data, x=values, y=np.zeros(len(values)))
            keys["neighbours"] = INK
        draw = segments([step.draw, 0], [step.draw, plot.limits("y")[1]])
        update(self.drawn, **(draw if is_drawn else path([])))
        self.caption(*(key(*pair) for pair in (keys | {"the draw": HIGHLIGHT}).items()))


class WorkingPanel(Panel):
    name = "working"

    def __init__(self, owner: BrowserState) -> None:
        self.ensemble = owner._ensemble
        self._words, self._table = html(), html(css_class="gw-table")
        super().__init__(self._words, self._table)
        self.entitle("The step")

    def show(self, walk: CellByCell, step: DrawnCell, is_drawn: bool) -> None:
        wells = np.isin(step.neighbours, walk.wells)
        old, new = int(wells.sum()), int((~wells).sum())
        found = f"{counted(old, 'well cell')} and {counted(new, 'drawn cell')}"
        if walk.labels:
            pairs = zip(walk.labels, step.chances, strict=True)
            kriged = ", ".join(f"{label} {100 * chance:.0f} %" for label, chance in pairs)
        else:
            mean, spread = figure(step.mean[0], 3), figure(step.variance[0] ** 0.5, 3)
            kriged = f"mean {mean}, standard deviation {spread}"
        lines = [
            f"Pick a cell at random, and find its neighbours: {found}.",
            f"Krige them: {kriged}." if len(wells) else f"So the model alone decides: {kriged}.",
            f"Draw {self._outcome(walk, step.draw)}. The cell now counts as data."
            if is_drawn
            else "Press Step to draw from this distribution.",
        ]
        self._words.value = f"<ol>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ol>"
        values = walk.table(step.neighbours, 0)["value"]
        name = f"is {walk.labels[0]}" if walk.labels else "score" if walk.transform else "value"
        rows = [
            ("well" if is_well else "drawn", figure(value, 3), decimals(weight, 3))
            for is_well, value, weight in zip(wells, values, step.weights[0], strict=True)
        ]
        if abs(rest := 1 - step.weights[0].sum()) > 1e-9:
            rows.append(("the mean", figure(walk.prior[0], 3), decimals(rest, 3)))
        self._table.value = table(("neighbour", name, "weight"), rows)
        self.caption(span(self._differences()))

    def _outcome(self, walk: CellByCell, draw: float) -> str:
        if walk.labels:
            return str(walk.labels[int(draw)])
        value = quantity(float(walk.back(draw)), self.ensemble.unit, 3)
        return f"the score {figure(draw, 3)}, which is {value}" if walk.transform else value

    def _differences(self) -> str:
        method = self.ensemble.method
        guides = [getattr(method, name, None) for name in ("secondary", "mean")]
        guides += (getattr(method, "proportions", None) or {}).values()
        remarks = {
            "The realisations themselves were made by FFT.": isinstance(method, SpectralGaussian),
            "The grids that guide the simulator are not used here.": any(
                isinstance(guide, FrozenGrid) for guide in guides
            ),
            "The proportions are not held here.": getattr(method, "hold_proportions", False),
        }
        return " ".join(remark for remark, holds in remarks.items() if holds)


class WalkPanel(GridPanel):
    """The map, with the cell's distribution and the working in panels beside it."""

    name = "walk"

    def __init__(self, owner: BrowserState) -> None:
        make, view = owner._controls, self.make_view(owner._ensemble)
        self._spokes = [view.lines("white", 3, 0.6), view.lines("black", 1, 0.8)]
        self._wells, self._square = view.lines(INK, 2), view.lines(HIGHLIGHT, 3.5)
        self.neighbours = view.dots("white", 110, stroke="black", sized=True)
        self.ticker = Ticker(owner._act, self._tick, FRAME_MS)
        self._left = 0

        def unfinished() -> bool:
            return self._left > 0

        controls = row(
            make.button("Step", self._half_step, enabled=unfinished).add_class("gw-primary"),
            make.switch(
                ("Play", "Stop"),
                *owner._setter("walking"),
                enabled=lambda: unfinished() or owner.walking,
            ),
            make.button("Finish", self._finish, enabled=unfinished),
            make.button("Start again", partial(self._restart, 0)),
            make.button("Another", partial(self._restart, 1), "Another path and other draws"),
            self.ticker,
        )
        super().__init__(owner, controls, self.view.box)
        self.distribution, self.working = DrawPanel(owner), WorkingPanel(owner)
        self._beside: list[Panel] = [self.distribution, self.working]
        self.box = box("gw-together", self.box, *(panel.box for panel in self._beside))

    def follow(self) -> None:
        owner, walk = self.owner, self.owner._walk
        self.entitle("Cell by cell")
        usable = walk is not None and len(walk) > 0
        for panel in self._beside:
            set_shown(panel.box, usable)
        if walk is None or not usable:
            lack = self.ensemble.lack or "Showing the steps needs the method that was used."
            self.excuse("There is no cell to simulate." if self.ensemble.method else lack)
            return
        done, k = owner._focus(walk)
        self._left = len(walk) - done
        self.ticker.running = owner.walking and self._left > 0
        self.entitle("Cell by cell", f"{done} of {len(walk)} cells drawn")
        step = owner._results.get("step", (owner.walk_seed, k), partial(walk.step, k))
        if step is not None and self.stale("step", owner.walk_seed, done, k):
            self._show_map(walk, step, done)
            self.distribution.show(walk, step, done > k)
            self.working.show(walk, step, done > k)

    def _show_map(self, walk: CellByCell, step: DrawnCell, done: int) -> None:
        ensemble, grid = self.ensemble, walk.grid
        values = walk.back(walk.draws(done))
        if walk.labels:
            known = [
                ensemble.names.index(k) if k in ensemble.names else np.nan for k in walk.labels
            ]
            values = np.array([*known, np.nan])[np.nan_to_num(values, nan=-1).astype(int)]
        x, y = grid.axes[:2]
        self.paint(type(ensemble.fields)(values.reshape(len(y), len(x)), {"y": y, "x": x}))
        places, weights = walk.centres[:, :2], step.weights[0]
        ring = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1), (np.nan, np.nan)])
        ring = ring * grid.spacing[:2] / 2
        update(self._wells, **path(places[walk.wells, None] + ring))
        update(self._square, **path(places[step.cell] + ring))
        near = places[step.neighbours]
        for mark in self._spokes:
            update(mark, **segments(near, np.broadcast_to(places[step.cell], near.shape)))
        update(
            self.neighbours,
            **path(near),
            size=np.clip(0.1 + np.abs(weights), 0, 1),
            names=[decimals(w, 2) if abs(w) >= LEAST_NAMED else " " for w in weights] or None,
        )
        self.caption(categories_key(ensemble), span(self._disclaimer(walk)))

    def _disclaimer(self, walk: CellByCell) -> str:
        ensemble = self.ensemble
        inputs = "model and wells" if ensemble.data else "model"
        return (
            f"A small illustration with the same {inputs}, on a coarse grid"
            f"{' in the middle layer' * ensemble.is_3d}. It is not one of the realisations shown."
            + " Framed cells hold wells."
            * bool(len(walk.wells))
        )

    def _half_step(self) -> None:
        """Choose the next cell or, if it has been chosen, draw its value."""
        owner = self.owner
        chosen = owner._ahead or not owner.visited
        owner._change(visited=owner.visited + chosen, _ahead=not chosen, walking=False)

    def _tick(self) -> None:
        self.owner._change(visited=self.owner.visited + 1, _ahead=False, walking=self._left > 1)

    def _finish(self) -> None:
        self.owner._change(visited=self.owner.visited + self._left, _ahead=False, walking=False)

    def _restart(self, reseed: int) -> None:
        owner = self.owner
        owner._change(visited=0, _ahead=False, walking=False, walk_seed=owner.walk_seed + reseed)

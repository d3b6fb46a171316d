"""Where to drill?: the game, put together with its panels and toolbar."""

from pathlib import Path
from typing import Any

import ipywidgets as ipw

from ...compute.arguments import one_of
from ...compute.immutable import source
from ...widgets.parts.wording import called
from ...workflows.scripts import listed
from .game import CELL, DISCOVERIES, DRAWS, GRID, MEAN, MODEL, PORES, Game
from .panels import PANELS, drill_at

KNOWN = """import numpy as np

import geostat_widgets as gw

table = {{
    "x": {x},
    "y": {y},
    "porosity": {porosity},
}}
wells = gw.Samples(table)
grid = {grid}
model = {model}
maps = gw.SimpleKriging(model, mean={mean}).estimate(wells, "porosity", at=grid)
print("uncertainty", float(maps["variance"].mean()) ** 0.5)

# The variance of a volume needs the covariance C of every pair of cells.
cells = np.stack(np.meshgrid(*grid.axes), axis=-1).reshape(-1, 2)
C = np.array([model.covariance(cells - cell) for cell in cells])
yours = [np.hypot(*(cells - place).T).argmin() for place in wells.coords]


def weights(drilled):
    return np.linalg.solve(C[np.ix_(drilled, drilled)], C[drilled])


def covariance_left(drilled):
    return C - C[drilled].T @ weights(drilled)


pores = {pores:g}  # million m³ for each % of average porosity
sd = covariance_left(yours).mean() ** 0.5
volumes = pores * (float(maps["estimate"].mean()) + 1.28155 * sd * np.array([-1, 0, 1]))
print("{percentiles}", volumes)
"""

REVEALED = """
simulator = gw.SpectralGaussian(model, normal_scores=False, mean={mean})
truth = simulator.unconditional(grid, n=1, seed={seed}).values.ravel()


def score(drilled):
    \"""Uncertainty left, map error, error in pore volume, and whether the interval held.\"""
    w, c = weights(drilled), C[drilled]
    error = {mean} + (truth[drilled] - {mean}) @ w - truth
    uncertainty = (model.sill - (w * c).sum(axis=0).mean()) ** 0.5
    miss, sd = abs(error.mean()), (prior - w.mean(axis=1) @ c.mean(axis=1)) ** 0.5
    return [uncertainty, np.mean(error**2) ** 0.5, pores * miss, miss <= 1.28155 * sd]


prior, discoveries = C.mean(), yours[:{discoveries}]
strategy = list(discoveries)
while len(strategy) < len(yours):
    left = covariance_left(strategy)
    strategy.append(((left**2).sum(axis=0) / (left.diagonal() + 1e-9)).argmax())

random, free = np.random.default_rng([{seed}, 2]), np.delete(np.arange(len(cells)), discoveries)
layouts = [random.choice(free, {count}, replace=False) for _ in range({draws})]
draws = np.array([score([*discoveries, *layout]) for layout in layouts])
scores = np.array(
    [score(yours), score(strategy), [*np.median(draws[:, :3], axis=0), draws[:, 3].mean()]]
)
print("you, the strategy and random drilling", scores, sep="\\n")
"""


class WhereToDrill(Game):
    """Spend a budget of wells on a hidden, synthetic field, and be scored against its truth.

    Parameters
    ----------
    seed
        Which field. Changing it starts a new game.
    budget
        How many wells may be drilled, from 1 to 30.
    **traits
        Starting values for `drilled`, `revealed` and `convention`. These, `seed` and `budget` can
        be set and observed at any time. `wells`, `volumes` and `score` follow from them.
    """

    _own_style = Path(__file__).with_name("style.css")

    def __init__(self, seed: int = 0, budget: int = 8, **traits: Any) -> None:
        super().__init__()
        for name in traits:
            one_of("Each option", name, ("drilled", "revealed", "convention"))
        self._set_in_order({"seed": seed, "budget": budget, **traits})
        self._assemble(PANELS, None, _toolbar)

    def python(self) -> str:
        return script(self)


def _toolbar(game: Game) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    make, trait = game._controls, game._setter
    drill = make.button("Drill", lambda: drill_at(game, game._x, game._y), "Drill at x and y")
    main = [
        make.number("x (m)", *trait("_x"), step=CELL),
        make.number("y (m)", *trait("_y"), step=CELL),
        drill.add_class("gw-primary"),
        make.button(
            "Reveal",
            lambda: setattr(game, "revealed", True),
            "Stop drilling and see the truth",
            enabled=lambda: not game.revealed,
        ),
        make.button("New field", game.new_field),
        make.choice(
            "Maps from",
            {"your wells": False, "the strategy's wells": True},
            *trait("_strategy_mapped"),
            buttons=True,
            shown=lambda: game.revealed,
        ),
    ]
    conventions = {"the low case": "statistical", "the high case (reserves)": "reserves"}
    more = [
        make.number("Budget", *called("The budget", game, "budget"), step=1),
        make.number("Field", *called("The field's number", game, "seed"), step=1),
        make.choice("P10 is", conventions, *trait("convention")),
    ]
    return main, more


def script(game: Game) -> str:
    wells = game.wells
    columns = {name: listed(wells[name].tolist()) for name in ("x", "y", "porosity")}
    code = KNOWN.format(
        **columns,
        grid=source(GRID),
        model=source(MODEL),
        mean=MEAN,
        pores=PORES,
        percentiles=", ".join(game.volumes.columns),
    )
    if game.revealed:
        code += REVEALED.format(
            mean=MEAN, seed=game.seed, discoveries=DISCOVERIES, count=len(game.drilled), draws=DRAWS
        )
    return code

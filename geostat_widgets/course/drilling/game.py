"""The game's hidden field, its rules and its score."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
import traitlets

from ...compute.arguments import is_series, number, one_of, whole
from ...compute.arrays import Floats, xr
from ...compute.estimation.infill import Appraisal, Infill
from ...compute.notices import InputError, refusal
from ...compute.realisations.ranking import CONVENTIONS
from ...compute.simulation.spectral import SpectralGaussian
from ...compute.spatial.grid import Grid
from ...compute.variogram.structures import Spherical
from ...datasets.synthetic import scattered_wells
from ...widgets.parts.dashboard import Dashboard
from ...workflows.state import Setting, flag, point, unchecked

WIDTH, HEIGHT, THICKNESS, CELL = 5000, 4000, 20, 100  # m
GRID = Grid((CELL / 2, CELL / 2), (CELL, CELL), (WIDTH // CELL, HEIGHT // CELL))
CELLS = GRID._centres()
MEAN, SD = 18, 3  # porosity, in %
MODEL = Spherical(SD**2, 3600, minor_range=2200, azimuth=60)
PORES = WIDTH * HEIGHT * THICKNESS / 100 / 1e6  # million m³ for each % of average porosity
DISCOVERIES = 3  # wells that are there at the start
DRAWS = 200  # random layouts that the reader is compared with
MEASURES = ["uncertainty", "map_error", "volume_error", "held"]
MAX_BUDGET, MAX_SEED = 30, 99_999_999

Places = tuple[tuple[float, float], ...]


@cache
def planner() -> Infill:
    return Infill(MODEL, MEAN, CELLS)


def cell_at(x: float, y: float) -> int:
    if not (0 <= x <= WIDTH and 0 <= y <= HEIGHT):
        raise refusal(
            "({x:g}, {y:g}) is outside the field.",
            "Choose x from 0 to {width} m and y from 0 to {height} m.",
            x=x,
            y=y,
            width=WIDTH,
            height=HEIGHT,
        )
    columns, rows = GRID.counts
    return min(int(y // CELL), rows - 1) * columns + min(int(x // CELL), columns - 1)


def well_names(count: int) -> list[str]:
    return [f"D{k + 1}" if k < DISCOVERIES else str(k + 1 - DISCOVERIES) for k in range(count)]


def mapped(values: Floats) -> xr.DataArray:
    return GRID._dataset(porosity=values)["porosity"]


class HiddenField:
    """One draw from the very model that kriging is given, so that its uncertainty is honest."""

    def __init__(self, seed: int) -> None:
        simulator = SpectralGaussian(MODEL, normal_scores=False, mean=MEAN)
        self.seed, self.truth = seed, simulator.unconditional(GRID, n=1, seed=seed).values.ravel()
        # Close together, as first wells are, but placed without a look at the truth.
        random = np.random.default_rng([seed, 1])
        centre = random.uniform(1000, (WIDTH - 1000, HEIGHT - 1000))
        places = centre + 700 * scattered_wells(random, DISCOVERIES, 0.7)
        self.discoveries = [cell_at(x, y) for x, y in places]

    def appraise(self, further: Sequence[int]) -> Appraisal:
        """What is known from the discovery wells and these."""
        wells = [*self.discoveries, *further]
        return planner().appraise(wells, self.truth[wells])


def measures(appraisal: Appraisal, field: HiddenField) -> list[float]:
    map_error, average_error, held = appraisal.against(field.truth)
    return [appraisal.uncertainty, map_error, PORES * average_error, float(held)]


class Contest:
    """The rivals start from the same discovery wells, and drill as many as the reader did."""

    def __init__(self, field: HiddenField, drilled: Sequence[int]) -> None:
        start, random = (field.discoveries, len(drilled)), np.random.default_rng([field.seed, 2])
        self.strategy_wells = planner().best_wells(*start)
        self.strategy = field.appraise(self.strategy_wells)
        layouts = (planner().random_wells(*start, random) for _ in range(DRAWS))
        draws = np.array([measures(field.appraise(wells), field) for wells in layouts])
        rows = {
            "you": measures(field.appraise(drilled), field),
            "strategy": measures(self.strategy, field),
            "random": [*np.median(draws[:, :-1], axis=0), draws[:, -1].mean()],
        }
        self.table = pd.DataFrame.from_dict(rows, orient="index", columns=MEASURES)
        self.beaten = int((draws[:, 0] > rows["you"][0]).sum())  # on the uncertainty left


def _places(name: str, value: Any) -> Places:
    if not is_series(value):
        raise InputError(f"{name} must be a list of (x, y).")
    centres = (CELLS[cell_at(*point("A well", place))] for place in value)
    return tuple((float(x), float(y)) for x, y in centres)


class Game(Dashboard):
    seed: Setting[int] = Setting(partial(whole, at_least=0, at_most=MAX_SEED), 0)
    budget: Setting[int] = Setting(partial(whole, at_most=MAX_BUDGET), 8)
    drilled: Setting[Places] = Setting(_places, ())
    revealed: Setting[bool] = Setting(flag, False)
    convention: Setting[str] = Setting(partial(one_of, options=CONVENTIONS), "statistical")
    _x: Setting[float] = Setting(number, WIDTH / 2)
    _y: Setting[float] = Setting(number, HEIGHT / 2)
    _strategy_mapped: Setting[bool] = Setting(flag, False)
    # Each field that has been revealed, and the wells with which it first was.
    _played: Setting[tuple[tuple[int, Places], ...]] = Setting(unchecked, ())

    def __init__(self) -> None:
        super().__init__("gw-drilling")
        self._field = HiddenField(self.seed)
        self._contests: dict[tuple[int, Places], Contest] = {}

    def drill(self, x: float, y: float) -> None:
        """Drill at the centre of the cell that holds (x, y)."""
        if self.revealed:
            spent = len(self.drilled) == self.budget
            reason = "Your budget is spent" if spent else "You have seen the truth"
            raise InputError(f"{reason}, so drilling is over. Press New field to play again.")
        self.drilled = (*self.drilled, (x, y))

    def new_field(self) -> None:
        """Start again on the next field that has not been revealed."""
        seed = (self.seed + 1) % (MAX_SEED + 1)
        while seed in dict(self._played):
            seed = (seed + 1) % (MAX_SEED + 1)
        self.seed = seed

    def reset(self) -> None:
        """Return to the state in which the widget opened."""
        self._restore({"_played": self._played})  # a truth once seen cannot be unseen

    @property
    def wells(self) -> pd.DataFrame:
        """Each well's place, what the wells before it led one to expect, and what it found."""
        cells, known = self._cells, self._known
        columns = {
            "x": CELLS[cells, 0],
            "y": CELLS[cells, 1],
            "expected": known.expected,
            "std": known.expected_sd,
            "porosity": self._field.truth[cells],
        }
        return pd.DataFrame(columns, pd.Index(well_names(len(cells)), name="well"))

    @property
    def volumes(self) -> pd.DataFrame:
        """P10, P50 and P90 of the pore volume in million m³, by the number of wells drilled."""
        names = ["P10", "P50", "P90"][:: -1 if self.convention == "reserves" else 1]
        table = pd.DataFrame(PORES * self._known.interval[DISCOVERIES:], columns=names)
        return table.rename_axis("drilled")

    @property
    def score(self) -> pd.DataFrame | None:
        """How you, the strategy and random drilling did. None until the truth is revealed."""
        return self._contest.table.copy() if self.revealed else None

    @property
    def _cells(self) -> list[int]:
        return [*self._field.discoveries, *(cell_at(*place) for place in self.drilled)]

    @property
    def _known(self) -> Appraisal:
        appraise = partial(self._field.appraise, self._cells[DISCOVERIES:])
        known: Any = self._results.get("known", (self._field, self.drilled), appraise)
        return known

    @property
    def _contest(self) -> Contest:
        return self._contest_on(self._field.seed, self.drilled)

    def _contest_on(self, seed: int, drilled: Places) -> Contest:
        if (seed, drilled) not in self._contests:
            cells = [cell_at(*place) for place in drilled]
            self._contests[seed, drilled] = Contest(HiddenField(seed), cells)
        return self._contests[seed, drilled]

    def _restore(self, settings: dict[str, Any]) -> None:
        with self._one_drawing():
            self._clear()
            self._set_in_order(self._opening_state | settings)

    def _set_in_order(self, settings: dict[str, Any]) -> None:
        """A new seed clears the wells, which the budget limits, so these go first."""
        for name in ("seed", "budget", "drilled", *settings):
            if name in settings:
                setattr(self, name, settings[name])

    def _clear(self) -> None:
        self.drilled, self.revealed, self._strategy_mapped = (), False, False

    @traitlets.observe("seed")
    def _deal(self, change: Any) -> None:
        with self._one_drawing():  # or the new truth would be drawn before it is hidden
            self._field = HiddenField(self.seed)
            self._clear()

    @traitlets.observe("drilled", "budget")
    def _reveal_if_spent(self, change: Any) -> None:
        if len(self.drilled) == self.budget:
            self.revealed = True

    @traitlets.validate("drilled")
    def _allowed_wells(self, proposal: Any) -> Places:
        if len(proposal.value) > self.budget:
            raise refusal("The budget is {budget:# well}.", "Raise it first.", budget=self.budget)
        cells = [*self._field.discoveries, *(cell_at(*place) for place in proposal.value)]
        for k, cell in enumerate(cells):
            if (first := cells.index(cell)) < k:
                raise refusal(
                    "Well {well} is already in that {size} m cell, and another would find "
                    "the same.",
                    "Try somewhere else: this one cost nothing.",
                    well=well_names(k)[first],
                    size=CELL,
                )
        return proposal.value

    @traitlets.validate("budget")
    def _covers_the_wells(self, proposal: Any) -> int:
        if proposal.value < len(self.drilled):
            raise refusal(
                "The budget cannot be less than the {wells} wells already drilled.",
                "Start a new field first.",
                wells=len(self.drilled),
            )
        return proposal.value

    @traitlets.validate("revealed")
    def _stays_revealed(self, proposal: Any) -> bool:
        if not proposal.value and len(self.drilled) == self.budget:
            raise InputError("The budget is spent, so the truth is shown. Raise the budget first.")
        return proposal.value

    @traitlets.observe("revealed")
    def _record(self, change: Any) -> None:
        if self.revealed and self.seed not in dict(self._played):
            self._played = (*self._played, (self.seed, self.drilled))

"""The game's maps, its progress well by well, and its verdict."""

from functools import partial

import numpy as np
import pandas as pd

from ...compute.arrays import Floats
from ...compute.estimation.infill import Appraisal
from ...compute.labels import decimals, span, table
from ...compute.notices import InputError, as_notice, counted, note
from ...compute.realisations.ranking import percentile_label
from ...widgets.parts.frontend import update
from ...widgets.parts.layout import BLUE, GREEN, MAGMA, ORANGE, Panel, html, key
from ...widgets.parts.maps import MapView, beyond
from ...widgets.parts.plot import Plot, path, segments
from .game import (
    CELLS,
    DISCOVERIES,
    DRAWS,
    HEIGHT,
    MEAN,
    MODEL,
    PORES,
    SD,
    THICKNESS,
    WIDTH,
    Game,
    mapped,
    well_names,
)

POROSITY = (MEAN - 3 * SD, MEAN + 3 * SD)  # limits from the truth would give it away
KEY = span("□ discovery  ○ yours", "gw-legend")
STRATEGY_KEY = span("◆ the strategy's", "gw-legend gw-strategy")
LEVEL = 0.005  # uncertainties within this share of each other count as a draw


def drill_at(game: Game, x: float, y: float) -> None:
    """A refusal is part of the game, so it is shown as a note and not as an error."""
    try:
        game.drill(x, y)
    except InputError as error:
        game._tell(note("{refusal}", refusal=as_notice(error)))


class WellMap(Panel):
    def __init__(self, game: Game) -> None:
        self._game, self.view = game, MapView()
        view = self.view
        view.frame(np.zeros(2), np.array([WIDTH, HEIGHT]), ("x (m)", "y (m)"))
        self.rival = view.dots(ORANGE, 90, marker="diamond", stroke="white")
        self.discoveries = view.dots("white", 45, marker="square", stroke="black")
        self.wells = view.dots("white", 55, stroke="black")
        view.on_click(partial(game._act, drill_at, game), self.rival, self.discoveries, self.wells)
        self._painted: Floats | None = None
        super().__init__(view.box)

    @property
    def _is_strategys(self) -> bool:
        return self._game.revealed and self._game._strategy_mapped

    @property
    def _appraisal(self) -> Appraisal:
        return self._game._contest.strategy if self._is_strategys else self._game._known

    def _is_new(self, values: Floats | None) -> bool:
        is_new, self._painted = values is not self._painted, values
        return is_new

    def _draw_wells(self, yours: bool, strategys: bool) -> None:
        game = self._game
        names = np.array(well_names(len(game._cells)))
        further = names[DISCOVERIES:] if game.drilled else None
        update(self.discoveries, **path(CELLS[game._field.discoveries]), names=names[:DISCOVERIES])
        update(self.wells, **path(game.drilled if yours else []), names=further if yours else None)
        rival = CELLS[game._contest.strategy_wells if strategys else []]
        update(self.rival, **path(rival), names=further if strategys and not yours else None)


def _hatching(values: Floats) -> str:
    return span("Hatched: off scale.") * bool(beyond(values, *POROSITY).any())


class EstimateMap(WellMap):
    name = "kriged"

    def draw(self) -> None:
        estimate, strategys = self._appraisal.estimate, self._is_strategys
        if self._is_new(estimate):
            self.view.show(mapped(estimate), POROSITY, "porosity (%)")
        self._draw_wells(not strategys, strategys)
        hint = "kriged from the wells" if self._game.revealed else "click to drill"
        self.entitle("The strategy's map" if strategys else "Your map", hint)
        self.caption(STRATEGY_KEY if strategys else KEY, _hatching(estimate))


class UncertaintyMap(WellMap):
    name = "uncertainty"

    def draw(self) -> None:
        known, strategys = self._appraisal, self._is_strategys
        if self._is_new(known.variance):
            self.view.show(
                mapped(np.sqrt(known.variance)), (0, SD), "kriging sd (%)", colours=MAGMA
            )
        self._draw_wells(not strategys, strategys)
        self.entitle("Its uncertainty", "dark is known, bright is not")
        left, start = known.uncertainty, self._game._field.appraise([]).uncertainty
        change = f", down from {decimals(start, 2)}" * bool(self._game.drilled)
        self.caption(span(f"Over the whole field: {decimals(left, 2)} porosity points{change}."))


class TruthMap(WellMap):
    name = "truth"

    def draw(self) -> None:
        game = self._game
        truth = game._field.truth if game.revealed else None
        self._draw_wells(True, game.revealed)
        if truth is None:
            self._painted = None
            self.view.clear()
            self.box.add_class("gw-hidden")
            self.entitle("The truth", "hidden until your budget is spent")
            self.caption(span(f"Synthetic field {game.seed}."))
            return
        if self._is_new(truth):
            self.view.show(mapped(truth), POROSITY, "porosity (%)", smooth=False)
        self.box.remove_class("gw-hidden")
        self.entitle("The truth", f"synthetic field {game.seed}")
        self.caption(KEY, STRATEGY_KEY, _hatching(truth))


class VolumePanel(Panel):
    name = "volume"

    def __init__(self, game: Game) -> None:
        self._game, self.plot, self._now = game, Plot(), html()
        self.bars, self.rival = self.plot.lines(BLUE, 7, 0.55), self.plot.lines(ORANGE, 2)
        self.truth = self.plot.lines(GREEN, 2, line_style="dashed")
        self.middle = self.plot.dots(BLUE, 60)
        super().__init__(self._now, self.plot.figure)

    def draw(self) -> None:
        game, volumes = self._game, self._game.volumes
        yours, stages = volumes.to_numpy(), volumes.index.to_numpy(float)
        rival, truth = np.zeros((0, 3)), []
        if game.revealed:
            rival = PORES * game._contest.strategy.interval[DISCOVERIES:]
            truth = [PORES * game._field.truth.mean()]
        shown, ends = np.r_[yours.ravel(), rival.ravel(), truth], (-0.5, game.budget + 0.5)
        low, high = np.floor(shown.min() - 0.5), np.ceil(shown.max() + 0.5)
        self.plot.set_axis("x", *ends, "wells drilled", min(game.budget, 8))
        self.plot.set_axis("y", low, high, "million m³", 4)
        for mark, at, rows in ((self.bars, stages, yours), (self.rival, stages + 0.25, rival)):
            at = at[: len(rows)]
            update(mark, **segments(np.c_[at, rows[:, 0]], np.c_[at, rows[:, 2]]))
        update(self.middle, **path(np.c_[stages, yours[:, 1]]))
        update(self.truth, **path([(x, volume) for volume in truth for x in ends]))
        self._describe(yours, truth)

    def _describe(self, yours: np.ndarray, truth: list[float]) -> None:
        game, (low, middle, high) = self._game, (decimals(v, 1) for v in yours[-1])
        percentiles = (90, 10) if game.convention == "reserves" else (10, 90)
        self.entitle(
            "Pore volume", " to ".join(percentile_label(p, game.convention) for p in percentiles)
        )
        self._now.value = span(f"{low} to {high}", "gw-result") + span(f" million m³, P50 {middle}")
        keys = [key("you", BLUE), key("the strategy", ORANGE)]
        keys += [key(f"the truth, {decimals(volume, 1)}", GREEN) for volume in truth]
        first, last = np.ptp(yours[[0, -1]], axis=1)
        narrowed = f"Your wells have narrowed it by {100 * (1 - last / first):.0f} %."
        odds = "It holds the truth in four fields out of five."
        self.caption(*keys if truth else [span(narrowed if game.drilled else odds)])


def surprise(expected: float, sd: float, found: float) -> str:
    size, side = abs(found - expected) / sd, "higher" if found > expected else "lower"
    return "as expected" if size <= 1 else side if size <= 2 else f"much {side}"


class LogPanel(Panel):
    name = "log"

    def __init__(self, game: Game) -> None:
        self._game, self._table = game, html(css_class="gw-table gw-scrolls")
        super().__init__(self._table)

    def draw(self) -> None:
        game = self._game
        rows = [
            (
                name,
                f"{x:.0f}, {y:.0f}",
                f"{decimals(expected, 1)} ± {decimals(sd, 1)}",
                decimals(found, 1),
                surprise(expected, sd, found),
            )
            for name, x, y, expected, sd, found in game.wells.itertuples()
        ]
        self._table.value = table(("Well", "x, y (m)", "Expected", "Found", ""), rows[::-1])
        spent, budget = len(game.drilled), counted(game.budget, "well")
        left = f"{game.budget - spent} of {budget} left"
        self.entitle(f"{spent} of {budget} drilled" if game.revealed else left, "latest first")
        self.caption(span("Porosity in %. About two wells in three land within ± 1 sd."))


def paragraph(lead: str, words: str) -> str:
    return f"<p>{span(lead, 'gw-lead')} {span(words)}</p>"


def brief(budget: int) -> str:
    return (
        paragraph(
            "Your task.",
            f"Map the porosity of this field with {counted(budget, 'more well')}. You are scored "
            "on how well you know the whole field, and not on finding good rock.",
        )
        + paragraph(
            "What you know.",
            f"The reservoir is {WIDTH / 1000:g} by {HEIGHT / 1000:g} km and {THICKNESS} m thick, "
            f"with {DISCOVERIES} discovery wells. In this region porosity averages {MEAN} % with "
            f"an sd of {SD}. Its variogram is spherical, with a range of {MODEL.range:g} m along "
            f"azimuth {MODEL.azimuth:g}° and {MODEL.minor_range:g} m across it.",
        )
        + paragraph(
            "Your rivals.",
            "One drills at random. The other, the strategy, puts each well where it most lowers "
            "the mean kriging variance. Neither sees the truth.",
        )
    )


def figures(score: pd.DataFrame) -> str:
    held = ["yes" if each else "no" for each in score["held"].iloc[:2]]
    rows = [
        (label, *(decimals(value, places) for value in score[name]))
        for label, name, places in (
            ("Uncertainty left (porosity points)", "uncertainty", 2),
            ("Map error, RMS (porosity points)", "map_error", 2),
            ("Error in pore volume (million m³)", "volume_error", 1),
        )
    ]
    share = f"{100 * score['held']['random']:.0f} % of them"
    rows.append(("The interval held the truth", *held, share))
    return table(("", "You", "Strategy", f"Random, median of {DRAWS}"), rows)


def skill(score: pd.DataFrame, beaten: int) -> str:
    excess = score["uncertainty"]["you"] / score["uncertainty"]["strategy"] - 1
    if abs(excess) <= LEVEL:
        against = "as little as the strategy"
    elif excess > 0:
        against = f"{100 * excess:.0f} % more than the strategy"
    else:
        against = f"{-100 * excess:.0f} % less than the strategy, which looks only one well ahead"
    return (
        f"The uncertainty left depends only on where the wells are. You left {against}, and beat "
        f"{beaten} of {DRAWS} random layouts."
    )


def luck(score: pd.DataFrame) -> str:
    you, strategy = score["map_error"].round(2).iloc[:2]
    how = "as good as" if you == strategy else "better than" if you < strategy else "worse than"
    interval = (
        "Your interval held the truth, as it does four times in five."
        if score["held"]["you"]
        else "Your interval missed the truth, as an honest one does one time in five."
    )
    return (
        f"The other rows also depend on this one field, where your map came out {how} the "
        f"strategy's. {interval}"
    )


def record(scores: list[pd.DataFrame]) -> str:
    if len(scores) < 2:
        return "One field proves little. Press New field to average luck out."
    total = pd.concat(scores).groupby(level=0).mean()
    you, strategy, random = (decimals(total["map_error"][who], 2) for who in scores[0].index)
    return (
        f"In {len(scores)} fields your interval held {total['held']['you'] * len(scores):.0f}. "
        f"Mean map error: you {you}, strategy {strategy}, random {random}."
    )


class ScorePanel(Panel):
    name = "score"

    def __init__(self, game: Game) -> None:
        self._game, self._text = game, html(css_class="gw-table")
        super().__init__(self._text)

    def draw(self) -> None:
        game, score = self._game, self._game.score
        if score is None:
            self.entitle("Where to drill?")
            self._text.value = brief(game.budget)
        else:
            self.entitle("Your score", f"{counted(len(game.drilled), 'well')} each; less is better")
            self._text.value = figures(score) + self._words(score)
        scores = [game._contest_on(seed, wells).table for seed, wells in game._played if wells]
        self.caption(span(record(scores)) if game.revealed or len(scores) > 1 else "")

    def _words(self, score: pd.DataFrame) -> str:
        game = self._game
        if not game.drilled:
            return paragraph("No contest.", "You drilled no wells, so neither did your rivals.")
        words = paragraph("Skill.", skill(score, game._contest.beaten))
        if dict(game._played)[game.seed] != game.drilled:
            hindsight = "You had seen this field's truth, so the other rows are no fair test."
            return words + paragraph("Hindsight.", hindsight)
        return words + paragraph("Luck.", luck(score))


PANELS = (EstimateMap, UncertaintyMap, TruthMap, VolumePanel, LogPanel, ScorePanel)

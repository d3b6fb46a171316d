"""Whether a correlation can be trusted, in numbers and in words."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...compute.arrays import Floats
from ...compute.labels import decimals, figure, span, table
from ...compute.notices import counted
from ...compute.statistics.correlation import Correlation, coefficient
from ..parts.layout import Panel, html, row
from .state import CorrelatorState

LIKELY, POSSIBLE = 0.2, 0.05  # chances of a spurious correlation
USEFUL = 0.5  # a weaker attribute explains under a quarter of the variance
MAX_FOR_INFLUENCE = 100


def percent(chance: float) -> str:
    return "under 0.1 %" if chance < 0.001 else f"{figure(100 * chance, 2)} %"


def verdict(found: Correlation, points: Floats, names: np.ndarray) -> list[tuple[str, str]]:
    """`points` has NaN in the rows that are not in use."""
    if np.isnan(found.r):
        return [("warning", "There is no correlation to judge. It takes three points that vary.")]
    doubts = list(_doubts(found, points, names))
    chance = percent(found.spurious_chance)
    odds = f"With {found.n} points and {counted(found.tried, 'attribute')} tried, luck alone"
    if found.spurious_chance > LIKELY:
        first = "error", f"Do not trust it. {odds} does this well {chance} of the time."
    elif found.spurious_chance > POSSIBLE:
        advice = "Use it only if the rock physics gives a reason."
        first = "warning", f"Doubtful. {odds} does this well {chance} of the time. {advice}"
    elif abs(found.r) < USEFUL:
        share = percent(found.r**2)
        first = "warning", f"Probably real, but weak: it explains {share} of the variance."
    else:
        kind, opening = (
            ("note", "Unlikely to be luck.") if doubts else ("right", "It can be trusted.")
        )
        first = kind, f"{opening} {odds} does this well {chance} of the time."
    return [first, *(("warning", doubt) for doubt in doubts)]


def _doubts(found: Correlation, points: Floats, names: np.ndarray) -> Iterator[str]:
    rows = np.flatnonzero(np.isfinite(points).all(axis=1))
    if 4 < len(rows) <= MAX_FOR_INFLUENCE:
        x, y = points.T
        others = (rows[rows != row] for row in rows)
        without = np.nan_to_num([coefficient(x[k], y[k], found.method) for k in others])
        k = int(np.argmax(np.abs(without - found.r)))
        if abs(without[k] - found.r) > 0.2:
            name, r = names[rows[k]], decimals(without[k], 2)
            yield f"It leans on one point: without {name} it is {r}."
    if (wells := len(set(names[rows]))) < len(rows):
        yield f"The points come from only {counted(wells, 'well')}, so the true chance is greater."


def _short(value: float) -> str:
    return "–" if np.isnan(value) else decimals(value, 2)


class VerdictPanel(Panel):
    name = "verdict"

    def __init__(self, owner: CorrelatorState) -> None:
        self._owner, make = owner, owner._controls
        self._score, self._figures, self._words = (
            html(css_class="gw-score"),
            html(css_class="gw-table"),
            html(),
        )
        buttons = row(
            make.button(
                "Clear the selection",
                partial(setattr, owner, "selection", ()),
                shown=lambda: owner.selection,
            ),
            make.button(
                "Put the points back",
                partial(setattr, owner, "moved", {}),
                shown=lambda: owner.moved,
            ),
        )
        super().__init__(self._score, self._figures, self._words, buttons)
        self.entitle("Is it real?")

    def draw(self) -> None:
        owner, found = self._owner, self._owner._shown
        points = owner._in_use(owner._sandbox)
        symbol, other = ("r", "rank ρ") if owner.method == "pearson" else ("ρ", "r")
        second = owner._correlated(points, "spearman" if owner.method == "pearson" else "pearson")
        self._score.value = span(f"{symbol} = {_short(found.r)}", "gw-result") + span(
            "95 % interval {} to {}".format(*map(_short, found.interval)), "gw-hint"
        )
        figures = {
            other: _short(second.r),
            "n": found.n,
            "p": figure(found.p, 2),
            f"critical |{symbol}|": _short(found.critical_r),
            "spurious": "–" if np.isnan(found.r) else percent(found.spurious_chance),
        }
        self._figures.value = table(figures, [figures.values()])
        notices = verdict(found, points, owner._names)
        if owner.moved:
            real = _short(owner.result.r)
            notices.insert(
                0, ("note", f"A sandbox: the data are unchanged, and still give {real}.")
            )
        if out := int((~owner._used).sum()):
            whole = _short(owner._correlated(owner._points).r)
            text = f"{counted(out, 'point')} left out; with all, it is {whole}. "
            notices.append(("note", text + "A better fit is no reason to leave one out."))
        self._words.value = "".join(span(text, f"gw-notice gw-{kind}") for kind, text in notices)

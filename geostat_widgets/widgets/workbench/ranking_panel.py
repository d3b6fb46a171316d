"""A small map from each method, in the order of their cross-validation errors."""

from functools import partial

import ipywidgets as ipw
import pandas as pd

from ...compute.labels import quantity, span
from ...compute.spatial.grid import coarsened
from ..parts.layout import Panel, box, html, set_shown
from ..parts.maps import thumbnail
from .methods import NAMES, left_out_by
from .step import Step

THUMBNAIL_CELLS = 56


class RankingPanel(Panel):
    name = "league"

    def __init__(self, step: Step) -> None:
        self._bench, self._names = step.bench, list[str]()
        self._cards = [
            box(
                "gw-method",
                html(css_class="gw-thumbnail"),
                step.make.button("", partial(self._use, k)),
                html(),
            )
            for k in range(len(NAMES))
        ]
        super().__init__(box("gw-methods", *self._cards))

    def draw(self) -> None:
        bench = self._bench
        samples, ranking = bench._required(bench._studied), bench._required(bench.ranking)
        chosen = bench._method
        self._names = list(dict.fromkeys([*ranking.index, chosen]))
        for k, card in enumerate(self._cards):
            set_shown(card, k < len(self._names))
            if k < len(self._names):
                self._draw_card(card, k, self._names[k], ranking)
                (card.add_class if self._names[k] == chosen else card.remove_class)("gw-chosen")
        each = "well" if left_out_by(samples) or len(samples) <= 300 else "sample"
        self.entitle(
            "Methods", f"ranked by their error on each {each} left out; click one to use it"
        )
        words = [
            "Models and correlations were fitted to these wells, which flatters them a little."
        ]
        if bench.method != chosen and chosen != self._names[0]:
            words = [
                "The best linear kriging is used: it honours the wells and gives an uncertainty."
            ]
        if bench._guide and bench._guide.line is None:
            words.append("The meta-attribute has seen every well, so its error here is too low.")
        if missing := [name for name in bench._candidates if name not in ranking.index]:
            words.append(f"Too few wells, or too nearly in line, to test {', '.join(missing)}.")
        if samples is not bench.samples:
            words.append(f"The ranking is on {len(samples):,} samples drawn at random.")
        self.caption(span(" ".join(words)))

    def _draw_card(self, card: ipw.Box, k: int, name: str, ranking: pd.DataFrame) -> None:
        bench, (picture, button, score) = self._bench, card.children
        samples = bench._required(bench._studied)
        grid = bench._grid and coarsened(bench._grid, THUMBNAIL_CELLS)
        result = bench._mapped(f"small {name}", bench._candidates[name], samples, grid, quiet=True)
        values = samples._values(bench._variable)
        small = result and thumbnail(result["estimate"].values, values.min(), values.max())
        picture.value = small or ""
        button.description = button.tooltip = f"{k + 1}. {name.capitalize()}"
        text = "not tested"
        if name in ranking.index:
            rmse, count = ranking["rmse"][name], ranking["estimated"][name]
            text = f"RMSE {quantity(rmse, samples.units.get(bench._variable), 3)}"
            text += f", on {count:.0f} of {len(samples)}" * int(count < len(samples))
        score.value = span(text)

    def _use(self, k: int) -> None:
        self._bench._change(method=self._names[k], picked=None)

"""The meta-attributes: how well each fits the wells, and how well it predicts one left out."""

import numpy as np

from ...compute.labels import decimals, figure, span, table
from ..parts.charts import bars
from ..parts.layout import Panel, html
from ..parts.plot import Plot, path, update
from ..parts.theme import BLUE, INK
from .guidance import COMBINED
from .step import Step


class CombinationPanel(Panel):
    name = "combinations"

    def __init__(self, step: Step) -> None:
        self._bench, self._table, self._words = (
            step.bench,
            html(css_class="gw-table"),
            html(css_class="gw-working"),
        )
        super().__init__(self._table, self._words)
        self.entitle("Meta-attributes", "several attributes as one")

    def draw(self) -> None:
        fits = {name: self._bench._combination(name, quiet=True) for name in COMBINED}
        rows = [
            (name, decimals(fit.fitted_r, 2), decimals(fit.blind_r, 2), figure(fit.blind_rmse, 3))
            if fit
            else (name, "–", "–", "–")
            for name, fit in fits.items()
        ]
        self._table.value = table(["", "r as fitted", "r on wells left out", "RMSE left out"], rows)
        words = ["Judge each by the wells left out. A gap between the two r is overfitting."]
        if stepwise := fits["stepwise regression"]:
            words.append(
                f"Stepwise regression keeps {', '.join(stepwise.attributes) or 'no attribute'}: "
                f"R² {decimals(stepwise.r_squared, 2)}, adjusted "
                f"{decimals(stepwise.adjusted_r_squared, 2)}, F {figure(stepwise.f, 3)}."
            )
        else:
            words += self._bench._results.notices_of("stepwise regression")
        self._words.value = "".join(f"<p>{span(sentence)}</p>" for sentence in words)


class ScreePanel(Panel):
    name = "scree"

    def __init__(self, step: Step) -> None:
        self._bench, self.plot = step.bench, Plot()
        filled: dict = {"fill": "inside", "fill_colors": [BLUE], "fill_opacities": [0.35]}
        self._shares, self._total = self.plot.lines(BLUE, 1, 1, **filled), self.plot.lines(INK, 1.6)
        super().__init__(self.plot.figure)
        self.entitle("Scree plot", "the attributes' variance in each component")

    def draw(self) -> None:
        fit = self._bench._combination("principal components", quiet=True)
        shares = 100 * fit.scree["share"].to_numpy() if fit else np.zeros(0)
        numbers = np.arange(1, len(shares) + 1)
        self.plot.set_axis("x", 0.4, len(shares) + 0.6, "component", min(max(len(shares), 1), 8))
        self.plot.set_axis("y", 0, 105, "share (%)", 4)
        update(self._shares, **path(bars(np.r_[0, numbers] + 0.5, shares)))
        update(self._total, **path(np.c_[numbers, shares.cumsum()]))
        self.caption(
            span(f"The line is the running total. {fit.components} are used." if fit else "")
        )

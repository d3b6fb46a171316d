"""A regression that fits better, and then predicts worse, with each attribute that it takes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import traitlets

from ...compute.arguments import instance, whole
from ...compute.labels import decimals, figure, span
from ...compute.notices import InputError, Notice
from ...compute.statistics.meta.regression import StepwiseRegression
from ...widgets.parts.dashboard import Dashboard
from ...widgets.parts.dragging import Handles
from ...widgets.parts.frontend import update
from ...widgets.parts.layout import BLUE, HIGHLIGHT, MUTED, ORANGE, Panel, key
from ...widgets.parts.plot import Plot, path, segments
from ...workflows.scripts import listed
from ...workflows.state import Setting, noticing
from ..exercises import STYLE

MOST = 12  # attributes
KINDS = {"fitted": BLUE, "blind": ORANGE}


class Overfitting(Dashboard):
    """Fitted and blind correlation against the number of attributes, which the reader drags.

    Parameters
    ----------
    table
        A row for each well.
    column, attributes
        The column to predict, and those to choose from. They enter by forward selection.

    Attributes
    ----------
    count
        Trait: how many attributes are in use. At first the most, which is 12 if the table allows.
    fit
        The result of `StepwiseRegression` with that many.
    """

    count = Setting(whole, 1)
    _own_style = STYLE

    def __init__(self, table: pd.DataFrame, column: str, attributes: Sequence[str]) -> None:
        super().__init__("gw-pair")
        self._table = instance("table", table, pd.DataFrame, "a DataFrame")
        self._column, self._attributes = column, list(attributes)
        most = min(MOST, len(self._attributes), len(table) - 3)
        if most < 2:
            raise InputError("Give at least two attributes and five wells.")
        self._fits: list[Any] = []
        self._doubts: list[list[Notice]] = []
        for count in range(1, most + 1):
            with noticing(errors=False) as notices:
                method = StepwiseRegression(enter=1, max_attributes=count)
                self._fits.append(method.fit(table, column, self._attributes))
            self._doubts.append(notices)
        self.count = most
        self._assemble((CountPanel, WellsPanel), None, _toolbar)

    @property
    def fit(self) -> Any:
        return self._fits[self.count - 1]

    def python(self) -> str:
        names = [self._column, *self._attributes, *["well"] * ("well" in self._table)]
        columns = "".join(f"    {n!r}: {listed(self._table[n].tolist())},\n" for n in names)
        return (
            "import pandas as pd\n\nimport geostat_widgets as gw\n\n"
            f"table = pd.DataFrame({{\n{columns}}})\n"
            f"method = gw.StepwiseRegression(enter=1, max_attributes={self.count})\n"
            f"fit = method.fit(table, {self._column!r}, {listed(self._attributes)})\n"
            "print(fit.attributes, fit.fitted_r, fit.blind_r)\n"
        )

    @traitlets.validate("count")
    def _within_fits(self, proposal: Any) -> int:
        return whole("count", proposal.value, at_most=len(self._fits))

    def _standing_notices(self) -> list[Notice]:
        return self._doubts[self.count - 1]


def _toolbar(owner: Overfitting) -> tuple[list, list]:
    def write(count: float) -> None:
        owner.count = whole("The number of attributes", count, at_most=len(owner._fits))

    return [owner._controls.number("Attributes", lambda: owner.count, write, step=1)], []


class CountPanel(Panel):
    name = "value"

    def __init__(self, owner: Overfitting) -> None:
        self._owner, self.plot = owner, Plot()
        counts = np.arange(1, len(owner._fits) + 1)
        curves = {kind: [getattr(fit, f"{kind}_r") for fit in owner._fits] for kind in KINDS}
        self.plot.set_axis("x", 0.5, counts[-1] + 0.5, "attributes in use", min(len(counts), 6))
        self.plot.set_axis("y", min(0, *curves["blind"]), 1.05, "correlation")
        for kind, colour in KINDS.items():
            self.plot.lines(colour, 2, x=counts, y=curves[kind])
        self.guide = self.plot.lines(HIGHLIGHT, 1.5)
        knob = self.plot.dots(HIGHLIGHT, 190, restrict_x=True)
        self.handle = Handles(owner, self.plot, knob, self._move)
        super().__init__(self.plot.figure)
        self.entitle("Fitted and blind", "drag the dot")

    def draw(self) -> None:
        count, fit, (low, high) = self._owner.count, self._owner.fit, self.plot.limits("y")
        update(self.guide, **segments([(count, low)], [(count, high)]))
        self.handle.place([(count, low + 0.1 * (high - low))])
        scores = {kind: decimals(getattr(fit, f"{kind}_r"), 2) for kind in KINDS}
        keys = (key(f"{kind} r = {scores[kind]}", colour) for kind, colour in KINDS.items())
        self.caption(*keys, span(f"In use: {', '.join(map(str, fit.attributes))}."))

    def _move(self, _: int, x: float, y: float) -> None:
        self._owner.count = int(np.clip(round(x), 1, len(self._owner._fits)))


class WellsPanel(Panel):
    name = "score"

    def __init__(self, owner: Overfitting) -> None:
        self._owner, self.plot = owner, Plot()
        observed = owner.fit.table["observed"]
        every = pd.concat(fit.table[["observed", *KINDS]] for fit in owner._fits).to_numpy()
        margin = 0.05 * np.ptp(every) * np.array([-1, 1])
        across = np.array([observed.min(), observed.max()]) + margin
        self.plot.set_axis("x", across[0], across[1], f"observed {owner._column}")
        self.plot.set_axis("y", every.min() + margin[0], every.max() + margin[1], "predicted")
        self.plot.lines(MUTED, 1, line_style="dashed", x=across, y=across)
        self.dots = {kind: self.plot.dots(colour, 50) for kind, colour in KINDS.items()}
        super().__init__(self.plot.figure)
        self.entitle("At the wells")

    def draw(self) -> None:
        fit = self._owner.fit
        for kind, mark in self.dots.items():
            update(mark, **path(fit.table[["observed", kind]]))
        errors = {kind: figure(getattr(fit, f"{kind}_rmse"), 2) for kind in KINDS}
        self.caption(*(key(f"{kind} RMSE {errors[kind]}", KINDS[kind]) for kind in KINDS))

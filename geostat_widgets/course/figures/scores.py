"""The normal-score transform, read across two cumulative curves."""

from statistics import NormalDist
from typing import Any

import numpy as np
import traitlets
from numpy.typing import ArrayLike

from ...compute.arguments import number
from ...compute.labels import decimals, figure, rounded, span
from ...compute.notices import InputError
from ...compute.statistics.normal_scores import NormalScores
from ...widgets.parts.dashboard import Dashboard
from ...widgets.parts.dragging import Handles
from ...widgets.parts.frontend import update
from ...widgets.parts.layout import BLUE, HIGHLIGHT, MUTED, Panel, key
from ...widgets.parts.plot import Plot, path
from ...workflows.scripts import listed
from ...workflows.state import Setting
from ..exercises import STYLE

_below = np.vectorize(lambda score: 100 * NormalDist().cdf(score))


class ScoreCurves(Dashboard):
    """The data's cumulative curve beside the normal one. The reader drags a value or its score.

    Parameters
    ----------
    values, weights
        As for `NormalScores`.

    Attributes
    ----------
    value
        Trait: the value being transformed, within the data's range. At first the median.
    score
        Its normal score.
    """

    value = Setting(number, 0.0)
    _own_style = STYLE

    def __init__(
        self, values: ArrayLike, weights: ArrayLike | None = None, *, label: str = "value"
    ) -> None:
        super().__init__("gw-pair")
        self._transform, self._label = NormalScores(values, weights), label
        self._data = [np.ravel(each).tolist() for each in (values, weights) if each is not None]
        self._plain = None if weights is None else NormalScores(values)
        low, high = self._limits = self._transform.back([-np.inf, np.inf]).tolist()
        if low == high:
            raise InputError("A cumulative curve needs two or more different values.")
        self._set_near(float(self._transform.back(0)))
        self._assemble((ValuePanel, ScorePanel), None, _toolbar)

    @property
    def score(self) -> float:
        return float(self._transform.transform(self.value))

    def python(self) -> str:
        names = ("values", "weights")[: len(self._data)]
        lines = [f"{name} = {listed(data)}" for name, data in zip(names, self._data, strict=True)]
        lines += [f"transform = gw.NormalScores({', '.join(names)})"]
        lines += [f"score = transform.transform({self.value})", "print(score)"]
        return "\n".join(["import geostat_widgets as gw", "", *lines, ""])

    def _set_near(self, value: float) -> None:
        step = 10 ** np.floor(np.log10(np.ptp(self._limits)) - 2)
        self.value = float(np.clip(rounded(round(value / step) * step, 12), *self._limits))

    @traitlets.validate("value")
    def _within_data(self, proposal: Any) -> float:
        least, most = self._limits
        return number("The value", proposal.value, at_least=least, at_most=most)


def _toolbar(owner: ScoreCurves) -> tuple[list, list]:
    return [owner._controls.number("Value", *owner._setter("value"))], []


class CurvePanel(Panel):
    """A cumulative curve, with a path from its handle to the side that faces the other curve."""

    def __init__(self, owner: ScoreCurves, curve: np.ndarray, label: str) -> None:
        self._owner, self.plot = owner, Plot()
        self.plot.set_axis("x", curve[0, 0], curve[-1, 0], label)
        self.plot.set_axis("y", 0, 100, "share below (%)")
        self._other = self.plot.lines(MUTED, 1.3, line_style="dashed")
        self.plot.lines(BLUE, 2, x=curve[:, 0], y=curve[:, 1])
        self.guide = self.plot.lines(HIGHLIGHT, 1.5)
        knob = self.plot.dots(HIGHLIGHT, 190, restrict_x=True, label_display_vertical_offset=6)
        self.handle = Handles(owner, self.plot, knob, lambda _, x, y: self._move(x))
        super().__init__(self.plot.figure)

    def _move(self, x: float) -> None:
        raise NotImplementedError

    def _mark(self, x: float, side: int) -> float:
        share = float(_below(self._owner.score))
        update(self.guide, **path([(x, 0), (x, share), (self.plot.limits("x")[side], share)]))
        self.handle.place([(x, share)], names=[self.name])
        return share


class ValuePanel(CurvePanel):
    name = "value"

    def __init__(self, owner: ScoreCurves) -> None:
        x = np.linspace(owner._limits[0], owner._limits[1], 200)
        super().__init__(owner, np.c_[x, _below(owner._transform.transform(x))], owner._label)
        self._keys = []
        if owner._plain is not None:
            update(self._other, x=x, y=_below(owner._plain.transform(x)))
            self._keys = [key("weighted", BLUE), key("unweighted", MUTED)]
        self.entitle("The data", "drag the value")

    def draw(self) -> None:
        value = self._owner.value
        below = f"{self._mark(value, 1):.0f} % lies below {figure(value)}."
        self.caption(*self._keys, span(below, "gw-lit"))

    def _move(self, x: float) -> None:
        self._owner._set_near(x)


class ScorePanel(CurvePanel):
    name = "score"

    def __init__(self, owner: ScoreCurves) -> None:
        x = np.linspace(-1, 1, 100) * np.nanmax([3, *np.abs(owner._transform.scores.ravel())])
        super().__init__(owner, np.c_[x, _below(x)], "normal score")
        self.entitle("The standard normal", "drag the score to transform back")

    def draw(self) -> None:
        score = self._owner.score
        below = f"{self._mark(score, 0):.0f} % lies below {decimals(score, 2)}."
        self.caption(span(below, "gw-lit"))

    def _move(self, x: float) -> None:
        self._owner._set_near(float(self._owner._transform.back(x)))

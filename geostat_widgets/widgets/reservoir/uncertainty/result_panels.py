"""The outcomes: histogram, cumulative curve, tornado, scenarios and one run's model."""

from html import escape
from typing import Any

import numpy as np

from ....compute.labels import decimals, figure, in_units, quantity, scale_of, span, table
from ....compute.realisations.ranking import PERCENTILES, percentile_label
from ...parts.charts import Histogram, RankedCurve
from ...parts.dashboard import Holder
from ...parts.frontend import update
from ...parts.layout import Panel, box, html, row, set_shown
from ...parts.plot import segments
from ...parts.theme import INK
from ..viewer.widget import ModelViewer
from .state import TORNADO_RUNS, StudyState


class ResultPanel(Panel):
    """Until there are runs, it says what it will show."""

    title = promise = ""

    def __init__(self, owner: StudyState, *children: Any) -> None:
        self._owner, self._content = owner, box("gw-column", *children)
        self._waiting = html(css_class="gw-waiting")
        super().__init__(self._waiting)

    def draw(self) -> None:
        owner, ready = self._owner, self._owner._ranking is not None
        self.entitle(self.title)
        self.caption()
        words = "Running…" if owner._job.running else f"Press Run for {self.promise}."
        self._waiting.value = span(words)
        if ready:
            self._scale, prefix = scale_of(owner.runs.table[owner._quantity])
            self._unit = f"{prefix}{owner._unit}"
            self.show(owner._ranking)
        # A plot goes in once it is drawn, as bqplot can miss changes while it first renders.
        self.set_contents(self._content if ready else self._waiting)

    def show(self, ranking: Any) -> None:
        raise NotImplementedError


class HistogramPanel(ResultPanel):
    name, title, promise = "histogram", "Outcomes", "the histogram of the volume"

    def __init__(self, owner: StudyState) -> None:
        self.plot = Histogram()
        self.marks = self.plot.lines(INK, 1.2, line_style="dashed")
        super().__init__(owner, self.plot.figure)

    def show(self, ranking: Any) -> None:
        values = ranking.table["value"].to_numpy() / self._scale
        self.plot.show(values, in_units(self._owner._quantity, self._unit), "runs")
        x = np.array([ranking.value(p) for p in PERCENTILES]) / self._scale
        update(self.marks, **segments(*(np.c_[x, 0 * x + y] for y in self.plot.limits("y"))))
        self.entitle(self.title, f"{len(values):,} runs from seed {self._owner.runs.seed}")
        mean = quantity(values.mean(), self._unit, 3)
        self.caption(span(f"The mean is {mean}. Dashed: P10, P50 and P90."))


class CumulativePanel(ResultPanel):
    name, title, promise = "cumulative", "Cumulative curve", "P10, P50 and P90"

    def __init__(self, owner: StudyState) -> None:
        self.plot = RankedCurve(lambda run: owner._act(owner._pick, run))
        super().__init__(owner, self.plot.figure)

    def show(self, ranking: Any) -> None:
        owner = self._owner
        self.plot.show(ranking, owner._quantity, owner._unit, owner.picked)
        self.entitle(self.title, "click a run to rebuild it")
        labels = {percentile_label(p, owner.convention): ranking.value(p) for p in PERCENTILES}
        terms = [f"{label}: {figure(v / self._scale, 3)}" for label, v in labels.items()]
        self.caption(" · ".join(span(term, "gw-term") for term in terms))


class TornadoPanel(ResultPanel):
    name, title, promise = "tornado", "Tornado", "what each input does alone"

    def __init__(self, owner: StudyState) -> None:
        self.bars = html()
        again = owner._controls.button("Make the tornado", owner._start_tornado, shown=self._is_due)
        super().__init__(owner, self.bars, row(again))

    def _is_due(self) -> bool:
        owner, made = self._owner, self._owner.tornado
        if owner.runs is None or owner._job.running:
            return False
        return made is None or made.attrs["quantity"] != owner._quantity

    def show(self, ranking: Any) -> None:
        if (bars := self._owner.tornado) is None:
            self.bars.value = span("It is being made…" * self._owner._job.running, "gw-hint")
            return
        scale, prefix = scale_of(bars[["low", "high"]].to_numpy())
        base, ends = bars["base"].iloc[0], bars[["low", "high"]].to_numpy()
        low, high = min(ends.min(), base), max(ends.max(), base)

        def place(value: float) -> str:
            return f"{(value - low) / (high - low or 1):.1%}"

        rows = "".join(
            f'<span>{escape(str(name))}</span><div style="--base:{place(base)}">'
            f'<b style="left:{place(a)};right:calc(100% - {place(b)})">'
            f"<i>{figure(a / scale, 3)}</i><i>{figure(b / scale, 3)}</i></b></div>"
            for name, (a, b) in zip(bars.index, ends, strict=True)
        )
        self.bars.value = f'<div class="gw-bars">{rows}</div>'
        unit = f"{prefix}{bars.attrs.get('units', '')}"
        self.entitle(self.title, in_units(bars.attrs["quantity"], unit))
        words = f"Each alone, in {TORNADO_RUNS} runs: from 10 % below to 90 % below."
        self.caption(span(f"{words} The line is the base case, {figure(base / scale, 3)}."))


class ScenariosPanel(ResultPanel):
    name, title, promise = "scenarios", "Scenarios", "the volumes of each scenario"

    def __init__(self, owner: StudyState) -> None:
        self.rows = html(css_class="gw-table gw-scrolls")
        super().__init__(owner, self.rows)

    def show(self, ranking: Any) -> None:
        owner = self._owner
        found = owner.runs.by_scenario(owner._quantity, PERCENTILES, convention=owner.convention)
        rows = []
        for k, (name, r) in enumerate(found.iterrows()):
            change = f"{decimals(r['change (%)'], 1)} %" if k and r.notna().all() else ""
            volumes = (figure(value / self._scale, 3) for value in r.iloc[1:5])
            rows.append([name, int(r["runs"]), *volumes, change])
        headings = [
            "",
            "runs",
            *(f"P{p}" for p in PERCENTILES),
            "mean",
            "change" * (len(found) > 1),
        ]
        self.rows.value = table(headings, rows)
        self.entitle(self.title, in_units(owner._quantity, self._unit))
        self.caption(
            span(f"The {owner.convention} convention: {percentile_label(90, owner.convention)}.")
        )


class ModelPanel(Panel):
    name = "model"

    def __init__(self, owner: StudyState) -> None:
        self._owner, self._holder = owner, Holder()
        self.viewer: ModelViewer | None = None
        self._shown: Any = None
        super().__init__(self._holder)

    def draw(self) -> None:
        owner, model = self._owner, self._owner.model
        set_shown(self.box, model is not None)
        if model is None:
            return
        run = owner.runs.table.loc[owner.picked]
        scenario = owner.runs._study._scenarios[run["scenario"]]
        drawn = {name: float(run[name]) for name in scenario.vary}
        if model is not self._shown:
            fluids = {name: drawn[name] for name in ("bo", "bg", "gas_contact") if name in drawn}
            options, wells = scenario.options | fluids, scenario.curves
            if self.viewer is None:
                self.viewer = ModelViewer(model, wells, view="in place", **options)
                self._holder.hold(self.viewer)
            else:
                self.viewer._options, self.viewer._wells = options, wells
                self.viewer.model = model
            self._shown = model
        scale, prefix = scale_of(owner.runs.table[owner._quantity])
        volume = quantity(run[owner._quantity] / scale, prefix + owner._unit, 3)
        inputs = "".join(f", {name} {figure(value)}" for name, value in drawn.items())
        self.entitle(f"Run {owner.picked}: {volume}", f"{run['scenario']}{inputs}")

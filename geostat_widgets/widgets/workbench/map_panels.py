"""The chosen method's estimate, uncertainty, cross-validation and equations."""

from functools import partial

import numpy as np

from ...compute.labels import in_units, span
from ..parts.charts import ValidationPlot
from ..parts.layout import Panel
from ..parts.maps import FieldMap, draw_result
from ..parts.matrix_view import CellPanel, cell_centre, pair_behind
from ..parts.plot import path, update
from ..parts.theme import MAGMA
from .step import Step


class _MapPanel(Panel):
    def __init__(self, step: Step) -> None:
        self._bench, self.view = step.bench, FieldMap()
        self._field: tuple = ()
        self.view.on_click(partial(step.bench._act, self._open), self.view.wells)
        super().__init__(self.view.box)

    def draw(self) -> None:
        bench, view = self._bench, self.view
        field = (bench.samples, bench._grid, bench.outline, bench.faults)
        if bench.samples and bench._grid and field != self._field:
            view.frame_grid(bench._grid, bench.samples)
            view.show_wells(bench.samples)
            view.show_lines(bench.outline, bench.faults)
        self._field = field
        update(view.target, **path([bench.target] if bench.target else []))
        update(view.pair, **path(pair_behind(bench.system, bench.picked)))

    def _open(self, *click: float) -> None:
        self._bench.target = cell_centre(self._bench._required(self._bench._grid), *click)


class EstimatePanel(_MapPanel):
    name = "map"

    def draw(self) -> None:
        super().draw()
        bench = self._bench
        samples = bench._required(bench.samples)
        self.entitle(bench._method.capitalize(), "click a cell for its equations")
        self.caption(draw_result(self.view, bench.result, "estimate", samples, bench._variable))


class UncertaintyPanel(_MapPanel):
    name = "uncertainty"

    def draw(self) -> None:
        super().draw()
        bench, result = self._bench, self._bench.result
        self.entitle("Uncertainty", "one standard deviation")
        if result is None or not result["variance"].count():
            self.view.clear()
            self.caption(span("This method gives no uncertainty. Kriging does."))
            return
        field = result["variance"] ** 0.5
        label = in_units("standard deviation", bench._table.units.get(bench._variable))
        self.view.show(field, (0, float(np.nanmax(field.values))), label, colours=MAGMA)
        self.caption(span("It follows from the model and the layout of the wells."))


class ValidationPanel(Panel):
    name = "validation"

    def __init__(self, step: Step) -> None:
        self._bench, self._plot = step.bench, ValidationPlot()
        super().__init__(self._plot.score, self._plot.figure)
        self.entitle("Cross-validation", "each well from the others")

    def draw(self) -> None:
        bench = self._bench
        samples = bench._required(bench._studied)
        self.caption(self._plot.show(bench.validation, samples, bench._variable))


class EquationsPanel(CellPanel):
    def __init__(self, step: Step) -> None:
        super().__init__(step.bench, step.make)

    def draw(self) -> None:
        bench = self._owner
        if bench._grid is not None:
            self.show(bench.system, bench._grid, bench._table.units.get(bench._variable))

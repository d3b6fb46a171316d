"""The step in which seismic attributes are brought in, and one is chosen to guide the map."""

from functools import partial
from typing import Any

import numpy as np

from ...compute.labels import decimals, span
from ...compute.spatial.samples import Samples
from ...compute.variogram.borrowing import borrow_variogram
from ..correlator import CrossplotCorrelator
from ..parts.dashboard import Holder
from ..parts.layout import html, row, set_shown
from ..parts.transfer import Upload
from .combination_panel import CombinationPanel, ScreePanel
from .guidance import COMBINED
from .loading import Loading
from .step import Step

INVITATION = (
    "This step is optional. A seismic attribute that goes with your variable can fill the map "
    "between the wells. Upload one or more maps (.asc, .grd, .zmap, .irap, .gri, .xyz, GSLIB or a "
    "CSV matrix) or a SEG-Y cube. To try it first, pick the seismic example in the Data step."
)


class SecondaryStep(Step):
    def __init__(self, bench: Loading) -> None:
        super().__init__(bench)
        make = self.make
        self.correlator: CrossplotCorrelator | None = None
        self._built_for: tuple = ()
        self._words, self._holder = html(), Holder()
        self._combining = False

        def choices() -> dict[str, str | None]:
            combined = COMBINED if len(bench.attributes) > 1 else ()
            names = {name: name for name in bench.attributes}
            return {"nothing": None} | names | {f"all, by {name}": name for name in combined}

        def is_plain() -> bool:
            return bench.secondary in bench.attributes

        controls = row(
            Upload(bench._act, "Upload attributes", bench._upload_attribute).add_class(
                "gw-primary"
            ),
            make.choice(
                "Guide the map by",
                choices,
                *bench._setter("secondary"),
                shown=lambda: bench.attributes,
            ),
            make.button(
                "Borrow its variogram",
                self._borrow,
                "Take the ranges from this map",
                shown=is_plain,
            ),
            make.button("Remove it", self._remove, shown=is_plain),
            make.tick(
                "Compare ways to combine them",
                self._shows_combinations,
                partial(setattr, self, "_combining"),
                shown=lambda: len(bench.attributes) > 1,
            ),
        )
        self.arrange(controls, self._words, panels=[CombinationPanel(self), ScreePanel(self)])
        self._combinations = self.box.children[-1]
        self.box.children += (self._holder,)

    def draw(self) -> None:
        bench = self.bench
        self._words.value = span(self._in_force(), "gw-notice")
        set_shown(self._holder, bool(bench.attributes))
        set_shown(self._combinations, self._shows_combinations())
        if self._shows_combinations():
            super().draw()
        if bench.attributes:
            self._draw_correlator(bench._required(bench._studied))

    def _in_force(self) -> str:
        """The crossplot may show another pair, a log axis or a sandbox, which the map ignores."""
        bench, guide = self.bench, self.bench._guide
        if not bench.attributes:
            return INVITATION
        if guide is None:
            return "No attribute guides the map."
        how = "on wells left out" if guide.line is None else "Pearson's, on linear scales"
        r = decimals(guide.correlation, 2)
        return f"The Map step can follow {bench.secondary}, with a correlation of {r} ({how})."

    def _shows_combinations(self) -> bool:
        bench = self.bench
        return len(bench.attributes) > 1 and (self._combining or bench.secondary in COMBINED)

    def _draw_correlator(self, samples: Samples) -> None:
        bench = self.bench
        if self.correlator is None or self._built_for != (samples, bench.attributes):
            self._built_for = samples, bench.attributes
            self.correlator = self._new_correlator(samples)
        correlator, ignored = self.correlator, samples.frame.index.isin(bench.uncorrelated)
        if (ignored == correlator._used).any():
            correlator._change(selection=np.flatnonzero(ignored), use="the rest")
        if bench.secondary in bench.attributes and correlator.y == bench.column:
            correlator.x = bench.secondary

    def _new_correlator(self, samples: Samples) -> CrossplotCorrelator:
        bench = self.bench
        labels = [n for n, cells in samples.frame.items() if cells.dtype.kind not in "if"]
        names = dict.fromkeys([samples.x, samples.y, samples.well, bench._variable, *labels])
        wells = samples._with_frame(samples.frame[[n for n in names if n not in bench.attributes]])
        grids = {name: held.array for name, held in bench.attributes.items()}
        correlator = CrossplotCorrelator(wells, y=bench.column, attributes=grids)
        correlator.observe(self._follow, ["x", "selection", "use"])
        self._holder.hold(correlator)
        return correlator

    def _follow(self, change: Any) -> None:
        bench, correlator = self.bench, change.owner
        if change.owner is not self.correlator:
            return
        if change.name == "x":
            if correlator.x in bench.attributes and bench.secondary in bench.attributes:
                bench.secondary = correlator.x
        else:
            rows = correlator._frame.index
            before = rows.isin(bench.uncorrelated)
            if (before == correlator._used).any():
                bench.uncorrelated = tuple(bench._rows_behind(rows[~correlator._used]))

    def _remove(self) -> None:
        bench = self.bench
        kept = {name: grid for name, grid in bench.attributes.items() if name != bench.secondary}
        bench._replace(attributes=kept, secondary=None)

    def _borrow(self) -> None:
        bench, fit = self.bench, self.bench._required(self.bench._fit)
        grid = bench.attributes[str(bench.secondary)].array
        model = borrow_variogram(grid, bench._required(bench.samples), bench._variable)
        fit = fit._replace(options=fit.options | {"trend": 0}).with_model(model)
        bench._replace(
            _fits=bench._fits | {bench._required(bench._selection): fit}, step="variogram"
        )
        bench._tell(
            f"The model has the ranges of {bench.secondary}, and the variance of the wells."
        )

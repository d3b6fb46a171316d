"""The RealisationBrowser: its state, put together with its panels and toolbar."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ipywidgets as ipw

from ...compute.arguments import whole
from ...compute.arrays import xr
from ...compute.immutable import source
from ...compute.notices import refusal
from ...compute.simulation.base import Simulator
from ...compute.simulation.spectral import SpectralGaussian
from ...compute.simulation.store import StorePath
from ...compute.simulation.walkthrough import kriging_for
from ...compute.spatial.grid import Grid
from ...compute.spatial.samples import Samples
from ...compute.variogram.structures import Spherical
from ...datasets import seismic_field
from ...workflows.scripts import call, listed
from ...workflows.state import noticing
from .check_panels import AccuracyPanel, DistributionPanel, VariogramPanel
from .distribution_panels import (
    HistogramPanel,
    OneCellPanel,
    RankingPanel,
    SectionPanel,
    category_list,
    cutoff_box,
)
from .map_panels import EastPanel, NorthPanel, RealisationPanel, SummaryPanel, ThumbnailPanel
from .state import VIEWS, BrowsedEnsemble, BrowserState
from .walk_panel import WalkPanel

PANELS = (
    RealisationPanel,
    SummaryPanel,
    RankingPanel,
    HistogramPanel,
    EastPanel,
    NorthPanel,
    SectionPanel,
    OneCellPanel,
    DistributionPanel,
    VariogramPanel,
    AccuracyPanel,
    ThumbnailPanel,
    WalkPanel,
)
VIEW_LABELS = {
    "slices": "Slices",
    "ranking": "Ranking",
    "section": "Section and cell",
    "checks": "Checks",
    "walk": "Cell by cell",
}

METHOD = SpectralGaussian(Spherical(1, 1750, minor_range=1100, azimuth=90), limits=(4, 14))
GRID = Grid(origin=(50, 40), spacing=(50, 40), counts=(99, 99))
EXAMPLE = [
    "wells = gw.datasets.seismic_field(n_wells=24).wells  # synthetic",
    f"method = {source(METHOD)}",
    f"grid = {source(GRID)}",
    'fields = method.simulate(wells, "porosity", grid, n=100, seed=1)',
]


class RealisationBrowser(BrowserState):
    """Step through realisations, rank them, and check them against what they were made from.

    Parameters
    ----------
    fields
        A DataArray with the dimensions realisation, y, x and perhaps z, of amounts or categories.
        Or the path of a store, from ``simulate(store=)``. A large one is read as it is needed.
        By default, 100 realisations of a synthetic field.
    samples, column, method
        The samples, their column and the simulator that made the fields. They are needed for the
        checks, the kriged map and the cell-by-cell view.
    kriged
        An estimate to show beside the realisations. By default it is made from those three.
    panels
        Which to show, all at once, of "realisation", "summary", "thumbnails", "ranking",
        "histogram", "section", "cell", "east", "north", "distribution", "variogram", "accuracy"
        and "walk". By default `view` switches between groups of them.
    toolbar
        False leaves only Reset, Show the Python and each panel's own controls.
    **traits
        Starting values for `index`, `playing`, `convention`, `cutoff`, `category`, `rank_by`,
        `summary`, `view`, `layer`, `point`, `line`, `visited`, `walking` and `walk_seed`. These can
        be set, observed and linked at any time. `ranking` follows from them.
    """

    _own_style = Path(__file__).with_name("style.css")

    def __init__(
        self,
        fields: xr.DataArray | StorePath | None = None,
        *,
        samples: Samples | None = None,
        column: str | None = None,
        method: Simulator | None = None,
        kriged: xr.DataArray | xr.Dataset | None = None,
        panels: Sequence[str] | None = None,
        toolbar: bool = True,
        **traits: Any,
    ) -> None:
        given = {"fields": fields, "wells": samples, "method": method}
        names = ", ".join(name for name, value in given.items() if value is not None)
        origin = [f"# Start from what the browser was given: {names}."]
        if fields is None:
            if any(each is not None for each in (samples, column, method, kriged)):
                raise refusal("Give the realisations too, as from method.simulate.")
            (fields, samples, column, method), origin = example(), EXAMPLE
        with noticing(errors=False) as notes:
            ensemble = BrowsedEnsemble(fields, samples, column, method, kriged)
        super().__init__(ensemble, notes, switches=panels is None)
        self._origin = origin
        self._configure(traits)
        if panels is None:
            used = {name for view in self._options("view") for name in VIEWS[view]}
            panels = [kind.name for kind in PANELS if kind.name in used]
        self._assemble(PANELS, panels, _toolbar if toolbar else None)

    def python(self) -> str:
        return script(self, self._origin)


def _toolbar(owner: RealisationBrowser) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    make, trait, ensemble = owner._controls, owner._setter, owner._ensemble

    def browsing() -> bool:
        return owner._in_view != ["walk"]

    def without_histogram() -> bool:
        return browsing() and "histogram" not in owner._in_view

    views = {VIEW_LABELS[name]: name for name in owner._options("view")}
    conventions = {"P10 is low (statistical)": "statistical", "P90 is low (reserves)": "reserves"}
    main = [
        make.choice("", views, *trait("view"), buttons=True, shown=lambda: owner._switches),
        make.choice("Convention", conventions, *trait("convention"), shown=browsing),
        (category_list if ensemble.names else cutoff_box)(owner, shown=without_histogram),
    ]
    if ensemble.is_3d:
        last = ensemble.grid.counts[2] - 1

        def go_to(layer: float) -> None:
            owner.layer = whole("The layer", layer, at_least=0, at_most=last)

        main += [
            make.number("Layer", lambda: owner.layer, go_to, step=1, shown=browsing),
            make.slider("Layer", last, *trait("layer"), shown=browsing),
        ]
    return main, []


def example() -> tuple[Any, ...]:
    """The fields, wells, column and method."""
    wells = seismic_field(n_wells=24).wells
    return METHOD.simulate(wells, "porosity", GRID, n=100, seed=1), wells, "porosity", METHOD


def script(owner: BrowserState, origin: list[str]) -> str:
    """`origin` is the code that makes `fields`, and any `wells` and `method`."""
    writers = {"ranking": _ranking, "summary": _summary, "cell": _cell, "section": _section}
    writers |= {"distribution": _histogram, "variogram": _variogram, "accuracy": _accuracy}
    shown = owner._in_view
    blocks = [["import geostat_widgets as gw"]]
    if shown != ["walk"]:
        blocks += [origin + _opening(owner), _realisation(owner)]
    blocks += [write(owner) for name, write in (writers | {"walk": _step}).items() if name in shown]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _opening(owner: BrowserState) -> list[str]:
    if (store := owner._ensemble.store) is None:
        return []
    return [
        "import xarray as xr",
        f'fields = xr.open_dataarray({store!r}, engine="zarr", chunks={{}})',
        "fields = fields[fields.finished.values]",
    ]


def _realisation(owner: BrowserState) -> list[str]:
    ensemble = owner._ensemble
    lines = [
        f"fields = fields.assign_coords({axis}=range(fields.sizes[{axis!r}]))"
        for axis in ensemble.bare
    ]
    lines.append(f"realisation = fields.isel(realisation={owner.index})")
    if ensemble.is_3d:
        lines.append(f'layer = fields.sortby("z").isel(z={owner.layer})')
    return lines


def _maps(owner: BrowserState) -> str:
    return "layer" if owner._ensemble.is_3d else "fields"


def _ranking(owner: BrowserState) -> list[str]:
    ensemble = owner._ensemble
    cells = source(ensemble.fields.dims[1:])
    size, above = source(ensemble.cell_size), f"fields > {source(owner._threshold)}"
    if owner.rank_by == "share":
        code = ensemble.codes[owner._position]
        values = f"100 * (fields == {code!r}).sum({cells}) / fields.count({cells})"
    else:
        percent = " / 100" * (ensemble.unit == "%")
        values = {
            "extent": f"({above}).sum({cells}) * {size}",
            "sum": f"fields.where({above}).sum({cells}) * {size}{percent}",
            "mean": f"fields.mean({cells})",
        }[owner.rank_by]
    if len(owner.ranking.table) < len(ensemble):
        values = f"({values}).where(fields.count({cells}) > 0)"
    ranking = call("gw.rank_realisations", "values", convention=owner.convention)
    return [f"values = {values}", f"ranking = {ranking}", "print(ranking.summary())"]


def _summarising(owner: BrowserState, array: str) -> str:
    options = {"above": owner.cutoff, "convention": owner.convention}
    return call(
        "gw.summarise_realisations", array, **options, categorical=bool(owner._ensemble.names)
    )


def _summary(owner: BrowserState) -> list[str]:
    ensemble = owner._ensemble
    if owner.summary != "kriged":
        return [f"summary = {_summarising(owner, _maps(owner))}"]
    if ensemble.kriged is not None or ensemble.data is None:
        return []
    kriging = source(kriging_for(ensemble.method, ensemble.data, ensemble.column))
    return [
        f"kriging = {kriging}",
        f"kriged = kriging.estimate(wells, {ensemble.column!r}, {source(ensemble.grid)})",
    ]


def _cell(owner: BrowserState) -> list[str]:
    column, row = owner._column_and_row
    return [f'cell = {_maps(owner)}.sortby(["x", "y"]).isel(x={column}, y={row})']


def _section(owner: BrowserState) -> list[str]:
    if min(owner._ensemble.grid.counts[:2]) < 2:
        return []
    cut = call(
        "gw.section",
        _maps(owner),
        source(owner.line),
        step=owner._section_step,
        categorical=bool(owner._ensemble.names),
    )
    return [f"cut = {cut}", f"along = {_summarising(owner, 'cut')}"]


def _histogram(owner: BrowserState) -> list[str]:
    ensemble = owner._ensemble
    if ensemble.data is None:
        return []
    weights = [] if ensemble.declusters else ["weights=[1] * len(wells)"]
    arguments = "fields", "wells", repr(ensemble.column), *weights
    return [
        f"histogram = {call('gw.check_histogram', *arguments, categorical=bool(ensemble.names))}"
    ]


def _variogram(owner: BrowserState) -> list[str]:
    ensemble = owner._ensemble
    data = ["wells", repr(ensemble.column)] if ensemble.data else []
    category = owner.category if ensemble.names else None
    check = call("gw.check_variogram", "fields", "method", *data, category=category)
    return [f"variogram = {check}"] if ensemble.method else []


def _accuracy(owner: BrowserState) -> list[str]:
    ensemble = owner._ensemble
    if ensemble.names or not (ensemble.method and ensemble.data):
        return []
    check = call(
        "gw.check_accuracy", "method", "wells", repr(ensemble.column), folds=ensemble.folds
    )
    return [f"accuracy = {check}", "print(accuracy.goodness)"]


def _step(owner: BrowserState) -> list[str]:
    if not (walk := owner._walk):
        return []
    step = walk.step(owner._focus(walk)[1])
    if not len(step.neighbours):
        return ["# The first cell has no neighbours, so there is nothing to krige."]
    columns = walk.table(step.neighbours, 0).items()
    samples = call("gw.Samples", "table", z="z" if walk.grid.ndim == 3 else None)
    return [
        "table = {  # the neighbours of the cell in hand",
        *(f"    {name!r}: {listed(values.tolist())}," for name, values in columns),
        "}",
        f"kriging = {source(walk.kriging(0))}",
        f'system = kriging.explain({samples}, "value", {source(walk.centres[step.cell].tolist())})',
        "print(system.weights, system.estimate, system.variance**0.5)",
    ]

"""The variograms that a field would have given, had other wells been drilled."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...compute.arguments import whole
from ...compute.arrays import Floats
from ...compute.labels import span
from ...compute.spatial.grid import Grid
from ...compute.variogram.experimental import experimental_variogram
from ...datasets import drava_field
from ...widgets.parts.dashboard import Dashboard
from ...widgets.parts.dragging import Handles
from ...widgets.parts.frontend import update
from ...widgets.parts.layout import BLUE, HIGHLIGHT, MUTED, PAPER, Panel, key
from ...widgets.parts.maps import FieldMap
from ...widgets.parts.model_editor import DIRECTION_COLOURS
from ...widgets.parts.plot import Plot, joined, path
from ...widgets.parts.wording import called
from ...workflows.state import Setting, flag

SITES, CAMPAIGNS, DRAWN = 200, 100, 20
FEWEST, MOST = 5, 60
CLASSES = {"lag": 600, "n_lags": 6}
AZIMUTHS, TOLERANCE = (120, 30), 45
TELLING = 1  # the class in which the two directions are compared


def threads(distance: Floats, gammas: Floats) -> dict[str, Floats]:
    """Many variograms as one mark. Each skips its empty classes."""
    return joined(np.c_[distance, gamma][~np.isnan(gamma)] for gamma in gammas)


class Direction(NamedTuple):
    table: pd.DataFrame  # of all the sites
    gammas: Floats  # a row for each campaign


class FewWells(Dashboard):
    """A hundred drilling campaigns on one synthetic field, each at a few of its 200 sites.

    The field is ``gw.datasets.drava_field("III", seed, n_wells=200)``. The panels are "campaign",
    "variograms" and "count".

    Traits
    ------
    wells
        How many each campaign drills, from 5 to 60.
    directional
        Whether to split the pairs between 120° and 30°.
    campaign
        The one on the map, from 1 to 100.

    `miss` and `right_way` give the figures under the variograms.
    """

    wells: Setting[int] = Setting(partial(whole, at_least=FEWEST, at_most=MOST), 10)
    directional: Setting[bool] = Setting(flag, False)
    campaign: Setting[int] = Setting(partial(whole, at_most=CAMPAIGNS), 1)

    def __init__(self, seed: int = 0, *, panels: Sequence[str] | None = None, **traits: Any):
        super().__init__("gw-few-wells")
        self._seed, self._field = seed, drava_field("III", seed, n_wells=SITES)
        self._variance = float(self._field.wells.frame["porosity"].var())
        self._orders = [np.random.default_rng(k + 1).permutation(SITES) for k in range(CAMPAIGNS)]
        self._configure(traits)
        self._assemble((CampaignPanel, VariogramsPanel, CountPanel), panels, FewWells._toolbar)

    @property
    def miss(self) -> float:
        """The median error of a point, in per cent of the variogram of all the sites."""
        ratios = [each.gammas / each.table["gamma"].to_numpy() for each in self._directions]
        return float(100 * np.nanmedian(np.abs(np.array(ratios) - 1)))

    @property
    def right_way(self) -> int:
        """How many campaigns find γ lower along 120° than across it, at 600 to 1200 m."""
        major, minor = (self._direction(azimuth).gammas[:, TELLING] for azimuth in AZIMUTHS)
        return int((major < minor).sum())

    def python(self) -> str:
        options = ", ".join(f"{name}={value}" for name, value in CLASSES.items())
        ways = [f", azimuth={a}, tolerance={TOLERANCE}" if a else "" for a in self._azimuths]
        calls = ",\n    ".join(
            f'gw.experimental_variogram(wells, "porosity", {options}{way})' for way in ways
        )
        return (
            "import numpy as np\n\nimport geostat_widgets as gw\n\n"
            f'sites = gw.datasets.drava_field("III", {self._seed}, n_wells={SITES}).wells.frame\n'
            f"order = np.random.default_rng({self.campaign}).permutation({SITES})\n"
            f"wells = gw.Samples(sites.iloc[order[:{self.wells}]])\n"
            f"variograms = [\n    {calls},\n]\n"
        )

    @property
    def _azimuths(self) -> tuple[int | None, ...]:
        return AZIMUTHS if self.directional else (None,)

    @property
    def _directions(self) -> list[Direction]:
        return [self._direction(azimuth) for azimuth in self._azimuths]

    def _direction(self, azimuth: int | None) -> Direction:
        """Every campaign's pairs are among those of all the sites, so they are found only once."""

        def of_all_sites() -> tuple[pd.DataFrame, pd.DataFrame]:
            options: dict[str, Any] = CLASSES | {"azimuth": azimuth, "tolerance": TOLERANCE}
            variogram = experimental_variogram(self._field.wells, "porosity", **options)
            return variogram.table, variogram.cloud()

        def of_campaigns() -> Direction:
            table, cloud = self._kept(f"cloud {azimuth}", None, of_all_sites)
            drilled = np.argsort(self._orders) < self.wells
            present = (drilled[:, cloud["first"]] & drilled[:, cloud["second"]]).astype(float)
            in_class = np.eye(len(table))[cloud["lag"]]
            with np.errstate(invalid="ignore"):
                sums = present @ (in_class * cloud[["gamma"]].to_numpy())
                return Direction(table, sums / (present @ in_class))

        return self._kept(f"campaigns {azimuth}", self.wells, of_campaigns)

    def _kept(self, name: str, inputs: Any, compute: Any) -> Any:
        return self._results.get(name, inputs, compute)

    def _toolbar(self) -> tuple[list[Any], list[Any]]:
        make, names = self._controls, ["wells", *["campaign"] * ("campaign" in self._panel_names)]
        words = {"wells": "The number of wells", "campaign": "The campaign"}
        return [make.number(n.capitalize(), *called(words[n], self, n), step=1) for n in names], []


class CampaignPanel(Panel):
    name = "campaign"

    def __init__(self, owner: FewWells) -> None:
        self._owner, self.view, field = owner, FieldMap(), owner._field
        self.view.frame_grid(Grid.around(field.wells), field.wells)
        limits = float(field.truth.min()), float(field.truth.max())
        self.view.show(field.truth, limits, "porosity (%)")
        self.view.show_lines((tuple(field.outline[0].tolist()),), ())
        super().__init__(self.view.box)
        self.caption(span("The synthetic truth. A campaign sees it only at its wells."))

    def draw(self) -> None:
        owner = self._owner
        rows = owner._orders[owner.campaign - 1][: owner.wells]
        update(self.view.wells, **path(owner._field.wells.coords[rows]))
        self.entitle(f"Campaign {owner.campaign}", f"of {CAMPAIGNS}")


class VariogramsPanel(Panel):
    name = "variograms"

    def __init__(self, owner: FewWells) -> None:
        self._owner, plot = owner, Plot()
        plot.set_axis("x", 0, CLASSES["lag"] * CLASSES["n_lags"], "distance (m)", 4)
        plot.set_axis("y", 0, 2.6 * owner._variance, "γ (%²)")
        self.many = [plot.lines(colour, 1, 0.35) for colour in DIRECTION_COLOURS]
        self.all = [plot.lines(colour, 4) for colour in DIRECTION_COLOURS]
        self.one = plot.lines(HIGHLIGHT, 2)
        super().__init__(plot.figure)
        self.entitle("Variograms", f"thin: {DRAWN} campaigns; thick: all {SITES} sites")

    def draw(self) -> None:
        owner, directions = self._owner, self._owner._directions
        for k in range(2):
            many = whole_field = path([])
            for table, gammas in directions[k : k + 1]:
                many = threads(table["distance"].to_numpy(), gammas[:DRAWN])
                whole_field = path(table[["distance", "gamma"]])
            update(self.many[k], **many)
            update(self.all[k], **whole_field)
        table, gammas = directions[0]
        lit = [] if owner.directional else [owner.campaign - 1]
        update(self.one, **threads(table["distance"].to_numpy(), gammas[lit]))
        if owner.directional:
            keys = [key(f"{a}°", c) for a, c in zip(AZIMUTHS, DIRECTION_COLOURS, strict=True)]
            text = f"{owner.right_way} of {CAMPAIGNS} have blue below orange at 600 to 1200 m."
        else:
            keys = [key(f"campaign {owner.campaign}", HIGHLIGHT)]
            text = f"A typical point is off by {owner.miss:.0f} %."
        self.caption(*keys, span(text, "gw-title"))


class CountPanel(Panel):
    name = "count"

    def __init__(self, owner: FewWells) -> None:
        self._owner, plot, counts = owner, Plot(), np.arange(FEWEST, MOST + 1)
        plot.set_axis("x", 0, MOST + 3, "wells")
        plot.set_axis("y", 0, 1.1 * _pairs(MOST), "pairs")
        plot.lines(MUTED, 2, x=counts, y=_pairs(counts))
        square = plot.dots(PAPER, 150, marker="square", stroke=BLUE, stroke_width=3)
        self.handle = Handles(owner, plot, square, self._move)
        super().__init__(plot.figure)
        self.entitle("Wells drilled", "drag the square")

    def draw(self) -> None:
        count = self._owner.wells
        self.handle.place([(count, _pairs(count))])
        self.caption(span(f"{count} wells make {_pairs(count)} pairs."))

    def _move(self, index: int, x: float, y: float) -> None:
        self._owner.wells = min(max(round(x), FEWEST), MOST)


def _pairs(wells: Any) -> Any:
    return wells * (wells - 1) // 2

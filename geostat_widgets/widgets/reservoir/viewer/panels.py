"""The map with its section lines, the sections, and the table of bodies or sweet spots."""

import numpy as np
from contourpy import contour_generator

from ....compute.arrays import Flags, Floats
from ....compute.labels import figure, in_units, quantity, scale_of, span, table
from ...parts.colouring import as_amounts
from ...parts.dragging import Handles
from ...parts.frontend import update
from ...parts.layout import Panel, html, set_shown
from ...parts.plot import joined, path, segments
from ...parts.theme import HIGHLIGHT, key
from ..geometry import CONTACT, ModelGeometry, ModelMap
from ..sections import Sections, window
from .state import ViewerState

MAX_ROWS = 50
SPOTS = "#e03c00"  # they lie on yellow in either theme


class MapPanel(Panel):
    name = "map"

    def __init__(self, owner: ViewerState) -> None:
        self._owner, self.view = owner, ModelMap()
        view = self.view
        self.contact, self.spots = view.lines(CONTACT, 2), view.lines(SPOTS, 2.5)
        self.lines = view.lines(HIGHLIGHT, 1.5)
        self.handles = Handles(owner, view, view.dots(HIGHLIGHT, 130), self._move)
        view.on_click(lambda x, y: owner._act(self._move, 0, x, y), view.wells)
        super().__init__(view.box)

    def draw(self) -> None:
        owner, geometry = self._owner, self._owner._geometry
        (x, y), ((west, east), (south, north)) = owner.point, geometry.edges
        shown = owner._mapped or as_amounts(np.full((1, 1), np.nan), "")
        self.view.show_model(geometry)
        self.view.paint(shown, *geometry.edges)
        update(self.lines, **segments([(west, y), (x, south)], [(east, y), (x, north)]))
        self.handles.place([(x, y), (west, y), (x, south)], names=["", "A", "B"])
        layer, spots = owner.layer * (owner.view == "layer"), None
        update(self.contact, **_contact_line(geometry, layer))
        keys = [shown.legend, *[key("contact", CONTACT)] * (geometry.contact is not None)]
        if owner.view == "in place" and (spots := owner._spots):
            keys.append(key(f"sweet spots, from {figure(spots.table.attrs['above'], 3)}", SPOTS))
        update(self.spots, **_outline(geometry, spots.labels.to_numpy() > 0) if spots else path([]))
        self.entitle(self._title(bool(shown.is_log)), "drag the sections, or click")
        self.caption(*keys)

    def _title(self, is_log: bool) -> str:
        owner = self._owner
        if owner.view == "in place":
            return f"In place {owner._per_area}"
        if owner.view == "layer":
            zone = f", {owner.model['zone'].values[owner.layer]}" if _zoned(owner) else ""
            return f"Layer {owner.layer}{zone}"
        if owner._categories:
            return f"Thickness of {owner._category}"
        return "Geometric mean of each column" if is_log else "Mean of each column"

    def _move(self, handle: int, x: float, y: float) -> None:
        """The first handle moves both sections, and the others one each."""
        old = self._owner.point
        x, y = self.view.snapped(x, y)
        place = np.clip([old[0] if handle == 1 else x, old[1] if handle == 2 else y], *self._ends)
        self._owner.point = tuple(place)

    @property
    def _ends(self) -> Floats:
        return self._owner._geometry.edges.T


class SectionsPanel(Panel):
    name = "sections"

    def __init__(self, owner: ViewerState) -> None:
        self._owner, self.sections = owner, Sections(owner)
        super().__init__(self.sections.box)

    def draw(self) -> None:
        owner, geometry = self._owner, self._owner._geometry
        shown = owner._cells or as_amounts(np.full(geometry.tops.shape, np.nan), "")
        seen = window(geometry, owner.flatten, owner.exaggeration)
        layer = owner.layer if owner.view == "layer" else None
        self.caption(*self.sections.show(geometry, shown, np.array(owner.point), seen, layer))
        self.entitle(f"Sections of {owner.variable}", "click to choose a layer and a crossing")


class TablePanel(Panel):
    name = "table"

    def __init__(self, owner: ViewerState) -> None:
        self._owner, self._rows = owner, html(css_class="gw-scrolls")
        super().__init__(self._rows)

    def draw(self) -> None:
        owner, found = self._owner, self._owner.table
        set_shown(self.box, found is not None)
        volume = None if found is None else owner._volume(self._maps)
        if found is None or volume is None:
            return
        unit, _, area = volume.attrs["units"].partition("/")
        scale, prefix = scale_of([0, *found["volume"]])
        columns = {
            f"{volume.name} ({prefix}{unit})": found["volume"] / scale,
            "share (%)": 100 * found["share"],
            **({f"area ({area})": found["area"]} if area else {"cells": found["cells"]}),
        }
        rows = (
            [rank, *(figure(v[rank], 3 if v.dtype == float else 9) for v in columns.values())]
            + [figure(found[axis][rank], 7) for axis in "xy"]
            for rank in found.index[:MAX_ROWS]
        )
        places = [in_units(axis, owner._geometry.map_unit) for axis in "xy"]
        self._rows.value = table([found.index.name, *columns, *places], rows)
        more = f"the largest {MAX_ROWS} of {len(found):,}" * (len(found) > MAX_ROWS)
        self.entitle("Sweet spots" if area else "Connected bodies", more)
        total = quantity(found["volume"].sum() / scale, prefix + unit, 3)
        self.caption(span(f"Together {total}, or {found['share'].sum():.0%} of all there is."))

    @property
    def _maps(self) -> str:
        return self._owner._per_area if self._owner.view == "in place" else "cells"


def _zoned(owner: ViewerState) -> bool:
    return "zone" in owner.model.variables and owner.model["zone"].dims == ("z",)


def _contact_line(geometry: ModelGeometry, layer: int) -> dict[str, Floats]:
    """Where the top of the layer meets the contact."""
    if geometry.contact is None:
        return path([])
    height = geometry.contact[layer % len(geometry.contact)] - geometry.tops[layer]
    x, y = geometry.axes
    return joined(contour_generator(x, y, height, line_type="Separate").lines(0))


def _outline(geometry: ModelGeometry, inside: Flags) -> dict[str, Floats]:
    """Along the sides of the cells."""
    x, y = (
        np.linspace(e[0], e[1], len(c) + 1)
        for e, c in zip(geometry.edges, geometry.axes, strict=True)
    )
    j, i = np.nonzero(np.diff(inside, axis=1, prepend=False, append=False))
    n, m = np.nonzero(np.diff(inside, axis=0, prepend=False, append=False))
    starts, ends = (
        np.c_[x[np.r_[i, m]], y[np.r_[j, n]]],
        np.c_[x[np.r_[i, m + 1]], y[np.r_[j + 1, n]]],
    )
    return segments(starts, ends)

"""The CrossplotCorrelator: its state, put together with its panels and toolbar."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ipywidgets as ipw
import numpy as np
import pandas as pd

from ...compute.arguments import number
from ...compute.notices import InputError
from ...compute.spatial.grid import named_grids
from ...compute.spatial.samples import Samples
from ...datasets import seismic_field
from ...workflows.scripts import call, listed
from ..parts.wording import called
from .panels import PANELS
from .state import USES, CorrelatorState, opening_on


class CrossplotCorrelator(CorrelatorState):
    """Find which attribute goes with a property, and whether the correlation can be trusted.

    Parameters
    ----------
    samples
        Samples, or a DataFrame if no map is wanted. They are never altered. By default a synthetic
        field of 14 wells.
    x, y
        The variables to plot. By default y is the first, and x the best correlated with it.
    attributes
        Grids to read at the wells: one, a Dataset, or a dict by name.
    panels
        Which to show, of "correlations", "crossplot", "verdict", "map" and "chance".
    toolbar
        False leaves Reset, Show the Python and, under More, the keyboard's way to each drag.
    upload
        True adds a row in which the reader can upload their own table and maps.
    **traits
        Starting values for `selection`, `use`, `log_x`, `log_y`, `colour`, `method`, `tried`,
        `moved` and `random`. These, `x` and `y` can be set, observed and linked at any time.
        `result` follows from them, and ignores `moved`.
    """

    _own_style = Path(__file__).with_name("style.css")

    def __init__(
        self,
        samples: Samples | pd.DataFrame | None = None,
        x: str | None = None,
        y: str | None = None,
        *,
        attributes: Any = None,
        panels: Sequence[str] | None = None,
        toolbar: bool = True,
        upload: bool = False,
        **traits: Any,
    ) -> None:
        if samples is None:
            samples, attributes, _ = seismic_field()
        if not isinstance(samples, Samples | pd.DataFrame):
            raise InputError(f"Give Samples or a DataFrame, not {type(samples).__name__}.")
        super().__init__(
            samples, {} if attributes is None else named_grids("attributes", attributes)
        )
        self._configure(opening_on(self._given, x, y))
        self._configure(traits)
        self._keep_sandbox()
        self._assemble(PANELS, panels, _toolbar if toolbar else _keyboard_only)
        if len(self._panels) == len(PANELS):
            self.add_class("gw-whole")
        if upload:
            from ..parts.upload_bar import offer_upload

            offer_upload(self)

    def python(self) -> str:
        axes = {"x": (self.x, self.log_x), "y": (self.y, self.log_y)}
        lines = [
            "import numpy as np",
            "import pandas as pd",
            "",
            "import geostat_widgets as gw",
            "",
        ]
        for axis, (name, is_log) in axes.items():
            lines.append(f"{axis} = np.array({listed(self._values[name].tolist())})  # {name!r}")
            lines += [f"{axis} = np.log10(np.where({axis} > 0, {axis}, np.nan))"] * is_log
        lines += [f"x[{row}], y[{row}] = {place}  # moved" for row, place in self.moved.items()]
        lines.append('table = pd.DataFrame({"x": x, "y": y})')
        if not self._used.all():
            lines.append(f"table = table.drop({listed(np.flatnonzero(~self._used).tolist())})")
        options = {"method": self.method, "tried": self.tried}
        lines.append(f"result = {call('gw.correlate', 'table', repr('x'), repr('y'), **options)}")
        return "\n".join([*lines, "print(result.r, result.p, result.spurious_chance)", ""])


def _toolbar(owner: CrossplotCorrelator) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    make, trait = owner._controls, owner._setter

    def variables() -> dict[str, str]:
        return {name: name for name in owner._values}

    main = [
        make.choice("y", variables, *trait("y")),
        make.tick("log", *trait("log_y")),
        make.choice("x", variables, *trait("x")),
        make.tick("log", *trait("log_x")),
        make.choice(
            "Colour",
            lambda: {"none": None} | {f"by {name}": name for name in owner._data.groupings},
            *trait("colour"),
            shown=lambda: owner._data.groupings,
        ),
        make.number(
            "Attributes tried", *called("The number of attributes tried", owner, "tried"), step=1
        ),
        make.choice(
            "Correlate", {use: use for use in USES}, *trait("use"), shown=lambda: owner.selection
        ),
    ]
    more = [
        make.choice(
            "Coefficient", {"Pearson's r": "pearson", "Spearman's ρ": "spearman"}, *trait("method")
        ),
        *_keyboard_only(owner)[1],
    ]
    return main, more


def _keyboard_only(owner: CrossplotCorrelator) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    make = owner._controls

    def row() -> int:
        return min(owner._point, len(owner._frame) - 1)

    def coordinate(axis: int) -> ipw.Widget:
        def is_log() -> bool:
            return owner.log_y if axis else owner.log_x

        def read() -> float:
            plotted = owner._sandbox[row(), axis]
            return 10**plotted if is_log() else plotted

        def write(value: float) -> None:
            if is_log():
                value = np.log10(number("A place on a log axis", value, above=0))
            x, y = owner._sandbox[row()]
            owner.moved = owner.moved | {row(): (x, value) if axis else (value, y)}

        label = f"Move {'xy'[axis]} to"
        return make.number(label, read, write)

    def sweep(axis: int) -> None:
        places = owner._sandbox[:, axis]
        owner._sweep(places <= places[row()], adding=False)

    return [], [
        make.choice("Point", lambda: owner._data.rows_by_label, row, owner._setter("_point")[1]),
        make.button("Select or deselect it", lambda: owner._toggle(row())),
        make.button("Select up to its x", lambda: sweep(0)),
        make.button("Select up to its y", lambda: sweep(1)),
        coordinate(0),
        coordinate(1),
    ]

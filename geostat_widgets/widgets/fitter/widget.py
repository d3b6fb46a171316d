"""The VariogramFitter: its state, put together with its panels and toolbar."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as ipw

from ...compute.estimation.attributes import FrozenGrid
from ...compute.immutable import source
from ...compute.labels import figure
from ...compute.notices import Kind
from ...compute.spatial.samples import Samples
from ...compute.variogram import editing
from ...compute.variogram.model import Model
from ...compute.variogram.structures import Spherical
from ...datasets import sandrovac
from ...workflows.scripts import Name, call, grid_source, script
from ..parts.maps import variable_of
from ..parts.model_editor import folded_model
from .panels import PANELS
from .state import FITS, CrossState, name_of

EXAMPLE = {"lag": 500, "model": Spherical(70000, 3400, minor_range=2200, azimuth=45)}
TRENDS = {"none": 0, "linear": 1, "quadratic": 2, "cubic": 3}
RESCALED = Kind("note", "The sills were rescaled to the new variance.", "Auto-fit, or drag them.")


class VariogramFitter(CrossState):
    """Drag a variogram model over the wells, and watch the kriged map and its errors follow.

    Parameters
    ----------
    samples, column
        2D samples and the variable to model. By default the Šandrovac depths.
    model
        The model to start from. By default a fitted spherical one.
    panels
        Which to show, of "pairs", "variogram", "model", "surface", "map", "validation",
        "cross", "secondary" and "matrix". By default all.
    toolbar
        False leaves Reset, Show the Python and, under More, the keyboard's way to each drag.
    **traits
        Starting values for `lag`, `n_lags`, `tolerance`, `trend`, `drift` (a column or a map),
        `directional`, `structure`, `fan`, `jackknife`, `selected_lag`, `background`, `target`,
        `picked`, `pinned`, `secondary` (a column or a map) and `secondary_sills`. These and `model`
        can be set, observed and linked at any time. `variograms`, `estimator`, `result`,
        `validation` and `system` follow from them, as do `cross_variograms` and
        `coregionalisation` when there is a `secondary` and no `drift`.
    """

    def __init__(
        self,
        samples: Samples | None = None,
        column: str | None = None,
        model: Model | None = None,
        *,
        panels: Sequence[str] | None = None,
        toolbar: bool = True,
        **traits: Any,
    ) -> None:
        if model is not None:
            traits["model"] = model
        if samples is None:
            samples = sandrovac()
            of_residuals = traits.get("trend") or traits.get("drift") is not None
            traits = ({"lag": 500} if of_residuals else EXAMPLE) | traits
        super().__init__(samples, variable_of(samples, column), traits)
        self._assemble(PANELS, panels, make_toolbar if toolbar else keyboard_only)

    def python(self) -> str:
        data = ("wells", repr(self._column))
        attribute = self.secondary if self._uses_secondary else self.drift
        method = source(self.estimator).replace(f"model={source(self.model)}", "model")
        named = {}
        if isinstance(self.drift, FrozenGrid):
            named = {"drift": Name("attribute")}
            method = method.replace(f"drift={self.drift!r}", "drift=attribute")
        variograms = [
            f"    {call('gw.experimental_variogram', *data, **options | named)},"
            for options in self._variogram_options()
        ]
        lines = [
            "variograms = [",
            *variograms,
            "]",
            f"model = {source(self.model)}",
            f"method = {method}",
            *[f"result = {call('method.estimate', *data, 'at=gw.Grid.around(wells)')}"]
            * self._has_map,
            f"validation = {call('gw.cross_validate', 'method', *data)}",
            "print(validation.rmse)",
        ]
        if self.target is not None and self._has_map:
            lines.append(f"system = {call('method.explain', *data, at=self.target)}")
            lines.append("print(system.estimate, system.variance)")
        columns = [self._column]
        if isinstance(attribute, FrozenGrid):
            lines.insert(0, grid_source("attribute", attribute.array))
        elif attribute in self._samples._variables():
            columns.append(str(attribute))
        return script(self._samples, columns, *lines)


def make_toolbar(fitter: CrossState) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    make, trait = fitter._controls, fitter._setter
    fit_by = ipw.Dropdown(description="Auto-fit by", options=FITS)
    holds = {
        name: ipw.Checkbox(description=f"Hold {name}", indent=False)
        for name in ("nugget", "sill", "range", "anisotropy")
    }

    others = [name for name in fitter._samples._variables() if name != fitter._column]
    secondaries: dict[str, Any] = {"none": None}
    secondaries |= {name: name for name in others if isinstance(name, str)}
    if fitter.secondary is not None:
        secondaries[fitter._secondary_name] = fitter.secondary

    def auto_fit() -> None:
        fitter.fit(fit_by.value, [name for name, tick in holds.items() if tick.value])

    attributes = {name: each for name, each in secondaries.items() if each is not None}

    def means() -> dict[str, dict[str, Any]]:
        """A map that has once been given stays on offer."""
        for each in (fitter.secondary, fitter.drift):
            if each is not None and each not in attributes.values():
                name = name_of(each)
                attributes[f"the map of {name}" if name in others else name] = each
        options = {name: {"trend": degree, "drift": None} for name, degree in TRENDS.items()}
        options |= {
            f"with {name}": {"trend": 0, "drift": each} for name, each in attributes.items()
        }
        if fitter._mean not in options.values():
            options[f"{list(TRENDS)[fitter.trend]}, with {name_of(fitter.drift)}"] = fitter._mean
        return options

    def set_mean(mean: dict[str, Any]) -> None:
        before = fitter._variance
        fitter._change(**mean)
        if before and fitter._variance:
            fitter.model = editing.scaled(fitter.model, fitter._variance / before)
            fitter._tell(RESCALED())

    main = [
        make.number("Lag", *trait("lag")),
        make.number("Lags", *trait("n_lags"), step=1),
        make.choice("Remove trend", means, lambda: fitter._mean, set_mean),
        make.tick("Fan", *trait("fan")),
        make.tick("Jackknife bars", *trait("jackknife")),
        make.button("Auto-fit", auto_fit, "Fit the model's numbers").add_class("gw-primary"),
        make.button("Pin", fitter.pin, "Keep this model, to compare others with"),
    ]
    more = [
        make.number(
            "Tolerance ±°", *trait("tolerance"), step=2.5, shown=lambda: fitter._two_directions
        ),
        make.choice(
            "Map of", {"estimate": "estimate", "variance": "variance"}, *trait("background")
        ),
        make.choice(
            "Second variable",
            lambda: secondaries,
            lambda: fitter.secondary,
            lambda chosen: fitter._change(secondary=chosen, secondary_sills=None),
            shown=lambda: len(secondaries) > 1 and fitter.drift is None,
        ),
        fit_by,
        *holds.values(),
        *keyboard_only(fitter)[1],
    ]
    return main, more


def keyboard_only(fitter: CrossState) -> tuple[list[ipw.Widget], list[ipw.Widget]]:
    make = fitter._controls

    def lags() -> dict[str, tuple[int, int] | None]:
        sides = ("major ", "minor ") if fitter._two_directions else ("",)
        return {"no lag": None} | {
            f"{side}to {figure(fitter.lag * (k + 1), 6)}": (direction, k)
            for direction, side in enumerate(sides)
            for k in range(fitter.n_lags)
        }

    def open_matrix() -> None:
        x, y = (axis[len(axis) // 2] for axis in fitter._grid.axes)
        fitter.target = (x, y)

    return [], [
        make.choice(
            "Pairs of", lags, lambda: fitter._chosen_lag, fitter._setter("selected_lag")[1]
        ),
        make.button(
            "Open a matrix",
            open_matrix,
            "The equations at the centre of the map",
            shown=lambda: "matrix" in fitter._panel_names and fitter._has_map,
        ),
        *folded_model(fitter),
    ]

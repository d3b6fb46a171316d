"""The steps that make the model: wells and layers, facies, and properties."""

from typing import Any

import ipywidgets as ipw

from ....compute.notices import InputError
from ....compute.reservoir.properties.saturation import NetToGross
from ...parts.dashboard import notices_html
from ...parts.layout import html, row, set_shown
from ..curves import ProportionCurves
from ..tracks.widget import WellTracks
from ..viewer.widget import ModelViewer
from .step import METHODS, Step

YOUR_OWN = (
    "This field is synthetic. For your own, call gw.ReservoirApp(logs, surfaces) in a notebook. "
)
AVERAGES = "The layers go on to the model, which always takes the usual average of each log."


class WellsStep(Step):
    def draw(self) -> None:
        app, field = self.app, self.app._field
        self.say(YOUR_OWN * field.is_example + AVERAGES)
        if self.inner is None:
            facies = field.columns.get("facies")
            tracks = WellTracks(field.logs, field.framework, facies=facies, layers=app.layers)
            self.hold(tracks).observe(self._relayered, "layers")
        self.inner.layers = app.layers

    def _relayered(self, change: Any) -> None:
        if change.new != self.app.layers:
            self.app._act(setattr, self.app, "layers", change.new)


class FaciesStep(Step):
    _loaded: tuple[Any, ...] = ()
    _loading = False

    def controls(self) -> list[ipw.Widget]:
        method = self.option("Facies by", "facies", "method", METHODS)
        return [row(method, self.guide("facies"), *self.variogram("facies"))]

    def draw(self) -> None:
        app, facies = self.app, self.app.recipe.facies
        set_shown(self._holder, False)
        if facies is None or facies.method == "stacking":
            self.say(
                "This recipe has no proportions of facies, so go on to the properties. To model "
                "facies, name their log in columns=, or give a recipe with cut-offs.",
                "gw-notice",
            )
            return
        self.say("")
        if self._loaded != self._inputs:
            self._load()
        self.inner.seed = app.seed
        set_shown(self._holder, True)

    @property
    def _inputs(self) -> tuple[Any, ...]:
        return self.app.recipe.facies, self.app.recipe.decluster, self.app.layers

    def _load(self) -> None:
        app, self._loading = self.app, True
        try:
            if self.inner is None:
                editor = ProportionCurves(app.recipe, app._field.logs, app.framework, seed=app.seed)
                self.hold(editor).observe(self._edited, ["curves", "seed"])
            else:
                self.inner._load(app.recipe, app.framework)
        finally:
            self._loading = False
        self._loaded = self._inputs

    def _edited(self, change: Any) -> None:
        """Curves that follow the wells are not fixed in the recipe, so a blind test stays blind."""
        if self._loading:
            return
        app, inner = self.app, self.inner
        with app._one_drawing():
            app.seed = inner.seed
            if change.name == "curves":
                curves = None if inner.curves == inner._as_curves(inner._learnt) else inner.curves
                self.edit("facies", lambda facies: facies.replace(proportions=curves))
                self._loaded = self._inputs


class PropertiesStep(Step):
    _shown: Any = None

    def controls(self) -> list[ipw.Widget]:
        app, make = self.app, self.make
        uses = {"a transform with scatter": "transform", "co-simulation": "correlation"}
        build = make.button("Build the model", app._build, enabled=lambda: not app._job.running)
        return [
            row(
                self.option("Porosity by", "porosity", "method", METHODS),
                self.guide("porosity"),
                *self.variogram("porosity"),
            ),
            row(
                self.option("Permeability by", "permeability", "use", uses),
                make.number(
                    "Net from porosity",
                    self._cutoff,
                    self._set_cutoff,
                    step=0.01,
                    shown=lambda: isinstance(self._cutoff(), float),
                ),
                *self._contacts(),
                make.number("Bo", *app._setter("bo"), step=0.01, shown=lambda: app._fluids),
                make.number("Seed", *app._setter("seed"), step=1),
                build.add_class("gw-primary"),
            ),
        ]

    def draw(self) -> None:
        app, model = self.app, self.app.model
        if model is None:
            self.say("Press Build the model to see it on a map and in two sections.", "gw-notice")
            return
        old = app._built.inputs != app._build_inputs
        self.say(
            "This model is from earlier choices. Build it again." * old, "gw-notice gw-warning"
        )
        fluids: dict[str, Any] = {"bo": app.bo} if "water_saturation" in model else {}
        if self.inner is None:
            self.hold(ModelViewer(model, app._field.logs, **fluids))
            self._notes = html(css_class="gw-notes")
            self.box.children += (self._notes,)
        elif model is not self._shown or fluids != self.inner._options:
            self.inner._options = fluids
            self.inner.model = model
        self._shown, self._notes.value = model, notices_html(model.attrs["notes"])

    def _cutoff(self) -> Any:
        net = self.app.recipe.net_to_gross
        return (net and net.porosity) or 0.0

    def _set_cutoff(self, value: float) -> None:
        net = self.app.recipe.net_to_gross
        tests: Any = (net._arguments() if net else {}) | {"porosity": value or None}
        self.edit("net_to_gross", lambda _: NetToGross(**tests) if any(tests.values()) else None)

    def _contacts(self) -> list[ipw.Widget]:
        """A box for the contact, or for each region's. A map has none."""

        def depth(region: Any) -> Any:
            contact = self.app.recipe.contact
            return contact if region is None else getattr(contact, "get", {}.get)(region)

        def field(region: Any) -> ipw.Widget:
            def write(value: float) -> None:
                if value <= 0:
                    raise InputError("Give the contact as a depth, positive downward.")
                self.edit(
                    "contact", lambda old: value if region is None else {**old, region: value}
                )

            label = "Contact" if region is None else f"Contact, {region}"
            box = self.make.number(
                label,
                lambda: depth(region),
                write,
                step=1,
                shown=lambda: isinstance(depth(region), float),
            )
            return box.add_class("gw-wide")

        return [
            field(region) for region in (None, *getattr(self.app.recipe.contact, "keys", tuple)())
        ]

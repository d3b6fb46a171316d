"""The steps of the ReservoirApp, each around one of the other reservoir widgets."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as ipw

from ...compute.labels import span
from ...compute.notices import InputError, Kind, as_notice
from ...compute.reservoir.properties.saturation import NetToGross
from ...compute.reservoir.properties.wells import AVERAGES
from ...compute.reservoir.uncertainty.monte_carlo import first
from ...compute.reservoir.uncertainty.scenario import changed
from ...io.files import File
from ...io.reservoir import reservoir_bytes
from ...io.tables.writing import table_bytes
from ...workflows.reservoir.recipes import (
    CHOSEN,
    NO_FACIES,
    guide_of,
    guided,
    guides,
    longest,
    relayered,
)
from ...workflows.reservoir.study import ReservoirStudy
from ..parts.controls import Download
from ..parts.dashboard import Holder, notices_html
from ..parts.layout import box, html, row, set_shown
from ..parts.shell import App, Step
from .curves import ProportionCurves
from .tracks.widget import WellTracks
from .uncertainty.widget import UncertaintyDashboard
from .viewer.widget import ModelViewer

METHODS = {"simulation": "simulation", "kriging": "kriging"}

YOUR_OWN = (
    "This field is synthetic. For your own, call gw.ReservoirApp(logs, surfaces) in a notebook. "
)
USUAL_AVERAGES = "The layers go on to the model, which always takes the usual average of each log."

MODELS = {"GRDECL": ".grdecl", "VTK": ".vtu"}
TABLES = {"CSV": ".csv", "Excel": ".xlsx"}
ADOPTED = Kind("note", "The recipe is now that of {variant!r}.", "Build the model again to see it.")
DROPPED = Kind("note", "Your distribution of {input} was dropped. {reason}")


class ReservoirStep(Step[ReservoirStudy]):
    """Under its controls and a line of words is `inner`, the widget that does its work."""

    def __init__(self, app: App[ReservoirStudy]) -> None:
        super().__init__(app)
        self.inner: Any = None
        self._words, self._holder = html(), Holder()
        self.box.children = (*self.controls(), self._words, self._holder)

    def controls(self) -> list[ipw.Widget]:
        return []

    def say(self, words: str, css_class: str = "gw-aside") -> None:
        self._words.value = span(words, css_class) if words else ""

    def hold(self, inner: Any) -> Any:
        self.inner = inner
        self._holder.hold(inner)
        return inner

    def edit(self, name: str, change: Callable[[Any], Any]) -> None:
        """Change one step of the recipe."""
        recipe = self.study.recipe
        self.study.recipe = recipe.replace(**{name: change(getattr(recipe, name))})

    def option(self, label: str, name: str, key: str, options: Mapping[str, Any]) -> ipw.Widget:
        return self.make.choice(
            label,
            options,
            lambda: getattr(getattr(self.study.recipe, name), key),
            lambda value: self.edit(name, lambda step: step.replace(**{key: value})),
            shown=lambda: getattr(self.study.recipe, name),
        )

    def guide(self, name: str) -> ipw.Widget:
        attributes = self.study.field.attributes

        def step() -> Any:
            return getattr(self.study.recipe, name)

        return self.make.choice(
            "from",
            {label: label for label in guides(attributes)},
            lambda: guide_of(step(), attributes),
            lambda label: self.edit(name, lambda step: guided(step, guides(attributes)[label])),
            shown=lambda: attributes and step() and step().method != "stacking",
        )

    def variogram(self, name: str) -> list[ipw.Widget]:
        """Boxes for the longest structure, unless there is a model for each facies or zone."""

        def part() -> Any:
            return longest(getattr(getattr(self.study.recipe, name), "model", None))

        def field(label: str, measure: str) -> ipw.Widget:
            return self.make.number(
                label,
                lambda: getattr(part(), measure),
                lambda value: self.edit(name, lambda step: changed(step, [measure], value)),
                shown=part,
            )

        labels = {"range": "Range", "minor_range": "across", "vertical_range": "vertical"}
        return [field(label, m) for m, label in (labels | {"azimuth": "Azimuth"}).items()]


class WellsStep(ReservoirStep):
    def draw(self) -> None:
        study, field = self.study, self.study.field
        self.say(YOUR_OWN * field.is_example + USUAL_AVERAGES)
        if self.inner is None:
            facies = field.columns.get("facies")
            tracks = WellTracks(field.logs, field.framework, facies=facies, layers=study.layers)
            self.hold(tracks).observe(self._relayered, "layers")
        self.inner.layers = study.layers

    def _relayered(self, change: Any) -> None:
        if change.new != self.study.layers:
            self.act(setattr, self.study, "layers", change.new)


class FaciesStep(ReservoirStep):
    _loaded: tuple[Any, ...] = ()
    _loading = False

    def controls(self) -> list[ipw.Widget]:
        method = self.option("Facies by", "facies", "method", METHODS)
        return [row(method, self.guide("facies"), *self.variogram("facies"))]

    def draw(self) -> None:
        study, facies = self.study, self.study.recipe.facies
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
        self.inner.seed = study.seed
        set_shown(self._holder, True)

    @property
    def _inputs(self) -> tuple[Any, ...]:
        return self.study.recipe.facies, self.study.recipe.decluster, self.study.layers

    def _load(self) -> None:
        study, self._loading = self.study, True
        try:
            if self.inner is None:
                editor = ProportionCurves(
                    study.recipe, study.field.logs, study.framework, seed=study.seed
                )
                self.hold(editor).observe(self._edited, ["curves", "seed"])
            else:
                self.inner._load(study.recipe, study.framework)
        finally:
            self._loading = False
        self._loaded = self._inputs

    def _edited(self, change: Any) -> None:
        """Curves that follow the wells are not fixed in the recipe, so a blind test stays blind."""
        if self._loading:
            return
        study, inner = self.study, self.inner
        with self.app._one_drawing():
            study.seed = inner.seed
            if change.name == "curves":
                curves = None if inner.curves == inner._as_curves(inner._learnt) else inner.curves
                self.edit("facies", lambda facies: facies.replace(proportions=curves))
                self._loaded = self._inputs


class PropertiesStep(ReservoirStep):
    _shown: Any = None

    def controls(self) -> list[ipw.Widget]:
        study, make = self.study, self.make
        uses = {"a transform with scatter": "transform", "co-simulation": "correlation"}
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
                make.number("Bo", *self.setter("bo"), step=0.01, shown=lambda: study.fluids),
                make.number("Seed", *self.setter("seed"), step=1),
                self.starter("Build the model", study.building),
            ),
        ]

    def draw(self) -> None:
        study, model = self.study, self.study.model
        if model is None:
            self.say("Press Build the model to see it on a map and in two sections.", "gw-notice")
            return
        old = not study.model_is_current
        self.say(
            "This model is from earlier choices. Build it again." * old, "gw-notice gw-warning"
        )
        fluids: dict[str, Any] = {"bo": study.bo} if "water_saturation" in model else {}
        if self.inner is None:
            self.hold(ModelViewer(model, study.field.logs, **fluids))
            self._notes = html(css_class="gw-notes")
            self.box.children += (self._notes,)
        elif model is not self._shown or fluids != self.inner._options:
            self.inner._options = fluids
            self.inner.model = model
        self._shown, self._notes.value = model, notices_html(model.attrs["notes"])

    def _cutoff(self) -> Any:
        net = self.study.recipe.net_to_gross
        return (net and net.porosity) or 0.0

    def _set_cutoff(self, value: float) -> None:
        net = self.study.recipe.net_to_gross
        tests: Any = (net._arguments() if net else {}) | {"porosity": value or None}
        self.edit("net_to_gross", lambda _: NetToGross(**tests) if any(tests.values()) else None)

    def _contacts(self) -> list[ipw.Widget]:
        """A box for the contact, or for each region's. A map has none."""

        def depth(region: Any) -> Any:
            contact = self.study.recipe.contact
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
            field(region) for region in (None, *getattr(self.study.recipe.contact, "keys", tuple)())
        ]


class BlindStep(ReservoirStep):
    _shown: Any = None

    def controls(self) -> list[ipw.Widget]:
        study, make = self.study, self.make

        def tick(name: str) -> ipw.Widget:
            def write(ticked: bool) -> None:
                study.compared = (*(n for n in study.compared if n != name), *[name] * ticked)

            return make.tick(
                name, lambda: name in study.compared, write, shown=partial(is_known, name)
            )

        def is_known(name: str) -> bool:
            return name in study.variants

        def logged() -> dict[str, str]:
            return {n.replace("_", " "): n for n in study.recipe._steps() if n in AVERAGES}

        adopt = make.button("Adopt the mapped variant", self._adopt, shown=self._can_adopt)
        return [
            row(
                make.choice("Predict", logged, *self.setter("tested")),
                html(span("with", "gw-aside")),
                *map(tick, (CHOSEN, *guides(study.field.attributes), NO_FACIES)),
                self.starter("Test blind", study.blind_test),
                adopt,
            )
        ]

    def draw(self) -> None:
        study, checked, facies = self.study, self.study.checked, self.study.recipe.facies
        if checked is None:
            words = (
                "Test blind leaves out each well in turn, and kriges the model again without it."
            )
            self.say(words, "gw-notice")
            return
        if not self.study.blind_is_current:
            self.say("This test is from earlier choices. Test again.", "gw-notice gw-warning")
        elif facies and facies.proportions:
            self.say("Your own proportion curves are in use, and they have seen every well.")
        else:
            self.say("")
        if (blind := checked.result) is not self._shown:
            field, before = study.field, self.inner
            framework = relayered(field.framework, checked.inputs[1])
            self.hold(WellTracks(field.logs, framework, blind, facies=field.columns.get("facies")))
            self.inner.observe(lambda _: self.make.draw(), "variant")
            if before is not None and before.well in self.inner._wells:
                self.inner.well = before.well
            self._shown = blind

    def _can_adopt(self) -> bool:
        return (
            self.inner is not None and self.study.blind_is_current and self.inner.variant != CHOSEN
        )

    def _adopt(self) -> None:
        name = self.inner.variant
        self.study.recipe = self.study.variants[name]
        self.study.remarks.append(ADOPTED(variant=name))


class UncertaintyStep(ReservoirStep):
    def controls(self) -> list[ipw.Widget]:
        study = self.study

        def others() -> dict[str, str | None]:
            return {"none": None} | {name: name for name in study.variants if name != CHOSEN}

        self._second = self.make.choice("Second scenario", others, *self.setter("scenario"))
        return []

    def draw(self) -> None:
        study, monte_carlo = self.study, self.study.monte_carlo
        set_shown(self._holder, monte_carlo is not None)
        self.box.children = (*[self._second] * (monte_carlo is None), self._words, self._holder)
        if monte_carlo is None:
            return
        if self.inner is None:
            dashboard = self.hold(UncertaintyDashboard(monte_carlo))
            dashboard.observe(lambda change: setattr(study, "runs", change.new), "runs")
            _, toolbar, *_ = dashboard.children
            toolbar.children[0].children += (self._second,)
        elif monte_carlo is not self.inner._study:
            self._reload(monte_carlo)

    def _reload(self, monte_carlo: Any) -> None:
        """The reader's own distributions stay. The rest are centred on the new recipe."""
        inner = self.inner
        vary, old = inner.vary, first(inner._study).vary
        others = {"structure": inner.structure, **inner._switches}
        with inner._one_drawing():
            inner._load(monte_carlo)
            kept = {n: d for n, d in inner.vary.items() if n in vary or n not in old}
            inner._change(vary=kept, **others)
            for name in (name for name in vary if vary[name] != old.get(name)):
                try:
                    inner.vary = inner.vary | {name: vary[name]}
                except InputError as error:
                    self.app._tell(DROPPED(input=name, reason=as_notice(error)))


def dashboard_of(app: App[ReservoirStudy]) -> UncertaintyDashboard | None:
    """That of the Uncertainty step, once it has been visited."""
    step = app._steps.built.get("uncertainty")
    return step.inner if isinstance(step, UncertaintyStep) else None


class DownloadStep(ReservoirStep):
    def controls(self) -> list[ipw.Widget]:
        study = self.study
        self._lines: list[tuple[Callable[[], Any], ipw.HTML, ipw.Widget, Callable[[], str]]] = []
        cells: list[ipw.Widget] = []

        def line(title: str, get: Any, about: Any, formats: dict[str, str], write: Any) -> None:
            def file(suffix: str) -> File:
                return File(write(get(), suffix), title.lower().replace(" ", "-") + suffix)

            words = html(css_class="gw-aside")
            buttons = row(
                *(
                    Download(self.act, f"{title} as {n}", partial(file, s))
                    for n, s in formats.items()
                )
            )
            self._lines.append((get, words, buttons, about))
            cells.append(box("gw-export", html(span(title, "gw-title")), words, buttons))

        def model_bytes(model: Any, suffix: str) -> bytes:
            return reservoir_bytes(model, suffix, kv_kh=study.kv_kh)

        def rows(table: Any, suffix: str) -> bytes:
            return table_bytes(table.reset_index(), suffix)

        line("Model", lambda: study.model, self._about_model, MODELS, model_bytes)
        line("Picked run", self._picked, self._about_picked, MODELS, model_bytes)
        line("Runs", lambda: study.runs and study.runs.table, self._about_runs, TABLES, rows)
        line(
            "Blind wells",
            lambda: study.blind and study.blind.table,
            self._about_blind,
            TABLES,
            rows,
        )
        line(
            "Script",
            self.app.python,
            lambda: "It repeats all of this.",
            {"Python": ".py"},
            lambda code, _: code.encode(),
        )
        ratio = self.make.number("For GRDECL, kv/kh", *self.setter("kv_kh"))
        return [box("gw-exports", *cells, row(ratio))]

    def draw(self) -> None:
        for get, words, buttons, about in self._lines:
            words.value = span(about())
            set_shown(buttons, get() is not None)

    def _picked(self) -> Any:
        dashboard = dashboard_of(self.app)
        return dashboard and dashboard.model

    def _about_model(self) -> str:
        study = self.study
        if study.model is None:
            return "Build it in the Properties step."
        size = " × ".join(str(study.model.sizes[axis]) for axis in "xyz")
        old = " It is from earlier choices." * (not study.model_is_current)
        return f"{size} cells with corner-point geometry, for a simulator or a 3D viewer.{old}"

    def _about_picked(self) -> str:
        if (model := self._picked()) is None:
            return "Pick P10, P50, P90 or any other run in the Uncertainty step."
        return f"Run {model.attrs['realisation']}, with its own surfaces and contact."

    def _about_runs(self) -> str:
        if self.study.runs is None:
            return "Make them in the Uncertainty step."
        return f"The inputs and the volumes of each of {len(self.study.runs.table):,}."

    def _about_blind(self) -> str:
        if self.study.blind is None:
            return "Test them in the Blind wells step."
        return f"The errors of {self.study.blind.column}, by variant and well."


KINDS = (WellsStep, FaciesStep, PropertiesStep, BlindStep, UncertaintyStep, DownloadStep)

"""The steps of the ReservoirApp, each around one of the other reservoir widgets."""

from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import ipywidgets as ipw

from ...compute.labels import span
from ...compute.notices import InputError, Kind
from ...compute.reservoir.properties.saturation import NetToGross
from ...compute.reservoir.properties.wells import AVERAGES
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
from ...workflows.reservoir.study import RESULTS, ReservoirStudy
from ...workflows.reservoir.wording import by_label, on_the_page, variable_label
from ...workflows.state import Same
from ..parts.controls import Download
from ..parts.dashboard import Holder, notices_html
from ..parts.layout import box, html, row, set_shown
from ..parts.shell import App, Step
from .curves import ProportionCurves
from .mirror import Mirror, Settings, edits_and_views
from .tracks.widget import WellTracks
from .uncertainty.in_app import AppDashboard
from .viewer.widget import ModelViewer

METHODS = {"simulation": "simulation", "kriging": "kriging"}

YOUR_OWN = (
    "This field is synthetic. For your own, call gw.ReservoirApp(logs, surfaces) in a notebook. "
)
USUAL_AVERAGES = "The layers go on to the model, which always takes the usual average of each log."

LEFT_OUT = "The facies are left out of the model. Tick the box to bring them back as they were."
NO_CURVES = (
    "This recipe has no proportions of facies, so go on to the properties. To model facies, tell "
    "the app which log holds them when you start it, or give it a recipe with cut-offs."
)

MODELS = {"GRDECL": ".grdecl", "VTK": ".vtu"}
SCRIPTS = {"Python": ".py"}
TABLES = {"CSV": ".csv", "Excel": ".xlsx"}
ADOPTED = Kind("note", "The recipe is now that of “{variant}”.", "Build the model again to see it.")
AWAITED = "The {} is being made again from its seed."


class ReservoirStep(Step[ReservoirStudy]):
    """Under its controls and a line of words is `inner`, the widget that does its work.

    The study holds all of that widget's settings: those in `shared` under names of its own, and
    the rest under the step's `name`.
    """

    name = ""
    shared: Mapping[str, str] = MappingProxyType({})

    def __init__(self, app: App[ReservoirStudy]) -> None:
        super().__init__(app)
        self.inner: Any = None
        self._words, self._holder = html(), Holder()
        self.box.children = (*self.controls(), self._words, self._holder)

    def controls(self) -> list[ipw.Widget]:
        return []

    def say(self, words: str, css_class: str = "gw-aside") -> None:
        self._words.value = span(words, css_class) if words else ""

    def hold(self, inner: Any) -> None:
        self.inner = inner
        self.mirror = Mirror(inner, self.read, partial(self.act, self.write))
        self._holder.hold(inner)

    def read(self) -> Settings:
        study = self.study
        own = {name: getattr(study, held) for name, held in self.shared.items()}
        return {
            **study.widget_edits.get(self.name, {}),
            **study.widget_views.get(self.name, {}),
            **own,
        }

    def write(self, changes: Settings) -> None:
        study = self.study
        own = {self.shared[name]: v for name, v in changes.items() if name in self.shared}
        rest = edits_and_views(self.inner, _without(changes, *self.shared))
        for name, new in zip(("widget_edits", "widget_views"), rest, strict=True):
            if new:
                old = getattr(study, name)
                own[name] = {**old, self.name: {**old.get(self.name, {}), **new}}
        study.change(**own)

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
                lambda value: self.edit(name, partial(_resized, measure=measure, size=value)),
                shown=part,
            )

        labels = {"range": "Range", "minor_range": "across", "vertical_range": "vertical"}
        return [field(label, m) for m, label in (labels | {"azimuth": "Azimuth"}).items()]


def _resized(step: Any, measure: str, size: float) -> Any:
    """The range across follows the range only while the two are equal."""
    old, new = longest(step.model), changed(step, [measure], size)
    if measure == "range" and old.minor_range != old.range:
        return changed(new, ["minor_range"], old.minor_range)
    return new


def _without(settings: Settings, *names: str) -> Settings:
    return {name: value for name, value in settings.items() if name not in names}


class WellsStep(ReservoirStep):
    name, shared = "wells", MappingProxyType({"layers": "layers"})

    def draw(self) -> None:
        study, field = self.study, self.study.field
        self.say(YOUR_OWN * field.is_example + USUAL_AVERAGES)
        if self.inner is None:
            facies = field.columns.get("facies")
            self.hold(WellTracks(field.logs, field.framework, facies=facies, layers=study.layers))
        self.mirror.draw()


class FaciesStep(ReservoirStep):
    name, shared = "facies", MappingProxyType({"seed": "seed"})
    _loaded: tuple[Any, ...] = ()

    def controls(self) -> list[ipw.Widget]:
        study = self.study

        def is_needed() -> bool:
            return bool(study.recipe.net_to_gross and study.recipe.net_to_gross.facies)

        wanted = self.make.tick(
            "Model the facies",
            lambda: study.recipe.facies is not None,
            lambda ticked: self.edit("facies", lambda _: study.last_facies if ticked else None),
            shown=lambda: study.last_facies and not is_needed(),
        )
        method = self.option("Facies by", "facies", "method", METHODS)
        return [row(wanted, method, self.guide("facies"), *self.variogram("facies"))]

    def draw(self) -> None:
        study, facies = self.study, self.study.recipe.facies
        set_shown(self._holder, False)
        if facies is None or facies.method == "stacking":
            self.say(LEFT_OUT if study.last_facies and not facies else NO_CURVES, "gw-notice")
            return
        self.say("")
        if self.inner is None:
            logs, framework = study.field.logs, study.framework
            self.hold(ProportionCurves(study.recipe, logs, framework, seed=study.seed))
        elif self._loaded != self._inputs:
            self.mirror.draw(partial(self.inner._load, study.recipe, study.framework))
        else:
            self.mirror.draw()
        self._loaded = self._inputs
        set_shown(self._holder, True)

    @property
    def _inputs(self) -> tuple[Any, ...]:
        return self.study.recipe.facies, self.study.recipe.decluster, self.study.layers

    def read(self) -> Settings:
        return {**super().read(), "curves": self.inner.curves}  # they come with the recipe

    def write(self, changes: Settings) -> None:
        """Curves that follow the wells are not fixed in the recipe, so a blind test stays blind."""
        super().write(_without(changes, "curves"))
        if "curves" in changes:
            inner = self.inner
            curves = None if inner.curves == inner._as_curves(inner._learnt) else inner.curves
            self.edit("facies", lambda facies: facies.replace(proportions=curves))
            self._loaded = self._inputs


class PropertiesStep(ReservoirStep):
    name = "properties"
    _shown: Any = None

    def __init__(self, app: App[ReservoirStudy]) -> None:
        super().__init__(app)
        self._notes = html(css_class="gw-notes")
        self.box.children += (self._notes,)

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
        set_shown(self._holder, model is not None)
        if model is None:
            words = "Press Build the model to see it on a map and in two sections."
            self.say(AWAITED.format("model") if study.built else words, "gw-notice")
            self._notes.value = ""
            return
        old = not study.model_is_current
        self.say(
            "This model is from earlier choices. Build it again." * old, "gw-notice gw-warning"
        )
        fluids: dict[str, Any] = {"bo": study.bo} if "water_saturation" in model else {}
        if self.inner is None:
            self.hold(ModelViewer(model, study.field.logs, **fluids))
        elif model is not self._shown or fluids != self.inner._options:
            self.inner._options = fluids
            self.mirror.draw(partial(setattr, self.inner, "model", model))
        else:
            self.mirror.draw()
        self._shown, self._notes.value = model, notices_html(map(on_the_page, model.attrs["notes"]))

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
    name = "blind wells"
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
            return by_label(name for name in study.recipe._steps() if name in AVERAGES)

        adopt = make.button("Adopt the mapped variant", self._adopt, shown=self._can_adopt)
        return [
            row(
                make.choice("Predict", logged, lambda: study.predicted, self.setter("tested")[1]),
                html(span("with", "gw-aside")),
                *map(tick, (CHOSEN, *guides(study.field.attributes), NO_FACIES)),
                self.starter("Test blind", study.blind_test),
                adopt,
            )
        ]

    def draw(self) -> None:
        study, checked, facies = self.study, self.study.checked, self.study.recipe.facies
        set_shown(self._holder, study.blind is not None)
        if checked is None or checked.result is None:
            words = (
                "Test blind leaves out each well in turn, and kriges the model again without it."
            )
            self.say(AWAITED.format("blind test") if checked else words, "gw-notice")
            return
        if not self.study.blind_is_current:
            self.say("This test is from earlier choices. Test again.", "gw-notice gw-warning")
        elif facies and facies.proportions:
            self.say("Your own proportion curves are in use, and they have seen every well.")
        else:
            self.say("")
        if (blind := checked.result) is not self._shown:
            field = study.field
            framework = relayered(field.framework, checked.inputs.layers)
            self.hold(WellTracks(field.logs, framework, blind, facies=field.columns.get("facies")))
            self._shown = blind
        self.mirror.draw()

    def _can_adopt(self) -> bool:
        study = self.study
        return study.blind is not None and study.blind_is_current and self.inner.variant != CHOSEN

    def _adopt(self) -> None:
        name = self.inner.variant
        self.study.recipe = self.study.variants[name]
        self.study.remarks.append(ADOPTED(variant=name))


class UncertaintyStep(ReservoirStep):
    name = "uncertainty"
    shared = MappingProxyType(
        {"seed": "run_seed", "n": "n", "quantity": "quantity", "convention": "convention"}
        | {name: name for name in ("structure", "bootstrap", "model_uncertainty")}
    )
    _shown: tuple[Any, ...] = ()

    def controls(self) -> list[ipw.Widget]:
        study = self.study

        def others() -> dict[str, str | None]:
            return {"none": None} | {name: name for name in study.variants if name != CHOSEN}

        self._second = self.make.choice(
            "Second scenario", others, lambda: study.second_scenario, self.setter("scenario")[1]
        )
        return []

    def draw(self) -> None:
        study, monte_carlo = self.study, self.study.monte_carlo
        set_shown(self._holder, monte_carlo is not None)
        self.box.children = (*[self._second] * (monte_carlo is None), self._words, self._holder)
        if monte_carlo is None:
            return
        if self.inner is None:
            self.hold(AppDashboard(study, self.act, self._second))
        results = map(Same, (study.runs, study.tornado, study.picked_model))
        shown = (monte_carlo, *results, self.inner._is_running, self.inner._is_stale)
        load = partial(setattr, self.inner, "_study", monte_carlo)
        self.mirror.draw(load if shown != self._shown else None)
        self._shown = shown

    def read(self) -> Settings:
        picked = self.study.picked
        return {**super().read(), "vary": self.study.vary, "picked": picked and picked.inputs}

    def write(self, changes: Settings) -> None:
        study = self.study
        super().write(_without(changes, "vary", "picked"))
        if "vary" in changes:
            study.distributions = study.distributions_for(changes["vary"])
        if changes.get("picked") is not None:
            study.picking(changes["picked"]).run()
        elif "picked" in changes:
            study.picked = None


class DownloadStep(ReservoirStep):
    def controls(self) -> list[ipw.Widget]:
        study = self.study
        self._lines: list[Callable[[], None]] = []
        cells: list[ipw.Widget] = []

        def line(title: str, get: Any, about: Any, formats: dict[str, str], write: Any) -> None:
            def file(suffix: str) -> File:
                return File(write(get(), suffix), title.lower().replace(" ", "-") + suffix)

            def draw() -> None:
                words.value = about()
                set_shown(buttons, get() is not None)

            words = html(css_class="gw-aside")
            buttons = row(
                *(
                    Download(self.act, f"{title} as {n}", partial(file, s))
                    for n, s in formats.items()
                )
            )
            self._lines.append(draw)
            cells.append(box("gw-export", html(span(title, "gw-title")), words, buttons))

        def model_bytes(model: Any, suffix: str) -> bytes:
            return reservoir_bytes(model, suffix, kv_kh=study.kv_kh)

        def rows(table: Any, suffix: str) -> bytes:
            return table_bytes(table.reset_index(), suffix)

        line("Model", lambda: study.model, self._about_model, MODELS, model_bytes)
        line("Picked run", lambda: study.picked_model, self._about_picked, MODELS, model_bytes)
        line("Runs", lambda: study.runs and study.runs.table, self._about_runs, TABLES, rows)
        line(
            "Blind wells",
            lambda: study.blind and study.blind.table,
            self._about_blind,
            TABLES,
            rows,
        )
        line("Script", self._script, self._about_script, SCRIPTS, lambda code, _: code.encode())
        ratio = self.make.number("For GRDECL, kv/kh", *self.setter("kv_kh"))
        return [box("gw-exports", *cells, row(ratio))]

    def draw(self) -> None:
        for draw in self._lines:
            draw()

    def _about_model(self) -> str:
        study = self.study
        if study.model is None:
            return span(
                AWAITED.format("model") if study.built else "Build it in the Properties step."
            )
        size = " × ".join(str(study.model.sizes[axis]) for axis in "xyz")
        words = f"{size} cells with corner-point geometry, for a simulator or a 3D viewer."
        return _marked(words, study.model_is_current, "Build it again in the Properties step.")

    def _about_picked(self) -> str:
        study = self.study
        if study.picked is None:
            return span("Pick P10, P50, P90 or any other run in the Uncertainty step.")
        if study.picked_model is None:
            return span(AWAITED.format("run"))
        words = f"Run {study.picked.inputs}, with its own surfaces and contact."
        return _marked(words, study.runs_are_current, "Run and pick again in the Uncertainty step.")

    def _about_runs(self) -> str:
        study = self.study
        if study.runs is None:
            return span(
                AWAITED.format("table") if study.ran else "Make them in the Uncertainty step."
            )
        words = f"The inputs and the volumes of each of {len(study.runs.table):,}."
        return _marked(words, study.runs_are_current, "Run again in the Uncertainty step.")

    def _about_blind(self) -> str:
        study = self.study
        if study.blind is None:
            return span(
                AWAITED.format("blind test")
                if study.checked
                else "Test them in the Blind wells step."
            )
        words = f"The errors of {variable_label(study.blind.column)}, by variant and well."
        return _marked(words, study.blind_is_current, "Test again in the Blind wells step.")

    def _script(self) -> str | None:
        return None if any(map(self.study.awaits, RESULTS)) else self.app.python()

    def _about_script(self) -> str:
        if any(map(self.study.awaits, RESULTS)):
            return span("It waits for the results above.")
        return span("It repeats all of this, each from the choices that it was made with.")


def _marked(words: str, is_current: bool, remedy: str) -> str:
    warning = span(f"Out of date: it is from earlier choices. {remedy}", "gw-notice gw-warning")
    return span(words) + warning * (not is_current)


KINDS = (WellsStep, FaciesStep, PropertiesStep, BlindStep, UncertaintyStep, DownloadStep)

"""The synthetic field that the reservoir widgets open on, and a framework's layers."""

from functools import cache
from typing import Any

from ...compute.arguments import whole
from ...compute.notices import InputError
from ...compute.reservoir.framework import Framework
from ...compute.reservoir.horizons import MAX_LAYERS, per_zone
from ...datasets import dome_field

example = cache(dome_field)
LAYERS = 6
FIELD = "logs, surfaces, attributes, regions, contacts, truth, *_ = gw.datasets.dome_field()"
EXAMPLE = f"{FIELD}  # synthetic\nframework = gw.Framework(surfaces, {LAYERS})"


def example_framework() -> Framework:
    return Framework(example().surfaces, LAYERS)


def all_or_none(**given: Any) -> bool:
    """Whether the data were given. The example never stands in for a part of them."""
    missing = [name for name, value in given.items() if value is None]
    if 0 < len(missing) < len(given):
        raise InputError(f"Give {' and '.join(missing)} too, or nothing for the synthetic example.")
    return not missing


def layer_counts(given: Any, framework: Framework) -> tuple[int, ...]:
    counts = per_zone("layers", given, framework.zones)
    checked = tuple(whole("layers", count, at_most=MAX_LAYERS) for count in counts)
    relayered(framework, checked)  # which refuses too many cells
    return checked


def layers_of(framework: Framework) -> tuple[int, ...]:
    return tuple(zone.layers for zone in framework._zones)


def relayered(framework: Framework, layers: tuple[int, ...]) -> Framework:
    if layers == layers_of(framework):
        return framework
    layering = [zone.layering for zone in framework._zones]
    return Framework(framework.surfaces, layers, layering, vertical="depth")


def relayered_source(
    framework: Framework, layers: tuple[int, ...], before: tuple[int, ...] | None = None
) -> list[str]:
    """A line to go from the layers `before`, by default the framework's own, if they differ."""
    arguments = f"{list(layers)}, {[zone.layering for zone in framework._zones]}"
    line = f"framework = gw.Framework(framework.surfaces, {arguments}, vertical='depth')"
    return [line] * (layers != (before or layers_of(framework)))

"""A shelf holds what the reader has set for one thing among several, such as a column or a fluid.

It goes by the setting's name and then by the thing's, as in ``shelf["threshold"]["porosity"]``.
"""

from collections.abc import Mapping
from typing import Any

from ...compute.notices import InputError

Shelf = dict[str, dict[str, Any]]


def as_shelf(name: str, value: Any) -> Shelf:
    if not isinstance(value, Mapping) or not all(isinstance(v, Mapping) for v in value.values()):
        raise InputError(f"{name} must be a dict of dicts.")
    return {str(setting): dict(held) for setting, held in value.items() if held}


def holding(shelf: Shelf, thing: str, settings: Mapping[str, Any]) -> Shelf:
    """The shelf with these settings for one thing."""
    return shelf | {name: shelf.get(name, {}) | {thing: value} for name, value in settings.items()}


def held_for(shelf: Shelf, thing: str) -> dict[str, Any]:
    return {name: held[thing] for name, held in shelf.items() if thing in held}


def cleared(shelf: Shelf, thing: str, *names: str) -> Shelf:
    """The shelf without these settings for one thing."""
    return shelf | {
        name: {key: value for key, value in shelf.get(name, {}).items() if key != thing}
        for name in names
    }

"""A step's arguments, many of which are one value or a dict by facies, zone or region."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from ...arguments import is_series, number
from ...estimation.attributes import FrozenGrid, frozen_grid
from ...notices import InputError
from ...simulation.categories import ByCategory, as_label
from ...simulation.covariance import as_bounded
from ...spatial.grid import is_gridded


class Entries(ByCategory):
    """A checked dict that cannot change, and that keeps the order in which it was given."""

    def __init__(self, name: str, given: Any, check: Callable[[Any, Any], Any]) -> None:
        if not isinstance(given, Mapping) or not given:
            raise InputError(f"{name} must be a dict with at least one entry.")
        self._store(_entries={as_label(key): check(key, value) for key, value in given.items()})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and list(self.items()) == list(other.items())

    __hash__ = ByCategory.__hash__


def one_or_each(name: str, given: Any, check: Callable[[Any], Any]) -> Any:
    if isinstance(given, Mapping):
        return Entries(name, given, lambda _, value: one_or_each(name, value, check))
    return check(given)


def numbers(name: str, given: Any, **bounds: Any) -> Any:
    """None, a number, or a dict of them."""
    if given is None:
        return None
    return one_or_each(name, given, lambda value: number(name, value, **bounds))


def models(given: Any) -> Any:
    return one_or_each("model", given, as_bounded)


def labels(name: str, given: Any) -> tuple[Any, ...]:
    listed = tuple(map(as_label, given if is_series(given) else [given]))
    if len(set(listed)) < len(listed):
        raise InputError(f"{name} has an entry twice. Give each once.")
    return listed


def attributes(given: Any) -> FrozenGrid | Entries | None:
    """One grid, or several by name."""
    if given is None or isinstance(given, FrozenGrid) or is_gridded(given):
        return None if given is None else frozen_grid("attribute", given)
    if not isinstance(given, Mapping):
        raise InputError("attribute must be a grid, a dict of grids by name, or a Dataset.")
    return Entries("attribute", given, lambda key, grid: frozen_grid(f"attribute {key}", grid))


def column_name(given: Any) -> str:
    if not isinstance(given, str):
        raise InputError(f"column must be the name of a log, not {given!r}.")
    return given


def pick(name: str, given: Any, keys: Collection[Any]) -> Any:
    """The entry for a facies, zone or region, through any nesting. Earlier keys come first."""
    while isinstance(given, Mapping):
        key = next((key for key in keys if key in given), None)
        if key is None:
            wanted = " or ".join(map(repr, keys)) or "the whole model"
            raise InputError(
                f"{name} has entries for {list(given)}, but none for {wanted}. Add one, or give "
                "one value for all."
            )
        given = given[key]
    return given

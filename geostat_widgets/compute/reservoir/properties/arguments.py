"""A step's arguments, many of which are one value or a dict by facies, zone or region."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from ...arguments import is_series, number
from ...estimation.attributes import FrozenGrid, frozen_grid
from ...notices import InputError, refusal
from ...simulation.categories import ByCategory, as_label
from ...simulation.covariance import as_bounded
from ...spatial.grid import is_gridded


class FrozenDict(ByCategory):
    """A checked dict that cannot change, and that keeps the order in which it was given."""

    def __init__(self, name: str, given: Any, check: Callable[[Any, Any], Any]) -> None:
        if not isinstance(given, Mapping) or not given:
            raise InputError(f"{name} must be a dict with at least one entry.")
        self._store(_entries={as_label(key): check(key, value) for key, value in given.items()})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and list(self.items()) == list(other.items())

    __hash__ = ByCategory.__hash__


def _one_or_each(name: str, given: Any, check: Callable[[Any], Any]) -> Any:
    """One checked value, or a dict of them, which may be nested."""
    if isinstance(given, Mapping):
        return FrozenDict(name, given, lambda _, value: _one_or_each(name, value, check))
    return check(given)


def numbers(name: str, given: Any, **bounds: Any) -> Any:
    """None, a number, or a dict of them."""
    if given is None:
        return None
    return _one_or_each(name, given, lambda value: number(name, value, **bounds))


def models(given: Any) -> Any:
    return _one_or_each("model", given, as_bounded)


def labels(name: str, given: Any) -> tuple[Any, ...]:
    listed = tuple(map(as_label, given if is_series(given) else [given]))
    if len(set(listed)) < len(listed):
        raise InputError(f"{name} has an entry twice. Give each once.")
    return listed


def attributes(given: Any) -> FrozenGrid | FrozenDict | None:
    """One grid, or several by name."""
    if given is None or isinstance(given, FrozenGrid) or is_gridded(given):
        return None if given is None else frozen_grid("attribute", given)
    if not isinstance(given, Mapping):
        raise InputError("attribute must be a grid, a dict of grids by name, or a Dataset.")
    return FrozenDict("attribute", given, lambda key, grid: frozen_grid(f"attribute {key}", grid))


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
            raise refusal(
                "{name} has entries for {entries}, but none for {wanted}.",
                "Add one, or give one value for all.",
                name=name,
                entries=str(list(given)),
                wanted=wanted,
            )
        given = given[key]
    return given

"""Settings that refuse bad values, and results that are kept until their inputs change."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

import traitlets

from ..compute.arguments import number, per_axis, whole
from ..compute.notices import GeostatWarning, InputError, Notice, as_notice
from ..compute.threads import one_blas_thread

T = TypeVar("T")

Cell = tuple[int, int | None]


class Setting(traitlets.TraitType[T, T], Generic[T]):
    """A piece of state. `check` takes the trait's name and a proposed value."""

    def __init__(self, check: Callable[[str, Any], T], default: Any = None, optional: bool = False):
        super().__init__(default, allow_none=optional)
        self._check = check

    def validate(self, obj: Any, value: Any) -> T:
        return self._check(str(self.name), value)


def validated(owner: traitlets.HasTraits, name: str, value: Any) -> Any:
    """What a trait would hold if set to this value. traitlets has no public way to ask."""
    return owner.traits()[name]._validate(owner, value)


def set_together(owner: traitlets.HasTraits, settings: Mapping[str, Any]) -> None:
    """Set several traits before any observer hears of one, or none if one is refused."""
    checked = {name: validated(owner, name, value) for name, value in settings.items()}
    with owner.hold_trait_notifications():
        for name, value in checked.items():
            setattr(owner, name, value)


def flag(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def point(name: str, value: Any) -> tuple[float, float]:
    if len(per_axis(name, value)) != 2:
        raise InputError(f"{name} must be (x, y).")
    return number(name, value[0]), number(name, value[1])


@contextmanager
def noticing(errors: bool = True) -> Iterator[list[Notice]]:
    """Collect the package's warnings. With `errors`, an InputError is collected and not raised."""
    notices: list[Notice] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", GeostatWarning)
        try:
            yield notices
        except InputError as error:
            if not errors:
                raise
            notices.append(as_notice(error))
    for warning in caught:
        if issubclass(warning.category, GeostatWarning):
            notices.append(as_notice(warning.message))
        else:
            warnings.warn(warning.message, stacklevel=1)


class Same:
    """Stands among a result's inputs for a grid, which has no plain answer to ==."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other._value is self._value


def is_same(first: Any, second: Any) -> bool:
    """Whether two values of a setting are equal. Two arrays are so only if they are one."""
    try:
        return first is second or bool(first == second)
    except ValueError:
        return False


class Results:
    """Remembers each result with its notices until its inputs change."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[Any, Any, list[Notice]]] = {}
        self.notices: list[Notice] = []

    def get(
        self, name: str, inputs: Any, compute: Callable[[], T], quiet: bool = False
    ) -> T | None:
        """None if the inputs were refused. A `quiet` result keeps its notices to itself."""
        if name not in self._kept or self._kept[name][0] != inputs:
            result = None
            # Idle BLAS threads spin, and would take a core from the browser during a drag.
            with noticing() as notices, one_blas_thread():
                result = compute()
            self._kept[name] = inputs, result, notices
        _, result, notices = self._kept[name]
        if not quiet:
            self.notices += [notice for notice in notices if notice not in self.notices]
        return result

    def notices_of(self, *names: str) -> list[Notice]:
        return [notice for name in names if name in self._kept for notice in self._kept[name][2]]


def as_cell(name: str, value: Any) -> Cell:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise InputError(f"{name} must be (row, column), with None as the target's column.")
    row, column = whole("row", value[0], at_least=0), value[1]
    return row, None if column is None else whole("column", column, at_least=0)


def unchecked(name: str, value: Any) -> Any:
    """For a Setting that a validator checks against the widget's data."""
    return value

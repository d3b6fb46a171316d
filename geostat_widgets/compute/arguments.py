"""Checks of arguments. Each gives the value in its plain form, or raises an InputError."""

import math
from collections.abc import Collection, Hashable, Mapping, Set
from numbers import Real
from typing import Any, TypeVar

from .notices import InputError

T = TypeVar("T")


def number(
    name: str,
    value: Any,
    *,
    above: float = -math.inf,
    at_least: float = -math.inf,
    at_most: float = math.inf,
    infinite: bool = False,
) -> float:
    """The value as a float, if it is a number within the bounds."""
    if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value):
        raise InputError(f"{name} must be a number, not {value!r}.")
    result = float(value)
    if math.isinf(result) and not infinite:
        raise InputError(f"{name} must be finite.")
    if result <= above:
        raise InputError(f"{name} must be greater than {above:g}, not {result:g}.")
    if result < at_least:
        raise InputError(f"{name} must be at least {at_least:g}, not {result:g}.")
    if result > at_most:
        raise InputError(f"{name} must be at most {at_most:g}, not {result:g}.")
    return result


def whole(name: str, value: Any, *, at_least: int = 1, at_most: float = math.inf) -> int:
    result = number(name, value, at_least=at_least, at_most=at_most)
    if not result.is_integer():
        raise InputError(f"{name} must be a whole number, not {result:g}.")
    return int(value)


def is_among(value: Any, options: Collection[Any]) -> bool:
    """As `in`, but safe for an array, which compares element by element."""
    return isinstance(value, Hashable) and value in list(options)


def is_series(value: Any) -> bool:
    """Whether the value holds items in order, as a list, a tuple or an array does."""
    unordered = isinstance(value, str | bytes | Mapping | Set)
    return isinstance(value, Collection) and not unordered and getattr(value, "ndim", 1) > 0


def one_of(name: str, value: T, options: Collection[T]) -> T:
    if not is_among(value, options):
        raise InputError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}.")
    return value


def instance(name: str, value: Any, kind: type[T], example: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {example}, not {type(value).__name__}.")
    return value


def per_axis(name: str, values: Any) -> tuple[Any, ...]:
    """One entry for each of x, y and z, or for the first one or two of them."""
    if not is_series(values) or not 1 <= len(values) <= 3:
        raise InputError(f"{name} needs one number for each axis, as (x, y) or (x, y, z).")
    return tuple(values)

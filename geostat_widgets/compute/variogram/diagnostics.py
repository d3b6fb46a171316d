"""Warnings about the fitted numbers that the data do not fix."""

from collections.abc import Mapping

from ..labels import figure, quantity
from ..notices import Kind, warn
from .model import Structure
from .structures import Bounded

Spans = Mapping[str, tuple[float, float]]  # by range: the data's first and last distance along it

FAR = 2  # times the longest distance
NOTHING = 1e-3  # of the whole model

TOO_SHORT = Kind(
    "warning",
    "The fitted {name} of {size} is shorter than the first distance that the data show, {first}, "
    "so they cannot tell that structure from a nugget.",
    "Look at closer pairs if there are any, or take the range from the geology and hold it.",
)
TOO_LONG = Kind(
    "warning",
    "The fitted {name} lies far beyond the data: it is {size}, and they show no sill out to their "
    "last distance, {last}.",
    "Remove a trend, use a model without a sill, or take the range from the geology and hold it.",
)
VANISHED = Kind(
    "warning",
    "The fitted {kind} structure has fallen to nothing: it adds {height} to a γ of {total}, so the "
    "data say nothing of its range.",
    "Remove that structure, or take its sill and range from the geology and hold them.",
)


def check_structure(
    part: Structure,
    heights: tuple[float, float],
    is_height_fitted: bool,
    spans: Spans,
    unit: str | None,
) -> None:
    """Warn of what is not fixed in one structure of a fitted model.

    `heights` are its γ and the whole model's at the longest distance. `spans` has only the
    ranges that were fitted.
    """
    height, total = heights
    if height <= NOTHING * total:
        if is_height_fitted:
            shown = {"height": figure(height, 2), "total": figure(total, 3)}
            warn(VANISHED(kind=type(part).__name__, **shown))
        return
    for name, (first, last) in spans.items() if isinstance(part, Bounded) else ():
        size = getattr(part, name)
        shown = {"name": name.replace("_", " "), "size": quantity(size, unit)}
        if size < first:
            warn(TOO_SHORT(first=quantity(first, unit), **shown))
        elif size > FAR * last:
            warn(TOO_LONG(last=quantity(last, unit), **shown))

"""What turns realisations of one variable into volumes: the reader's statement of all the rest."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from ...compute.arguments import instance, number, one_of
from ...compute.reservoir.units import PERCENT
from ...compute.spatial.lengths import MAP_UNITS, spelt_unit
from ...compute.spatial.samples import Samples
from ...io.tables.spelling import is_porosity, key, role_of
from ..state import flag
from .area import in_degrees

ROLES = ("porosity", "top depth", "thickness")
# What no longer holds for another top.
OF_THE_TOP = ("contact", "elevation", "kriged_top", "depth_error")
USUAL_FACTORS = {"oil": 1.2, "gas": 0.005}


def _optional(check: Callable[[str, Any], Any]) -> Callable[[str, Any], Any]:
    return lambda name, value: None if value is None else check(name, value)


_positive, _percentage = partial(number, above=0), partial(number, at_least=0, at_most=100)
CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "role": _optional(partial(one_of, options=ROLES)),
    "percent": flag,
    "top": _optional(partial(instance, kind=str, example="the name of a column or an attribute")),
    "elevation": flag,
    "kriged_top": flag,
    "depth_error": partial(number, at_least=0),
    "contact": _optional(number),
    "thickness": _positive,
    "net_to_gross": _percentage,
    "porosity": _percentage,
    "cutoff": _percentage,
    "water_saturation": _percentage,
    "fluid": partial(one_of, options=USUAL_FACTORS),
    "factor": _positive,
    "map_unit": partial(one_of, options=("m", "ft", "km")),
    "depth_unit": partial(one_of, options=("m", "ft")),
    "unit_system": partial(one_of, options=("metric", "field")),
}
PLACEHOLDERS = {
    "thickness": 10.0,
    "net_to_gross": 100.0,
    "porosity": 15.0,
    "water_saturation": 30.0,
}
NUMBERS = {
    "contact": "Contact",
    "thickness": "Thickness",
    "net_to_gross": "Net/gross %",
    "porosity": "Porosity %",
    "cutoff": "Cut-off %",
    "water_saturation": "Water %",
}


def as_reservoir(name: str, value: Any) -> dict[str, Any]:
    given = instance(name, value, Mapping, "a dict")  # type: ignore[type-abstract]
    return {key: CHECKS[one_of("Each key", key, CHECKS)](key, item) for key, item in given.items()}


def from_version_1(reservoir: dict[str, Any]) -> dict[str, Any]:
    """In those projects a top was certain: a column was kriged, and a map had no depth error."""
    certain = {"kriged_top": True, "depth_error": 0.0} if reservoir.get("top") else {}
    return certain | reservoir


def without(reservoir: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in reservoir.items() if name not in names}


def completed(given: dict[str, Any], samples: Samples, column: str, tops: Any) -> dict[str, Any]:
    """With a first guess for whatever the reader has not stated. `tops` are the top's values."""
    values, role = samples._values(column), role_in(given, column)
    units = {name: unit.strip().lower() for name, unit in samples.units.items()}
    lengths = {name: unit for name in units if (unit := spelt_unit(units[name])) in MAP_UNITS}
    tops = values if role == "top depth" else tops
    across = lengths.get(samples.x, "m")
    vertical = lengths.get(given.get("top") or "" if role == "porosity" else column, across)
    guesses = {
        "percent": bool(units.get(column) in PERCENT or values.max() > 1),
        "top": None,
        "elevation": bool(tops is not None and tops.max() < 0),
        "contact": None if tops is None else float(f"{(tops.min() + tops.max()) / 2:.4g}"),
        "cutoff": 0.0,
        "fluid": "oil",
        "factor": USUAL_FACTORS[given.get("fluid", "oil")],
        "map_unit": None if in_degrees(samples) else across,
        "depth_unit": "ft" if vertical == "ft" else "m",
        "unit_system": "metric",
    }
    return PLACEHOLDERS | guesses | given | {"role": role}


def in_use(reservoir: dict[str, Any]) -> list[str]:
    """The keys that bear on the volumes."""
    role, unused = reservoir["role"], {"percent"}
    if role == "porosity":
        unused = {"porosity"}
    elif role == "thickness":
        unused |= {"thickness", "cutoff"}
    else:
        unused |= {"top", "cutoff"}
    if role != "top depth" and reservoir["top"] is None:
        unused |= {"contact", "elevation"}
    return [name for name in CHECKS if name not in unused]


def arguments(reservoir: dict[str, Any], fields: Any, top: Any) -> dict[str, Any]:
    """Those of `volumes`. `fields` and `top` may be grids, or stand-ins for them in code."""
    role, used = reservoir["role"], in_use(reservoir)
    percent = role != "porosity" or reservoir["percent"]
    named = {
        "top": fields if role == "top depth" else top,
        "contact": reservoir["contact"] if "contact" in used else None,
        "thickness": fields if role == "thickness" else reservoir["thickness"],
        "net_to_gross": reservoir["net_to_gross"] / 100,
        "porosity": fields if role == "porosity" else reservoir["porosity"] / 100,
        "water_saturation": reservoir["water_saturation"] / 100,
        "bo" if reservoir["fluid"] == "oil" else "bg": reservoir["factor"],
    }
    if role == "porosity":
        named["percent"] = ("porosity",) if percent else None
        named["porosity_cutoff"] = reservoir["cutoff"] / (1 if percent else 100) or None
    if "elevation" in used:
        named["vertical"] = "elevation" if reservoir["elevation"] else "depth"
    named |= {name: reservoir[name] for name in ("map_unit", "depth_unit", "unit_system")}
    return {name: value for name, value in named.items() if value is not None}


def labels(reservoir: dict[str, Any]) -> dict[str, str]:
    """Those of the numbers that the reader types."""
    return NUMBERS | {"factor": "Bo" if reservoir["fluid"] == "oil" else "Bg"}


def reading(reservoir: dict[str, Any]) -> str:
    """The units and signs that the volumes rest on, in words, as any of them may be a guess."""
    role, used = reservoir["role"], in_use(reservoir)
    share = " in per cent" if reservoir["percent"] else " as a fraction"
    words = f"The realisations are read as {role}{share * (role == 'porosity')}. "
    words += f"The map is in {reservoir['map_unit']}, and thickness in {reservoir['depth_unit']}."
    if "elevation" in used:
        sense = "elevations, positive up" if reservoir["elevation"] else "depths, positive down"
        words += f" The top and the contact are {sense}, in {reservoir['depth_unit']}."
    return words


def role_in(given: dict[str, Any], column: str) -> str | None:
    """As stated, or else as the column's name suggests."""
    name = key(column)
    if given.get("role"):
        return str(given["role"])
    if is_porosity(column):
        return "porosity"
    if "thick" in name or "pay" in name or "isopach" in name:
        return "thickness"
    return "top depth" if role_of(column) == "z" or "depth" in name or "top" in name else None

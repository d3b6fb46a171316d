"""Logs of one field come from many hands, so the same curve may be in different units."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from ...compute.notices import Kind, Notice
from ...compute.reservoir import units as shares
from ...compute.spatial.lengths import factor, spelt_unit
from ..tables.spelling import is_porosity, key

PERCENT = (*shares.PERCENT, "perc", "lpu", "spu", "dpu")
FRACTION = (*shares.FRACTION, "decp", "fract", "cfcf", "ft3/ft3", "cm3/cm3")
SHARE = r"sw[a-z]{0,3}|s[og]|vsh(ale)?|vcl(ay)?|ntg|[a-z]?phi[a-z]?|[a-z]?por"
MOST_OF_A_FRACTION = 1.5  # a curve that is typically above this is in per cent

CONVERTED = Kind("warning", "{curve} was converted from {old} to {new}, as in the first log.")
MISLABELLED = Kind("warning", "{curve} is labelled {unit}, but was read as {read} from its values.")
NOT_CONVERTED = Kind("warning", "{curve} is in {units} in different logs, and was not converted.")


class Curves(NamedTuple):
    """Those of one log, or of several that already agree."""

    name: str
    frame: pd.DataFrame
    units: Mapping[str, str]


class Measure(NamedTuple):
    """A unit in words and as a label, and how many of it make one of its quantity's base unit."""

    words: str
    label: str
    scale: float
    quantity: str = "share"


IN_PERCENT, IN_FRACTIONS = Measure("per cent", "%", 100), Measure("fractions", "V/V", 1)
OTHERS = {  # by their spellings
    r"g(m|r)?/(cc|c3|cm3)": Measure("g/cm³", "G/CC", 1, "density"),
    r"kg?/m3": Measure("kg/m³", "KG/M3", 1000, "density"),
    r"us(ec)?/m": Measure("µs/m", "US/M", 1, "slowness"),
    r"us(ec)?/ft?": Measure("µs/ft", "US/F", factor("ft", "m"), "slowness"),
}


def in_common_units(
    logs: Sequence[Curves], curves: Sequence[str]
) -> tuple[list[pd.DataFrame], dict[str, str], list[Notice]]:
    """The logs' frames, with each of these curves in its first log's unit, if that is known here.

    With them come the units on which the logs then agree, and what there is to say about that.
    """
    frames, units, notices = [log.frame for log in logs], {}, []
    for curve in curves:
        stated = {k: log.units.get(curve, "") for k, log in enumerate(logs) if curve in log.frame}
        measures = _measures(curve, stated, {k: frames[k][curve] for k in stated})
        for k, own in measures.items():
            first, common = next(iter(measures.items()))
            found = []
            if _stated_share(stated[k]) not in (None, own):
                found.append(MISLABELLED(curve=curve, unit=stated[k], read=own.words))
                stated[k] = own.label
            if own != common:
                found.append(CONVERTED(curve=curve, old=own.words, new=common.words))
                frames[k] = frames[k].assign(**{curve: frames[k][curve] * common.scale / own.scale})
            stated[k] = stated[first] or common.label * bool(stated[k])
            notices += [each.about(logs[k].name) for each in found]
        spellings: dict[str, str] = {}
        for unit in filter(None, stated.values()):
            spellings.setdefault(unit.upper(), unit)
        if len(spellings) > 1:
            notices.append(NOT_CONVERTED(curve=curve, units=" and ".join(spellings.values())))
        elif spellings:
            units[curve] = spellings.popitem()[1]
    return frames, units, notices


def _measures(
    curve: str, stated: Mapping[int, str], values: Mapping[int, pd.Series]
) -> dict[int, Measure]:
    """Those that can be converted into each other, if two or more can."""
    is_share = any(map(_stated_share, stated.values())) or is_porosity(curve)
    is_share = is_share or bool(re.fullmatch(SHARE, key(curve)))
    found = {k: _measure(unit, values[k], is_share) for k, unit in stated.items()}
    quantity = "share" if is_share else next((e.quantity for e in found.values() if e), None)
    alike = {k: each for k, each in found.items() if each and each.quantity == quantity}
    return alike if len(alike) > 1 else {}


def _measure(unit: str, cells: pd.Series, is_share: bool) -> Measure | None:
    """None for text, and for a unit that is not known here. A share's values overrule its unit."""
    if cells.dtype.kind not in "if":
        return None
    if length := spelt_unit(unit):
        return Measure(length, length, factor("m", length), "length")
    for spelling, measure in OTHERS.items():
        if re.fullmatch(spelling, unit.strip().lower()):
            return measure
    stated = _stated_share(unit)
    if not is_share or (unit and not stated):
        return None
    if not cells.abs().max() > 0:  # nothing can be told from blanks or zeros
        return stated
    if stated is IN_PERCENT:
        return IN_PERCENT if cells.max() > 1 else IN_FRACTIONS
    typical = cells.median() if stated else cells.quantile(0.9)
    return IN_PERCENT if typical > MOST_OF_A_FRACTION else IN_FRACTIONS


def _stated_share(unit: str) -> Measure | None:
    text = unit.strip().lower()
    return IN_PERCENT if text in PERCENT else IN_FRACTIONS if text in FRACTION else None

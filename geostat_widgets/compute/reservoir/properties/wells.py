"""The logs that a recipe reads, and the well cells that it learns from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ...arguments import is_series, number, one_of
from ...arrays import Flags, Floats, Integers
from ...notices import InputError, counted, warn
from ...spatial.samples import Samples
from ..framework import Framework, as_logs
from ..units import PERCENT
from ..upscaling import upscale
from ..volumes import TESTS
from .arguments import Entries, column_name

if TYPE_CHECKING:
    from .site import ZoneCells

EXAMPLE = "{'sand': [('gamma', '<', 60)], 'shale': []}"

AVERAGES = {
    "facies": "most frequent",
    "porosity": "arithmetic",
    "permeability": "geometric",
    "water_saturation": "arithmetic",
}


def as_rules(given: Any) -> Entries:
    def tests_of(label: Any, tests: Any) -> tuple[tuple[str, str, float], ...]:
        if is_series(tests) and len(tests) and isinstance(next(iter(tests)), str):
            tests = [tests]
        if not is_series(tests) or not all(is_series(each) and len(each) == 3 for each in tests):
            raise InputError(f"cutoffs must be a dict of tests by facies, such as {EXAMPLE}.")
        return tuple(
            (column_name(log), one_of("A cut-off's test", test, TESTS), number("A cut-off", limit))
            for log, test, limit in tests
        )

    rules = Entries("cutoffs", given, tests_of)
    if catch_all := [label for label in list(rules)[:-1] if not rules[label]]:
        raise InputError(f"{catch_all[0]!r} has no test, so it takes all the rest. Put it last.")
    return rules


def classified(logs: Samples, rules: Mapping[Any, Any]) -> pd.Series:
    """Each sample's facies: the first whose tests it passes. None if a blank log hides which."""
    facies, open_ = np.full(len(logs), None, object), np.ones(len(logs), bool)
    for label, tests in rules.items():
        passed, failed = open_.copy(), np.zeros(len(logs), bool)
        for log, test, limit in tests:
            values = logs._values(log)
            passes = TESTS[test](values, limit)
            passed &= passes
            failed |= ~passes & ~np.isnan(values)
        facies[passed] = label
        open_ &= failed
    if open_.any():
        warn(
            f"No facies for {counted(int(open_.sum()), 'log sample')} that passed no set of "
            "cut-offs. Give the last facies an empty list, to take the rest."
        )
    return pd.Series(facies, logs.frame.index)


class Wells(NamedTuple):
    """The well cells that have one property, in order. A facies is its position in the legend."""

    cells: Integers
    values: Floats
    weights: Floats
    rows: Integers  # of the site's table

    @classmethod
    def none(cls) -> Wells:
        return cls(np.zeros(0, np.intp), np.zeros(0), np.zeros(0), np.zeros(0, np.intp))

    def where(self, kept: Flags) -> Wells:
        return Wells(self.cells[kept], self.values[kept], self.weights[kept], self.rows[kept])

    def within(self, zone: ZoneCells) -> Wells:
        """With the cells numbered from the zone's first."""
        own = self.where((self.cells >= zone.cells.start) & (self.cells < zone.cells.stop))
        return own._replace(cells=own.cells - zone.cells.start)


def read_curves(logs: Any, framework: Framework, steps: Mapping[str, Any]) -> Samples:
    """The log of each step, under its property's name. Each sample is treated on its own."""
    logs = as_logs(framework, logs)
    if logs.well is None:
        raise InputError("Every sample needs a well name. Give their column as Samples(well=...).")
    table = pd.DataFrame(logs.coords, columns=["x", "y", "z"])
    table["well"] = logs.frame[logs.well].to_numpy()
    if "md" in logs.frame:
        table["md"] = logs._values("md")
    units = {"permeability": "mD", "porosity": "fraction", "water_saturation": "fraction"}
    for name, step in steps.items():
        if name == "facies":
            facies = classified(logs, step.cutoffs) if step.cutoffs else logs._cells(step.column)
            table[name] = facies.to_numpy()
        elif name in AVERAGES and step.column is not None:
            table[name] = _amounts(logs, step.column, is_fraction=units[name] == "fraction")
    if "md" in logs.units:
        units["md"] = logs.units["md"]
    return Samples(table, z="z", well="well", units=units)


def _amounts(logs: Samples, column: str, is_fraction: bool) -> Floats:
    rows, values = logs._measured(column)
    unit = str(logs.units.get(column) or "").strip().lower()
    scale = 100 if is_fraction and unit in PERCENT else 1
    if not is_fraction and unit not in ("", "md", "mdarcy", "millidarcy", "millidarcies"):
        raise InputError(f"The log {column!r} is in {logs.units[column]}. Convert it to mD.")
    if scale == 100 and values.max() <= 1:
        raise InputError(f"The log {column!r} is in per cent but never above 1. Correct its unit.")
    if (wrong := (values < 0) | (values > (scale if is_fraction else np.inf))).any():
        raise InputError(
            f"The log {column!r} has {values[wrong][0]:g} in {logs._names()[rows[wrong][0]]}, and "
            f"{counted(int(wrong.sum()), 'value')} out of range in all. Set null values to NaN"
            + (
                f", or if it is in per cent set logs.units[{column!r}] = '%'."
                if is_fraction
                else "."
            )
        )
    return logs._values(column) / scale


def upscaled(curves: Samples, framework: Framework) -> Samples:
    """A row for each well and cell."""
    frame, notes = curves.frame, []
    averages = {name: average for name, average in AVERAGES.items() if name in frame}
    if "permeability" in frame and (tight := frame["permeability"] == 0).any():
        if np.isnan(least := frame["permeability"][~tight].min()):
            raise InputError("The permeability log is 0 throughout. Choose another column.")
        curves = curves._with_frame(frame.assign(permeability=frame["permeability"].clip(least)))
        notes.append(
            f"For its logarithm, a permeability of 0 in {counted(int(tight.sum()), 'log sample')} "
            f"was taken as the least of the others, {least:.3g} mD."
        )
    weights = None
    if "water_saturation" in frame:  # by pores, which conserves the hydrocarbons
        pores = curves.frame["porosity"].fillna(curves.frame["porosity"].mean()).clip(1e-6)
        curves, weights = curves._with_frame(curves.frame.assign(pores=pores)), "pores"
    by_pores = {"water_saturation": weights} if weights else None
    cells = upscale(curves, framework, averages, weights=by_pores)
    cells.notes += notes
    return cells


def merged(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each ``cell``. Wells that share one count by their length in it."""
    table = table.sort_values(["cell", "length"], ascending=[True, False], kind="stable")
    result = table.groupby("cell").first()
    for name, average in AVERAGES.items():
        if name in table and name != "facies" and len(result) < len(table):
            shared = table[table["cell"].duplicated(keep=False)].dropna(subset=name)
            values = np.log(shared[name]) if average == "geometric" else shared[name]
            sums = pd.DataFrame({"sum": values * shared["length"], "length": shared["length"]})
            sums = sums.groupby(shared["cell"]).sum()
            mean = sums["sum"] / sums["length"]
            result.loc[mean.index, name] = np.exp(mean) if average == "geometric" else mean
    return result.reset_index()

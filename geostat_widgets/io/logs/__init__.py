"""Well logs, and the surveys that place them."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

import pandas as pd

from ...compute.arguments import one_of
from ...compute.notices import InputError, Kind, Notice, as_notice, doubt, note, refusal, warn
from ...compute.spatial.lengths import factor
from ...compute.spatial.samples import Samples
from ..files import File, Source, load
from ..missing import as_codes
from .las import Log, read_las
from .placing import as_head, find_head, heads_by_well, place, unit_of_depth, with_datum
from .surveys import Survey, find_column, read_survey, survey_from, survey_table

__all__ = ["read_log", "read_survey"]

NO_POSITION = Kind(
    "warning", "The log has no position, and was put at (0, 0).", "Give head=(x, y)."
)
NO_HEAD = Kind(
    "error", "The well {well!r} has no position.", "Give it one under that name in head=."
)


def read_log(
    source: Source | File | Sequence[Source | File] | Mapping[str, Source | File],
    *,
    head: Any = None,
    survey: Any = None,
    map_unit: str = "m",
    depth_unit: str | None = None,
    nulls: Sequence[float] | float | None = None,
    encoding: str | None = None,
) -> Samples:
    """One LAS log or several, as samples in 3D.

    Parameters
    ----------
    source
        A path or bytes, a list of them, or a dict of them by well name.
    head
        (x, y), or (x, y, elevation of the depth datum). For several wells, a dict of these by
        name, or a table or its file, with well, x, y and perhaps KB columns. By default the log's
        own. A single log with no position is put at (0, 0), with a warning.
    survey
        What `read_survey` takes or gives. For several wells, a dict by name, or one table with a
        well column. A well without a survey is vertical.
    map_unit
        "m" or "ft": the unit of `head`, and of x, y and z.
    depth_unit
        "m" or "ft": the unit of the logs' depths, if the files do not say or are wrong.
    nulls
        Null codes besides the header's. By default they are found, and noted.
    encoding
        By default it is found.

    Returns
    -------
    Samples
        ``well``, ``md``, ``x``, ``y``, ``z`` and the curves. z is positive downward, from the level
        that the elevation is measured from. md keeps the unit of the files, if they agree.
    """
    one_of("map_unit", map_unit, ("m", "ft"))
    one_of("depth_unit", depth_unit, ("m", "ft", None))
    logs = _read_all(source, encoding, None if nulls is None else as_codes(nulls))
    wells = list(dict.fromkeys(log.name for log in logs))
    heads = heads_by_well(head, map_unit)
    if heads is None:
        heads = {} if head is None else {_only(wells, "head"): as_head(head)}
    surveys = _surveys_by_well(survey, wells)

    frames, units, datums = [], [], set()
    for log in logs:
        unit, path = depth_unit or unit_of_depth(log, map_unit), surveys.get(log.name)
        if survey is not None and path is None:
            log.notes.append(doubt("No survey has the name {well!r}.", well=log.name))
        start = find_head(log, heads.get(log.name), path, unit, map_unit)
        if start is None and (head is not None or len(wells) > 1):
            raise InputError(NO_HEAD(well=log.name))
        if start is None:
            log.notes.append(NO_POSITION())
        elif head is not None and log.name not in heads:
            log.notes.append(
                doubt("No head has the name {well!r}, so the file's own was used.", well=log.name)
            )
        start = with_datum(log, start or (0.0, 0.0), unit, map_unit)
        datums.add(len(start) == 3)
        frames.append(place(log, start, path, unit, map_unit))
        units.append(unit)

    notes = [each.about(log.name if logs[1:] else "") for log in logs for each in log.notes]
    md_unit = units[0] if len(set(units)) == 1 else map_unit
    for frame, unit in zip(frames, units, strict=True):
        frame["md"] *= factor(unit, md_unit)
    if len(set(units)) > 1:
        finding = "The logs differ in their depth units, so md was converted to {unit}."
        notes.append(note(finding, unit=md_unit))
    curve_units, doubts = _curve_units(logs)
    if len(datums) > 1:
        doubts.append(
            doubt("Only some wells have a datum elevation, so z does not compare among them.")
        )
    notes = [warn(each) if each.severity == "warning" else each for each in notes + doubts]
    lengths = {"md": md_unit} | dict.fromkeys("xyz", map_unit)
    table = pd.concat(frames, ignore_index=True)
    samples = Samples(table, z="z", well="well", units=lengths | curve_units)
    samples.notes[:0] = notes
    return samples


def _read_all(source: Any, encoding: str | None, nulls: list[float] | None) -> list[Log]:
    if isinstance(source, Mapping):
        named = [(str(name), each) for name, each in source.items()]
    elif isinstance(source, list | tuple) and not isinstance(source, File):
        named = [("", each) for each in source]
    else:
        named = [("", source)]
    if not named:
        raise InputError("There is no log to read. Give one or more LAS files.")
    logs = []
    for position, (name, each) in enumerate(named, 1):
        label = name or f"Log {position}"
        try:
            file = load(each)
            label = file.name or label
            log = read_las(file, encoding, nulls)
        except InputError as error:
            if len(named) > 1:
                error.args = (as_notice(error).about(label),)
            raise
        log.name = name or log.name or PurePath(label).stem
        logs.append(log)
    return logs


def _surveys_by_well(survey: Any, wells: list[str]) -> dict[str, Survey]:
    if survey is None:
        return {}
    if isinstance(survey, Mapping):
        given = {str(name): each for name, each in survey.items() if each is not None}
        return {
            well: _surveys_by_well(given[well], [well])[well] for well in wells if well in given
        }
    table = survey_table(survey)
    column = find_column(table, "well")
    listed = set() if column is None else set(table[column].dropna().astype(str))
    if len(wells) == 1:
        return {wells[0]: survey_from(table, {}, well=wells[0] if len(listed) > 1 else None)}
    if not listed:
        _only(wells, "survey")
    return {well: survey_from(table, {}, well=well) for well in wells if well in listed}


def _only(wells: list[str], keyword: str) -> str:
    if len(wells) > 1:
        raise refusal(
            "For several wells, give {keyword}= as a dict by well name, or as a table with a well "
            "column. The wells are {wells}.",
            keyword=keyword,
            wells=", ".join(map(repr, wells)),
        )
    return wells[0]


def _curve_units(logs: list[Log]) -> tuple[dict[str, str], list[Notice]]:
    """The units on which the logs agree, and a warning for each curve on which they do not."""
    stated: dict[str, dict[str, str]] = {}
    for log in logs:
        for name in log.curves.columns[1:]:
            if unit := log.units[name]:
                stated.setdefault(name, {}).setdefault(unit.upper(), unit)
    doubts = [
        doubt(
            "{curve} is in {units} in different logs, and was not converted.",
            curve=name,
            units=" and ".join(units.values()),
        )
        for name, units in stated.items()
        if len(units) > 1
    ]
    return {name: units.popitem()[1] for name, units in stated.items() if len(units) == 1}, doubts

"""Deviation surveys, as a table or as a Petrel well trace."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...compute.arguments import is_among, one_of
from ...compute.arrays import Floats
from ...compute.notices import InputError, Kind, Notice, as_notice, doubt, note, refusal, warn
from ...compute.spatial.lengths import factor, spelt_unit
from ...compute.spatial.samples import as_table, numbers_in
from ...compute.spatial.wellpath import WellPath
from ..files import Ambiguous, File, Source, load
from ..recognition import refuse_other_kinds
from ..tables import read_table

# The best name first. They are matched without their units, case, spaces and punctuation.
NAMES = {
    "md": [r"md(r?kb|rt|df)?|m(eas(ured)?)?depth|depthmd|ahd", r"(survey|hole)?depth?"],
    "inclination": [r"inc(l(in(ation)?)?)?(angle)?", r"devi?(ation)?|drift|(hole)?angle"],
    "azimuth": [
        r"az(i(m(uth)?)?)?(gn|grid(north)?)|gridaz(i(m(uth)?)?)?",
        r"h?azi?(m(uth)?)?",
        r"(true|mag(netic)?)?az(i(m(uth)?)?)?(tn|true(north)?|mn|mag(netic)?)?|direction|bearing",
    ],
    "tvd": [r"tvd(r?kb|rt|df)?|(true)?verticaldepth"],
    "east": [r"dx|ew|eastwest|(x|east)offset", r"east(ing)?"],
    "north": [r"dy|ns|northsouth|(y|north)offset", r"north(ing)?"],
    "x": [r"(surface|head|wellhead|utm)?(x|east(ing)?)(coord(inate)?|location|utme?)?"],
    "y": [r"(surface|head|wellhead|utm)?(y|north(ing)?)(coord(inate)?|location|utmn?)?"],
    "z": [r"z"],
    "datum": [
        r"(e|r)?kb(elev(ation)?)?|(well)?datum(value|elev(ation)?)?|rte?|df",
        r"elev(ation)?",
    ],
    "well": [r"well(bore)?(name|id)?", r"name|uwi|borehole|holeid"],
}
UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]|[\s_.,](m|ft|feet|met(?:er|re)s|deg(?:rees)?|rad)\s*$")

OFFSETS = ("east", "north", "tvd")

NO_COLUMN = Kind(
    "error",
    "There is no column {column!r} among {known}.",
    "Name it: gw.read_survey(..., {role}=...).",
)
WHICH_WELL = Kind("error", "The table has {count} wells, such as {first!r}.", "Choose with well=.")


@dataclass
class Survey:
    stations: pd.DataFrame  # md, inclination and azimuth
    path: WellPath
    unit: str | None
    head: tuple[float, ...] | None  # in the same unit
    notes: list[Notice]


def read_survey(
    source: Source | File | pd.DataFrame,
    *,
    md: str | None = None,
    inclination: str | None = None,
    azimuth: str | None = None,
    depth_unit: str | None = None,
    well: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    nulls: Any = None,
) -> pd.DataFrame:
    """A deviation survey's stations, placed by minimum curvature.

    Parameters
    ----------
    source
        A table or a Petrel .dev file, as a path or bytes, or a DataFrame.
    md, inclination, azimuth
        The columns, if they do not have the usual names.
    depth_unit
        "m" or "ft": the unit of measured depth, if the file does not say or is wrong.
    well
        Which well, if the table holds several.
    sheet, encoding, decimal, nulls
        As for `read_table`.

    Returns
    -------
    pandas.DataFrame
        ``md``, ``inclination``, ``azimuth``, and ``tvd``, ``east`` and ``north`` from the well
        head. All lengths are in the unit of ``md``. ``attrs`` has ``units`` and ``notes``.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> gw.read_survey(b"MD,Inc,Azi\\n0,0,90\\n157.08,90,90\\n").round(1)
          md  inclination  azimuth    tvd   east  north
    0    0.0          0.0     90.0    0.0    0.0    0.0
    1  157.1         90.0     90.0  100.0  100.0    0.0
    """
    columns = {"md": md, "inclination": inclination, "azimuth": azimuth}
    unit = None if depth_unit is None else one_of("depth_unit", depth_unit, ("m", "ft"))
    options = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "nulls": nulls}
    survey = survey_from(survey_table(source, **options), columns, unit, well)
    east, north, tvd = survey.path.at(survey.stations["md"].to_numpy()).T
    result = survey.stations.assign(tvd=tvd, east=east, north=north)
    units = dict.fromkeys(("md", *OFFSETS), survey.unit) if survey.unit else {}
    result.attrs = {"units": units | {"inclination": "deg", "azimuth": "deg"}, "head": survey.head}
    result.attrs["notes"] = [warn(n) if n.severity == "warning" else n for n in survey.notes]
    return result


def survey_table(source: Any, **options: Any) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return as_table(source)
    file = load(source)
    refuse_other_kinds(file, "table")
    table = read_table(file, **options)
    table.attrs |= _petrel_attributes(file.content, table)
    return table


def _petrel_attributes(content: bytes, table: pd.DataFrame) -> dict[str, Any]:
    """The units and the head that a Petrel well trace states, or nothing for another file."""
    top = content[:4096].replace(b"\0", b"").decode("latin-1")  # the header is ASCII, or UTF-16
    if "WELL TRACE FROM PETREL" not in top:
        return {}
    flat, deep = (
        spelt_unit(match[1]) if (match := re.search(rf"# {start} .* IN (\w+)-UNITS", top)) else None
        for start in ("DX DY", "DEPTH")
    )
    units = {"MD": deep, "TVD": deep, "DX": flat, "DY": flat}
    attrs: dict[str, Any] = {"units": {name: unit for name, unit in units.items() if unit}}
    if len(table) and {"X", "Y", "Z", "TVD", "DX", "DY"} <= set(table.columns):
        x, y, z, tvd, dx, dy = (numbers_in(table, c)[0] for c in ("X", "Y", "Z", "TVD", "DX", "DY"))
        head = np.array([(x - dx) * factor(flat, deep), (y - dy) * factor(flat, deep), z + tvd])
        attrs["head"] = tuple(head.tolist()) if np.isfinite(head).all() else None
    return attrs


def survey_from(
    table: pd.DataFrame, columns: dict[str, Any], unit: str | None = None, well: str | None = None
) -> Survey:
    # The table's warnings were raised when it was read, and are only recalled here.
    notes = [
        note("{earlier}", earlier=each) if each.severity == "warning" else each
        for each in map(as_notice, table.attrs.get("notes", []))
    ]
    names = [
        require_column(table, role, columns.get(role), NO_COLUMN)
        for role in ("md", "inclination", "azimuth")
    ]
    if len(set(names)) < 3:
        raise InputError("md, inclination and azimuth must be three different columns.")
    table = _one_well(table, well)
    unit = unit or length_unit_of(table, names[0])
    rows, stations = _stations(table, names, notes)
    md, stated = stations[:, 0], _stated_offsets(table, unit, notes)[rows]
    stated[:, ~(np.abs(stated[0]) <= abs(md[0]) * 1.001)] = np.nan  # not measured from the head
    path = WellPath(md, stations[:, 1], stations[:, 2], tie_on=stated[0])
    if md[0] > 0:
        known = ", ".join(
            role for role, v in zip(OFFSETS, stated[0], strict=True) if not np.isnan(v)
        )
        how = f"is tied to its own {known} there" if known else "was joined to a vertical start"
        notes.append(note("The survey starts at MD {md:g}, and {how}.", md=float(md[0]), how=how))
    misfit = np.nan_to_num(np.abs(path.at(md)[:, 2] - stated[:, 2]))
    if misfit.max() > 1 + 0.001 * md[-1]:
        notes.append(
            doubt(
                "The file's TVD and that by minimum curvature differ by up to {misfit:.3g}, at MD "
                "{md:g}.",
                "Check its columns and their units.",
                misfit=float(misfit.max()),
                md=float(md[misfit.argmax()]),
            )
        )
    frame = pd.DataFrame(stations, columns=["md", "inclination", "azimuth"])
    return Survey(frame, path, unit, table.attrs.get("head"), notes)


def _one_well(table: pd.DataFrame, well: str | None) -> pd.DataFrame:
    if (column := find_column(table, "well")) is None:
        return table
    cells = table[column].ffill()  # a report may name a well only on its first row
    wells = list(cells.dropna().astype(str).unique())
    if well is None and len(wells) > 1:
        message = WHICH_WELL(count=len(wells), first=wells[0])
        raise Ambiguous(message, "well", {name: name for name in wells})
    return table if well is None else table[cells.astype(str) == one_of("well", well, wells)]


def _stations(
    table: pd.DataFrame, names: list[Any], notes: list[Notice]
) -> tuple[np.ndarray, Floats]:
    """The positions of the usable rows in order of depth, and their depths and angles."""
    values = np.column_stack([numbers_in(table, name) for name in names])
    values[np.abs(values) > 1e9] = np.nan
    for k in (1, 2):
        if _unit_text(table, names[k]).startswith("rad"):
            values[:, k] = np.degrees(values[:, k])
    values[(values[:, 1] == 0) & np.isnan(values[:, 2]), 2] = 0  # a vertical hole has no azimuth
    rows = np.flatnonzero(~np.isnan(values).any(axis=1))
    if not len(rows):
        raise InputError("No row has an MD, an inclination and an azimuth. Check the columns.")
    if len(rows) < len(table):
        finding = "Left out: {stations:# station} with a value missing."
        notes.append(doubt(finding, stations=len(table) - len(rows)))
    if values[rows[0], 0] > values[rows[-1], 0] >= 0:
        rows = rows[::-1]
        notes.append(note("The stations were listed from the bottom up."))
    repeats = np.r_[False, (np.diff(values[rows], axis=0) == 0).all(axis=1)]
    if repeats.any():
        rows = rows[~repeats]
        notes.append(note("Left out: {stations:# repeated station}.", stations=int(repeats.sum())))
    md, inclination, azimuth = values[rows].T
    for wrong, rule, k in (
        (np.r_[False, np.diff(md) <= 0], "increase from each station to the next", 0),
        ((inclination < 0) | (inclination > 180), "be from 0 to 180 degrees", 1),
        (np.abs(azimuth) > 360, "be within 360 degrees of north", 2),
    ):
        if wrong.any():
            row = rows[wrong.argmax()]
            raise refusal(
                "{column!r} must {rule}, but row {row} of the stations has {value:g}.",
                "Correct it, or name another column.",
                column=names[k],
                rule=rule,
                row=int(row + 1),
                value=float(values[row, k]),
            )
    if re.search(r"(?i)true|mag|[\W_][tm]n\b", str(names[2])):
        finding = "{column!r} was taken as measured from grid north, with no correction."
        notes.append(note(finding, column=names[2]))
    return rows, values[rows]


def _stated_offsets(table: pd.DataFrame, unit: str | None, notes: list[Notice]) -> Floats:
    """The file's own east, north and TVD in the unit of MD, or NaN."""
    stated = np.full((len(table), 3), np.nan)
    for k, role in enumerate(OFFSETS):
        if (name := find_column(table, role)) is not None and table[name].dtype.kind in "iuf":
            own = length_unit_of(table, name)
            stated[:, k] = numbers_in(table, name) * factor(own, unit)
            if own and unit and own != unit:
                finding = "{column!r} is in {own}, but {role} is given in {unit}, as MD is."
                notes.append(note(finding, column=name, own=own, role=role, unit=unit))
    if unit is None:
        notes.append(note("The survey does not say whether MD is in metres or feet."))
    return stated


def find_column(table: pd.DataFrame, role: str) -> Any:
    """The column whose name best suits the role, or None."""
    bare = {name: re.sub(r"[\W_]", "", UNIT.sub("", str(name).lower())) for name in table.columns}
    matches = (name for usual in NAMES[role] for name in bare if re.fullmatch(usual, bare[name]))
    return next(matches, None)


def require_column(table: pd.DataFrame, role: str, given: Any, missing: Kind) -> Any:
    name = find_column(table, role) if given is None else given
    if name is None or not is_among(name, table.columns):
        known = ", ".join(repr(column)[:40] for column in table.columns[:30])
        raise InputError(missing(column=given or role, known=known, role=role))
    return name


def length_unit_of(table: pd.DataFrame, name: Any) -> str | None:
    """A column's unit of length, which may have a datum after it, as in "ft RKB"."""
    return spelt_unit(re.sub(r"\s*(r?kb|b?rt|df|md)$", "", _unit_text(table, name)))


def _unit_text(table: pd.DataFrame, name: Any) -> str:
    """A column's unit as written in its name, or in a row of units below it."""
    match = UNIT.search(str(name).lower())
    stated = match[1] or match[2] or "" if match else table.attrs.get("units", {}).get(name, "")
    return str(stated).strip().lower()

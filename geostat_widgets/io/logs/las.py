"""A LAS file: its header through lasio, its data section and its null codes."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...compute.arrays import Floats
from ...compute.notices import InputError, Kind, Notice, doubt, note, refusal
from ..decoding import decode, plain_letters, plain_lines
from ..files import File
from ..missing import NULL_CODES
from ..recognition import refuse_other_kinds

MAX_BYTES = 200_000_000
MAX_HEADER_LINES = 2000  # in one section
MAX_REPEATS = 50  # of curve names: the time that lasio takes grows as their cube
OWN_COLUMNS = ("well", "md", "x", "y", "z")
USUAL_NULLS = (*NULL_CODES, 1e30, -1e30)

Line = tuple[int, str]  # its number and its text
DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
RUN_ON = re.compile(r"(?<=\d)-(?=\d+\.\d)")  # a fixed-width column that a minus sign has filled

NOT_LAS = Kind(
    "error",
    "This is not a LAS log: it has no ~Version section.",
    "Read a table with gw.read_samples.",
)
STUCK_VALUE = Kind(
    "warning",
    "{curve} repeats {value:.10g} in {rows:,} rows, far below its other values, and that was read "
    "as null.",
    "Give nulls=[] to keep it.",
)


@dataclass
class Log:
    name: str
    curves: pd.DataFrame  # the depth first
    units: dict[str, str]
    numbers: dict[str, tuple[float, str]]  # from the header, with their units
    notes: list[Notice]  # `read_log` raises the warnings among them


def read_las(file: File, encoding: str | None, nulls: list[float] | None) -> Log:
    kind, _ = refuse_other_kinds(file, "log", "table")
    if len(file.content) > MAX_BYTES:
        raise InputError(f"A LAS file may have {MAX_BYTES // 10**6} MB. Export fewer curves.")
    text, notes, _ = decode(file.content if kind == "log" else b"", encoding)
    text = plain_letters(plain_lines(text))
    sections = _sections(text, notes)
    header = _header(sections, notes)
    well = [*header.params, *(header.well if sections.get("W") else [])]  # else lasio's defaults
    null = next((item.value for item in well[::-1] if item.original_mnemonic.upper() == "NULL"), "")
    numbers = {
        item.original_mnemonic.upper(): (float(item.value), item.unit)
        for item in well
        if not isinstance(item.value, str) and item.value != null
    }
    settings = {item.original_mnemonic.upper(): str(item.value).upper() for item in header.version}
    names = _distinct([curve.original_mnemonic for curve in header.curves], notes)
    curves = _read_data(
        sections["A"],
        names,
        wrapped=settings.get("WRAP") == "YES",
        delimiter={"COMMA": ",", "TAB": "\t"}.get(settings.get("DLM", "")),
        ends_cleanly=text[-1].isspace(),
        notes=notes,
    )
    curves = _blank_nulls(curves, None if isinstance(null, str) else float(null), nulls, notes)
    depths = curves.iloc[:, 0]
    if depths.iloc[0] > depths.iloc[-1]:
        notes.append(note("Depth decreases down the file, and the rows keep that order."))
    if "STOP" in numbers:
        stop, step = numbers["STOP"][0], depths.diff().abs().median() if len(depths) > 1 else 0
        if abs(stop - depths.iloc[-1]) > step / 2 + 0.005:
            notes.append(
                note(
                    "The header's STOP is {stop:.10g}, but the data end at {end:.10g}, on line "
                    "{line}. The file may have been cut short.",
                    stop=stop,
                    end=float(depths.iloc[-1]),
                    line=sections["A"][-1][0],
                )
            )
    units = {name: curve.unit for name, curve in zip(names, header.curves, strict=True)}
    return Log(_name(sections, header), curves, units, numbers, notes)


def _sections(text: str, notes: list[Notice]) -> dict[str, list[Line]]:
    """The numbered lines of each section, by the letter that it has in LAS 2.0."""
    sections: dict[str, list[Line]] = {}
    current: list[Line] = []
    others, number = [], 0
    for number, raw in enumerate(io.StringIO(text), 1):
        line = raw.strip(" \n")
        if (first := line.lstrip()[:1]) == "~":
            title, current = re.split(r"[\s|]", line.lstrip()[1:].lstrip())[0], []
            if (letter := _letter(title.upper())) is None:
                others += [title] if "_DATA" in title.upper() else []
            elif letter in "CA" and letter in sections:
                raise refusal(
                    "Line {line} starts a second log.", "Export one log to a file.", line=number
                )
            else:
                current = sections.setdefault(letter, [])
        elif first not in ("", "#"):
            current.append((number, line))
    if not sections:
        raise InputError(NOT_LAS())
    for letter, what in (("C", "curves (~C)"), ("A", "data (~A)")):
        if not sections.get(letter):
            finding = "The LAS file ends at line {line} with no {what}."
            remedy = "It may have been cut short: export it again."
            raise refusal(finding, remedy, line=number, what=what)
    if others:
        finding = "Only the log was read, and not the sections {sections}."
        notes.append(note(finding, sections=", ".join(others)))
    return sections


def _letter(title: str) -> str | None:
    if match := re.fullmatch(r"(.*)_(PARAMETER|DEFINITION|DATA)(\[\d+\])?", title):
        letter = {"PARAMETER": "P", "DEFINITION": "C", "DATA": "A"}[match[2]]
        return letter if match[1] in ("LOG", "ASCII", "ASCII_LOG") else None
    return title[0] if title.startswith(tuple("VWCPA")) else None


def _header(sections: dict[str, list[Line]], notes: list[Notice]) -> Any:
    """Parse the header with lasio. It is given only lines that it can read, so it logs nothing."""
    import lasio

    lines: list[str] = []
    for letter in "VWCP":
        found = sections.get(letter, [])
        items = [line for _, line in found if re.search(r"[.:]", line)]
        if unread := [number for number, line in found if not re.search(r"[.:]", line)]:
            finding = "Skipped: {lines:# header line}, from line {first}."
            notes.append(note(finding, lines=len(unread), first=unread[0]))
        if len(items) > MAX_HEADER_LINES or any(len(line) > 2000 for line in items):
            raise refusal(
                "The ~{letter} section is too long: the limit is {limit:,} lines of 2,000 "
                "characters.",
                "Check that the data have their ~A line.",
                letter=letter,
                limit=MAX_HEADER_LINES,
            )
        distinct = {
            re.split(r"[.:]", line.lstrip(" ."))[0].strip().upper(): line for line in items[::-1]
        }
        if letter != "C":
            items = list(distinct.values())
        elif len(items) - len(distinct) > MAX_REPEATS:
            raise InputError(f"More than {MAX_REPEATS} curves repeat a name. Rename them.")
        lines += [f"~{letter}", *items] if items else []
    try:
        return lasio.read(
            io.StringIO("\n".join(lines) + "\n"),
            ignore_data=True,
            mnemonic_case="preserve",
            index_unit="m",  # or lasio logs any conflict; the units are read from the curves
        )
    except Exception as error:  # lasio has no one exception for a bad header
        cause = "its version is not 1.2, 2.0 or 3.0" if isinstance(error, KeyError) else error
        first = min(found[0][0] for found in sections.values() if found)
        finding = "The LAS header from line {line} cannot be read: {cause}."
        raise refusal(finding, "Correct it.", line=first, cause=str(cause)) from error


def _name(sections: dict[str, list[Line]], header: Any) -> str:
    """The well's name as typed. lasio itself would turn a well called 007 into the number 7."""
    from lasio.reader import read_header_line

    old = any(item.mnemonic.upper() == "VERS" and item.value in (1, 1.2) for item in header.version)
    for mnemonic in ("WELL", "UWI"):
        for _, line in sections.get("W", []):
            if re.match(rf"\s*{mnemonic}\s*\.", line, re.IGNORECASE):
                item = read_header_line(line)
                swapped = old and not re.fullmatch(r"(?i)well( name)?", item["descr"])
                if name := item["descr" if swapped else "value"]:
                    return str(name)
    return ""


def _distinct(mnemonics: list[str], notes: list[Notice]) -> list[str]:
    if not mnemonics:
        raise InputError("The ~C section names no curve. Each needs a line such as 'GR.API :'.")
    names, totals = pd.Series(mnemonics), pd.Series([*mnemonics, *OWN_COLUMNS]).value_counts()
    shared = (names.map(totals) > 1) | (names == "")
    numbered = names + ":" + (names.groupby(names).cumcount() + 1).astype(str)
    if shared.any():
        finding = "Curves whose names clash were numbered: {curves}."
        notes.append(note(finding, curves=", ".join(numbered[shared])))
    distinct = names.where(~shared, numbered)
    if distinct.duplicated().any():
        finding = "Two curves are called {curve!r}."
        raise refusal(finding, "Rename one.", curve=distinct[distinct.duplicated()].iloc[0])
    return distinct.tolist()


def _read_data(
    lines: list[Line],
    names: list[str],
    *,
    wrapped: bool,
    delimiter: str | None,
    ends_cleanly: bool,
    notes: list[Notice],
) -> pd.DataFrame:
    """Read the ~A section, checking each row against its line.

    lasio pours all the values into one array and reshapes it, so a missing value would shift every
    later curve, and no line could be named.
    """
    width, first = len(names), lines[0][1]
    if (
        delimiter is None
        and len(first.split(",")) == width > 1
        and not re.search(r"\d\s+\S", first)
    ):
        delimiter = ","
    if delimiter != "," and any("," in text and DECIMAL_COMMA.search(text) for _, text in lines):
        lines = [(number, DECIMAL_COMMA.sub(".", text)) for number, text in lines]
        notes.append(note("Commas in the data were read as decimal marks."))
    if wrapped:
        notes.append(note("The file is wrapped: each depth takes several lines."))
    numbers, rows = [], []
    for number, cells in _records(lines, width, wrapped, delimiter, notes):
        numbers.append(number)
        rows.append("\t".join(cells))
    if not ends_cleanly and numbers and numbers[-1] == lines[-1][0] and _cut(rows[-6:]):
        finding = "The file is cut short within line {line}. That row was left out."
        notes.append(doubt(finding, line=numbers.pop()))
        rows.pop()
    if not rows:
        finding = "The data end at line {line} with no whole row of {values:# value}."
        remedy = "The file may have been cut short: export it again."
        raise refusal(finding, remedy, line=lines[-1][0], values=width)
    table = pd.read_csv(
        io.BytesIO("\n".join(rows).replace("\0", "?").encode(errors="replace")),
        sep="\t",
        names=names,
        index_col=False,
        quoting=csv.QUOTE_NONE,
        skip_blank_lines=False,
        low_memory=False,
    )
    return pd.DataFrame(
        {name: _curve(table[name], name == names[0], numbers, notes) for name in names}
    )


def _records(
    lines: list[Line], width: int, wrapped: bool, delimiter: str | None, notes: list[Notice]
) -> Iterator[tuple[int, list[str]]]:
    """The cells of each depth, and the line on which they end."""
    cells: list[str] = []
    depth_alone = wrapped and width > 1 and len(_cells(lines[0][1], delimiter)) == 1
    for number, text in lines:
        new = _cells(text, delimiter)
        if wrapped or len(new) < width:
            new = (
                _cells(RUN_ON.sub(f"{delimiter or ' '}-", text), delimiter) if "-" in text else new
            )
        while len(cells) + len(new) > width and not new[-1]:
            new.pop()
        if depth_alone and not cells and len(new) > 1:
            raise refusal(
                "Line {line} should start a wrapped row with a depth alone, but has {values} "
                "values.",
                "A value is missing just above it: correct the file.",
                line=number,
                values=len(new),
            )
        cells += new
        if len(cells) == width:
            yield number, cells
            cells = []
        elif len(cells) > width or not (wrapped or number == lines[-1][0]):
            raise refusal(
                "The row at line {line} has {values:# value}, but the header lists "
                "{curves:# curve}.",
                "Correct the one or the other.",
                line=number,
                values=len(cells),
                curves=width,
            )
    if cells:
        notes.append(
            doubt("The file is cut short at line {line}. That row was left out.", line=lines[-1][0])
        )


def _cells(text: str, delimiter: str | None) -> list[str]:
    if '"' in text:
        pattern = rf'(?:^|{delimiter}) *("[^"]*"|[^{delimiter}]*)' if delimiter else r'"[^"]*"|\S+'
        cells = re.findall(pattern, text)
    elif delimiter:
        cells = text.split(delimiter)
    else:
        return text.split()
    return [cell.strip(' "').replace("\t", " ") for cell in cells]


def _cut(rows: list[str]) -> bool:
    """Whether the last number has too few decimals, in a file that pads them with zeros."""
    *above, last = (len(row.rpartition("\t")[2].partition(".")[2]) for row in rows)
    return len(set(above)) == 1 and last < above[0] and bool(re.search(r"\.\d+0\b", rows[-2]))


def _curve(cells: pd.Series, is_depth: bool, numbers: list[int], notes: list[Notice]) -> pd.Series:
    """Numbers, unless most of the cells are words."""
    if cells.dtype.kind in "iuf":
        return cells.astype(float)
    values = pd.to_numeric(cells.astype(str), errors="coerce").astype(float)
    words = np.flatnonzero(values.isna() & cells.notna())
    if not len(words):
        return values
    example = f"{str(cells.iloc[words[0]])[:30]!r} on line {numbers[words[0]]}"
    if is_depth:
        raise refusal(
            "The depth must be a number, but is {example}.", "Correct it.", example=example
        )
    if 2 * len(words) > cells.count():
        return cells
    finding = "{curve}: {words:# word} read as null, such as {example}."
    notes.append(doubt(finding, curve=cells.name, words=len(words), example=example))
    return values


def _blank_nulls(
    curves: pd.DataFrame, declared: float | None, given: list[float] | None, notes: list[Notice]
) -> pd.DataFrame:
    """Put NaN for nulls, and drop the rows with no depth. Codes that are `given` stop guesses."""
    known = [np.inf, -np.inf, *(given or []), *([] if declared is None else [declared])]
    curves = curves.mask(curves.apply(pd.to_numeric, errors="coerce").isin(known))
    found: dict[float, list[str]] = {}
    for name in curves.select_dtypes("number") if given is None else []:
        for code in _usual_codes(curves[name].dropna().to_numpy()):
            found.setdefault(code, []).append(str(name))
            curves[name] = curves[name].mask(curves[name] == code)
        values = curves[name].dropna().to_numpy()
        if name != curves.columns[0] and (count := _stuck_far_below(values)):
            curves[name] = curves[name].mask(curves[name] == values.min())
            notes.append(STUCK_VALUE(curve=name, value=float(values.min()), rows=count))
    for code, names in found.items():
        finding = "{code:.10g} is not the header's null, but was read as null in {curves}."
        notes.append(note(finding, code=float(code), curves=", ".join(names)))
    has_depth = curves.iloc[:, 0].abs() < 1e9
    if not has_depth.any():
        raise InputError(f"The first curve, {curves.columns[0]!r}, must be a depth, but has none.")
    if missing := int((~has_depth).sum()):
        notes.append(note("Left out: {rows:# row} without a depth.", rows=missing))
    return curves[has_depth]


def _usual_codes(values: Floats) -> list[float]:
    """The usual null codes in a curve, but not one that it passes through, as −999 m may be."""
    is_code = np.isin(values, USUAL_NULLS)
    rest = values[~is_code]
    return [code for code in np.unique(values[is_code]) if not (np.abs(rest - code) < 2).any()]


def _stuck_far_below(values: Floats) -> int:
    """How often the least value repeats, if it is too far from the rest to be a reading."""
    levels, counts = np.unique(values, return_counts=True)
    if len(levels) < 10 or levels[0] > -100 or counts[0] < 5:
        return 0
    least, second, most = levels[[0, 1, -1]].tolist()  # Python's floats overflow quietly
    return int(counts[0]) if (second - least) / 5 > most - second else 0

"""The fast way through a long, regular table: pandas' C parser."""

import io
import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .columns import is_label
from .layout import COMMENT, split
from .rows import RUNS, WHITESPACE, RawRow, RawTable
from .spelling import Cell, cell_kind, has_leading_zero, read_number

_NO_MARK = "\x01"  # as the decimal mark, it leaves every fraction as text to be judged later
_EXACT_BY_DEFAULT = tuple(map(int, re.findall(r"\d+", pd.__version__)[:2])) >= (3, 1)


class DataLines(NamedTuple):
    """The lines of data, as a span of the text: a copy would cost a tenth of the reading time."""

    text: str
    start: int
    end: int
    height: int


class _Reader(io.TextIOBase):
    def __init__(self, body: DataLines) -> None:
        self._body, self._at = body, body.start

    def read(self, size: int | None = -1) -> str:
        start, end = self._at, self._body.end
        self._at = end if size is None or size < 0 else min(start + size, end)
        return self._body.text[start : self._at]


def read_bulk(
    table: RawTable, body: DataLines, sample: list[RawRow], decimal: str | None, labels: list[str]
) -> bool:
    """Fill the table, or return False if its rows need to be looked at one by one."""
    if table.separator == RUNS or not sample or len(sample[0].cells) < table.named_width:
        return False
    options, words = _options(table, [r for r in sample if not table.is_remark(r)], decimal, labels)
    remarks: list[RawRow] = []
    parsed = _parse(table, body, options)
    if parsed is None:
        body, remarks = _without_remarks(table, body)
        parsed = _parse(table, body, options) if remarks else None
    if parsed is None:
        return False
    frame, blank = parsed
    kept = ~blank if blank.any() else slice(None)
    table.names = table.names[: frame.shape[1]]
    table.columns = [frame[i].values[kept] for i in range(len(table.names))]
    if blank.any():
        table.columns = [_whole_again(cells, sample, i) for i, cells in enumerate(table.columns)]
    table.lines = np.arange(table.first_line, table.first_line + len(frame))[kept]
    table.decimal = options["decimal"].strip(_NO_MARK)
    table.null_words = words
    table.note_gaps(int(blank.sum()) - len(remarks), remarks)
    return True


def _whole_again(cells: Any, sample: list[RawRow], i: int) -> Any:
    """A blank line makes pandas turn whole numbers into floats."""
    typed = "".join(str(row.cells[i]) for row in sample if i < len(row.cells))
    if cells.dtype.kind != "f" or re.search(r"\d[.,eE]", typed) or not np.abs(cells).max() < 2**53:
        return cells
    return cells.astype(int) if (cells % 1 == 0).all() else cells


def _options(
    table: RawTable, sample: list[RawRow], decimal: str | None, labels: list[str]
) -> tuple[dict[str, Any], dict[int, list[str]]]:
    """For read_csv, and the words for a missing value that it is told of."""
    width, spaced = len(table.names), table.separator == WHITESPACE
    types, words, numbers = {}, {}, []
    for i, name in enumerate(table.names):
        cells = [row.cells[i] for row in sample if i < len(row.cells)]
        if is_label(name, labels) or any(
            cell_kind(c) == "word" or has_leading_zero(c) for c in cells
        ):
            types[i] = "category" if len(set(cells)) < len(cells) / 2 else "object"
        else:
            numbers += cells
            # Between spaces, a missing last value must still mean a short line.
            if not (spaced and i == width - 1):
                words[i] = sorted({str(cell) for cell in cells if cell_kind(cell) == "null"})
    options = {
        "sep": r"\s+" if spaced else table.separator,
        "header": None,
        "dtype": types,
        "decimal": decimal or _sure_mark(table, numbers) or _NO_MARK,
        "keep_default_na": False,
        "na_values": {i: ["", *words.get(i, [])] for i in range(2 * width)},
        "skip_blank_lines": False,
        "skipinitialspace": not spaced,
        "low_memory": False,  # in pieces, it lets a line that is too long start a piece
    }
    # Older pandas misses the last bit of a long number, unless it takes thrice the time.
    if not _EXACT_BY_DEFAULT and any(len(str(n)) > 15 or "e" in str(n).lower() for n in numbers):
        options["float_precision"] = "round_trip"
    return options, words


def _sure_mark(table: RawTable, cells: list[Cell]) -> str:
    numbers = [number for number in map(read_number, cells) if number]
    marks = {number.mark for number in numbers} - {""}
    if not marks and table.separator in (",", WHITESPACE):
        return "." if any("." in str(cell) for cell in cells) else ""
    return marks.pop() if len(marks) == 1 else ""


def _parse(
    table: RawTable, body: DataLines, options: dict[str, Any]
) -> tuple[pd.DataFrame, np.ndarray] | None:
    """The frame and its blank rows, if each line has become one whole row."""
    try:
        frame = pd.read_csv(_Reader(body), **options)
    except (ValueError, OverflowError):
        return None
    width = frame.shape[1]
    if len(frame) != body.height or width < table.named_width or _has_remarks(table, frame[0]):
        return None
    if any(frame[i].notna().any() for i in range(len(table.names), width)):
        return None
    open_ended = frame[width - 1].isna().to_numpy()
    if not open_ended.any():
        return frame, open_ended
    # pandas pads a short line without a word, and n/a is not a blank.
    blank = open_ended.copy()
    blank[open_ended] = frame[open_ended].isna().all(axis=1)
    if table.separator == WHITESPACE:
        return (frame, blank) if (blank == open_ended).all() else None
    separators, others = _census(body, str(table.separator))
    blank &= others == 0
    return None if (separators[~blank] < table.named_width - 1).any() else (frame, blank)


def _has_remarks(table: RawTable, first: pd.Series) -> bool:
    if first.dtype.kind in "iuf":
        return False
    heading = str(table.header.cells[0]) if table.header else None
    cells = map(str, first.dropna().unique().tolist())
    return any(cell.strip() in (heading, "") or COMMENT.match(cell) for cell in cells)


def _census(body: DataLines, separator: str) -> tuple[np.ndarray, np.ndarray]:
    """For each line, the number of separators and of other characters."""
    content = (body.text[body.start : body.end] + "\n").encode("ascii", "replace")
    characters = np.frombuffer(content, np.uint8)
    ends = np.flatnonzero(characters == ord("\n"))
    before = np.searchsorted(np.flatnonzero(characters == ord(separator)), ends)
    separators = np.diff(before, prepend=0)
    lengths = np.diff(ends, prepend=-1) - 1 - (characters[ends - 1] == ord("\r"))
    return separators, lengths - separators


def _without_remarks(table: RawTable, body: DataLines) -> tuple[DataLines, list[RawRow]]:
    """Comments and repeated headers become blank lines, so that the rest keep their numbers."""
    lines = body.text[body.start : body.end].split("\n")
    heading = table.header.text[:1] if table.header else "#"
    remarks = []
    for i, line in enumerate(lines):
        if COMMENT.match(line) or (heading in line[:4] and str(table.names[-1]) in line):
            row = next(split([line.rstrip("\r")], str(table.separator), table.first_line + i))
            if table.is_remark(row):
                remarks.append(row)
                lines[i] = ""
    text = "\n".join(lines)
    return DataLines(text, 0, len(text), body.height), remarks

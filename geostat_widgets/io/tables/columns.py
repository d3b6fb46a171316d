"""Columns of raw cells to numbers or text, and the codes that stand for a missing value."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from ...compute.notices import InputError, Kind, Notice, note
from ..files import Ambiguous
from ..missing import NULL_CODES, NULL_WORDS
from .rows import RawTable, listed, shown
from .spelling import (
    Cell,
    Numeral,
    as_text,
    has_leading_zero,
    is_measure,
    read_number,
    role_of,
    unguarded,
)

HUGE = 1e30  # and beyond, of either sign

_ORDINARY = re.compile(r"[+-]?\d*([.,]?)\d*(?:[eE][+-]?\d+)?")

WHICH_DECIMAL_MARK = Kind(
    "error",
    "In column {column!r}, {place}, which could be {point} or {comma}.",
    "Say which is the decimal mark: decimal='.' or decimal=','.",
)

STRAY_CELLS = Kind(
    "warning", "Column {column!r} holds numbers, but {place}.", "Correct or empty {cells}."
)


class MissingValues:
    """What stands for a missing value in one table, and where it was met.

    Codes that are given replace the usual numbers. Words such as n/a are never values.
    """

    def __init__(self, given: Any) -> None:
        self._usual = given is None
        self._codes: list[float] = list(NULL_CODES) if given is None else []
        self._words: set[str] = set()
        self._met: dict[str, list[str]] = defaultdict(list)
        self._in_range: list[Notice] = []
        several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
        for code in [] if given is None else given if several else [given]:
            if isinstance(code, str):
                number = read_number(code.strip())
                self._codes += [number.value(".")] if number else []
                self._words.add(code.strip().lower())
            elif isinstance(code, Real) and not isinstance(code, bool):
                self._codes.append(float(code))
            else:
                raise InputError(f"nulls must be a list such as [-1, 'dry'], not {given!r}.")

    def is_word(self, cell: Cell) -> bool:
        return isinstance(cell, str) and (cell.lower() in NULL_WORDS or cell.lower() in self._words)

    def is_in_text(self, text: str) -> bool:
        """Whether a cell among names is missing. NA could be a name, but n/a or -999 could not."""
        if text.lower() in self._words or (text.lower() in NULL_WORDS and not text.isalpha()):
            return True
        number = read_number(text) if text.startswith("-") else None
        return number is not None and number.value(".") in self._codes

    def record(self, column: str, codes: Iterable[Cell]) -> None:
        for code in codes:
            self._met[as_text(code)].append(column)

    def blanked(self, column: str, values: np.ndarray) -> np.ndarray:
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
        missing = np.isin(values, [code for code in self._codes if low <= code <= high])
        if self._usual and (low <= -HUGE or high >= HUGE):
            missing |= np.abs(values) >= HUGE
        if not missing.any():
            return values
        codes = np.unique(values[missing])[:5].tolist()
        self.record(column, codes)
        values = np.where(missing, np.nan, values)
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
        self._in_range += [
            note(
                "{code} lies among the other values of {column!r}.",
                "If it is a real value, give the null codes yourself.",
                code=as_text(code),
                column=column,
            )
            for code in codes
            if self._usual and low < code < high
        ]
        return values

    def notes(self) -> list[Notice]:
        finding = "{code!r} was read as missing in {columns}."
        met = [note(finding, code=code, columns=listed(names)) for code, names in self._met.items()]
        return met + self._in_range


def is_label(name: str, labels: list[str]) -> bool:
    """Whether the column stays as typed, whatever it holds."""
    return name in labels or role_of(name) == "well"


def _as_cell(value: Cell) -> Cell:
    """pandas may have made a bool of it, or a whole number too long for numpy."""
    is_text = isinstance(value, str | bool) or (isinstance(value, int) and abs(value) >= 2**63)
    return str(value).strip() if is_text else value


class ColumnReader:
    """Reads a column of raw cells as numbers or as text. Each distinct cell is read once."""

    def __init__(
        self, table: RawTable, name: str, cells: np.ndarray, nulls: MissingValues, label: bool
    ) -> None:
        self.table, self.name, self.nulls, self.label = table, name, nulls, label
        self.codes, distinct = pd.factorize(cells)
        self.cells = [_as_cell(value) for value in distinct.tolist()]
        self.numbers: list[Numeral | None] = [] if label else list(map(read_number, self.cells))
        self.unit = ""
        self.unread: Notice | None = None  # why a column of numbers is text
        self.strays: list[int] = []
        self.numeric = not label and self._is_numeric()
        self.unit = self.unit if self.numeric else ""
        self.marks = {n.mark for n in self.numbers if n and n.mark} if self.numeric else set()

    def _is_numeric(self) -> bool:
        self.unit = next((number.unit for number in self.numbers if number and number.unit), "")
        found = []
        for i, (cell, number) in enumerate(zip(self.cells, self.numbers, strict=True)):
            if number and number.unit in ("", self.unit):
                found.append(i)
            elif cell != "" and not self.nulls.is_word(cell):
                self.strays.append(i)
        if is_measure(self.name):
            return bool(found) or not self.strays
        # 007 is a code, unless it stands among plain fractions.
        padded = any(map(has_leading_zero, self.cells))
        if padded and (self.strays or not any(n and n.point != n.comma for n in self.numbers)):
            return False
        return self._count(self.strays) <= self._count(found)

    def values(self, decimal: str | None, marks: set[str]) -> ExtensionArray:
        if not self.numeric:
            return self._text()
        mark = decimal or self._mark(self.marks or marks)
        self._note_spelling(mark)
        pairs = zip(self.cells, self.numbers, strict=True)
        self.nulls.record(self.name, [c for c, n in pairs if not n and self.nulls.is_word(c)])
        numbers = [number.value(mark) if number else np.nan for number in self.numbers]
        distinct = self.nulls.blanked(self.name, np.array(numbers or [np.nan]))
        if not self.strays:
            return self._spread(distinct)
        self.unread = STRAY_CELLS(
            column=self.name,
            place=self._place(self.strays[0]),
            cells="that cell" if self._count(self.strays) == 1 else "the cells like it",
        )
        self.table.notes.append(note("{stray} Until then the column is text.", stray=self.unread))
        texts = np.array([as_text(v) if v == v else np.nan for v in distinct.tolist()], object)
        texts[self.strays] = [self._as_typed(self.cells[i]) for i in self.strays]
        return self._spread(texts)

    def _text(self) -> ExtensionArray:
        texts = np.array([self._as_typed(cell) or np.nan for cell in self.cells], object)
        if self.label:
            return self._spread(texts)
        if self.codes.min() >= 0 and all(str(text).lower() in ("true", "false") for text in texts):
            return self._spread(np.array([text.lower() == "true" for text in texts]))
        missing = [i for i, cell in enumerate(self.cells) if self.nulls.is_in_text(as_text(cell))]
        self.nulls.record(self.name, texts[missing])
        texts[missing] = np.nan
        return self._spread(texts)

    def _as_typed(self, cell: Cell) -> str:
        return as_text(cell) if self.table.separator is None else unguarded(as_text(cell))

    def _spread(self, distinct: np.ndarray) -> ExtensionArray:
        """A value for each row. pandas gives the code -1 to a cell that is already missing."""
        return pd.Series(distinct).array.take(self.codes, allow_fill=self.codes.min() < 0)

    def _mark(self, marks: set[str]) -> str:
        """The decimal mark for numbers such as 1,234."""
        for i in self._where(lambda cell, number: number.ambiguous):
            separator, has_point = self.table.separator, "." in str(self.cells[i])
            if has_point and (separator == "," or (not marks and separator not in (";", None))):
                marks = marks | {"."}
                if separator in ("\t", "|"):
                    self.table.notes.append(
                        note(
                            "In {column!r}, the point in {cell} was read as the decimal mark.",
                            column=self.name,
                            cell=shown(self.cells[i]),
                        )
                    )
            if len(marks) != 1:
                number = self.numbers[i]
                assert number is not None
                point, comma = (as_text(number.value(mark)) for mark in ".,")
                raise Ambiguous(
                    WHICH_DECIMAL_MARK(
                        column=self.name, place=self._place(i), point=point, comma=comma
                    ),
                    "decimal",
                    {
                        f"Point: {self.cells[i]} is {point}": ".",
                        f"Comma: {self.cells[i]} is {comma}": ",",
                    },
                )
        return min(marks, default=".")

    def _note_spelling(self, mark: str) -> None:
        def is_unusual(cell: Cell, number: Numeral) -> bool:
            plain = _ORDINARY.fullmatch(str(cell))
            return not plain or (number.ambiguous and plain[1] != mark)

        for i in self._where(is_unusual)[:1]:
            number = self.numbers[i]
            assert number is not None
            self.table.notes.append(
                note(
                    "In {column!r}, numbers such as {cell} were read as {value}{unit}.",
                    column=self.name,
                    cell=shown(self.cells[i]),
                    value=as_text(number.value(mark)),
                    unit=number.unit and ", with the unit " + number.unit,
                )
            )
        if self.unit and (bare := self._where(lambda cell, number: not number.unit)):
            self.table.notes.append(
                note(
                    "In {column!r}, {numbers:# number} without the unit {unit} stayed as written: "
                    "{place}.",
                    column=self.name,
                    numbers=self._count(bare),
                    unit=self.unit,
                    place=self._place(bare[0]),
                )
            )

    def _where(self, test: Callable[[Cell, Numeral], bool]) -> list[int]:
        pairs = enumerate(zip(self.cells, self.numbers, strict=True))
        return [i for i, (cell, number) in pairs if number and test(cell, number)]

    def _count(self, distinct: list[int]) -> int:
        return int(np.isin(self.codes, distinct).sum())

    def _place(self, distinct: int) -> str:
        line = self.table.lines[np.argmax(self.codes == distinct)]
        return f"{self.table.noun} {line} has {shown(self.cells[distinct])}"

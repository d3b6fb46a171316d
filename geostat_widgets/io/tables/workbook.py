"""A sheet of an xlsx workbook, through openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import islice
from typing import Any

from ...compute.notices import InputError, Kind, note, refusal, warn
from ..files import Ambiguous
from .layout import find_layout, footer_line
from .rows import SAMPLE_ROWS, RawRow, RawTable, check_size, listed
from .spelling import Cell, role_of

MAX_ROWS = 1_048_576  # Excel's own limit
MAX_UNPACKED = 500_000_000  # bytes, about a million rows of ten columns
MAX_RATIO = 100  # real sheets shrink five to twenty times
_SMALL = 10_000_000
_UNSAVED = re.compile(rb"(?:</f>|<f [^<>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")

NO_SUCH_SHEET = Kind("error", "There is no sheet {sheet}. The sheets are {sheets}.")


class _Percentage(float):
    """A fraction that the sheet shows as a percentage."""


def read_workbook(content: bytes, sheet: str | int | None) -> tuple[RawTable, str, list[str]]:
    """The table, the name of its sheet, and the names of all the sheets."""
    with _explaining_damage():
        archive = zipfile.ZipFile(io.BytesIO(content))
        _check_archive(archive)
        sheets = {page.title: page for page in _open(content, values=True).worksheets}
        name = _likeliest(sheets) if sheet is None else _chosen(sheet, list(sheets))
        rows = [row for row in _rows(sheets[name]) if row.filled]
        unsaved = _unsaved(content, sheets[name]) if _has_unsaved_formulas(archive) else []
    table = _table(rows, name)
    if sheet is None and len(sheets) > 1:
        others = [other for other in sheets if other != name]
        finding = "Sheet {sheet!r} was read. The workbook also has {others}."
        table.notes.insert(0, note(finding, sheet=name, others=listed(others)))
    if unsaved:
        finding = "Read as missing: {formulas:# formula} with no saved result, from cell {cell}."
        remedy = "Open the workbook in a spreadsheet program and save it again."
        table.notes.append(warn(finding, remedy, formulas=len(unsaved), cell=unsaved[0]))
    return table, name, list(sheets)


@contextmanager
def _explaining_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl and zipfile raise a dozen kinds on a damaged file
        finding = "The workbook is damaged or cut short ({cause})."
        raise refusal(finding, "Save or copy it again.", cause=str(error)[:100]) from error


def _check_archive(archive: zipfile.ZipFile) -> None:
    """Refuse a workbook that unpacks too far. zipfile never unpacks more than it states."""
    size = sum(part.file_size for part in archive.infolist())
    packed = sum(part.compress_size for part in archive.infolist())
    if size > min(MAX_UNPACKED, max(_SMALL, MAX_RATIO * packed)):
        raise refusal(
            "The workbook unpacks to {size:,.0f} MB. The limit is {limit:.0f} MB, or {ratio} times "
            "its own size.",
            "Save the sheet that you need as CSV.",
            size=size / 1e6,
            limit=MAX_UNPACKED / 1e6,
            ratio=MAX_RATIO,
        )


def _open(content: bytes, values: bool) -> Any:
    import openpyxl

    source = io.BytesIO(content)
    book = openpyxl.load_workbook(source, read_only=True, data_only=values, keep_links=False)
    for page in book.worksheets:
        page.reset_dimensions()  # the size that a sheet claims is often wrong, and can be vast
    return book


def _chosen(sheet: Any, names: list[str]) -> str:
    if isinstance(sheet, str) and sheet in names:
        return sheet
    if type(sheet) is int and 0 <= sheet < len(names):
        return names[sheet]
    message = NO_SUCH_SHEET(sheet=repr(sheet), sheets=listed(names))
    raise Ambiguous(message, "sheet", {name: name for name in names})


def _likeliest(sheets: dict[str, Any]) -> str:
    """The first visible sheet with coordinates, or failing that with a table of numbers."""

    def merit(name: str) -> tuple[bool, ...]:
        try:
            rows = (row for row in _rows(sheets[name]) if row.filled)
            table = find_layout(list(islice(rows, SAMPLE_ROWS)), None)
        except InputError:
            return ()
        visible, numbers = sheets[name].sheet_state == "visible", len(table.numeric)
        located = {"x", "y"} <= set(map(role_of, table.names))
        return numbers > 0, visible, located, table.header is not None, numbers > 1

    return max(sheets, key=merit) if len(sheets) > 1 else next(iter(sheets))


def _rows(sheet: Any) -> Iterator[RawRow]:
    visited = 0
    for line, stored in enumerate(sheet.iter_rows(), 1):
        if line > MAX_ROWS:
            raise InputError(f"The sheet claims more than {MAX_ROWS:,} rows. Save it again.")
        if not stored:
            continue
        visited += len(stored)
        check_size(visited, 1)
        cells = [_content(cell) for cell in stored]
        while cells and cells[-1] == "":
            cells.pop()
        check_size(1, len(cells))
        yield RawRow(line, cells, len(cells) == 1 and str(cells[0]).startswith("#"))


def _content(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if type(value) in (int, float):
        style = cell.number_format
        if "%" in style and "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return _Percentage(value)
        if type(value) is int and value >= 0 and re.fullmatch("00+", style):
            return str(value).zfill(len(style))  # well 7, shown as 007
        return value if abs(value) < 2**63 else float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value).strip()


def _has_unsaved_formulas(archive: zipfile.ZipFile) -> bool:
    """A quick look for formulas with no result, as listing them takes a second reading."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            with archive.open(name) as part:
                overlap = b""
                while block := part.read(1 << 20):
                    if _UNSAVED.search(overlap + block):
                        return True
                    overlap = block[-200:]
    return False


def _unsaved(content: bytes, sheet: Any) -> list[str]:
    """The formulas that no spreadsheet program has worked out."""
    formulas = _open(content, values=False)[sheet.title]
    return [
        formula.coordinate
        for rows in zip(formulas.iter_rows(), sheet.iter_rows(), strict=True)
        for formula, saved in zip(*rows, strict=True)
        if formula.data_type == "f" and saved.value is None and saved.data_type == "n"
    ]


def _table(rows: list[RawRow], sheet: str) -> RawTable:
    if not rows:
        raise InputError(f"Sheet {sheet!r} is empty.")
    width = max(len(row.cells) for row in rows)
    check_size(len(rows), width)
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    table = find_layout(rows[:SAMPLE_ROWS], None)
    end = footer_line(table, rows[-SAMPLE_ROWS:]) or MAX_ROWS + 1
    body = [row for row in rows if table.first_line <= row.line < end]
    table.fill(body)
    table.note_gaps(body[-1].line - body[0].line + 1 - len(body))
    for i in range(width):
        _take_percentages(table, i)
    return table


def _take_percentages(table: RawTable, i: int) -> None:
    """Read a column's percentages as the sheet shows them, as its CSV export would have them."""
    cells, name = table.columns[i], table.names[i]
    shares = [row for row, cell in enumerate(cells) if isinstance(cell, _Percentage)]
    if not shares:
        return
    if len(shares) == sum(not isinstance(cell, str) for cell in cells):
        cells[shares] = [float(Decimal(repr(cells[row])).scaleb(2)) for row in shares]
        table.units[i] = "%"
        finding = "{column!r} was read as the sheet shows it: 12.5% is 12.5, not 0.125."
        table.notes.append(note(finding, column=name))
    else:
        table.notes.append(
            note(
                "Only some cells of {column!r} are shown as percentages, so all were read as "
                "stored: 12.5% is 0.125.",
                column=name,
            )
        )

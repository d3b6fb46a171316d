"""The reader's table, with where it came from, so that it can be read again another way."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ...compute.notices import InputError
from ...compute.spatial.samples import Samples
from ...io.files import File
from ...io.tables import read_table
from ...io.tables.roles import find_roles
from ...io.tables.spelling import is_counter, is_porosity

MAX_ROWS = 2_000_000
MAX_CODES = 7  # a column with so few values is more like facies than something to map


@dataclass(frozen=True, eq=False)
class Table:
    """Its columns have text as names, and hold plain numbers or text. Rows count from 0."""

    frame: pd.DataFrame
    name: str
    notes: tuple[str, ...] = ()
    units: dict[str, str] = field(default_factory=dict)
    unread: dict[str, str] = field(default_factory=dict)  # why a column is not numbers
    content: bytes = b""  # the file, if it can be read again
    options: dict[str, Any] = field(default_factory=dict)  # the reader's own, for read_table
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    is_log: bool = False

    def __post_init__(self) -> None:
        if not 0 < len(self.frame) <= MAX_ROWS:
            raise InputError(
                f"The Workbench takes 1 to {MAX_ROWS:,} rows, and {self.name} has "
                f"{len(self.frame):,}."
            )

    @property
    def numeric(self) -> list[str]:
        """With the columns that only a stray word keeps from being numbers."""
        columns = self.frame.items()
        return [str(n) for n, cells in columns if cells.dtype.kind in "if" or n in self.unread]

    def variables(self, *taken: str | None) -> list[str]:
        """The likeliest to be mapped come first."""
        names = [n for n in self.numeric if n not in taken and self.frame[n].count()]
        return sorted(names, key=is_counter)

    def first_choices(self, known: Samples | None = None) -> dict[str, str | None]:
        """x, y, well and column, with None for what cannot be told."""
        roles = find_roles(self.frame)
        if known is not None:
            given = {role: getattr(known, role) for role in roles}
            roles = {role: None if name is None else str(name) for role, name in given.items()}
        vertical = roles.pop("z")

        def unlikeliness(name: str) -> tuple[bool, ...]:
            cells = self.frame[name].iloc[:10_000]
            counts = is_counter(name) or np.array_equal(cells, np.arange(1, len(cells) + 1))
            is_code = cells.nunique() <= min(MAX_CODES, len(cells) / 4)
            is_sparse = cells.count() < len(cells) / 2
            return (
                counts,
                is_sparse,
                is_code,
                name.lower() == "md",
                name == vertical,
                not is_porosity(name),
            )

        variables = sorted(self.variables(*roles.values()), key=unlikeliness)
        located = roles["x"] and roles["y"]
        return roles | {"column": variables[0] if variables and located else None}


def from_file(file: File, options: dict[str, Any]) -> Table:
    frame = read_table(file, **options)
    about = {name: frame.attrs.get(name) for name in ("units", "unread", "sheet")}
    return Table(
        _plain(frame),
        file.name or "the file",
        tuple(frame.attrs["notes"]),
        content=file.content,
        options=options,
        sheets=tuple(frame.attrs.get("sheets", ())),
        **{name: value for name, value in about.items() if value},
    )


def from_frame(frame: pd.DataFrame, name: str, units: dict[str, str] | None = None) -> Table:
    known = frame.attrs.get("units", {}) | (units or {})
    return Table(_plain(frame), name, units={str(n): str(unit) for n, unit in known.items()})


def from_log(log: Samples, name: str, before: Table | None) -> Table:
    """Logs add up, so that a field can be uploaded a file at a time."""
    notes = tuple(f"{name}: {note}" for note in log.notes if not note.startswith("Left out of"))
    table = replace(from_frame(log.frame, name, log.units), notes=notes, is_log=True)
    if before is None or not before.is_log:
        return table
    others = before.frame[~before.frame["well"].isin(table.frame["well"])]
    frame = _plain(pd.concat([others, table.frame]))
    clashes = tuple(
        f"{column} is in {unit} in {name}, and in {before.units[column]} before. Check it."
        for column, unit in table.units.items()
        if before.units.get(column, unit).lower() != unit.lower()
    )
    notes = (*before.notes, *notes, *clashes)
    units = table.units | before.units
    return Table(frame, f"{frame['well'].nunique()} logs", notes, units, is_log=True)


def _plain(frame: pd.DataFrame) -> pd.DataFrame:
    names = [str(name) for name in frame.columns]
    if repeated := [
        name for name, again in zip(names, pd.Index(names).duplicated(), strict=True) if again
    ]:
        raise InputError(f"Two columns are called {repeated[0]!r}. Rename one.")
    columns = (_plain_column(cells) for _, cells in frame.items())
    return pd.DataFrame(dict(zip(names, columns, strict=True)))


def _plain_column(cells: pd.Series) -> np.ndarray:
    cells = cells.infer_objects()
    if cells.dtype.kind in "biu" and not cells.hasnans:
        return cells.to_numpy(np.int64)
    if cells.dtype.kind in "biuf":
        return cells.to_numpy(float, na_value=np.nan)
    return np.where(cells.isna(), np.array(None), cells.astype(str).to_numpy(object))

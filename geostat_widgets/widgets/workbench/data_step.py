"""Step 1: getting a table in, and saying which of its columns and rows to use."""

from functools import partial
from typing import Any

import ipywidgets as ipw

from ...compute.arguments import one_of
from ...compute.labels import span
from ..parts.layout import html, row
from ..parts.transfer import MAX_UPLOAD, Upload
from .checks_panel import ChecksPanel
from .data_panels import HistogramPanel, PreviewPanel, WellsPanel
from .examples import EXAMPLES
from .loading import Loading
from .step import Step

MAX_LISTED = 300
ENCODINGS = {
    "automatic": None,
    "UTF-8": "utf-8",
    "Western (1252)": "cp1252",
    "Central European (1250)": "cp1250",
    "Cyrillic (1251)": "cp1251",
    "Turkish (1254)": "cp1254",
    "UTF-16": "utf-16",
}
DECIMALS = {"automatic": None, "point": ".", "comma": ","}


class DataStep(Step):
    def __init__(self, bench: Loading) -> None:
        super().__init__(bench)
        panels = [kind(self) for kind in (WellsPanel, HistogramPanel, ChecksPanel, PreviewPanel)]
        self.arrange(row(*self._sources()), row(*self._columns(), *self._rows()), panels=panels)

    def _sources(self) -> list[ipw.Widget]:
        bench, make = self.bench, self.make

        def option(label: str, name: str, choices: dict[str, Any], **when: Any) -> ipw.Widget:
            def write(value: Any) -> None:
                bench._reread(**{name: value})

            return make.choice(
                label, choices, lambda: bench._table.options.get(name), write, **when
            )

        def is_text() -> bool:
            return bool(bench._table.content) and not bench._table.sheets

        def set_nulls(text: str) -> None:
            bench._reread(nulls=tuple(map(_code, text.split())) or None)

        formats = f"CSV, Excel, text, GSLIB, Petrel tops or LAS, up to {MAX_UPLOAD / 1e6:.0f} MB"
        return [
            Upload(bench._act, "Upload your wells", bench._upload).add_class("gw-primary"),
            html(span(formats, "gw-aside")),
            make.choice(
                "Example",
                {"–": None} | {name: name for name in EXAMPLES},
                lambda: bench._table.name if bench._table.name in EXAMPLES else None,
                lambda name: bench._load_example(name) if name else None,
            ),
            make.choice(
                "Sheet",
                lambda: {name: name for name in bench._table.sheets},
                lambda: bench._table.sheet,
                lambda name: bench._reread(sheet=name),
                shown=lambda: len(bench._table.sheets) > 1,
            ),
            option("Encoding", "encoding", ENCODINGS, shown=is_text),
            option("Decimal", "decimal", DECIMALS, shown=lambda: bench._table.content),
            make.text(
                "Missing is",
                lambda: " ".join(map(_spelt, bench._table.options.get("nulls", ()))),
                set_nulls,
                placeholder="−999 etc.",
                shown=lambda: bench._table.content,
            ),
        ]

    def _columns(self) -> list[ipw.Widget]:
        bench = self.bench

        def role(label: str, trait: str, names: Any, nothing: str = "choose…") -> ipw.Widget:
            def options() -> dict[str, str | None]:
                blank = trait == "well" or getattr(bench, trait) is None
                return ({nothing: None} if blank else {}) | {name: name for name in names()}

            return self.make.choice(
                label, options, lambda: getattr(bench, trait), partial(give, trait)
            )

        def give(trait: str, name: str | None) -> None:
            """A column that has another role swaps with it."""
            roles = {role: getattr(bench, role) for role in ("x", "y", "well", "column")}
            axes = trait in "xy"
            swapped = {
                role: roles[trait] if axes and role in "xy" else None
                for role, held in roles.items()
                if name is not None and held == name
            }
            roles |= swapped | {trait: name}
            if roles["x"] and roles["y"] and not roles["column"]:
                roles["column"] = next(iter(bench._table.variables(*roles.values())), None)
            bench._restate(**roles, target=None, picked=None)

        return [
            role("Map", "column", lambda: bench._table.variables(bench.x, bench.y, bench.well)),
            role("East", "x", lambda: bench._table.numeric),
            role("North", "y", lambda: bench._table.numeric),
            role("Well", "well", lambda: bench._table.frame.columns, "(none)"),
        ]

    def _rows(self) -> list[ipw.Widget]:
        bench, make = self.bench, self.make

        def values(column: str) -> list[str]:
            def distinct() -> list[str]:
                cells = bench._table.frame[one_of("Each column", column, bench._table.frame)]
                return sorted(cells.dropna().astype(str).unique())[:MAX_LISTED]

            return bench._results.get("distinct", (bench._table, column), distinct) or []

        def filter_on(column: str | None) -> None:
            if column is None:
                bench.where = None
            elif (cells := bench._table.frame[column]).dtype.kind in "if":
                bench.where = (column, float(cells.min()), float(cells.max()))
            else:
                bench.where = (column, next(iter(values(column)), ""))

        def part(k: int) -> tuple[Any, Any]:
            def write(value: Any) -> None:
                where = bench.where or ()
                bench.where = (*where[:k], value, *where[k + 1 :])

            return lambda: (bench.where or ())[k], write

        def of_length(length: int) -> dict[str, Any]:
            return {"shown": lambda: len(bench.where or ()) == length}

        return [
            make.choice(
                "Only rows",
                lambda: {"all": None} | {f"by {name}": name for name in bench._table.frame.columns},
                lambda: bench.where and bench.where[0],
                filter_on,
            ),
            make.choice(
                "equal to", lambda: {v: v for v in values(part(0)[0]())}, *part(1), **of_length(2)
            ),
            make.number("from", *part(1), step=1, **of_length(3)).add_class("gw-wide"),
            make.number("to", *part(2), step=1, **of_length(3)).add_class("gw-wide"),
            make.tick("Average each well", *bench._setter("per_well"), shown=lambda: bench.well),
        ]


def _code(word: str) -> float | str:
    try:
        return float(word.replace("−", "-").replace(",", "."))
    except ValueError:
        return word


def _spelt(code: float | str) -> str:
    return code if isinstance(code, str) else f"{code:.10g}"

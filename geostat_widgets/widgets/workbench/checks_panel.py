"""What was assumed in reading the table, and what looks wrong in it."""

from functools import partial

from ...compute.labels import span
from ...compute.notices import InputError, counted
from ..parts.layout import Panel, box, html, row, set_shown
from .findings import Finding, findings
from .state import WorkbenchState
from .step import Step
from .wording import for_the_page

MAX_FINDINGS, MAX_NOTES, MAX_TYPED = 6, 40, 100


def found_in(bench: WorkbenchState) -> list[Finding]:
    samples = bench.samples
    if samples is None:
        return []
    return (
        bench._results.get("findings", samples, partial(findings, samples, bench._variable)) or []
    )


def assumed_in(bench: WorkbenchState) -> list[str]:
    table, selected = bench._table, bench.samples or bench._selected
    return [*table.notes, *table.unread.values(), *(selected.notes if selected else ())]


class ChecksPanel(Panel):
    name = "checks"

    def __init__(self, step: Step) -> None:
        self._bench = bench = step.bench
        self._lines = [
            row(
                html(),
                step.make.button(
                    "Leave out", partial(self._leave_out, k), shown=partial(self._rows, k)
                ),
            )
            for k in range(MAX_FINDINGS)
        ]
        self._verdict, self._left_out, self._notes = html(), html(), html()
        restore = step.make.button("Put back", partial(setattr, bench, "excluded", ()))
        self._restore = row(self._left_out, restore)
        typed = step.make.text(
            "Rows left out",
            lambda: " ".join(str(row + 1) for row in bench.excluded),
            self._leave_out_typed,
            placeholder="their numbers",
            shown=lambda: bench._selected and len(bench.excluded) <= MAX_TYPED,
        )
        listed = box("gw-findings", self._verdict, *self._lines, self._restore, self._notes)
        super().__init__(listed, row(typed).add_class("gw-small"))
        self.entitle("Checks", "and what was assumed")

    def draw(self) -> None:
        bench, found = self._bench, found_in(self._bench)
        for k, line in enumerate(self._lines):
            set_shown(line, k < len(found))
            line.children[0].value = (
                span(found[k].text, "gw-notice gw-warning") if found[k:] else ""
            )
        if bench._selection is None:
            verdict = "Choose the columns for East, North and Map, above.", "gw-notice gw-warning"
        elif bench.samples is None or found:
            verdict = None
        else:
            verdict = "No duplicates or outliers were found.", "gw-notice gw-right"
        self._verdict.value = span(*verdict) if verdict else ""
        set_shown(self._restore, bool(bench.excluded))
        rows = ", ".join(str(row + 1) for row in bench.excluded[:8]) + "…" * (
            len(bench.excluded) > 8
        )
        text = f"You have left out {counted(len(bench.excluded), 'row')}: {rows}."
        self._left_out.value = span(text, "gw-notice")
        notes = assumed_in(bench)[:MAX_NOTES] or ["Nothing had to be assumed."]
        items = "".join(f"<li>{span(for_the_page(note))}</li>" for note in notes)
        self._notes.value = f"<ul>{items}</ul>"

    def _rows(self, k: int) -> tuple[int, ...]:
        return next((finding.rows for finding in found_in(self._bench)[k:]), ())

    def _leave_out_typed(self, text: str) -> None:
        bench, words = self._bench, text.replace(",", " ").split()
        last = len(bench._table.frame)
        if wrong := [w for w in words if not (w.isdecimal() and 1 <= float(w) <= last)]:
            raise InputError(f"There is no row {wrong[0]}. Type numbers from 1 to {last:,}.")
        bench.excluded = tuple(int(word) - 1 for word in words)

    def _leave_out(self, k: int) -> None:
        self._bench.excluded += tuple(self._bench._rows_behind(self._rows(k)))

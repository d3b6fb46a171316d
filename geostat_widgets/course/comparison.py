"""A table of published figures beside the same figures recomputed."""

from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

import ipywidgets as ipw

from ..compute.labels import decimals, span
from ..compute.notices import InputError
from ..widgets.parts.frontend import with_classes
from ..widgets.parts.layout import html, style_sheet
from .exercises import STYLE


class Row(NamedTuple):
    quantity: str
    published: str
    recomputed: float
    note: str = ""

    @property
    def places(self) -> int:
        try:
            return -int(Decimal(self.published).as_tuple().exponent)
        except (InvalidOperation, TypeError, ValueError) as error:
            raise InputError(f"Give the published {self.quantity} as printed: '0.25'.") from error

    @property
    def agrees(self) -> bool:
        """To within one in the last printed digit, since authors both round and cut short."""
        return bool(abs(self.recomputed - float(self.published)) < 10.0**-self.places)


class Comparison(ipw.VBox):
    """Each row is (quantity, published, recomputed) and perhaps a note.

    The published figure is text, exactly as printed, since its digits say how close is close
    enough. `differences` names the quantities that do not agree.
    """

    def __init__(self, rows: Iterable[tuple]) -> None:
        table = [Row(*row) for row in rows]
        self.differences = [row.quantity for row in table if not row.agrees]
        heading = "<th></th><th>Published</th><th>Recomputed</th><th></th>"
        body = "".join(map(_as_html, table))
        content = html(f"<table><thead><tr>{heading}</tr></thead><tbody>{body}</tbody></table>")
        super().__init__([style_sheet(STYLE), content], **with_classes("gw gw-comparison"))

    def __repr__(self) -> str:
        return f"<Comparison: differs in {self.differences}>"


def _as_html(row: Row) -> str:
    verdict = span("agrees", "gw-agrees") if row.agrees else span("differs", "gw-differs")
    cells = (
        span(row.quantity),
        span(str(row.published).replace("-", "−")),
        span(decimals(row.recomputed, max(row.places + 1, 0))),
        f"{verdict} {span(row.note)}",
    )
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"

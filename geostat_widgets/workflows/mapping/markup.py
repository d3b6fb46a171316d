"""The pieces of a report: paragraphs, lists of notices and pictures, as HTML."""

from __future__ import annotations

import base64
from collections.abc import Callable, Iterable
from html import escape

from ...compute.notices import grouped
from ..state import noticing
from .wording import PAGE


def paragraph(text: str) -> str:
    return text and f"<p>{escape(text)}</p>"


def bullets(texts: Iterable[str]) -> str:
    items = "".join(f"<li>{escape(text)}</li>" for _, text in grouped(texts, PAGE))
    return items and f"<ul>{items}</ul>"


def picture(description: str, draw: Callable[[], bytes]) -> str:
    """Or the reason why there is none."""
    with noticing() as notices:
        png = base64.b64encode(draw()).decode()
        return f'<img alt="{description}" src="data:image/png;base64,{png}">'
    return bullets(notices)

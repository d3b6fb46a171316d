"""Numbers and labels as the reader sees them."""

import math
from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np

_SCALES = {1e9: "10⁹ ", 1e6: "10⁶ ", 1e3: "10³ "}


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def figure(value: float, digits: int = 4) -> str:
    """So many significant digits, without an exponent at everyday sizes."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞"
    short = rounded(value, digits) + 0.0  # adding zero drops the sign of -0
    text = f"{short:.10g}" if 1e-4 <= abs(short) < 1e8 else f"{short:.{digits}g}"
    return text.replace("-", "−")


def decimals(value: float, places: int) -> str:
    return f"{round(value, places) + 0.0:.{places}f}".replace("-", "−")


def ticks(low: float, high: float, count: int = 5) -> np.ndarray:
    """About `count` round numbers between two limits."""
    if not high > low:
        return np.array([low])
    rough = (high - low) / count
    unit = 10.0 ** math.floor(math.log10(rough))
    step = unit * min((1, 2, 5, 10), key=lambda factor: abs(math.log(factor * unit / rough)))
    return step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1.0)


def log_ticks(low: float, high: float) -> np.ndarray:
    if high < 8 * low:
        return ticks(low, high, 4)
    powers = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    values = np.outer(powers, (1, 2, 5) if high < 200 * low else (1,)).ravel()
    values = values[(low <= values) & (values <= high)]
    return values[:: -(-len(values) // 8)]


def in_units(text: str, unit: str | None) -> str:
    """A column called "X (m)" has said it already."""
    said = unit and text.endswith((f"({unit})", f"[{unit}]", f" {unit}"))
    return f"{text} ({unit})" if unit and not said else text


def quantity(value: float, unit: str | None, digits: int = 4) -> str:
    return f"{figure(value, digits)} {unit or ''}".rstrip()


def span(text: str, css_class: str = "") -> str:
    """Text as HTML. Whatever a user named passes through here."""
    return f'<span class="{css_class}">{escape(text)}</span>'


def table(headings: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", cells) for cells in rows)
    return f"<table><thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>"


def scale_of(values: Any) -> tuple[float, str]:
    """A power of a thousand that keeps volumes readable, and how to write it before a unit."""
    largest = np.abs(values).max()
    return next((pair for pair in _SCALES.items() if largest >= max(pair[0], 1e4)), (1.0, ""))


def squared(unit: str | None) -> str | None:
    return unit and (f"{unit}²" if len(unit) == 1 or unit.isalpha() else f"({unit})²")

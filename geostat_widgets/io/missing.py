"""The usual ways of writing that there is no value.

Tables, grids and logs each have their own rules for when to believe one.
"""

from collections.abc import Set
from typing import Any

from ..compute.arguments import is_series, number

NULL_CODES = (-999, -999.25, -999.99, -9999, -9999.25, -9999.99, -99999, -999999)
NULL_WORDS = frozenset(
    {"n/a", "n.a.", "na", "nan", "-nan", "null", "none", "n.d.", "n/d", "nd", "<na>", "missing"}
    | {"-", "--", "---", "–", "—", "−", "?", "*", ".", "inf", "-inf", "infinity", "-infinity"}
    | {"#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#spill!", "#calc!"}
    | {"1.#qnan", "-1.#ind"}
)


def as_codes(nulls: Any) -> list[float]:
    """From one number or several."""
    several = is_series(nulls) or isinstance(nulls, Set)
    return [number("nulls", code) for code in (nulls if several else [nulls])]

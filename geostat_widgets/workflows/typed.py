"""Numbers as people type them: 1,200 and 0,31 and 1200 m."""

import math
import re

from ..compute.notices import refusal

_NUMBER = re.compile(r"([+-]?[\d.,]*\d[.,]?)([eE][+-]?\d+)?(.*)")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")


def readings(text: str) -> tuple[list[float], str]:
    """Each number that the text could mean, the likeliest first, and the unit that follows it.

    Only a lone comma before three digits has two readings. A lone point is a decimal point.
    """
    found = _NUMBER.fullmatch(_SPACED_THOUSANDS.sub("", re.sub("[−–]", "-", text.strip())))
    if not found:
        return [], ""
    digits, power, unit = found[1], found[2] or "", found[3].strip()
    spellings = []
    for thousands, decimal in (",.", ".,"):
        grouped = rf"[+-]?[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+"
        if re.fullmatch(rf"(?:{grouped}|[+-]?\d*)(?:[{decimal}]\d*)?", digits):
            spellings.append(digits.replace(thousands, "").replace(decimal, "."))
    numbers = [float(each + power) for each in spellings[: 2 if "," in digits else 1]]
    if re.match(r"[\d.,+*×^-]|[/x]\s*\d", unit) or not all(map(math.isfinite, numbers)):
        return [], ""  # a sum, or several numbers
    return list(dict.fromkeys(numbers)), unit


def typed_number(label: str, text: str) -> float:
    """The one number in the box with this label. It takes no unit, and no guess is made."""
    numbers, unit = readings(text)
    if not numbers or unit:
        raise refusal("{label} needs a number.", "Type one, such as 1250.5.", label=label)
    if len(numbers) > 1:
        raise refusal(
            "{text} in {label} could be {first:g} or {second:g}.",
            "Type it without the comma.",
            text=text.strip(),
            label=label,
            first=numbers[0],
            second=numbers[1],
        )
    return numbers[0]

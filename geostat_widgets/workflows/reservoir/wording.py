"""The words in which a page names a model's variables and a study's uncertain inputs."""

from typing import Any

VARIABLES = {"water_saturation": "water saturation", "net_to_gross": "net-to-gross"}
INPUTS = {
    "contact_shift": "shift of the contact",
    "gas_contact": "gas contact",
    "bo": "Bo",
    "bg": "Bg",
    "seed": "realisation",
    "structure": "depth error",
    "thickness": "thickness error",
    "bootstrap": "weights of the wells",
}
PARTS = VARIABLES | {
    "minor_range": "range across",
    "vertical_range": "vertical range",
    "proportions": "proportion of",
}


def variable_label(name: Any) -> str:
    """The reader's own logs and variables keep their names."""
    return VARIABLES.get(name, str(name))


def input_label(name: str) -> str:
    """For a path to a number in a recipe, or for another bar of a tornado."""
    first, *rest = name.split(".")
    if not rest:
        return INPUTS.get(name, name)
    words = " ".join(PARTS.get(part, part) for part in rest)
    if first == "net_to_gross":
        return f"{words} cut-off"
    return f"contact, {words}" if first == "contact" else f"{first} {words}"

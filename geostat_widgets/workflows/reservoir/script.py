"""A reservoir study as Python."""

from collections.abc import Mapping
from typing import Any

from ...compute.immutable import Immutable, source
from ...compute.reservoir.uncertainty.monte_carlo import MonteCarlo, is_bootstrapped
from ...compute.reservoir.uncertainty.scenario import Scenario


def option_source(name: str, value: Any) -> str:
    """A map or an outline is too long to spell out, so it goes by its argument's name."""
    plain = value.values() if isinstance(value, Mapping) else [value]
    return source(value) if all(isinstance(v, int | float | str) for v in plain) else name


def study_source(study: MonteCarlo) -> list[str]:
    """In terms of recipe, logs, framework and, if there are several, scenarios."""
    own = {name: _arguments(each) for name, each in study._scenarios.items()}
    common = next(iter(own.values()))
    lines = [f"inputs = {common}"]
    if any("stats." in each for each in own.values()):
        lines.insert(0, "from scipy import stats")
    if list(own) == ["base"]:
        return [*lines, "study = gw.MonteCarlo(recipe, logs, framework, **inputs)"]
    cases = [
        f"    {name!r}: scenarios[{name!r}] | {'inputs' if each == common else each},"
        for name, each in own.items()
    ]
    made = "study = gw.MonteCarlo(recipe, logs, framework, scenarios=cases)"
    return [*lines, "cases = {", *cases, "}", made]


def _arguments(scenario: Scenario) -> str:
    vary = "".join(f"        {n!r}: {_distribution(n, d)},\n" for n, d in scenario.vary.items())
    entries = {"vary": f"{{\n{vary}    }}", "structure": "None"}
    entries |= {"bootstrap": "True"} if is_bootstrapped(scenario) else {}
    entries |= {name: source(model) for name, model in scenario.errors.items()}
    entries |= {name: option_source(name, value) for name, value in scenario.options.items()}
    return "{\n" + "".join(f"    {name!r}: {code},\n" for name, code in entries.items()) + "}"


def _distribution(name: str, given: Any) -> str:
    if isinstance(given, Immutable):
        return source(given)
    from scipy import stats

    if not hasattr(stats, family := str(getattr(getattr(given, "dist", None), "name", None))):
        return f"vary[{name!r}]"
    named = [f"{key}={source(float(value))}" for key, value in given.kwds.items()]
    return f"stats.{family}({', '.join([*(source(float(a)) for a in given.args), *named])})"

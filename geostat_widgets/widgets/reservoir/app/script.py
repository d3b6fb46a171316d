"""The app's work as a script. Each result comes from the choices that it was made with."""

from typing import Any

from ....compute.reservoir.uncertainty.monte_carlo import first
from ....workflows.reservoir.field import relayered_source
from .state import AppState


def lines(app: AppState) -> list[str]:
    field, written = app._field, dict[str, Any](layers=None, recipe=None)

    def using(layers: tuple[int, ...], recipe: Any = None) -> list[str]:
        """Whichever of the two differs from that of the part before."""
        code = relayered_source(field.framework, layers, written["layers"])
        if recipe is not None and recipe != written["recipe"]:
            code += field.recipe_source(recipe)
            written["recipe"] = recipe
        written["layers"] = layers
        return code

    recipe, layers, seed = app._built.inputs or app._build_inputs
    code = [
        *using(layers, recipe),
        f"model = recipe.build(logs, framework, seed={seed})",
        f"# gw.write_reservoir(model, 'model.grdecl', kv_kh={app.kv_kh})",
    ]
    if app.blind is not None:
        variants, layers, column = app._checked.inputs
        code += ["", *using(layers), "variants = {}"]
        for name, variant in variants.items():
            code += field.recipe_source(variant, f"variants[{name!r}]")
        code += [
            f"blind = gw.blind_wells(variants, logs, framework, {column!r})",
            "print(blind.ranking)",
        ]
    if app._dashboard is not None and app.runs is not None:
        study = app.runs._study
        lead, (name, *others) = first(study), study._scenarios
        code += ["", *using(tuple(z.layers for z in lead.framework._zones), lead.recipe)]
        for other in others:
            code += field.recipe_source(study._scenarios[other].recipe, "other")
            code.append(f"scenarios = {{{name!r}: {{}}, {other!r}: {{'recipe': other}}}}")
        code += app._dashboard._study_lines()
    return code

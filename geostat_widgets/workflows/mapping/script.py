"""A mapping study as Python, and as a notebook. The data go inside."""

from ...compute.immutable import source
from ...compute.spatial.faults import Faults
from ..scripts import call, grid_source, listed, method_source, packed_wells_source
from .methods import left_out_by
from .secondary import COMBINED
from .study import MappingStudy
from .table import MAX_STUDIED
from .volumes_report import volumes_source


def sections(study: MappingStudy) -> dict[str, str]:
    """Code under its headings. No heading holds anything that the user typed."""
    samples, fit = study.required(study.samples), study.required(study.fit)
    column, studied = repr(study.variable), "wells" if samples is study.studied else "subset"
    data = ["import geostat_widgets as gw", "", packed_wells_source(samples, study.variable)]
    if studied == "subset":
        roles = {"x": samples.x, "y": samples.y, "well": samples.well}
        drawn = f"wells.frame.sample({MAX_STUDIED}, random_state=0).sort_index()"
        data.append(f"subset = {call('gw.Samples', drawn, **roles)}")
    data += [_lines(name, getattr(study, name)) for name in ("outline", "faults")]
    variograms = [
        "variograms = [",
        *(
            f"    {call('gw.experimental_variogram', studied, column, **options)},"
            for options in fit.variogram_options()
        ),
        "]",
    ] * (len(samples) > 1)
    ranked = dict.fromkeys([*study.required(study.ranking).index, study.chosen_method])
    methods = [
        f"    {name!r}: {method_source(study.candidates[name], fit.model)}," for name in ranked
    ]
    check = call(
        "gw.cross_validate",
        "method",
        studied,
        column,
        by=left_out_by(study.required(study.studied)),
    )
    ranking = [
        f"checks = {{name: {check} for name, method in methods.items()}}",
        "for name, check in checks.items():",
        "    print(name, check.rmse)",
    ]
    mapping = [
        f"grid = {source(study.required(study.grid))}",
        f"method = methods[{study.chosen_method!r}]",
        f"result = {call('method.estimate', 'wells', column, 'at=grid')}",
        *["result = gw.blank(result, outline)"] * bool(study.outline),
    ]
    parts = {
        "The data": data,
        "The variogram": [*variograms, f"model = {source(fit.model)}"],
        "The secondary variable": _secondary(study, studied),
        "The methods": ["methods = {", *methods, "}", *(ranking if study.validation else [])],
        "The map": mapping,
        "The realisations": _simulation(study),
        "The volumes": volumes_source(study),
    }
    return {heading: "\n".join(lines).strip() for heading, lines in parts.items() if lines}


def python(study: MappingStudy) -> str:
    return "\n\n".join(f"# {heading}\n{code}" for heading, code in sections(study).items()) + "\n"


def notebook(study: MappingStudy) -> str:
    from nbformat import v4, writes

    cells = [v4.new_markdown_cell("# From wells to a map\n\nThis repeats a Workbench analysis.")]
    for heading, code in sections(study).items():
        cells += [v4.new_markdown_cell(f"## {heading}"), v4.new_code_cell(code)]
    lines = "".join(f", {name}={name}" for name in ("outline", "faults") if getattr(study, name))
    last = (
        "from IPython.display import Image\n\n"
        'gw.write_grid(result["estimate"], "estimate.asc")\n'
        f'gw.write_figure(result["estimate"], "estimate.png", wells=wells{lines})\n'
        'Image("estimate.png", width=700)'
    )
    cells += [v4.new_markdown_cell("## Saving it"), v4.new_code_cell(last)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return str(writes(v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})))


def _secondary(study: MappingStudy, wells: str) -> list[str]:
    guide, name = study.guide, str(study.secondary)
    if guide is None:
        return []
    if guide.line is not None:
        mean = "local_mean = {} + {} * attribute".format(*map(source, guide.line))
        return [grid_source("attribute", guide.grid), mean]
    grids = [grid_source(f"grids[{key!r}]", held.array) for key, held in study.attributes.items()]
    fit = call(f"{source(COMBINED[name])}.fit", wells, repr(study.variable), "grids")
    return ["grids = {}", *grids, f"combination = {fit}", "attribute = combination.grid"]


def _simulation(study: MappingStudy) -> list[str]:
    if study.realisations is None:
        return []
    data, trend = ("wells", repr(study.variable)), study.required(study.fit).trend
    surface = call(f"gw.TrendSurface({trend}).estimate", *data, "at=grid")
    return [
        *[f'trend = {surface}["estimate"]'] * bool(trend),
        f"simulator = {source(study.simulation_method)}",
        f"fields = {call('simulator.simulate', *data, 'grid', n=study.n, seed=study.seed)}",
        *["fields = gw.blank(fields, outline)"] * bool(study.outline),
    ]


def _lines(name: str, lines: Faults) -> str:
    rows = "".join(f"    {listed(list(line))},\n" for line in lines)
    return f"{name} = [\n{rows}]" if lines else ""

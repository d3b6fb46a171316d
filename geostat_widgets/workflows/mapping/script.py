"""A mapping study as Python, and as a notebook. The data go inside."""

import base64
import textwrap
import zlib

import numpy as np

from ...compute.estimation.base import Method
from ...compute.immutable import source
from ...compute.spatial.faults import Faults
from ...compute.spatial.samples import Samples
from ...compute.variogram.model import Model
from ..scripts import call, grid_source, listed, wells_source
from .methods import left_out_by
from .reservoir import arguments, in_use
from .secondary import COMBINED
from .study import MappingStudy
from .table import MAX_STUDIED
from .volumes import Volumetrics

MAX_SPELT_OUT = 5000


def sections(study: MappingStudy) -> dict[str, str]:
    """Code under its headings. No heading holds anything that the user typed."""
    samples, fit = study.required(study.samples), study.required(study.fit)
    column, studied = repr(study.variable), "wells" if samples is study.studied else "subset"
    data = ["import geostat_widgets as gw", "", _wells(samples, study.variable)]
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
    methods = [f"    {name!r}: {_method(study.candidates[name], fit.model)}," for name in ranked]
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
        "The volumes": _volumes(study),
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


class _Name(str):
    """Stands in for a grid, and appears in code as its variable."""

    def __repr__(self) -> str:
        return str(self)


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


def _volumes(study: MappingStudy) -> list[str]:
    volumetrics = Volumetrics(study)
    if volumetrics.volumes is None:
        return []
    stated, top, lines = volumetrics.assumptions, None, []
    if "top" in in_use(stated) and volumetrics.top is not None:
        top = _Name("top")
        if kriging := volumetrics.top_kriging:
            estimate = call("top_method.estimate", "tops", repr(stated["top"]), "at=grid")
            lines = [
                _wells(kriging[0], stated["top"], "tops"),
                f"top_method = {_method(kriging[1], None)}",
                f'top = {estimate}["estimate"]',
            ]
        else:
            lines = [grid_source("top", volumetrics.top)]
    named = arguments(
        stated, _Name("fields.drop_attrs()" + ".clip(0)" * volumetrics.dips_below_zero), top
    )
    named |= {"outline": _Name("outline")} if study.outline else {}
    ranking = call(
        "gw.rank_realisations", f"volumes[{stated['fluid']!r}]", convention=study.convention
    )
    return [
        *lines,
        "volumes = gw.volumes(",
        *(f"    {name}={source(value)}," for name, value in named.items()),
        ")",
        f"ranking = {ranking}",
        "print(ranking.title, ranking.summary(), sep='\\n')",
    ]


def _method(method: Method, model: Model | None) -> str:
    faults = getattr(method, "faults", ())
    text = source(method).replace(f"faults={source(faults)}", "faults=faults")
    if model is not None and getattr(method, "model", None) == model:
        text = text.replace(f"model={source(model)}", "model")
    return text


def _lines(name: str, lines: Faults) -> str:
    rows = "".join(f"    {listed(list(line))},\n" for line in lines)
    return f"{name} = [\n{rows}]" if lines else ""


def _wells(samples: Samples, column: str, name: str = "wells") -> str:
    """Long columns are packed, as Python takes gigabytes to compile a million numbers."""
    if len(samples) <= MAX_SPELT_OUT:
        return wells_source(samples, column, name=name)
    names = [*samples._axes, column]
    wells = np.unique(samples._names().astype(str), return_inverse=True)[1]
    numbers = np.array([*map(samples._values, names), wells], "<f8")
    packed = base64.encodebytes(zlib.compress(numbers.tobytes(), 1)).decode()
    roles = {"x": samples.x, "y": samples.y, "well": samples.well}
    return textwrap.dedent("""\
        import base64
        import zlib

        import numpy as np

        # The wells are numbered in place of their names.
        packed = '''
        {}'''
        numbers = np.frombuffer(zlib.decompress(base64.b64decode(packed)), "<f8").reshape(4, -1)
        table = dict(zip({}, numbers))
        {} = {}""").format(
        packed, [*names, samples.well], name, call("gw.Samples", "table", **roles)
    )

"""The Workbench's analysis as Python, and as a notebook. The data go inside."""

import base64
import textwrap
import zlib

import numpy as np

from ...compute.estimation.base import Method
from ...compute.immutable import source
from ...compute.spatial.faults import Faults
from ...compute.spatial.samples import Samples
from ...compute.variogram.model import Model
from ...workflows.scripts import call, grid_source, listed, wells_source
from .guidance import COMBINED
from .methods import left_out_by
from .reservoir import arguments, in_use
from .selection import MAX_STUDIED
from .volumetrics import Volumetrics

MAX_SPELT_OUT = 5000


def sections(bench: Volumetrics) -> dict[str, str]:
    """Code under its headings. No heading holds anything that the user typed."""
    samples, fit = bench._required(bench.samples), bench._required(bench._fit)
    column, studied = repr(bench._variable), "wells" if samples is bench._studied else "subset"
    data = ["import geostat_widgets as gw", "", _wells(samples, bench._variable)]
    if studied == "subset":
        roles = {"x": samples.x, "y": samples.y, "well": samples.well}
        drawn = f"wells.frame.sample({MAX_STUDIED}, random_state=0).sort_index()"
        data.append(f"subset = {call('gw.Samples', drawn, **roles)}")
    data += [_lines(name, getattr(bench, name)) for name in ("outline", "faults")]
    variograms = [
        "variograms = [",
        *(
            f"    {call('gw.experimental_variogram', studied, column, **options)},"
            for options in fit.variogram_options()
        ),
        "]",
    ] * (len(samples) > 1)
    ranked = dict.fromkeys([*bench._required(bench.ranking).index, bench._method])
    methods = [f"    {name!r}: {_method(bench._candidates[name], fit.model)}," for name in ranked]
    check = call(
        "gw.cross_validate",
        "method",
        studied,
        column,
        by=left_out_by(bench._required(bench._studied)),
    )
    ranking = [
        f"checks = {{name: {check} for name, method in methods.items()}}",
        "for name, check in checks.items():",
        "    print(name, check.rmse)",
    ]
    mapping = [
        f"grid = {source(bench._required(bench._grid))}",
        f"method = methods[{bench._method!r}]",
        f"result = {call('method.estimate', 'wells', column, 'at=grid')}",
        *["result = gw.blank(result, outline)"] * bool(bench.outline),
    ]
    parts = {
        "The data": data,
        "The variogram": [*variograms, f"model = {source(fit.model)}"],
        "The secondary variable": _secondary(bench, studied),
        "The methods": ["methods = {", *methods, "}", *(ranking if bench.validation else [])],
        "The map": mapping,
        "The realisations": _simulation(bench),
        "The volumes": _volumes(bench),
    }
    return {heading: "\n".join(lines).strip() for heading, lines in parts.items() if lines}


def python(bench: Volumetrics) -> str:
    return "\n\n".join(f"# {heading}\n{code}" for heading, code in sections(bench).items()) + "\n"


def notebook(bench: Volumetrics) -> str:
    from nbformat import v4, writes

    cells = [v4.new_markdown_cell("# From wells to a map\n\nThis repeats a Workbench analysis.")]
    for heading, code in sections(bench).items():
        cells += [v4.new_markdown_cell(f"## {heading}"), v4.new_code_cell(code)]
    lines = "".join(f", {name}={name}" for name in ("outline", "faults") if getattr(bench, name))
    last = (
        "from IPython.display import Image\n\n"
        'gw.write_grid(result["estimate"], "estimate.asc")\n'
        f'gw.write_figure(result["estimate"], "estimate.png", wells=wells{lines})\n'
        'Image("estimate.png", width=700)'
    )
    cells += [v4.new_markdown_cell("## Saving it"), v4.new_code_cell(last)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return str(writes(v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})))


def _secondary(bench: Volumetrics, wells: str) -> list[str]:
    guide, name = bench._guide, str(bench.secondary)
    if guide is None:
        return []
    if guide.line is not None:
        mean = "local_mean = {} + {} * attribute".format(*map(source, guide.line))
        return [grid_source("attribute", guide.grid), mean]
    grids = [grid_source(f"grids[{key!r}]", held.array) for key, held in bench.attributes.items()]
    fit = call(f"{source(COMBINED[name])}.fit", wells, repr(bench._variable), "grids")
    return ["grids = {}", *grids, f"combination = {fit}", "attribute = combination.grid"]


class _Name(str):
    """Stands in for a grid, and appears in code as its variable."""

    def __repr__(self) -> str:
        return str(self)


def _simulation(bench: Volumetrics) -> list[str]:
    if bench.realisations is None:
        return []
    data, trend = ("wells", repr(bench._variable)), bench._required(bench._fit).trend
    surface = call(f"gw.TrendSurface({trend}).estimate", *data, "at=grid")
    return [
        *[f'trend = {surface}["estimate"]'] * bool(trend),
        f"simulator = {source(bench._simulator)}",
        f"fields = {call('simulator.simulate', *data, 'grid', n=bench.n, seed=bench.seed)}",
        *["fields = gw.blank(fields, outline)"] * bool(bench.outline),
    ]


def _volumes(bench: Volumetrics) -> list[str]:
    if bench.volumes is None:
        return []
    stated, top, lines = bench._reservoir, None, []
    if "top" in in_use(stated) and bench._top is not None:
        top = _Name("top")
        if kriging := bench._top_kriging:
            estimate = call("top_method.estimate", "tops", repr(stated["top"]), "at=grid")
            lines = [
                _wells(kriging[0], stated["top"], "tops"),
                f"top_method = {_method(kriging[1], None)}",
                f'top = {estimate}["estimate"]',
            ]
        else:
            lines = [grid_source("top", bench._top)]
    named = arguments(
        stated, _Name("fields.drop_attrs()" + ".clip(0)" * bench._dips_below_zero), top
    )
    named |= {"outline": _Name("outline")} if bench.outline else {}
    ranking = call(
        "gw.rank_realisations", f"volumes[{stated['fluid']!r}]", convention=bench.convention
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

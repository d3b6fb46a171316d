"""A study's volumes as a section of its report, and as Python."""

from __future__ import annotations

from functools import partial

from ...compute.immutable import source
from ...compute.labels import table
from ...figures import png_bytes
from ..scripts import Name, call, grid_source, method_source, packed_wells_source
from .markup import bullets, paragraph, picture
from .reservoir import arguments, in_use, labels, reading
from .study import MappingStudy
from .volumes import Volumetrics, scope, totals_as_html


def volumes_section(study: MappingStudy) -> list[str]:
    if Volumetrics(study).volumes is None:
        return []
    stated = Volumetrics(study).assumptions
    inputs = [
        (label, stated[name], "stated" if name in study.reservoir else "left as offered")
        for name, label in ({"top": "Top"} | labels(stated)).items()
        if name in in_use(stated) and stated[name] is not None
    ]
    return [
        totals_as_html(study),
        paragraph(scope(study)),
        paragraph(reading(stated)),
        bullets(study.results.notices_of("volumes")),
        picture("ranked volumes", partial(volumes_picture, study)),
        table(["input", "value", ""], inputs),
    ]


def volumes_picture(study: MappingStudy) -> bytes:
    return png_bytes(study.required(Volumetrics(study).in_place), "Ranked realisations")


def volumes_source(study: MappingStudy) -> list[str]:
    volumetrics = Volumetrics(study)
    if volumetrics.volumes is None:
        return []
    stated, top, lines = volumetrics.assumptions, None, []
    if "top" in in_use(stated) and volumetrics.top is not None:
        top = Name("top")
        if kriging := volumetrics.top_kriging:
            estimate = call("top_method.estimate", "tops", repr(stated["top"]), "at=grid")
            lines = [
                packed_wells_source(kriging[0], stated["top"], "tops"),
                f"top_method = {method_source(kriging[1], None)}",
                f'top = {estimate}["estimate"]',
            ]
        else:
            lines = [grid_source("top", volumetrics.top)]
    named = arguments(
        stated, Name("fields.drop_attrs()" + ".clip(0)" * volumetrics.dips_below_zero), top
    )
    named |= {"outline": Name("outline")} if study.outline else {}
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

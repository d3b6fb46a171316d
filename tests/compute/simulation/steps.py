"""One sequential Gaussian realisation taken apart, so that each step can be checked."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from geostat_widgets.compute.arrays import Floats
from geostat_widgets.compute.job import Job
from geostat_widgets.compute.notices import InputError
from geostat_widgets.compute.simulation.domain import as_grid
from geostat_widgets.compute.simulation.sequential import SequentialGaussian, Walk
from geostat_widgets.compute.spatial.grid import Grid
from geostat_widgets.compute.spatial.samples import Samples

if TYPE_CHECKING:
    import xarray as xr


class Steps(NamedTuple):
    """A row for each simulated cell, in the order of the path."""

    cells: Floats  # (steps, dimensions): centres, in x, y, z order
    neighbours: Floats  # (steps, neighbours, dimensions): nearest first, and NaN where unused
    weights: Floats  # (steps, neighbours)
    means: Floats  # of the normal distribution that kriging gives
    deviations: Floats
    scores: Floats  # the draws from it
    values: Floats  # in the data's units
    back: Callable[[Floats], Floats]  # from any scores to those units


def steps(
    method: SequentialGaussian,
    samples: Samples | None,
    column: str | None,
    grid: Grid | xr.DataArray,
    seed: int = 0,
    k: int = 0,
    *,
    mask: object = None,
) -> Steps:
    """How realisation k is made. Without samples it is unconditional."""
    with Job(1, None, None) as job:
        request = method._request(samples, column, as_grid(grid), seed, range(k, k + 1), job, mask)
        run = method._prepare(request)
        assert isinstance(run.draw, Walk)
        centre, scale, field, _ = run.parts(k)
        pieces = list(run.draw.paths.along(k))
    if not pieces:
        raise InputError("Every cell holds a well, so there is no step to show.")
    width = pieces[0].nearest.shape[1]
    cells = np.concatenate([piece.cells for piece in pieces])
    nearest, weights = np.repeat(cells[:, None], width, axis=1), np.zeros((len(cells), width))
    for end, piece in zip(np.cumsum([len(piece.cells) for piece in pieces]), pieces, strict=True):
        filled = slice(end - len(piece.cells), end), slice(piece.nearest.shape[1])
        nearest[filled], weights[filled] = piece.nearest, piece.weights[0]
    deviations = np.concatenate([piece.deviations[0] for piece in pieces])
    box = request.setting.box
    index = np.column_stack(np.unravel_index(np.arange(box.size), box.shape)[::-1])
    centres = box.grid.origin + (index + box.first) * box.grid.spacing
    neighbours = np.where((nearest == cells[:, None])[..., None], np.nan, centres[nearest])
    centre, scale = centre[cells], scale[cells]
    means = centre + scale * np.sum(weights * field[nearest], axis=1)
    scores = centre + scale * field[cells]
    normal = means, scale * deviations, scores
    return Steps(centres[cells], neighbours, weights, *normal, run.back(scores), run.back)

"""One sequential Gaussian realisation taken apart, so that each step can be checked."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from geostat_widgets.compute.arrays import Floats
from geostat_widgets.compute.job import Job
from geostat_widgets.compute.notices import InputError
from geostat_widgets.compute.simulation.domain import VALUES, as_grid
from geostat_widgets.compute.simulation.path import Paths
from geostat_widgets.compute.simulation.sequential import SequentialGaussian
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
    """How realisation k is made. Without samples it is unconditional. It takes no secondary."""
    with Job(1, None, None) as job:
        numbers = range(k, k + 1)
        request = method._request(samples, column, None, as_grid(grid), mask, seed, numbers, job)
        run = method._sampler(request)
        field = run.draw(k, request.random(VALUES, k), run.residuals)
        ordinary = method.kriging == "ordinary" and samples is not None
        paths = Paths(request, [method.model], method.neighbours, method.paths, ordinary)
        pieces = list(paths.along(k))
    if not pieces:
        raise InputError("Every cell holds a well, so there is no step to show.")
    width = pieces[0].nearest.shape[1]
    cells = np.concatenate([piece.cells for piece in pieces])
    nearest, weights = np.repeat(cells[:, None], width, axis=1), np.zeros((len(cells), width))
    for end, piece in zip(np.cumsum([len(piece.cells) for piece in pieces]), pieces, strict=True):
        filled = slice(end - len(piece.cells), end), slice(piece.nearest.shape[1])
        nearest[filled], weights[filled] = piece.nearest, piece.weights[0]
    deviations = np.concatenate([piece.deviations[0] for piece in pieces])
    extended = request.domain.extended
    index = np.column_stack(np.unravel_index(np.arange(extended.size), extended.shape)[::-1])
    centres = extended.grid.origin + (index + extended.first) * extended.grid.spacing
    neighbours = np.where((nearest == cells[:, None])[..., None], np.nan, centres[nearest])
    centre, scale = (
        np.broadcast_to(x, extended.size)[cells] for x in run.transform.centre_and_scale()
    )
    means = centre + scale * np.sum(weights * field[nearest], axis=1)
    scores = centre + scale * field[cells]
    back = run.transform.back
    normal = means, scale * deviations, scores
    return Steps(centres[cells], neighbours, weights, *normal, back(scores), back)

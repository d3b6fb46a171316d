"""Sequential Gaussian simulation."""

from dataclasses import KW_ONLY

import numpy as np

from ..arrays import Floats
from ..immutable import immutable
from .domain import Request
from .gaussian import DrawField, GaussianSimulator
from .path import Paths, checked_search, require_room


@immutable
class SequentialGaussian(GaussianSimulator):
    """Sequential Gaussian simulation of a continuous variable.

    It visits the cells in random order, and draws each from the normal distribution that kriging
    gives it from the data and the cells already drawn.

    Parameters
    ----------
    model
        Of the normal scores, with a sill of 1. With ``normal_scores=False``, and in
        `unconditional`, it is that of the values themselves.
    normal_scores
        Simulate the data's normal scores and transform them back. False takes the data as Gaussian.
    mean
        In the data's units: a number or, to vary from place to place, a grid. By default the
        declustered mean of the data, or 0 without data.
    kriging
        "simple", or "ordinary" to take the mean from the neighbours.
    limits
        The (lowest, highest) values of the back-transform. By default, those of the data.
    secondary, correlation
        Co-simulate with a grid, or with other realisations, k with k. The correlation is that of
        the normal scores: a number or a grid.
    neighbours
        How many of the nearest wells and simulated cells to krige from. The first sixteenth of
        the path, which sets the large shapes, uses twice as many.
    paths
        "shared" solves one path for all the realisations. "independent" gives each its own.
    decluster
        False weighs the samples equally, unless `simulate` is given weights.

    References
    ----------
    Malvić (2008), *Primjena geostatistike u analizi geoloških podataka*, section 6.4.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> wells = gw.Samples({"x": [0, 200, 90], "y": [0, 50, 190], "porosity": [12, 25, 18]})
    >>> grid = gw.Grid(origin=(0, 0), spacing=(10, 10), counts=(30, 20))
    >>> method = gw.SequentialGaussian(gw.Spherical(1, 80))
    >>> fields = method.simulate(wells, "porosity", grid, n=3, seed=1)
    >>> fields.sel(x=200, y=50).values
    array([25., 25., 25.])
    """

    _: KW_ONLY
    neighbours: int = 24
    paths: str = "shared"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._store(neighbours=checked_search(self.neighbours, self.paths))

    def _require_room(self, cells: int, ndim: int) -> None:
        require_room(cells, ndim, self.neighbours, 1)

    def _standard_field(self, request: Request, ordinary: bool) -> DrawField:
        """The sequential draw. Each cell in turn is drawn, and is then known to those after it:

            value = Σ λ · neighbours + σ · ε

        λ are the kriging weights of the nearest known cells, σ is the kriging standard deviation,
        and ε is a standard normal deviate. `Paths` solves for λ and σ beforehand, as they do not
        depend on any value. `textbook.py` does the same one cell at a time.
        """
        paths = Paths(request, [self.model], self.neighbours, self.paths, ordinary)

        def draw(k: int, random: np.random.Generator | None, data: Floats) -> Floats:
            from .kernels import draw_values

            field = np.zeros(request.domain.extended.size)
            field[paths.known] = data
            for cells, nearest, weights, deviations in paths.along(k):
                errors = deviations[0] * (random.standard_normal(len(cells)) if random else 0.0)
                draw_values(cells, nearest, weights[0], errors, field)  # σ ε + Σ λ · neighbours
            return field

        return draw

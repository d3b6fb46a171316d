"""What each further well teaches about a field, and where the next would teach the most.

This is simple kriging with the wells taken one at a time. With L the Cholesky factor of the
covariance between the wells, row k of L⁻¹ C[wells] is what well k adds to those before it. So one
factorisation gives every stage, and also the variance of the field's average, which a map of
kriging variances cannot.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..notices import InputError, counted, refusal
from ..variogram.model import Model

Z90 = 1.2815515655446004  # the standard normal's 90th percentile
MAX_CELLS = 5000  # the covariance of every pair is kept


@dataclass(frozen=True, eq=False)
class Appraisal:
    """What is known from some wells. A stage is the first 0, 1, ... n of them."""

    estimate: Floats  # by cell
    variance: Floats
    expected: Floats  # by well: its estimate from the wells before it
    expected_sd: Floats
    average: Floats  # by stage: the estimate of the field's average
    average_sd: Floats

    @property
    def uncertainty(self) -> float:
        """The root of the mean kriging variance, which is the map error to expect."""
        return float(np.sqrt(self.variance.mean()))

    @property
    def interval(self) -> Floats:
        """By stage, the field's averages that have 10, 50 and 90 % of outcomes below them."""
        return self.average[:, None] + self.average_sd[:, None] * np.array([-Z90, 0, Z90])

    def against(self, truth: Floats) -> tuple[float, float, bool]:
        """The map's RMS error, the size of the average's error, and whether its interval held."""
        miss = abs(float(self.average[-1] - truth.mean()))
        rmse = float(np.sqrt(np.mean((self.estimate - truth) ** 2)))
        return rmse, miss, bool(miss <= Z90 * self.average_sd[-1])


class Infill:
    """Appraises and plans wells in a Gaussian field of known `model` and `mean`.

    A well is given as the index of one of the `cells`.
    """

    def __init__(self, model: Model, mean: float, cells: Floats) -> None:
        if len(cells) > MAX_CELLS:
            raise refusal(
                "Wells are planned on up to {limit:,} cells.", "Use larger ones.", limit=MAX_CELLS
            )
        model._require_sill("Planning wells")
        self._mean, self._sill = mean, model.sill
        self._covariance = model._between(cells, cells)
        np.subtract(model.sill - model.nugget, self._covariance, out=self._covariance)
        np.fill_diagonal(self._covariance, model.sill)
        self._variance_of_average = self._covariance.mean()
        self._squares = np.einsum("ij,ij->i", self._covariance, self._covariance)

    def appraise(self, wells: Sequence[int], values: Floats) -> Appraisal:
        """Krige the field and its average from the values in some wells."""
        l_inverse, updates = self._factorise(wells)
        innovations, spread = l_inverse @ (values - self._mean), 1 / l_inverse.diagonal()
        on_average = updates.mean(axis=1)
        variance = self._sill - np.einsum("ij,ij->j", updates, updates)
        variance[list(wells)] = 0
        left = self._variance_of_average - np.cumsum([0, *on_average**2])
        return Appraisal(
            estimate=self._mean + innovations @ updates,
            variance=np.maximum(variance, 0),
            expected=values - spread * innovations,
            expected_sd=spread,
            average=self._mean + np.cumsum([0, *on_average * innovations]),
            average_sd=np.sqrt(np.maximum(left, 0)),
        )

    def best_wells(self, wells: Sequence[int], count: int) -> list[int]:
        """Further wells, each in the cell that then most lowers the mean kriging variance.

        With K the covariance that is left, a well in cell c takes Σ K(x, c)² / K(c, c) off the
        summed variance. No value enters into it.
        """
        self._free(wells, count)
        chosen, reach = list(wells), np.zeros((0, len(self._covariance)))
        for _ in range(count):
            updates = self._factorise(chosen)[1]
            reach = np.vstack([reach, updates[len(reach) :] @ self._covariance])
            # The columns of K = C - updates.T @ updates, squared and summed without forming K.
            squares = self._squares + (updates * (updates @ updates.T @ updates - 2 * reach)).sum(0)
            free = self._free(chosen, 1)
            gain = squares[free] / (self._sill - (updates**2).sum(0))[free]
            chosen.append(int(free[gain.argmax()]))
        return chosen[len(wells) :]

    def random_wells(
        self, wells: Sequence[int], count: int, random: np.random.Generator
    ) -> list[int]:
        """Further wells, with every free cell equally likely."""
        return random.choice(self._free(wells, count), count, replace=False).tolist()

    def _free(self, wells: Sequence[int], wanted: int) -> np.ndarray:
        free = np.delete(np.arange(len(self._covariance)), list(wells))
        if wanted > len(free):
            raise InputError(f"There is room for only {counted(len(free), 'more well')}.")
        return free

    def _factorise(self, wells: Sequence[int]) -> tuple[Floats, Floats]:
        """L⁻¹, and L⁻¹ C[wells], whose row k is how well k updates the estimate in each cell."""
        if len(set(wells)) < len(wells):
            raise InputError("Two wells are in one cell. Leave one out.")
        rows = self._covariance[list(wells)]
        l_inverse = np.asarray(np.linalg.inv(np.linalg.cholesky(rows[:, list(wells)])), float)
        return l_inverse, l_inverse @ rows

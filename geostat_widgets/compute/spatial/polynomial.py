"""Polynomials of the coordinates: the drift of kriging and the trend of a trend surface."""

import itertools

import numpy as np

from ..arrays import Floats, Integers
from ..notices import refusal
from .geometry import rounding_slack

MAX_DEGREE = 3
DEGENERATE = 1e-8  # a term this nearly a combination of the others cannot be estimated


def exponents(ndim: int, degree: int | None) -> Integers:
    """A row of powers for each term: 1, x, y, x², xy, y² and so on. None has no terms."""
    top = -1 if degree is None else degree
    terms = [row for row in itertools.product(range(top + 1), repeat=ndim) if sum(row) <= top]
    terms.sort(key=lambda row: (sum(row), [-power for power in row]))
    return np.array(terms, dtype=np.intp).reshape(-1, ndim)


def term_names(powers: Integers) -> list[str]:
    marks = ("", "", "²", "³")
    return [
        "".join(axis + marks[p] for axis, p in zip("xyz", row, strict=False) if p) or "1"
        for row in powers
    ]


def monomials(points: Floats, powers: Integers) -> Floats:
    terms = np.ones((len(points), len(powers)))
    for term, axis in zip(*np.nonzero(powers), strict=True):
        terms[:, term] *= points[:, axis] ** powers[term, axis]
    return terms


class Polynomial:
    """The terms up to a degree, in coordinates centred and scaled to suit the samples.

    Map coordinates run to millions, and their raw powers would drown the differences.
    """

    def __init__(self, coords: Floats, degree: int | None) -> None:
        self.powers = exponents(coords.shape[1], degree)
        self.centre = coords.mean(axis=0)
        # Each axis has its own scale, as a reservoir is far thinner than it is wide. An axis
        # along which the samples differ only by rounding must not be stretched into a real one.
        spread = np.abs(coords - self.centre).max(axis=0)
        self.scale = np.where(spread > 100 * rounding_slack(coords), spread, np.inf)
        self.at_samples = self(coords)
        count, terms = self.at_samples.shape
        if count < terms:
            raise refusal(
                "A trend of degree {degree} has {terms} terms, too many for {samples:# sample}.",
                "Lower the degree or add samples.",
                degree=degree,
                terms=terms,
                samples=count,
            )
        if terms > 1 and np.linalg.matrix_rank(self.at_samples, rtol=DEGENERATE) < terms:
            raise refusal(
                "The samples cannot fix a trend of degree {degree}, because they lie on one line, "
                "curve or plane.",
                "Lower the degree or add samples off it.",
                degree=degree,
            )

    def __call__(self, points: Floats) -> Floats:
        return monomials((points - self.centre) / self.scale, self.powers)

    def fit(self, values: Floats) -> Floats:
        """Least-squares coefficients of the scaled terms."""
        return np.asarray(np.linalg.lstsq(self.at_samples, values)[0], dtype=float)

    def residuals(self, values: Floats) -> Floats:
        centred = values - values.mean()
        residuals = centred - self.at_samples @ self.fit(centred)
        # What an exact fit leaves is rounding, and must not pass for variation.
        exact = np.abs(residuals).max() <= 1e-11 * np.abs(values).max()
        return np.zeros_like(values) if exact else residuals

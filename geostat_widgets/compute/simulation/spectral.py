"""Gaussian fields by the fast Fourier transform, conditioned by kriging."""

import itertools
import math
from dataclasses import replace
from typing import Self

import numpy as np
import scipy

from ..arrays import Floats, Integers, chunks
from ..job import Job
from ..notices import InputError, Kind, note, refusal
from ..threads import one_blas_thread
from ..variogram.model import Model
from .covariance import LEAST_NUGGET, cell_steps, reach, rise, shares, tabulated
from .domain import ExtendedGrid, Request, require_memory
from .gaussian import DrawField, GaussianSimulator

MAX_WELLS = 10_000
MAX_ERROR = 0.1  # of the sill
BYTES_PER_CELL = 64  # of the torus
CHEAP_TORUS = 2**18  # cells: it grows to this many for the sake of a negligible error,
ROOMY_TORUS = 2**23  # and to this many for one that would not show

INEXACT = Kind(
    "warning",
    "The model's correlation dies away too slowly for the FFT of this grid, which gives it errors "
    "of up to {percent:.2g} % of the sill.",
    "SequentialGaussian has no such limit.",
)


class SpectralGaussian(GaussianSimulator):
    """Gaussian random function simulation: a field by FFT, plus the kriging of its misfit.

    Every well conditions every cell, so there is no neighbourhood to choose. It takes up to 10,000
    cells with data.

    Parameters
    ----------
    model, normal_scores, mean, kriging, limits, secondary, correlation, decluster
        As for `SequentialGaussian`.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> grid = gw.Grid(origin=(0, 0), spacing=(10, 10), counts=(30, 20))
    >>> gw.SpectralGaussian(gw.Spherical(1, 80)).unconditional(grid, n=5, seed=1).shape
    (5, 20, 30)
    """

    def _require_room(self, cells: int, ndim: int) -> None:
        _require_room(cells)

    def _standard_field(self, request: Request, ordinary: bool) -> DrawField:
        """An unconditional field U by FFT, conditioned by kriging its misfit at the wells:

            U = FFT⁻¹(√S · ε)
            field = U + m + cᵀ C⁻¹ (data − U at the wells − m)

        S is the spectrum of the correlation, and ε is complex white noise. C is the correlation
        among the wells, and c is that of a cell with them. In simple kriging m is 0, and in
        ordinary kriging it is the kriged mean of the misfit.
        """
        domain, job, known = request.domain, request.job, request.domain.known
        if len(known) > MAX_WELLS:
            raise refusal(
                "{cells:,} cells with data are too many to krige at once; the limit is {limit:,}.",
                "Use SequentialGaussian.",
                cells=len(known),
                limit=MAX_WELLS,
            )
        torus = job.run(lambda: Embedding.of(self.model, domain.extended, job))
        if torus.is_rough:
            percent = float(100 * torus.error)
            if torus.error > MAX_ERROR:
                raise InputError(replace(INEXACT, severity="error")(percent=percent))
            domain.add(INEXACT(percent=percent))
        if len(known):
            factor = job.run(lambda: _upper_factor(torus.among(known)))  # of C
            of_mean = _solve(factor, np.ones(len(known)))  # C⁻¹ 1

        def draw(k: int, random: np.random.Generator | None, data: Floats) -> Floats:
            field = torus.field(random) if random else np.zeros(domain.extended.size)
            if len(known):
                misfit = data - field[known]
                mean = of_mean @ misfit / of_mean.sum() if ordinary else 0.0
                field += mean + torus.convolve(known, _solve(factor, misfit - mean))
            job.advance(1)
            return field

        return draw


class Embedding:
    """Circulant embedding: a grid as one corner of a larger, periodic one, the torus.

    On a torus the FFT diagonalises the covariance. The torus is longer than the grid by the model's
    reach, so that nothing wraps round into the grid.

    A correlation that is still felt at the end of the torus is cut off there, and the negative
    eigenvalues which that causes are dropped. Or it is `tapered`, which causes none but weakens it.
    `error` bounds what either does to any correlation within the grid.
    """

    def __init__(
        self,
        model: Model,
        extended: ExtendedGrid,
        counts: Integers,
        reaches: list[Floats],
        tapered: bool,
    ) -> None:
        self.extended, self.shape = extended, tuple(counts[::-1].tolist())
        size = math.prod(self.shape)
        _require_room(size)
        correlation, self.error = np.zeros(self.shape), 0.0
        for (share, part), extent in zip(shares(model), reaches, strict=True):
            wraps = (
                extent + extended.counts <= counts
            )  # it dies before it comes round into the grid
            varies = (
                np.linalg.norm(steps := cell_steps(part, extended.grid), axis=1)
                > 1e-12 * steps.std()
            )
            tapers = tapered & varies & ~wraps
            half = np.select([wraps, tapers], [extent, counts - extended.counts], counts // 2)
            table = share * tabulated(part, extended.grid, half.astype(np.intp))
            if tapers.any():
                self.error += _taper(table, tapers[::-1], extended.shape)
            _wind(correlation, table, (wraps | tapers)[::-1])
        correlation.flat[0] += 1 - sum(share for share, _ in shares(model))
        spectrum = scipy.fft.rfftn(correlation).real
        # The half spectrum holds each frequency for two, except those that are their own mirror.
        stands_for = np.where(2 * np.arange(spectrum.shape[-1]) % self.shape[-1], 2.0, 1.0)
        self.spectrum = np.maximum(spectrum, LEAST_NUGGET / 2)
        dropped = float(np.sum((self.spectrum - spectrum) * stands_for)) / size
        self.spectrum /= 1 + dropped
        self.error += dropped
        self.amplitude = np.sqrt(self.spectrum * (size / stands_for))
        step, speckle = _fine_detail(model, extended)
        # Whether the error would show, in the variogram or as speckle on a smooth field.
        self.is_rough = self.error > min(0.01, step / 4) or dropped > speckle

    @classmethod
    def of(cls, model: Model, extended: ExtendedGrid, job: Job) -> Self:
        """The smallest torus that is accurate, or else the best that there is room for."""
        tolerance, cells = (
            min(1e-3, _fine_detail(model, extended)[1] / 100),
            np.array(extended.counts),
        )
        reaches = [reach(part, extended.grid, tolerance) * (cells > 1) for _, part in shares(model)]
        enough = cells + np.max([cells * 0, *reaches], axis=0)
        best = None
        for growth in 2 ** np.arange(1, 12, 0.5):
            wanted = np.minimum(enough, np.ceil(growth * cells))
            counts = np.array([scipy.fft.next_fast_len(int(n), real=True) for n in wanted])
            size = math.prod(counts.tolist())
            if best and size > (ROOMY_TORUS if best.is_rough else CHEAP_TORUS):
                break
            for tapered in (False, True):
                job.advance()
                torus = cls(model, extended, counts, reaches, tapered)
                best = min(best or torus, torus, key=lambda each: (each.is_rough, each.error))
                if best.error <= 2 * tolerance or (wanted == enough).all():
                    return best
        assert best
        return best

    def field(self, random: np.random.Generator) -> Floats:
        """An unconditional field in the cells of the grid."""
        noise = random.standard_normal(2 * self.amplitude.size).view(complex)
        noise = noise.reshape(self.amplitude.shape)
        noise *= self.amplitude
        return self._in_grid(noise)

    def convolve(self, cells: Integers, weights: Floats) -> Floats:
        """In each cell of the grid, the weighted sum of its correlations with some cells."""
        spikes = np.zeros(self.extended.size)
        spikes[cells] = weights
        waves = scipy.fft.rfft(spikes.reshape(self.extended.shape), self.shape[-1])
        for axis in reversed(range(len(self.shape) - 1)):
            waves = scipy.fft.fft(waves, self.shape[axis], axis, overwrite_x=True)
        waves *= self.spectrum
        return self._in_grid(waves)

    def among(self, cells: Integers) -> Floats:
        """The correlation matrix of some cells."""
        correlation = scipy.fft.irfftn(self.spectrum, self.shape)
        index, matrix = (
            np.unravel_index(cells, self.extended.shape),
            np.empty((len(cells), len(cells))),
        )
        for rows in chunks(len(cells), len(cells)):
            matrix[rows] = correlation[tuple(along[rows, None] - along for along in index)]
        return matrix

    def _in_grid(self, waves: np.ndarray) -> Floats:
        """The inverse transform, an axis at a time, so that the padding is dropped early."""
        for axis, count in enumerate(self.extended.shape[:-1]):
            waves = scipy.fft.ifft(waves, axis=axis, overwrite_x=True)
            waves = waves[(slice(None),) * axis + (slice(count),)]
        return scipy.fft.irfft(waves, self.shape[-1])[..., : self.extended.shape[-1]].ravel()


def _require_room(cells: int) -> None:
    what = note("The FFT of {cells:,} cells", cells=cells)
    require_memory(BYTES_PER_CELL * cells, what, "Use larger cells.")


def _upper_factor(matrix: Floats) -> Floats:
    """Cholesky's factor, on one thread, since its last digits would depend on their number."""
    with one_blas_thread():
        return np.asarray(np.linalg.cholesky(matrix).T, float)


def _solve(upper: Floats, vector: Floats) -> Floats:
    from scipy.linalg.blas import dtrsv  # unlike cho_solve, it keeps to one thread

    return np.asarray(dtrsv(upper, dtrsv(upper, vector, trans=1)))


def _fine_detail(model: Model, extended: ExtendedGrid) -> tuple[float, float]:
    """The semivariance of adjacent cells, and the nugget that would be as jagged as the model.

    Both are shares of the sill, along the axis where they are greatest.
    """
    gamma = np.full((2, extended.grid.ndim), 1 - sum(share for share, _ in shares(model)))
    for share, part in shares(model):
        gamma += share * rise(
            part, np.outer([1, 2], np.linalg.norm(cell_steps(part, extended.grid), axis=1))
        )
    one, two = gamma[:, np.array(extended.counts) > 1]
    return one.max(initial=LEAST_NUGGET), ((4 * one - two) / 3).max(initial=LEAST_NUGGET)


def _taper(table: Floats, tapers: np.ndarray, shape: tuple[int, ...]) -> float:
    """Multiply by Bohman's window, itself a correlation. Gives the largest change within a grid."""
    middles = zip(np.array(table.shape) // 2, shape, strict=True)
    within = table[tuple(slice(max(m - n + 1, 0), m + n) for m, n in middles)]
    before = within.copy()
    for axis in np.flatnonzero(tapers):
        np.moveaxis(table, axis, -1)[...] *= scipy.signal.windows.bohman(table.shape[axis])
    return float(np.abs(within - before).max())


def _wind(torus: Floats, table: Floats, wraps: np.ndarray) -> None:
    """Add a table that has lag 0 in its middle to the torus, which has it first."""
    pieces = []
    for count, length, wrap in zip(torus.shape, table.shape, wraps, strict=True):
        half = length // 2
        skip = int(length > count and not wrap)  # the two ends of a cut table are the same lag
        ahead = slice(half + 1), slice(half, None)
        pieces.append([ahead, (slice(count - half + skip, None), slice(skip, half))])
    for piece in itertools.product(*pieces):
        target, source = zip(*piece, strict=True)
        torus[target] += table[source]

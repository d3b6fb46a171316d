"""An automatic first model, for a widget to open with."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ..labels import rounded
from ..notices import InputError, keeping_doubts
from ..spatial.geometry import diagonal, round_up
from ..spatial.samples import Samples
from .experimental import experimental_variogram
from .fitting import fit_variogram
from .likelihood import fit_reml
from .model import Model, Nugget, nest
from .structures import Spherical

FEW = 60  # with more wells, the classes have pairs enough


def automatic_lag(samples: Samples, n_lags: int) -> float:
    return round_up(0.6 * (diagonal(samples.coords) or 1.0) / n_lags)


def automatic_model(samples: Samples, column: str, lag: float, n_lags: int, trend: int) -> Model:
    """An isotropic nugget and spherical structure, with a range that the classes can show.

    Where nothing can be fitted, it is a guess scaled to the samples.
    """
    reach = lag * n_lags
    model: Model = Spherical(1.0, 0.7 * reach)
    # Whatever is warned of or refused here comes up again when the model is used.
    with keeping_doubts(), suppress(InputError):
        variogram = experimental_variogram(samples, column, lag=lag, n_lags=n_lags, trend=trend)
        model = guess = Spherical(variogram.variance or 1.0, 0.7 * reach)
        # The usual weights lean on the first class, which few wells leave nearly empty.
        are_few = len(samples) <= FEW
        squares = partial(fit_variogram, variogram, weighting="pairs" if are_few else "distance")
        model = _bounded(squares, guess, lag, reach)
        is_flat = model._continuous[0].range <= lag or model.nugget > 0.8 * model.sill
        if is_flat and are_few:
            # A few erratic points can hide what the wells themselves still show.
            model = _bounded(partial(fit_reml, samples, column, trend=trend), guess, lag, reach)
    return _rounded(model)


def _bounded(fit: Callable[..., Model], guess: Model, lag: float, reach: float) -> Model:
    """Fit, and fit again with the range held if it falls outside what the classes can show."""
    fitted = fit(Nugget(0) + guess)
    size = fitted._continuous[0].range
    if (bounded := min(max(size, lag), 1.5 * reach)) != size:
        return fit(Nugget(0) + Spherical(guess.sill, bounded), fixed="range")
    return fitted


def _rounded(model: Model) -> Model:
    (part,) = model._continuous
    sill, size, nugget = (rounded(v) for v in (part.sill, part.range, model.nugget))
    structure = Spherical(sill, size)
    return nest([Nugget(nugget), structure]) if nugget > 1e-4 * sill else structure

"""Still figures, for files and reports. They are drawn with Matplotlib, without pyplot."""

import io
import os
import textwrap
import warnings
from pathlib import Path
from typing import Any

from ..compute.arguments import is_series
from ..compute.estimation.validation import CrossValidation
from ..compute.notices import InputError, warn
from ..compute.realisations.ranking import Ranking
from ..compute.spatial.grid import is_gridded
from ..compute.spatial.samples import Samples
from ..compute.variogram.experimental import ExperimentalVariogram
from ..compute.variogram.model import Model
from ..io.files import save


def write_figure(
    subject: Any,
    path: str | os.PathLike,
    *,
    title: str = "",
    wells: Samples | None = None,
    outline: Any = (),
    faults: Any = (),
    model: Model | None = None,
) -> None:
    """Save a map, experimental variograms, a cross-validation or ranked realisations as PNG.

    Parameters
    ----------
    subject
        A map is a DataArray with the dimensions y and x.
    path
        Ending in ``.png``.
    title
        Written above the figure.
    wells, outline, faults
        Drawn on a map.
    model
        Drawn through the variograms.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import geostat_widgets as gw
    >>> variogram = gw.experimental_variogram(gw.datasets.sandrovac(), "depth")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     gw.write_figure(variogram, path := pathlib.Path(folder, "depth.png"))
    ...     path.read_bytes()[1:4]
    b'PNG'
    """
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() != ".png":
        raise InputError(f"A figure is saved to a path that ends in .png, not to {path!r}.")
    overlays = {"wells": wells, "outline": outline, "faults": faults}
    overlays = {name: value for name, value in overlays.items() if value is not None}
    save(path, png_bytes(subject, title, model=model, **overlays))


def png_bytes(
    subject: Any, title: str = "", *, model: Model | None = None, **overlays: Any
) -> bytes:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from . import drawing

    variograms = [subject] if isinstance(subject, ExperimentalVariogram) else subject
    buffer = io.BytesIO()
    with rc_context({"text.parse_math": False}):  # a name may have dollar signs
        figure = Figure(figsize=(7, 5.2), dpi=150, layout="compressed")
        axes = figure.subplots()
        if is_gridded(subject):
            drawing.draw_map(axes, subject, **overlays)
        elif isinstance(subject, Ranking):
            drawing.draw_ranking(axes, subject)
        elif isinstance(subject, CrossValidation):
            drawing.draw_validation(axes, subject)
        elif is_series(variograms) and set(map(type, variograms)) == {ExperimentalVariogram}:
            drawing.draw_variograms(axes, variograms, model)
        else:
            raise InputError(
                "A figure shows a map such as result['estimate'], experimental variograms, a "
                f"cross-validation or a ranking, not {type(subject).__name__}."
            )
        axes.set_title(textwrap.fill("" if title is None else str(title), 60))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            figure.savefig(buffer, format="png", bbox_inches="tight")
    if any("missing from" in str(warning.message) for warning in caught):
        warn("The figure's font lacks some letters of the names, which show as boxes.")
    return buffer.getvalue()

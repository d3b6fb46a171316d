"""The search neighbourhood: which samples take part in each estimate."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY
from typing import Any

import numpy as np

from ..arguments import instance, number, whole
from ..arrays import Floats, Integers, chunks
from ..immutable import Immutable, immutable
from ..notices import InputError, Kind, refusal, warn
from ..spatial.faults import Barriers
from ..spatial.geometry import to_unit_sphere
from ..spatial.observations import Observations
from ..spatial.samples import Samples
from ..threads import in_threads
from .problem import KrigingData

MAX_NEIGHBOURS = 1000
MAX_GLOBAL_SAMPLES = 10_000
MAX_GLOBAL_WELLS = 300  # above this, a map from every well could not follow a drag

GIVE_A_SEARCH = "Give the method search=Search(max_points=24)."
FOUND_TOO_FEW = Kind(
    "warning",
    "No estimate at {missed:# point} of {total:,}: the search found {lacking} there.",
    "Widen it to fill them.",
)
FOUND_TOO_FEW_IN_SIGHT = Kind(
    "warning",
    "No estimate at {missed:# point} of {total:,}: the search found {lacking} there that the "
    "faults leave in sight.",
)
ALL_HIDDEN = Kind(
    "warning",
    "No estimate at {missed:# point} of {total:,}: the faults hide every sample from there.",
)


@immutable
class Search(Immutable):
    """A moving neighbourhood. Its limits apply together.

    Parameters
    ----------
    max_points
        Use at most this many samples, nearest first. Of equally near ones, the earlier row wins.
    radius
        Use only samples within this distance, along the major axis if the others are given.
    minor_radius, vertical_radius, azimuth, dip
        Make the radius an ellipsoid. Nearness is then measured in units of the ellipsoid, and
        otherwise in plain distance, whatever the variogram's anisotropy.
    per_quadrant, per_octant
        Use at most this many from each sector, cut along the ellipsoid's axes. Octants are
        45° slices in 2D, and the quadrants above and below the target in 3D.
    min_points
        With fewer samples than this, give NaN.

    Examples
    --------
    >>> import geostat_widgets as gw
    >>> wells = gw.Samples({"x": [0, 10, 90], "y": [0, 0, 0], "porosity": [10, 20, 60]})
    >>> gw.MovingAverage(search=gw.Search(radius=50)).explain(wells, "porosity", (0, 5)).estimate
    15.0
    """

    max_points: int | None = None
    radius: float | None = None
    _: KW_ONLY
    minor_radius: float | None = None
    vertical_radius: float | None = None
    azimuth: float = 0.0
    dip: float = 0.0
    per_quadrant: int | None = None
    per_octant: int | None = None
    min_points: int = 1

    def __post_init__(self) -> None:
        limits = {"max_points": 1, "per_quadrant": 4, "per_octant": 8}
        for name, sectors in limits.items():
            if (value := getattr(self, name)) is not None:
                self._store(**{name: whole(name, value, at_most=MAX_NEIGHBOURS // sectors)})
        for name in ("radius", "minor_radius", "vertical_radius"):
            if (value := getattr(self, name)) is not None:
                self._store(**{name: number(name, value, above=0)})
        if self.per_quadrant and self.per_octant:
            raise InputError("Give per_quadrant or per_octant, and not both.")
        if self.radius is None and (self.minor_radius or self.vertical_radius):
            raise InputError("An ellipsoid needs radius, along its major axis.")
        if not (self.max_points or self.radius or self.per_quadrant or self.per_octant):
            raise InputError("A Search needs max_points, radius, per_quadrant or per_octant.")
        self._store(
            azimuth=number("azimuth", self.azimuth),
            dip=number("dip", self.dip, at_least=-90, at_most=90),
            min_points=whole("min_points", self.min_points, at_most=self._capacity),
        )

    @property
    def _sectors(self) -> int:
        return 8 if self.per_octant else 4 if self.per_quadrant else 1

    @property
    def _per_sector(self) -> int:
        """With a radius alone, one past the limit, so that passing the limit can be seen."""
        return self.per_octant or self.per_quadrant or self.max_points or MAX_NEIGHBOURS + 1

    @property
    def _capacity(self) -> int:
        return min(self._sectors * self._per_sector, self.max_points or MAX_NEIGHBOURS + 1)


NEAREST = Search(max_points=24)


def search_for(samples: Samples) -> Search | None:
    """The search that a widget starts with: none, unless there are many samples."""
    return NEAREST if len(samples) > MAX_GLOBAL_WELLS else None


def as_search(value: Any) -> Search | None:
    return None if value is None else instance("search", value, Search, "Search(max_points=24)")


def require_global(data: Observations) -> None:
    """Refuse more samples than can be used without a search."""
    if len(data) > MAX_GLOBAL_SAMPLES:
        raise refusal(
            "{count:,} samples are too many to use all at once; the limit is {limit:,}.",
            GIVE_A_SEARCH,
            count=len(data),
            limit=MAX_GLOBAL_SAMPLES,
        )


class Neighbourhoods:
    """Finds the neighbours of any target among some observations, by the rules of a `Search`."""

    def __init__(
        self, search: Search, data: Observations, barriers: Barriers | None = None
    ) -> None:
        from .kdtree import build_fault_tree, build_tree

        self._search, self._origin = search, data.coords[0]
        ndim = len(self._origin)
        major = search.radius or 1.0
        radii = (major, search.minor_radius or major, search.vertical_radius or major)
        self._transform = major * to_unit_sphere(radii, search.azimuth, search.dip, ndim)
        self._slack = data.slack * major / min(radii)
        self._faults = build_fault_tree(barriers.segments, barriers.slack) if barriers else None
        self._tree = build_tree(self._reduced(data.coords))
        self._width = min(search._capacity, len(data))

    @property
    def _longest(self) -> int:
        """The most neighbours that a target can have."""
        return self._width

    def around(
        self, targets: Floats, groups: Integers | None = None, hidden: Integers | None = None
    ) -> Integers:
        """A row of observation numbers for each target, nearest first and padded with -1.

        A target does not see the observations whose entry in `groups` is its own in `hidden`.
        """
        from .kdtree import SearchLimits, query

        search, count = self._search, len(self._tree.order)
        limits = SearchLimits(
            search._sectors,
            min(search._per_sector, count),
            search.radius or math.inf,
            self._slack,
            len(self._origin) < 3,
        )
        if groups is None or hidden is None:
            groups, hidden = np.zeros(0, np.intp), np.zeros(0, np.intp)
        table = query(
            self._tree, self._reduced(targets), limits, self._width, groups, hidden, self._faults
        )
        found = (table >= 0).sum(axis=1)
        if found.max() > MAX_NEIGHBOURS:
            raise refusal(
                "The search radius takes in more than {limit:,} samples.",
                "Shorten it, or give the Search max_points.",
                limit=MAX_NEIGHBOURS,
            )
        table[found < search.min_points] = -1
        return np.ascontiguousarray(table[:, : max(found.max(), 1)])

    def of(self, target: Floats) -> Integers:
        """The observations that one estimate uses, in their own order."""
        row = self.around(target[None])[0]
        if row[0] < 0:
            raise InputError("The search finds too few samples at this point. Widen it.")
        return np.sort(row[row >= 0])

    def apply(
        self, work: Callable[[slice, Integers], None], targets: Floats, groups: Integers | None
    ) -> None:
        """Call `work(rows, neighbours)` on runs of targets, in threads.

        With `groups`, the targets are the observations, and none sees its own group.
        """

        def run(rows: slice) -> int:
            table = self.around(targets[rows], groups, None if groups is None else groups[rows])
            work(rows, table)
            return int((table[:, 0] < 0).sum())

        if missed := sum(in_threads(run, chunks(len(targets), 4 * self._longest))):
            lacking = "no sample" if self._search.min_points == 1 else "too few samples"
            kind = FOUND_TOO_FEW if self._faults is None else FOUND_TOO_FEW_IN_SIGHT
            warn(kind(missed=missed, total=len(targets), lacking=lacking))

    def _reduced(self, points: Floats) -> Floats:
        """Coordinates in which the ellipsoid is a sphere. Faults need the map's x and y too."""
        reduced = (points - self._origin) @ self._transform
        return reduced if self._faults is None else np.hstack([reduced, points[:, :2]])


def neighbours_of(
    target: Floats, search: Search | None, data: KrigingData, barriers: Barriers | None = None
) -> KrigingData:
    """The observations that one estimate uses, in their own order."""
    seen = barriers.visible(target[None], data.coords)[0] if barriers else np.ones(len(data), bool)
    if not seen[: len(data.primary)].any():
        raise InputError("The faults hide every sample from this point. Choose another.")
    if search is None:
        require_global(data)
        return data.take(seen)
    return data.take(Neighbourhoods(search, data, barriers).of(target))

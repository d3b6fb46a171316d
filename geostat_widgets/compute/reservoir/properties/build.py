"""One model as it is being built: its random numbers, its fields, its properties and its notes."""

from __future__ import annotations

import re
import threading
import zlib
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...job import Inline, Job
from ...notices import InputError, counted, warn
from ...simulation.domain import Domain, empty
from ...simulation.gaussian import OVERSHOOT, SAFE_NUGGET, Draw, swings_wildly
from ...simulation.indicator import SequentialIndicator
from ...simulation.request import Realise, Request
from ...simulation.sequential import SequentialGaussian
from ...simulation.spectral import SpectralGaussian
from ...spatial.grid import Grid
from ...variogram.model import Model
from .wells import Wells

if TYPE_CHECKING:
    from .site import Site, ZoneCells

T = TypeVar("T")
NUMBERS = re.compile(r"(?<=[ (])-?\d[\d.,e+]*|s\b")  # and the plurals that go with them


class Note(NamedTuple):
    text: str
    doubtful: bool = False


def stream(seed: int, *purpose: Any) -> np.random.Generator:
    """Numbers that are independent of those for any other seed or purpose."""
    key = [
        p if isinstance(p, int) else zlib.crc32(repr(p).encode(errors="replace")) for p in purpose
    ]
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def announced(notes: Iterable[Note]) -> list[str]:
    """The text of each note, once, after a warning for each doubt. Not for a worker to call."""
    distinct = list(dict.fromkeys(notes))
    for note in distinct:
        if note.doubtful:
            warn(note.text)
    return [note.text for note in distinct]


class Tally:
    """The notes of many builds. Those that differ only in their numbers count as one."""

    def __init__(self, noun: str) -> None:
        self._noun, self._builds, self._lock = noun, 0, threading.Lock()
        self._kinds: dict[str, tuple[Any, Note, int]] = {}

    def add(self, name: Any, notes: Iterable[Note]) -> None:
        with self._lock:
            self._builds += 1
            for kind, note in {NUMBERS.sub("", note.text): note for note in notes}.items():
                first, example, count = self._kinds.get(kind, (name, note, 0))
                self._kinds[kind] = *min((first, example), (name, note)), count + 1

    def notes(self) -> list[Note]:
        total = counted(self._builds, self._noun)
        return [
            note._replace(text=f"In {count:,} of {total} (first, {first}): {note.text}")
            if count < self._builds or note.doubtful
            else note
            for _, (first, note, count) in sorted(self._kinds.items())
        ]


class Build:
    """Every array has a value for each cell, with x varying fastest and the top layer first."""

    def __init__(self, site: Site, seed: int, realisation: int, job: Job) -> None:
        self.site, self.seed, self.realisation, self.job = site, seed, realisation, job
        self.depth: Floats = site.depth  # it may be moved, away from the wells
        self.facies: Integers = np.zeros(site.size, np.intp)  # positions among site.labels
        self.bootstrap: int | None = None  # the number of a random weighting of the wells
        self.values: dict[str, Floats] = {}
        self._record: list[Note | dict[str, Any]] = []

    @property
    def notes(self) -> list[Note]:
        return [entry for entry in self._record if isinstance(entry, Note)]

    @property
    def relations(self) -> list[dict[str, Any]]:
        return [entry for entry in self._record if isinstance(entry, dict)]

    def note(self, text: str) -> None:
        self._record.append(Note(text))

    def doubt(self, text: str) -> None:
        self._record.append(Note(text, doubtful=True))

    def learnt(self, relation: dict[str, Any]) -> None:
        self._record.append(relation)

    def measured(self, name: str) -> Wells:
        """In a Bayesian bootstrap, each well's weight is multiplied by an exponential draw."""
        wells = self.site.measured(name)
        if self.bootstrap is None:
            return wells
        names, which = np.unique(self.site.well_names, return_inverse=True)
        factors = stream(self.seed, self.bootstrap, "bootstrap").exponential(size=len(names))
        return wells._replace(weights=wells.weights * factors[which[wells.rows]])

    def random(self, *purpose: Any) -> np.random.Generator:
        return stream(self.seed, self.realisation, *purpose)

    def shared_seed(self, *purpose: Any) -> int:
        """For a sequential path, which all the realisations of one seed share."""
        return int(stream(self.seed, "path", *purpose).integers(2**62))

    def kept(self, slot: Hashable, key: Any, make: Callable[..., T], *arguments: Any) -> T:
        """What `make` gives, which `key` must determine. The site keeps the last in each slot."""
        entry = self.site.memory.get(slot)
        if entry is not None and entry[0] == key:
            self._record += entry[2]
            return entry[1]
        first = len(self._record)
        value = make(*arguments)
        self.site.memory[slot] = key, value, self._record[first:]
        return value

    def of_facies(self, label: Any, user: str) -> Flags:
        if label in self.site.labels:
            return self.facies == self.site.labels.index(label)
        self.doubt(f"{user} names the facies {label!r}, but the model has {self.site.labels}.")
        return np.zeros(self.site.size, bool)

    def classes(self, by: Sequence[str], among: Flags) -> Iterator[tuple[dict[str, Any], Integers]]:
        """The names and the cells of each combination of facies, zone or region that has cells."""
        site, codes = self.site, np.zeros(self.site.size, np.intp)
        every = {
            "facies": (site.labels, self.facies),
            "zone": (site.framework.zones, site.zone),
            "region": (site.regions, site.region),
        }
        used = {key: division for key, division in every.items() if key in by and division[0]}
        for names, positions in used.values():
            codes = codes * len(names) + positions
        for code in np.flatnonzero(np.bincount(codes[among])):
            cells = np.flatnonzero((codes == code) & among)
            yield {key: names[of[cells[0]]] for key, (names, of) in used.items()}, cells

    def field(self, purpose: Any, model: Model, zone: ZoneCells, cells: Integers) -> GaussianField:
        """A zone's Gaussian field. `cells` are numbered within the zone."""
        seed = self.shared_seed(purpose, zone.name)
        return self.kept(
            ("field", purpose, zone.name),
            (model, cells.tobytes(), seed),
            lambda: GaussianField(model, zone.grid, cells, seed, self.job),
        )


class Quiet(Domain):
    """It keeps its doubts, since a worker must not warn."""

    def doubt(self, message: str) -> None:
        self.notes.append(message)


class GaussianField:
    """A Gaussian field of mean 0 and variance 1 that is known in some cells of a grid."""

    def __init__(self, model: Model, grid: Grid, cells: Integers, seed: int, job: Job) -> None:
        self._may_swing = len(cells) > 1 and model.nugget < SAFE_NUGGET * model.sill
        self._draw = _drawer(model, _request(grid, cells, seed, job))

    def kriged(self, data: Floats, build: Build) -> Floats:
        field = self._draw(0, None, data)
        if self._may_swing and swings_wildly(field, data):
            build.doubt(OVERSHOOT)
        return field

    def simulated(self, data: Floats, random: np.random.Generator, build: Build) -> Floats:
        field = self._draw(0, random, data)
        if self._may_swing and swings_wildly(field / 1.3, data):  # only then worth a closer look
            self.kriged(data, build)
        return field


def _drawer(model: Model, request: Request) -> Draw:
    """By FFT, unless the ranges are too long for it or the data too many."""
    try:
        draw = SpectralGaussian(model)._drawer(request, ordinary=False)
        if not request.setting.notes:
            return draw
    except InputError:
        pass
    method, box = SequentialGaussian(model), request.setting.box
    method._require_room(box.size, box.grid.ndim)
    return method._drawer(request, ordinary=False)


def indicator_draws(
    models: Mapping[int, Model],
    priors: Floats,
    hold: bool,
    grid: Grid,
    cells: Integers,
    data: Integers,
    seed: int,
    job: Job,
) -> Realise:
    """Sequential indicator simulation of the keys of `models`, with a row of `priors` for each."""
    shares: Any = {
        key: grid._dataset(share=np.minimum(prior, 1))["share"]
        for key, prior in zip(models, priors, strict=True)
    }
    method = SequentialIndicator(models, shares, hold_proportions=hold)
    request = _request(grid, cells, seed, job)
    method._require_room(request.setting.box.size, grid.ndim)
    request.values = np.searchsorted(list(models), data).astype(float)
    return method._prepare(request)


def _request(grid: Grid, cells: Integers, seed: int, job: Job) -> Request:
    plain, each = empty(grid, None), np.arange(len(cells))
    setting = Quiet(plain.box, plain.wanted, None, each, each, cells)
    return Request(setting, seed, range(0), Inline(job))

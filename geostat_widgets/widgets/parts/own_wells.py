"""A widget that can turn to the reader's own wells and back, and loses no work on either."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from ...compute.estimation.attributes import FrozenGrid
from ...compute.notices import InputError, Kind, refusal
from ...compute.spatial.samples import Samples
from ...workflows.state import Setting, is_same, unchecked
from .dashboard import Dashboard
from .maps import MAX_WELLS
from .wording import PAGE

if TYPE_CHECKING:
    from ...workflows.well_table import WellPrint, WellTable

GIVEN, UPLOADED = "given", "uploaded"
CARRIED = Kind("note", "These wells keep the settings that you chose.", "Reset starts afresh.")
LEFT_BEHIND = Kind(
    "note", "What you did to single wells stays with the earlier rows, and comes back with those."
)


class Shelved(NamedTuple):
    """The settings that the reader changed while some wells were in view."""

    subject: str
    wells: WellPrint | None  # for an upload
    edits: dict[str, Any]


def is_alike(first: Any, second: Any) -> bool:
    """Samples are compared by value, as those that come back after a reload are copies."""
    if isinstance(first, Samples) and isinstance(second, Samples):
        return first is second or (first._axes == second._axes and first.frame.equals(second.frame))
    return is_same(first, second)


class OwnWells(Dashboard):
    """Its subject is the wells in view: those that it was given, an upload, or a kind of its own.

    A subclass names the settings that are `_particular` to a subject, and those of them that go
    `_by_row`, and so cannot pass to a corrected table.
    """

    _wording = PAGE
    _particular: ClassVar[tuple[str, ...]]
    _by_row: ClassVar[tuple[str, ...]] = ()
    _maps_wells: ClassVar[bool] = True

    _subject: Setting[str] = Setting(unchecked, GIVEN)
    _uploaded: Setting[WellTable | None] = Setting(unchecked, optional=True)
    _pending: Setting[WellTable | None] = Setting(unchecked, optional=True)  # not yet fit for use
    _shelf: Setting[tuple[Shelved, ...]] = Setting(unchecked, ())

    def reset(self) -> None:
        """Return to the state in which the widget opened, or start afresh on uploaded wells."""
        shelf = tuple(each for each in self._shelf if UPLOADED in (each.subject, self._subject))
        settings = self._opening_state | {"_uploaded": self._uploaded, "_shelf": shelf}
        if self._own:
            settings |= self._start_on(self._own) | {"_subject": UPLOADED}
        self._change(**settings)

    @property
    def _own(self) -> WellTable | None:
        """The upload, if it is in view."""
        return self._uploaded if self._subject == UPLOADED else None

    def _defaults(self) -> dict[str, Any]:
        return {name: self.trait_defaults(name) for name in self._particular}

    def _start_on(self, upload: WellTable) -> dict[str, Any]:
        """The settings with which to begin on these wells. It refuses those that will not do."""
        raise NotImplementedError

    def _suited(self, edits: dict[str, Any], upload: WellTable) -> dict[str, Any]:
        """The edits, less any that need a column or a map which the upload lacks."""
        raise NotImplementedError

    def _use_map(self, grid: FrozenGrid) -> None:
        """Show what a map that has just been uploaded can do."""
        raise NotImplementedError

    def _take(self, upload: WellTable) -> None:
        """Turn to these wells. If they will not do, they wait for another choice of columns."""
        known = self._uploaded.attributes if self._uploaded else {}
        try:
            start = self._start(UPLOADED, upload)
        except InputError:
            self._pending = upload
            return
        self._turn_to(UPLOADED, upload, start)
        for name in upload.maps.keys() - known.keys():
            self._use_map(upload.maps[name])

    def _return_to(self, subject: str, afresh: bool = False) -> None:
        self._turn_to(subject, self._uploaded, self._start(subject, self._uploaded), afresh)

    def _start(self, subject: str, upload: WellTable | None) -> dict[str, Any]:
        if subject != UPLOADED or upload is None:
            return {name: self._opening_state[name] for name in self._particular}
        if len(upload.samples) > MAX_WELLS:
            raise refusal(
                "This page draws up to {most:,} samples, and there are {count:,}.",
                "Pick some with Only rows, or average each well's.",
                most=MAX_WELLS,
                count=len(upload.samples),
            )
        return self._start_on(upload)

    def _turn_to(
        self, subject: str, upload: WellTable | None, start: dict[str, Any], afresh: bool = False
    ) -> None:
        shelf = self._shelved()
        found = [each for each in shelf if each.subject == subject and not afresh]
        edits = found[-1].edits if found else {}
        if subject == UPLOADED and upload is not None:
            edits = self._suited(self._edits_for(upload, found), upload)
        state = {"_subject": subject, "_uploaded": upload, "_pending": None, "_shelf": shelf}
        self._change(**start | edits | state)

    def _edits_for(self, upload: WellTable, shelf: list[Shelved]) -> dict[str, Any]:
        """Those made on these very wells, or else the latest made on others like them."""
        alike = [each for each in reversed(shelf) if each.wells and upload.is_like(each.wells)]
        for each in alike:
            if each.wells == upload.print:
                return each.edits
        latest = alike[0].edits if alike else {}
        edits = {name: value for name, value in latest.items() if name not in self._by_row}
        if edits:
            self._tell(CARRIED())
        if latest.keys() - edits.keys() - {"picked"}:
            self._tell(LEFT_BEHIND())
        return edits

    def _shelved(self) -> tuple[Shelved, ...]:
        """The shelf, with the work in view put on it."""
        start = self._start(self._subject, self._uploaded)
        now = {name: getattr(self, name) for name in self._particular}
        edits = {n: v for n, v in now.items() if n not in start or not is_alike(v, start[n])}
        left = Shelved(self._subject, self._own.print if self._own else None, edits)
        return (*(each for each in self._shelf if each[:2] != left[:2]), left)

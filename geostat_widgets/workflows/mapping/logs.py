"""Taking in well logs, a file at a time."""

from functools import partial
from typing import Any

from ...compute.notices import Kind, as_notice, keeping_doubts, note, refusal, warn
from ...compute.spatial.samples import Samples
from ...io.files import File
from ...io.logs import NO_POSITION, read_log
from ..study import Question, Undecided
from .replacement import carry_on, take_table
from .revision import leave_out
from .study import MappingStudy
from .table import from_log

LOG_REPLACED = Kind("note", "{log} replaces that well's log.")


def add_log(study: MappingStudy, file: File, can_ask: bool, **options: Any) -> None:
    old, name = study.table, file.name or "The log"
    with keeping_doubts() as doubts:
        log = read_log(file, **options)
    if "head" not in options and not log.coords[:, :2].any():
        text = note(
            "{log} does not say where the well is.", "Give the place of its head.", log=name
        )
        place = {"Add the log": partial(_add_at, study, file, options)}
        raise Undecided(Question(text, place, {"Head's east": None, "Head's north": None}))
    for each in doubts:
        if each.kind != NO_POSITION:
            warn(each.about(name))
    well = log.frame["well"].iloc[0]
    if can_ask and old is not None and old.is_log and (old.frame["well"] == well).any():
        text = note(
            "{log} is of the well {well}, which has a log already.",
            "Should it replace that one?",
            log=name,
            well=well,
        )
        ways = {"Replace it": _take, "Keep both": _take_beside}
        answers = {label: partial(way, study, log, name) for label, way in ways.items()}
        raise Undecided(Question(text, answers))
    _take(study, log, name)


def _add_at(study: MappingStudy, file: File, options: dict[str, Any], x: float, y: float) -> None:
    if not (x or y):
        raise refusal(
            "0, 0 is what a file says when it does not know where a well is.",
            "Type the head's own coordinates. If it is the origin of a local grid, type 0.01.",
        )
    add_log(study, file, True, **options, head=(x, y))


def _take(study: MappingStudy, log: Samples, name: str, replacing: bool = True) -> None:
    old, wells = study.table, log.frame["well"]
    table = from_log(log, name, old, replacing)
    if old is None or not old.is_log:
        take_table(study, table, log)
        return
    known = old.frame.index[old.frame["well"].isin(wells)]
    is_replaced, was_out = replacing and len(known), set(known) <= set(study.excluded)
    is_pick = set(known) <= study.picks
    carry_on(study, table, same_rows=not is_replaced)
    if len(known) and was_out:  # it stays out, with whatever rows it now has
        rows = table.frame.index[table.frame["well"].isin(wells)].tolist()
        leave_out(study, [*study.excluded, *rows], () if is_pick else rows)
    study.remarks += [LOG_REPLACED(log=name)] * bool(is_replaced)
    said = {*old.notes, *(as_notice(each).about(name) for each in log.notes)}
    study.remarks += [as_notice(each) for each in table.notes if each not in said]


def _take_beside(study: MappingStudy, log: Samples, name: str) -> None:
    """At the same place it is another run in that well, and elsewhere it is another well."""
    frame, well = study.table.frame, log.frame["well"].iloc[0]
    heads = frame[frame["well"] == well][["x", "y"]].to_numpy()[:1] if study.table.is_log else []
    if len(heads) and (heads[0] != log.coords[0, :2]).any():
        taken = set(frame["well"])
        other = next(n for k in range(2, len(taken) + 3) if (n := f"{well} ({k})") not in taken)
        notes, log = log.notes, log._with_frame(log.frame.assign(well=other))
        log.notes = notes
    _take(study, log, name, replacing=False)

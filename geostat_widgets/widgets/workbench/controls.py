"""Controls that the Workbench's steps share."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ipw

from ...compute.notices import Notice
from ...io.files import File
from ...workflows.mapping.study import MappingStudy
from ...workflows.state import noticing
from ..parts.controls import Upload
from ..parts.shell import Step


def uploader(step: Step[MappingStudy], label: str, receive: Callable[[File], None]) -> Upload:
    """Files that are chosen together arrive one by one, so what is said of each stays on show."""
    app, said, shown = step.app, dict[str, list[Notice]](), list[Notice]()

    def take(action: Callable[..., None], name: str, *rest: Any) -> None:
        with noticing() as notices:
            action(name, *rest)
        named = [n if name in n else n.about(name) for n in notices]
        said[name], step.study.remarks[:] = [*named, *step.study.remarks], []
        step.study.remarks += [notice for notices in said.values() for notice in notices]

    def act(*arguments: Any) -> None:
        nonlocal shown
        if app._feedback is not shown:  # the reader has done something else since the last file
            said.clear()
        step.act(take, *arguments)
        shown = app._feedback

    return Upload(act, label, receive)


def number_box(step: Step[MappingStudy], label: str, name: str, /, **options: Any) -> ipw.Widget:
    """A box for one of the study's numbers, which is refused under the box's own label."""
    study = step.study
    setting: Any = study.traits()[name]

    def write(value: float) -> None:
        study.change(**{name: setting._check(label, value)})

    return step.make.number(label, step.setter(name)[0], write, **options)

"""A control that the Workbench's steps share."""

from typing import Any

import ipywidgets as ipw

from ...workflows.mapping.study import MappingStudy
from ..parts.shell import Step


def number_box(step: Step[MappingStudy], label: str, name: str, /, **options: Any) -> ipw.Widget:
    """A box for one of the study's numbers, which is refused under the box's own label."""
    study = step.study
    setting: Any = study.traits()[name]

    def write(value: float) -> None:
        study.change(**{name: setting._check(label, value)})

    return step.make.number(label, step.setter(name)[0], write, **options)

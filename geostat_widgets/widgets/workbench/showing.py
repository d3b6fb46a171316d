"""Pictures that cannot be brought up to date are taken off the page."""

from collections.abc import Iterator
from contextlib import contextmanager

import ipywidgets as ipw

from ...compute.notices import InputError
from ..parts.layout import set_shown


@contextmanager
def unless_refused(*parts: ipw.DOMWidget) -> Iterator[None]:
    """Show the parts once they are drawn. After a refusal they would show the last good state."""
    try:
        yield
    except InputError:
        for part in parts:
            set_shown(part, False)
        raise
    for part in parts:
        set_shown(part, True)

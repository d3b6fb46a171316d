"""The %geostat line magic."""

from pathlib import Path
from typing import Any

from IPython.core.error import UsageError

from .compute.notices import InputError
from .widgets.workbench.widget import Workbench


def register(shell: Any) -> None:
    def geostat(line: str) -> Workbench:
        """%geostat frame_or_path: open the Workbench on a DataFrame, Samples or a file."""
        try:
            return Workbench(_subject(shell, line.strip()))
        except InputError as error:
            raise UsageError(str(error)) from None

    geostat._ipython_magic_no_var_expand = True  # type: ignore[attr-defined]
    shell.register_magic_function(geostat, "line")


def _subject(shell: Any, text: str) -> Any:
    """A variable, else a file, else any expression."""
    if not text or text in shell.user_ns:
        return shell.user_ns.get(text)
    try:
        if Path(text).expanduser().is_file():
            return text
    except (OSError, RuntimeError):
        pass  # too long or too odd to be a path
    try:
        return shell.ev(text)
    except Exception as error:  # a mistyped path can fail as an expression in any way
        raise InputError(f"{text} is neither a file nor a Python value ({error!r}).") from error

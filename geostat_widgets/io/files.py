"""Getting bytes from a path or an upload, and saving them without risk to what is there."""

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from ..compute.notices import InputError, refusal

Source = str | os.PathLike | bytes | bytearray | memoryview | IO[bytes]
MAX_BYTES = 2_000_000_000  # a file is read whole


class Ambiguous(InputError):
    """The file can be read in several ways, and the keyword `option` says which.

    `choices` maps a label for the reader to each value of that keyword.
    """

    def __init__(self, message: str, option: str, choices: Mapping[str, Any]) -> None:
        super().__init__(message)
        self.option, self.choices = option, dict(choices)


class File(NamedTuple):
    content: bytes
    name: str  # without its folder, and empty if it is not known


def load(source: Source | File) -> File:
    """Text is always a path. Content comes as bytes or as an open binary file."""
    if isinstance(source, File):
        file = source
    elif isinstance(source, str | os.PathLike):
        file = File(_read(expanded(source)), Path(source).name)
    elif isinstance(source, bytes | bytearray | memoryview):
        file = File(bytes(source), "")
    elif hasattr(source, "read"):
        content = source.read()
        content = content.encode() if isinstance(content, str) else content
        file = File(content, Path(str(getattr(source, "name", ""))).name)
    else:
        raise InputError(f"Give a path, bytes or an open file, not {type(source).__name__}.")
    if not file.content:
        raise InputError(f"{file.name or 'The file'} is empty.")
    return file


def expanded(path: str | os.PathLike) -> Path:
    """With a home folder for its ~. Unlike pathlib, it lets a name such as ~$wells.xlsx be."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def destination(path: str | os.PathLike) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give a path to write to, not {type(path).__name__}.")
    return Path(path)


def save(path: str | os.PathLike, content: bytes) -> None:
    """An earlier file at the path is replaced only once the new one is whole."""
    target = destination(path)
    with explaining_os_errors("write", path):
        target = expanded(target).resolve()
        partial = target.with_name(f".{secrets.token_hex(8)}.partial")
        try:
            with partial.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                shutil.copymode(target, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)


def _read(path: Path) -> bytes:
    with explaining_os_errors("read", path):
        size = path.stat().st_size
        content = path.read_bytes() if size <= MAX_BYTES else None
    if content is None:
        raise refusal(
            "{file} has {size:.1f} GB and the limit is {limit:g} GB.",
            "Cut out the part that you need.",
            file=path.name,
            size=size / 1e9,
            limit=MAX_BYTES / 1e9,
        )
    return content


@contextmanager
def explaining_os_errors(verb: str, path: str | os.PathLike) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot {verb} {os.fspath(path)[:200]}: {reason}.") from error

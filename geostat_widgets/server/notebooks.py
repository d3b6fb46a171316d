"""Where the course's notebooks are, and copying them without touching the reader's own."""

from pathlib import Path

from ..compute.notices import InputError

INDEX = "index.ipynb"


def folder() -> Path:
    """Inside an installed package, or beside the package in a checkout."""
    package = Path(__file__).parents[1]
    shipped = package / "notebooks"
    return shipped if shipped.is_dir() else package.parent / "notebooks"


def copy(destination: Path) -> tuple[list[Path], list[Path]]:
    """Add the files that are missing. Returns those, and the ones there that differ."""
    source, copied, different = folder(), [], []
    for original in sorted(source.rglob("*")):
        name = original.relative_to(source)
        if not original.is_file() or any(part.startswith(".") for part in name.parts):
            continue
        target, content = destination / name, original.read_bytes()
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            if not (target.exists() or target.is_symlink()):
                _create(target, content)
                copied.append(name)
            elif not target.is_file() or target.read_bytes() != content:
                different.append(name)
        except OSError as error:
            reason = (
                "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
            )
            raise InputError(
                f"Cannot copy to {destination}: {reason}. Choose another folder."
            ) from error
    return copied, different


def _create(target: Path, content: bytes) -> None:
    file = target.open("xb")
    try:
        with file:
            file.write(content)
    except OSError:
        target.unlink()  # half a file would later pass for the reader's own edit
        raise

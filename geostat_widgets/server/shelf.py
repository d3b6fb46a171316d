"""A served folder: what in it may be shown, and the index that is made for it if it has none."""

import os
import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

import nbformat
from jupyter_core.paths import is_hidden
from nbformat import NotebookNode, v4

from ..compute.notices import InputError
from .notebooks import INDEX

SUMMARY = 160  # characters


def public(root: Path, name: str) -> Path | None:
    """The file or folder at an address, unless it is missing, hidden, or led to from outside."""
    if "\\" in name or any(part.startswith(".") for part in name.split("/")):
        return None
    try:
        path = root / name.strip("/")
        target = path.resolve(strict=True)
        is_private = not target.is_relative_to(root) or is_hidden(str(target), str(root))
    except (OSError, RuntimeError, ValueError):
        return None
    return None if is_private else path


def notebooks_in(root: Path, folder: Path) -> Iterator[Path]:
    """A folder's own notebooks come first, and numbered names in the order of their numbers."""
    for parent, folders, files in os.walk(folder):
        if "pyvenv.cfg" in files:  # an environment, full of other people's notebooks
            folders.clear()
            continue
        folders[:] = sorted((name for name in folders if not name.startswith(".")), key=_natural)
        for name in sorted(files, key=_natural):
            path = Path(parent, name)
            address = path.relative_to(root).as_posix()
            is_text = not re.search("[\ud800-\udfff]", address)
            if is_notebook(name) and is_text and public(root, address):
                yield path


def is_notebook(name: str) -> bool:
    return name.lower().endswith(".ipynb")


def read(path: Path) -> NotebookNode:
    """The notebook, with a title, and without the outputs that its author saved."""
    try:
        notebook = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
        for cell in notebook.cells:
            cell.source.strip()
            if cell.cell_type == "code":
                cell.update(outputs=[], execution_count=None)
        notebook.metadata.pop("widgets", None)
        if not isinstance(notebook.metadata.get("title"), str):
            heading = re.search(r"^# +(.+)", _prose(notebook), re.MULTILINE)
            notebook.metadata.title = _plain(heading[1]) if heading else path.stem
    except Exception as error:  # nbformat raises whatever a damaged file happens to cause
        reason = error.strerror if isinstance(error, OSError) else "It is not a valid notebook"
        raise InputError(f"{path.name} cannot be read. {reason}.") from error
    return notebook


def index_of(root: Path, folder: Path) -> NotebookNode | None:
    """A table of links for each folder that has notebooks, or None if none has."""
    cells = []
    for parent, paths in groupby(notebooks_in(root, folder), lambda path: path.parent):
        name = parent.relative_to(folder).as_posix().replace("/", " / ")
        heading = "" if parent == folder else f"## {_literal(name)}\n\n"
        rows = "\n".join(_row(path, folder) for path in paths)
        cells.append(f"{heading}| Page | About |\n|---|---|\n{rows}")
    if not cells:
        return None
    above = "" if folder == root else f"\n\n[Up to the folder above](../{INDEX})"
    texts = [f"# {_literal(folder.name or 'Notebooks')}{above}", *cells]
    return v4.new_notebook(
        cells=[v4.new_markdown_cell(text) for text in texts], metadata={"title": folder.name}
    )


def _row(path: Path, folder: Path) -> str:
    try:
        notebook = read(path)
        title, about = notebook.metadata.title.strip() or path.stem, _summary(notebook)
    except InputError as error:
        title, about = path.stem, str(error)
    address = quote(path.relative_to(folder).as_posix())
    return f"| [{_literal(title)}]({address}) | {_literal(about)} |"


def _summary(notebook: NotebookNode) -> str:
    """The first sentence of prose."""
    paragraph = re.search(r"^[^\W\d_].*(\n\w.*)*", _prose(notebook), re.MULTILINE)
    sentence = re.split(r"(?<=[.?!]) ", _plain(paragraph[0]))[0] if paragraph else ""
    return sentence if len(sentence) <= SUMMARY else sentence[:SUMMARY].rsplit(" ", 1)[0] + "…"


def _prose(notebook: NotebookNode) -> str:
    text = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return re.sub(r"```.*?```", "", text, flags=re.DOTALL)


def _plain(markdown: str) -> str:
    return " ".join(re.sub(r"\[([^]]*)\]\([^)]*\)|</?[a-z][^>]*>|[*`]", r"\1", markdown).split())


def _literal(text: str) -> str:
    """Markdown that shows the text as it is."""
    return re.sub(r"[][\\`*_<>&|#$~!]", lambda sign: f"&#{ord(sign[0])};", " ".join(text.split()))


def _natural(name: str) -> list[tuple[int, str]]:
    pieces = re.findall(r"[0-9]+|[^0-9]+", name.casefold())
    return [(0, each.zfill(255)) if each[0] in "0123456789" else (1, each) for each in pieces]

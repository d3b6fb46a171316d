"""What the pages search and define: the prose of a folder's notebooks, and its glossary."""

import asyncio
import re
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from bs4 import BeautifulSoup, Tag
from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.utils import url_path_join
from nbconvert.filters.markdown_mistune import markdown2html_mistune
from tornado import web

from ..compute.notices import InputError
from . import shelf
from .notebooks import INDEX

GLOSSARY = "glossary.ipynb"
HEADINGS = ("h1", "h2", "h3")
UNSEARCHED = "pre, script, style, details, .anchor-link"  # code, and answers that are folded away
ENTRY = re.compile(r"(?:\((?P<aside>.*?)\)(?=\s*[.:–—]))?[\s.:–—]*(?P<definition>.*)")


class Prose(NamedTuple):
    title: str
    sections: list[dict[str, str]]
    terms: list[dict[str, Any]]


def handlers(folder: Path) -> list:
    """Tornado's routes. Each ends with the subfolder of the page that asks."""
    route = r"/voila/contents/(search|glossary)/(.*)"
    return [(route, ContentsHandler, {"root": Path(folder).resolve()})]


def _load_jupyter_server_extension(server: Any) -> None:
    """The same routes, in a hub's or Binder's own server."""
    routes = handlers(Path(server.root_dir))
    based = [(url_path_join(server.base_url, route), *rest) for route, *rest in routes]
    server.web_app.add_handlers(".*$", based)


class ContentsHandler(JupyterHandler):
    def initialize(self, root: Path) -> None:
        self.root = root

    @web.authenticated
    async def get(self, kind: str, subfolder: str) -> None:
        folder = shelf.public(self.root, subfolder)
        if not folder or not folder.is_dir():
            raise web.HTTPError(404)
        self.set_header("Cache-Control", "no-cache")
        # In a thread, as figures' messages pass through this loop.
        answer = await asyncio.to_thread(glossary, self.root, folder)
        answer["index"] = _link(folder, _nearest(self.root, folder, INDEX))
        if kind == "search":
            answer["pages"] = await asyncio.to_thread(pages, self.root, folder)
        await self.finish(answer)


def pages(root: Path, folder: Path) -> list[dict[str, Any]]:
    """The sections of each notebook. The index only repeats them, and the glossary has terms."""
    return [
        {
            "path": path.relative_to(folder).as_posix(),
            "title": prose.title,
            "sections": prose.sections,
        }
        for path in shelf.notebooks_in(root, folder)
        if path.name not in (INDEX, GLOSSARY) and (prose := _prose(path))
    ]


def glossary(root: Path, folder: Path) -> dict[str, Any]:
    """The nearest glossary at or above the folder: the link to it, and its terms."""
    path = _nearest(root, folder, GLOSSARY)
    prose = _prose(path) if shelf.public(root, path.relative_to(root).as_posix()) else None
    return {"glossary": _link(folder, path), "terms": prose.terms if prose else []}


def _nearest(root: Path, folder: Path, name: str) -> Path:
    """The file of this name in the folder or the nearest above it, or else its place in root."""
    while folder != root and not (folder / name).is_file():
        folder = folder.parent
    return folder / name


def _link(folder: Path, above: Path) -> str:
    return "../" * len(folder.relative_to(above.parent).parts) + above.name


def _prose(path: Path) -> Prose | None:
    """None if the notebook is missing or damaged."""
    try:
        status = path.stat()
        return _read(path, status.st_mtime_ns, status.st_size) if path.is_file() else None
    except (InputError, OSError, AttributeError, TypeError, ValueError, RecursionError):
        return None


@lru_cache(maxsize=512)
def _read(path: Path, *version: int) -> Prose:
    notebook = shelf.read(path)
    sources = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    # Voilà's own renderer, so that each heading has the id that it has on the page.
    html = "".join(markdown2html_mistune(_unillustrated(source)) for source in sources)
    page = BeautifulSoup(html, "html.parser")
    for part in page.select(UNSEARCHED):
        part.extract()
    everyday = notebook.metadata.get("everyday_words", {})
    terms = _terms(page, everyday) if path.name == GLOSSARY else []
    return Prose(notebook.metadata.title or path.stem, _sections(page), terms)


def _unillustrated(source: str) -> str:
    """The renderer refuses a picture that is attached to a cell, unless it is given the file."""
    return re.sub(r"!\[[^]]*\]\(attachment:[^)]*\)", "", source)


def _sections(page: BeautifulSoup) -> list[dict[str, str]]:
    sections = [{"anchor": "", "heading": "", "text": ""}]
    for block in page.find_all(recursive=False):
        if block.name in HEADINGS:
            anchor = str(block.get("id", ""))
            sections.append({"anchor": anchor, "heading": _text(block), "text": ""})
        elif not re.fullmatch(r"←.*→", text := _text(block)):  # the links to the next pages
            sections[-1]["text"] = f"{sections[-1]['text']} {text}".strip()
    return [section for section in sections if section["heading"] or section["text"]]


def _terms(page: BeautifulSoup, everyday: dict[str, list[str]]) -> list[dict[str, Any]]:
    """An entry is a paragraph: **Term** (an aside). Its definition. [A link](to.ipynb)"""
    terms = []
    for entry in page.select("p, li"):
        if not entry.contents or getattr(entry.contents[0], "name", None) != "strong":
            continue
        name, last = _text(entry.contents[0]), entry.contents[-1]
        is_link = isinstance(last, Tag) and last.name == "a"
        words = _plain("".join(part.text for part in entry.contents[1 : -1 if is_link else None]))
        parts = ENTRY.fullmatch(words)
        if name and parts and parts["definition"]:
            name = name.rstrip(".:")
            cues = [str(cue).lower() for cue in everyday.get(name, [])]
            terms.append({"name": name, **parts.groupdict(""), "cues": cues})
    return terms


def _text(element: Any) -> str:
    return _plain(element.text)


def _plain(text: str) -> str:
    """On one line, without displayed formulas, and with the others roughly spelt out."""
    text = re.sub(r"\$\$.*?\$\$|\\begin\{(.+?)\}.*?\\end\{\1\}", " ", text, flags=re.DOTALL)
    text = re.sub(r"\$(\S(?:[^$]*\S)?)\$(?!\d)", lambda formula: _spelt(formula[1]), text)
    return " ".join(text.split())


def _spelt(formula: str) -> str:
    signs = {"times": "×", "sum": "Σ", "sqrt": "√", "pm": "±", "approx": "≈", "lambda": "λ"}

    def sign(command: re.Match[str]) -> str:
        name = command[1].removeprefix("var")
        try:
            case = "CAPITAL" if name.istitle() else "SMALL"
            return signs.get(name) or unicodedata.lookup(f"GREEK {case} LETTER {name}")
        except KeyError:
            return name if name in ("exp", "ln", "log", "max", "min") else " "

    formula = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"\1/\2", formula)
    return re.sub(r"[{}_]|\\.", "", re.sub(r"\\([A-Za-z]+)", sign, formula))

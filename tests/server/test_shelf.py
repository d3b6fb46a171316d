"""A lecturer's folder: what is public in it, and the index that is made for it."""

import os
from urllib.parse import unquote

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbconvert.filters.markdown_mistune import markdown2html_mistune
from nbformat import v4

from geostat_widgets import InputError
from geostat_widgets.server import shelf


def write(path, *prose, **metadata):
    path.parent.mkdir(parents=True, exist_ok=True)
    cells = [v4.new_markdown_cell(text) for text in prose]
    nbformat.write(v4.new_notebook(cells=cells, metadata=metadata), path)


def index(root, folder=""):
    cells = shelf.index_of(root, root / folder).cells
    html = markdown2html_mistune("\n\n".join(cell.source for cell in cells))
    return BeautifulSoup(html, "html.parser")


def links(page):
    return [(link.text, unquote(link["href"])) for link in page.select("td a")]


def test_the_index_follows_numbers_and_folders(tmp_path):
    write(tmp_path / "week 10.ipynb", title="Volumes")
    write(
        tmp_path / "week 2.ipynb",
        "```\n# code\n```",
        "# <b>The</b> *variogram*\n\nPairs of\nwells. More.",
    )
    write(tmp_path / "labs" / "one.ipynb")
    page = index(tmp_path)
    assert links(page) == [
        ("The variogram", "week 2.ipynb"),
        ("Volumes", "week 10.ipynb"),
        ("one", "labs/one.ipynb"),
    ]
    assert page.select("td")[1].text == "Pairs of wells."
    assert page.h2.contents[0] == "labs"
    assert links(index(tmp_path, "labs")) == [("one", "one.ipynb")]


@pytest.mark.parametrize("name", ["a|b [c] (d)", "50% #1?", "Šandrovac & <b>", "$x$_y_", "c:d"])
def test_an_odd_name_stays_as_it_is(tmp_path, name):
    write(tmp_path / f"{name}.ipynb")
    assert links(index(tmp_path)) == [(name, f"{name}.ipynb")]


def test_what_is_private_is_neither_listed_nor_found(tmp_path):
    root = tmp_path / "course"
    for name in ("open", ".exam", ".drafts/next", ".ipynb_checkpoints/open", "../outside/marks"):
        write(root / f"{name}.ipynb")
    write(root / "venv" / "lib" / "shipped.ipynb")
    (root / "venv" / "pyvenv.cfg").touch()
    (root / "away").symlink_to(tmp_path / "outside")
    (root / "marks.ipynb").symlink_to(tmp_path / "outside" / "marks.ipynb")
    (root / "exam.ipynb").symlink_to(root / ".exam.ipynb")
    (root / "loop.ipynb").symlink_to(root / "loop.ipynb")
    (root / "same.ipynb").symlink_to(root / "open.ipynb")
    write(root / os.fsdecode(b"not text \xff.ipynb"))

    assert [address for _, address in links(index(root))] == ["open.ipynb", "same.ipynb"]
    hidden = [".exam", ".drafts/next", "../outside/marks", "away/marks", "marks", "exam", "loop"]
    for name in [*hidden, "a\0b", "x" * 300, str(tmp_path / "outside" / "marks")]:
        assert shelf.public(root, f"{name}.ipynb") is None, name


def test_a_folder_inside_a_hidden_one_can_be_served(tmp_path):
    write(tmp_path / ".local" / "course" / "one.ipynb")
    assert links(index(tmp_path / ".local" / "course")) == [("one", "one.ipynb")]


@pytest.mark.parametrize("content", [b"", b"[1]", b"\xff\xfe", b'{"nbformat": 4, "cells": [1]}'])
def test_a_damaged_notebook_is_named_and_costs_no_other_its_place(tmp_path, content):
    (tmp_path / "bad.ipynb").write_bytes(content)
    write(tmp_path / "good.ipynb")
    with pytest.raises(InputError, match=r"bad\.ipynb cannot be read"):
        shelf.read(tmp_path / "bad.ipynb")
    assert [title for title, _ in links(index(tmp_path))] == ["bad", "good"]

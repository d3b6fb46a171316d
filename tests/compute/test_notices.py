import ast
import copy
import pickle
import string
from pathlib import Path

import pytest

import geostat_widgets as gw
from geostat_widgets.compute.notices import (
    Kind,
    as_notice,
    doubt,
    grouped,
    keeping_doubts,
    note,
    of_kind,
    refusal,
    warn,
)
from geostat_widgets.workflows.mapping.wording import PAGE

BLANK = Kind("warning", "{name} is blank in {cells:# cell}.", "Give outline=.")
ON_A_PAGE = {BLANK: BLANK.advising("Upload an outline.")}


def test_a_notice_is_its_own_text_and_keeps_its_figures():
    notice = BLANK(name="top", cells=1200).about("a.asc").about("Run 2")
    assert notice == "Run 2: a.asc: top is blank in 1,200 cells. Give outline=."
    assert notice.worded(ON_A_PAGE).endswith("1,200 cells. Upload an outline.")
    for same in (notice, pickle.loads(pickle.dumps(notice)), copy.deepcopy(notice)):
        assert (same, same.kind, same.figures) == (notice, BLANK, {"name": "top", "cells": 1200})


@pytest.mark.parametrize("name", ["{cells}", "{0.__class__}", "{", "Give outline=."])
def test_what_a_user_named_is_never_a_template_and_never_reworded(name):
    expected = f"{name} is blank in 1 cell. Upload an outline."
    assert BLANK(name=name, cells=1).worded(ON_A_PAGE) == expected
    assert as_notice(name).about("file").worded(ON_A_PAGE) == f"file: {name}"


def test_a_notice_within_another_is_worded_for_the_same_reader():
    outer = note("It was dropped. {reason}", reason=BLANK(name="top", cells=2))
    assert outer.worded(ON_A_PAGE) == "It was dropped. top is blank in 2 cells. Upload an outline."


def test_errors_and_warnings_carry_their_notice_to_another_process():
    error = pickle.loads(pickle.dumps(refusal("Only {n} wells.", "Add some.", n=2)))
    assert (str(error), as_notice(error).figures) == ("Only 2 wells. Add some.", {"n": 2})
    with pytest.warns(gw.GeostatWarning, match="^top is blank") as caught:
        warn(BLANK(name="top", cells=2))
    assert of_kind(caught[0].message, BLANK)
    assert caught[0].filename == __file__
    with keeping_doubts() as kept:
        warn("Too {what}.", what="few")
    assert kept == ["Too few."]


def test_notices_of_one_kind_are_grouped_and_the_serious_come_first():
    notices = [
        "From a file.",
        BLANK(name="top", cells=1),
        doubt("Too few wells."),
        as_notice(gw.InputError("No wells.")),
        BLANK(name="base", cells=2),
        BLANK(name="top", cells=1),
    ]
    assert grouped(notices, ON_A_PAGE) == [
        ("error", "No wells."),
        ("warning", "top is blank in 1 cell. base is blank in 2 cells. Upload an outline."),
        ("warning", "Too few wells."),
        ("note", "From a file."),
    ]


def test_remedies_that_differ_stay_with_their_findings():
    kept = Kind("warning", "{code} was kept.", "Give nulls=[{code}].")
    ((_, text),) = grouped([kept(code=1), kept(code=2)])
    assert text == "1 was kept. Give nulls=[1]. 2 was kept. Give nulls=[2]."


def fields(*templates):
    parts = (part for template in templates for part in string.Formatter().parse(template))
    return {name.partition("[")[0].partition(".")[0] for _, name, _, _ in parts if name}


def test_the_page_uses_no_figure_that_the_library_does_not_give():
    for kind, page in PAGE.items():
        assert fields(page.finding, page.remedy) <= fields(kind.finding, kind.remedy), kind
        assert "=" not in page.finding + page.remedy
        assert "gw." not in page.finding + page.remedy


def test_every_template_is_written_out_and_is_given_its_figures():
    """Most are for rare faults, so a slip would otherwise wait for a user to find it."""
    checked = 0
    for file in Path(gw.__file__).parent.rglob("*.py"):
        for call in ast.walk(ast.parse(file.read_text("utf-8"))):
            name = getattr(getattr(call, "func", None), "id", None)
            if name not in ("note", "doubt", "warn", "refusal") or file.name == "notices.py":
                continue
            place = f"{file.name}, line {call.lineno}"
            assert not any(isinstance(each, ast.JoinedStr) for each in call.args), place
            given = {keyword.arg for keyword in call.keywords}
            is_literal = all(isinstance(each, ast.Constant) for each in call.args)
            if is_literal and given and None not in given:  # without figures, braces are text
                assert fields(*(each.value for each in call.args)) <= given, place
                checked += 1
    assert checked > 100

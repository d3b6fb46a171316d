"""A reader with no mouse."""

from playwright.sync_api import expect

from tests.browser import driving

EXERCISES = """
import ipywidgets
import geostat_widgets as gw
from geostat_widgets import course

ipywidgets.VBox([
    course.Choice("Pick", {"one": "", "two": ""}, "two"),
    course.Number("Type", 1234.5678, tolerance=0),
    course.Goal(
        "Move",
        gw.KrigingExplorer(panels=["map", "matrix"], toolbar=False),
        reached=lambda explorer: explorer.target[0] == 1,
    ),
])
"""


def tab_to(locator):
    """Presses Tab until it has the focus, which must show."""
    expect(locator).to_be_visible()
    for _ in range(60):
        locator.page.keyboard.press("Tab")
        if locator.evaluate("element => element === document.activeElement"):
            break
    expect(locator).to_be_focused(timeout=100)
    expect(locator).to_have_css("outline-style", "solid", timeout=1000)
    return locator.page.keyboard


def test_each_kind_of_exercise_is_answered_by_keys(page, tmp_path):
    driving.write_notebook(tmp_path / "keys.ipynb", EXERCISES)
    with driving.serving(tmp_path) as served:
        page.goto(f"{served}/voila/render/keys.ipynb")
        driving.wait_for_plots(page)
        choice, number, goal = page.locator(".gw-exercise").all()

        tab_to(choice.get_by_label("one")).press("ArrowDown")
        tab_to(choice.get_by_role("button", name="Check")).press("Enter")
        tab_to(number.get_by_label("Your answer")).type("1234.5678\n")  # faster than the kernel
        expect(goal).to_contain_text("Not yet.")
        tab_to(goal.get_by_role("button", name="More")).press("Space")
        tab_to(goal.get_by_label("Target x")).press("ArrowUp")
        expect(page.locator(".gw-verdict")).to_have_text(["Right."] * 3)

        box = goal.get_by_label("Target x")
        for typed, read in [
            ("0,5", "0.5"),
            ("1,200", "1200"),
            ("1 300 m", "1300"),
            ("3 km", "1300"),
            ("−2,5", "-2.5"),
        ]:
            box.select_text()
            page.keyboard.type(f"{typed}\n")
            expect(box).to_have_value(read)
            expect(box).to_have_attribute("type", "number")
        expect(goal).to_contain_text("Not yet.")  # so the kernel has heard

        tab_to(goal.locator(".gw-equation")).press("ArrowRight")
        expect(goal.locator(".gw-picked")).to_have_count(1)

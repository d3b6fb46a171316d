import numpy as np
import pandas as pd
import pytest

import geostat_widgets as gw
from tests.widgets.using import click_item, click_map, control, markup, panel, press, text


@pytest.fixture
def beds():
    """A well at 60° through 1000 to 1008 m: 3 m of sand, then shale. It has no md."""
    depth = np.arange(998.05, 1010, 0.1)
    sand = depth < 1003
    table = {"well": "<b>A", "x": 90 + (depth - 998) * 3**0.5, "y": 100.0, "z": depth}
    table |= {"PHIE": np.where(sand, 30.0, 10), "perm": np.where(sand, 100.0, 1)}
    table["facies"] = np.where(sand, "sand", "shale")
    logs = gw.Samples(pd.DataFrame(table), z="z", well="well", units={"PHIE": "%"})
    return logs, gw.Framework([1000, 1008], 2, grid=gw.Grid((100, 100), (200, 200), (2, 2)))


def test_cells_are_drawn_at_their_true_depths(beds):
    tracks = gw.WellTracks(*beds)
    porosity, permeability = (track.cells for track in panel(tracks, "tracks").tracks)
    assert -porosity.y[[0, 1, 3, 4]] == pytest.approx([1000, 1004, 1004, 1008])
    assert porosity.x[[0, 3]] == pytest.approx([25, 10])
    assert 10 ** permeability.x[0] == pytest.approx(100**0.75)
    control(tracks, "Log").value = "perm"
    control(tracks, "Average").value = "harmonic"
    assert 10 ** permeability.x[0] == pytest.approx(4 / 1.03)
    assert "<b>A" in text(tracks)
    assert "<b>A" not in markup(tracks)


def test_pore_thickness_is_kept_only_by_the_plain_arithmetic_average(beds):
    tracks = gw.WellTracks(*beds)
    assert "all wells 2.8 2.8 0.0 %" in text(tracks)  # twice 0.9 + 0.5, as the well is at 60°
    assert "sand (%) 37.5 50 33.3 %" in text(tracks)
    tracks.within = True
    assert "all wells 2.8 3.2 14.3 %" in text(tracks)
    tracks.layers = 8
    assert "all wells 2.8 2.8 0.0 %" in text(tracks)


def test_the_advice_can_be_taken_and_the_python_repeats_it(field, framework, rerun):
    tracks = gw.WellTracks(field.logs, framework, vertical_range=8)
    assert "Some cells are over 4 m" in text(tracks)
    press(tracks, "Use the advised layers")
    assert np.nanmax(tracks.framework.cells["thickness"]) <= 4
    assert "No cells are over 4 m" in text(tracks)
    again = rerun(tracks, logs=field.logs, framework=framework)["cells"]
    pd.testing.assert_frame_equal(again.frame, tracks.cells.frame)
    tracks.reset()
    assert tracks.layers == (3, 3)


def test_a_well_outside_the_grid_is_named(field, framework):
    frame = field.logs.frame
    moved = frame.assign(x=frame["x"] + 9000 * (frame["well"] == "D-02"))
    tracks = gw.WellTracks(gw.Samples(moved, z="z", well="well"), framework, well="D-02")
    assert "D-02 has no cell in the framework" in text(tracks)


@pytest.mark.parametrize("column", ["porosity", "facies"])
def test_blind_predictions(field, framework, column, rerun):
    model = gw.Spherical(1, 1400, vertical_range=12)
    steps = gw.Facies(model, method="kriging"), gw.Porosity(model, method="kriging")
    variants = {"<i>a": gw.Recipe(*steps), "b": gw.Recipe(*steps, decluster=False)}
    blind = gw.blind_wells(variants, field.logs, framework, column, leave_out=["D-01", "D-03"])
    tracks = gw.WellTracks(field.logs, framework, blind, well="D-01")
    click_map(panel(tracks, "map").view, *blind.table.loc[("b", "D-03"), ["x", "y"]])
    ranking = panel(tracks, "ranking").rows
    click_item(ranking, "1")
    assert (tracks.well, tracks.variant) == ("D-03", blind.ranking.index[1])
    assert "<i>a" not in ranking.value
    rows = rerun(tracks, blind=blind)["track"].sort_values("md_top")
    drawn = panel(tracks, "tracks").tracks[1]
    if column == "porosity":
        assert drawn.predicted.x[::3] == pytest.approx(rows["estimate"])
        assert drawn.cells.x[::3] == pytest.approx(rows["observed"])
    else:
        assert sum(len(mark.x) + 1 for mark in drawn.fills.marks) // 6 == len(rows)
    with pytest.raises(gw.InputError, match="variant"):
        tracks.variant = None


def test_refusals(beds):
    tracks = gw.WellTracks(*beds, panels=["tracks"], toolbar=False)
    bad = {"well": "B", "layers": 0, "averages": {"PHIE": "median"}, "column": "x", "variant": "a"}
    for name, value in bad.items():
        with pytest.raises(gw.InputError):
            setattr(tracks, name, value)
    with pytest.raises(gw.InputError, match="framework too"):
        gw.WellTracks(beds[0])

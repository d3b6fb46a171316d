import numpy as np
import pandas as pd
import pytest
from scipy import stats

import geostat_widgets as gw
from tests.widgets.using import (
    click_dot,
    click_item,
    control,
    drag,
    markup,
    panel,
    press,
    run,
    sweep,
    text,
)

WELLS, ATTRIBUTES, TRUTH = gw.datasets.seismic_field()
X, Y = (
    gw.sample_grid(ATTRIBUTES["reflection strength"], WELLS).to_numpy(),
    WELLS.frame["porosity"].to_numpy(),
)


@pytest.fixture
def correlator():
    return gw.CrossplotCorrelator()


def test_it_opens_on_the_best_attribute_and_counts_those_tried(correlator):
    r, p = stats.pearsonr(X, Y)
    assert (correlator.x, correlator.y) == ("reflection strength", "porosity")
    assert correlator.result.spurious_chance == pytest.approx(1 - (1 - p) ** 6)
    assert f"r = −{-r:.2f}" in text(correlator)
    assert f"−{-stats.spearmanr(X, Y)[0]:.2f} 14" in text(correlator)


def test_the_verdict_turns_on_how_many_were_tried(correlator):
    verdicts = {6: "It can be trusted", 60: "Doubtful", 600: "Do not trust it"}
    for tried, words in verdicts.items():
        control(correlator, "Attributes tried").value = tried
        assert words in text(correlator)


def test_a_correlation_that_rests_on_one_point_is_doubted():
    table = pd.DataFrame({"a": [1, 2, 1, 2, 1, 2, 1.5, 30], "b": [1, 1, 2, 2, 1.5, 1.4, 2, 30]})
    shown = text(gw.CrossplotCorrelator(table))
    assert "leans on one point: without 8" in shown
    assert "can be trusted" not in shown


def test_a_click_on_either_plot_selects_on_both(correlator):
    crossplot, on_map = panel(correlator, "crossplot"), panel(correlator, "map")
    click_dot(crossplot.points.mark, 2)
    click_dot(on_map.wells, 5)
    assert correlator.selection == (2, 5)
    assert list(crossplot.rings.y) == list(Y[[2, 5]])
    assert list(on_map.rings.x) == list(WELLS.coords[[2, 5], 0])
    assert correlator.result.r == pytest.approx(stats.pearsonr(*np.delete([X, Y], [2, 5], 1))[0])
    correlator.use = "the selection"
    assert "takes three points" in text(correlator)


def test_a_sweep_on_the_map_selects_what_it_covers(correlator):
    on_map = panel(correlator, "map")
    sweep(on_map.brush, [0.5, 1], [0, 0])
    middle = np.mean(on_map.view.limits("x"))
    assert correlator.selection == tuple(np.flatnonzero(WELLS.coords[:, 0] < middle)) != ()


def test_a_dragged_point_moves_the_line_and_not_the_data(correlator):
    before, crossplot = correlator.result.r, panel(correlator, "crossplot")
    drag(crossplot.points, 4200, 12)
    moved = stats.linregress([4200, *X[1:]], [12, *Y[1:]])
    assert crossplot.line.y == pytest.approx(moved.intercept + moved.slope * crossplot.line.x)
    assert run(correlator.python())["result"].r == pytest.approx(moved.rvalue)
    assert correlator.result.r == before == correlator.cokriging(gw.Spherical(1, 900)).correlation
    correlator.x = "phase"
    assert correlator.moved == {}


def test_a_cell_of_the_matrix_plots_its_pair(correlator):
    click_item(panel(correlator, "correlations").table, "3,2")
    assert (correlator.x, correlator.y) == ("absolute amplitude", "RMS amplitude")


def test_log_axes_correlate_logarithms_and_count_what_they_lose():
    table = pd.DataFrame({"k": [0, 1, 10, 100, 1000], "phi": [2, 5, 10, 15, 20]})
    correlator = gw.CrossplotCorrelator(table, "phi", "k", log_y=True)
    assert correlator.result.r == run(correlator.python())["result"].r == 1
    assert "1 row of zero or less" in text(correlator)
    assert panel(correlator, "crossplot").plot.axes["y"].tick_labels[2] == "100"


def test_random_attributes_soon_give_a_good_correlation(correlator):
    for _ in range(3):
        press(correlator, "Try random attributes")
    luckiest = panel(correlator, "chance").dots
    r = stats.pearsonr(luckiest.x, luckiest.y)[0]
    assert list(luckiest.y) == list(Y)
    assert abs(r) > 0.55
    assert f"{abs(r):.2f} the best of 60" in text(correlator)


def test_its_result_feeds_cokriging_that_beats_kriging(correlator):
    def error(method):
        return float(
            ((method.estimate(WELLS, "porosity", at=TRUTH)["estimate"] - TRUTH) ** 2).mean()
        )

    model = gw.Spherical(3.2, 1750, minor_range=1100, azimuth=90)
    assert error(correlator.cokriging(model)) < 0.85 * error(gw.OrdinaryKriging(model))


def test_names_stay_text():
    name = '<b>x</b>"\n'
    table = pd.DataFrame({name: X, "v": Y, "kind": [name, "=1+1"] * 7})
    correlator = gw.CrossplotCorrelator(table, x=name)
    assert "<b>" not in markup(correlator) + panel(correlator, "correlations").table.value
    assert run(correlator.python())["result"].r == pytest.approx(correlator.result.r)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"samples": WELLS}, "two columns of numbers"),
        ({"x": "impedance"}, "x must be one of"),
        ({"selection": [14]}, "at most 13"),
        ({"samples": WELLS.frame, "attributes": ATTRIBUTES}, "Samples"),
        ({"samples": WELLS, "attributes": {"porosity": TRUTH}}, "Rename one"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(gw.InputError, match=message):
        gw.CrossplotCorrelator(**arguments)


def test_a_point_is_moved_by_its_value_on_a_log_axis_too():
    correlator = gw.CrossplotCorrelator(pd.DataFrame({"k": [10, 30, 90], "v": [1, 3, 4]}), "k", "v")
    correlator.log_x = True
    press(correlator, "More")
    assert control(correlator, "Move x to").value == 10
    control(correlator, "Move x to").value = 1000
    assert correlator.moved == {0: (3, 1)}


def test_odd_frames():
    frame = pd.DataFrame({"a": [1, 2, 3], "b": [2, 4, 6], "lists": [[1], [2], [3]]})
    assert gw.CrossplotCorrelator(frame).result.r == pytest.approx(1)
    with pytest.raises(gw.InputError, match="not 0"):
        gw.CrossplotCorrelator(frame[:0])
    with pytest.raises(gw.InputError, match="Two columns are called 'a'"):
        gw.CrossplotCorrelator(frame[["a", "a", "b"]])


def test_dragged_points_wait_for_their_own_axes(correlator):
    drag(panel(correlator, "crossplot").points, 4200, 12)
    for name, other in (("x", "phase"), ("log_y", True)):
        own = getattr(correlator, name)
        setattr(correlator, name, other)
        assert correlator.moved == {}
        setattr(correlator, name, own)
        assert correlator.moved == {0: (4200, 12)}
    press(correlator, "Put the points back")
    correlator.log_y = True
    correlator.log_y = False
    assert correlator.moved == {}


def test_the_chances_come_back_after_the_random_attributes(correlator):
    before = text(correlator)
    press(correlator, "Try random attributes")
    press(correlator, "Clear")
    assert text(correlator) == before

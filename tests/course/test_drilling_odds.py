"""Over many fields, Where to drill? tells the truth about its uncertainty."""

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_limits

from geostat_widgets.course.drilling.game import MEASURES, HiddenField, measures, planner

FIELDS, BUDGET = 400, 5


def chasing_good_rock(field):
    """A reader whose next well depends on what the last ones found."""
    wells = []
    for _ in range(BUDGET):
        known = field.appraise(wells)
        promise = np.where(known.variance > 0, known.estimate + np.sqrt(known.variance), 0)
        wells.append(int(promise.argmax()))
    return wells


@pytest.fixture(scope="module")
def games():
    rows, random = [], np.random.default_rng(0)
    with threadpool_limits(1):
        for field in map(HiddenField, range(FIELDS)):
            layouts = {
                "nobody": [],
                "strategy": planner().best_wells(field.discoveries, BUDGET),
                "random": planner().random_wells(field.discoveries, BUDGET, random),
                "chaser": chasing_good_rock(field),
            }
            for who, wells in layouts.items():
                known, found = field.appraise(wells), field.truth[field.discoveries + wells]
                within = np.mean(abs(found - known.expected) <= known.expected_sd)
                rows.append((who, *measures(known, field), within))
    return dict(list(pd.DataFrame(rows, columns=["who", *MEASURES, "within"]).groupby("who")))


@pytest.mark.parametrize("who", ["nobody", "strategy", "random", "chaser"])
def test_the_uncertainty_is_honest_however_the_wells_are_chosen(games, who):
    played = games[who]
    assert 0.75 <= played["held"].mean() <= 0.85  # 2.5 standard errors
    squared_error, variance = ((played[name] ** 2).mean() for name in ("map_error", "uncertainty"))
    assert squared_error == pytest.approx(variance, rel=0.07)
    assert played["within"].mean() == pytest.approx(0.683, abs=0.04)


@pytest.mark.parametrize("measure", ["uncertainty", "map_error", "volume_error"])
def test_the_strategy_beats_random_drilling_on_average(games, measure):
    lead = games["random"][measure].to_numpy() - games["strategy"][measure].to_numpy()
    assert lead.mean() > 3 * lead.std() / FIELDS**0.5


def test_but_luck_often_decides_one_field(games):
    lost = games["random"]["map_error"].to_numpy() < games["strategy"]["map_error"].to_numpy()
    assert 0.15 < lost.mean() < 0.45

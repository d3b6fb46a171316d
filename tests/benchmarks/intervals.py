"""How often the Workbench's P10 to P90 holds the true pore volume of synthetic fields.

    python -m tests.benchmarks.intervals [--fields 100] [--wells 8 15 40] [--kinds edge ...]

Nothing is set but the outline and the cell size, which make the map the field's own square. Each
field is worked twice: by default, and (in brackets) with the model taken as exact, as a version 1
project takes it. The score is the interval score as a percentage of the true volume, and lower is
better.
"""

import argparse
import itertools
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import geostat_widgets as gw
from geostat_widgets.compute.threads import one_core
from geostat_widgets.workflows.mapping.loading import open_study
from geostat_widgets.workflows.mapping.volumes import Volumetrics
from tests.compute.known_fields import (
    CUTOFF,
    GRID,
    KINDS,
    OUTLINE,
    SIDE,
    UNSEEN,
    attribute_of,
    interval_score,
    known_field,
)

THICKNESS = 10.0
EXACT = {"exact": True, "transform": "none", "as_version_1": True}


def trial(case):
    """By model (uncertain, exact) and by cut-off (none, some): P10, P90 and the truth."""
    wells, truth = known_field(*case)
    rows = []
    with warnings.catch_warnings(action="ignore"), one_core():
        study = open_study(wells, outline=OUTLINE, spacing=GRID.spacing[0], seed=case[2])
        if case[0] == "guided":
            study.change(attributes={"seismic": attribute_of(truth, case[2])}, secondary="seismic")
        for changes in ({}, EXACT):
            study.change(**changes)
            study.simulation().run()
            for cutoff in (0, CUTOFF):
                study.reservoir = {"thickness": THICKNESS, "cutoff": cutoff}
                ranking = gw.rank_realisations(Volumetrics(study).volumes["pore"])
                true = float(truth.where(truth >= cutoff, 0).mean()) / 100 * THICKNESS * SIDE**2
                rows.append((ranking.value(10), ranking.value(90), true))
    return rows


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--fields", type=int, default=100)
    parser.add_argument("--wells", type=int, nargs="+", default=[8, 15, 40])
    parser.add_argument("--kinds", nargs="+", default=KINDS + UNSEEN, choices=KINDS + UNSEEN)
    options = parser.parse_args()
    print("| Field | Wells | Held | Score | With a cut-off | Score |\n|---|---|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for kind, count in itertools.product(options.kinds, options.wells):
            cases = [(kind, count, seed) for seed in range(options.fields)]
            low, high, true = np.transpose(list(pool.map(trial, cases)))
            held = 100 * ((low <= true) & (true <= high)).mean(axis=1)
            score = 100 * interval_score(low, high, true).mean(axis=1) / true.mean(axis=1)
            cells = (f"{each[k]:.0f} ({each[k + 2]:.0f})" for k in (0, 1) for each in (held, score))
            print(f"| {kind} | {count} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

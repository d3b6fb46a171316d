"""How often the Workbench's P10 to P90 holds the true volume, with two simulated columns.

    python -m tests.benchmarks.volumes [fields]

Porosity and thickness are synthetic fields, known at the same 15 scattered wells. They are either
independent, or the thickness takes a correlation of 0.7 with the porosity.
"""

import sys
import warnings

import numpy as np

import geostat_widgets as gw
from geostat_widgets.workflows.mapping import loading
from geostat_widgets.workflows.mapping.volumes import Volumetrics
from tests.compute.known_fields import GRID, OUTLINE, SIDE, _gaussian, interval_score

WELLS, REALISATIONS = 15, 49
CENTRES = np.stack(np.meshgrid(*GRID.axes), -1).reshape(-1, 2)


def trial(correlation, seed):
    """P10 and P90 of the pore volume over its truth: as simulated, and with a mean thickness."""
    random = np.random.default_rng(seed)
    places = random.uniform(0, SIDE, (WELLS, 2))
    first, second = (_gaussian(np.vstack([places, CENTRES]), random) for _ in range(2))
    porosity = 16 + 3 * first
    thickness = 20 * np.exp(0.35 * (correlation * first + np.sqrt(1 - correlation**2) * second))
    truth = SIDE**2 * np.mean((porosity * thickness)[WELLS:]) / 100
    table = {"x": places[:, 0], "y": places[:, 1]}
    wells = gw.Samples(table | {"porosity": porosity[:WELLS], "pay": thickness[:WELLS]})
    settings = {"n": REALISATIONS, "seed": seed, "spacing": GRID.spacing[0], "outline": OUTLINE}
    study = loading.open_study(wells, "porosity", **settings)
    study.simulation().run()
    ends = []
    for stated in ("pay", thickness[:WELLS].mean()):
        study.reservoir = {"thickness": stated}
        ranking = gw.rank_realisations(Volumetrics(study).volumes["pore"])
        ends.append([ranking.value(10) / truth, ranking.value(90) / truth])
    return ends


def main(fields=100):
    warnings.simplefilter("ignore", gw.GeostatWarning)
    print("| Correlation | Thickness | Held, % | Interval score, % of the truth |")
    for correlation in (0.0, 0.7):
        found = np.array([trial(correlation, seed) for seed in range(fields)])
        for name, (low, high) in zip(
            ("simulated", "a number"), found.transpose(1, 2, 0), strict=True
        ):
            held, score = np.mean((low <= 1) & (high >= 1)), interval_score(low, high, 1).mean()
            print(
                f"| {correlation:g} | {name} | {100 * held:.0f} | {100 * score:.0f} |", flush=True
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""What an uncertain model costs, on synthetic wells: python -m tests.benchmarks.bayesian"""

import timeit

import geostat_widgets as gw
from tests.compute.known_fields import SIDE, known_field

GRID = gw.Grid((SIDE / 200,) * 2, (SIDE / 100,) * 2, (100, 100))


def main():
    wells, method = known_field("scattered", 20, 0).wells, gw.BayesianGaussian()
    faulted = method.replace(faults=[[(SIDE / 2, 0), (SIDE / 3, SIDE)]])
    cases = {
        "200 realisations": lambda: method.simulate(wells, "porosity", GRID, 200, seed=1),
        "The same, with a fault": lambda: faulted.simulate(wells, "porosity", GRID, 200, seed=1),
        "`estimate`": lambda: method.estimate(wells, "porosity", GRID),
    }
    print("| Work | Time |\n|---|---|")
    for name, work in cases.items():
        print(f"| {name} | {min(timeit.repeat(work, number=1, repeat=3)):.1f} s |", flush=True)


if __name__ == "__main__":
    main()

"""Times of maps among synthetic faults: python -m tests.benchmarks.faults"""

import time
import warnings

import numpy as np

import geostat_widgets as gw


def sliver(random):
    """A fault polygon of 109 vertices, a few kilometres long and tens of metres wide."""
    along = np.linspace(-1, 1, 54)[:, None]
    angle = random.normal(0, 0.4)
    strike, across = np.array([[np.sin(angle), np.cos(angle)], [np.cos(angle), -np.sin(angle)]])
    trace = random.uniform(1000, 7000, 2) + 2000 * along * strike + 90 * np.sin(5 * along) * across
    gap = 30 * (1 - along**2) * across
    return np.vstack([trace + gap, (trace - gap)[::-1], trace[:1]])


def trace(random, length):
    """A gently curved fault of 100 vertices."""
    along = np.linspace(-0.5, 0.5, 100)[:, None]
    angle = random.normal(0, 0.4)
    strike, across = np.array([[np.sin(angle), np.cos(angle)], [np.cos(angle), -np.sin(angle)]])
    return random.uniform(500, 7500, 2) + length * (
        along * strike + np.sin(10 * along) / 40 * across
    )


def map_step(length):
    """The Workbench compares its methods and draws its map, from 100 wells among 50 faults."""
    random = np.random.default_rng(0)
    faults, (x, y) = [trace(random, length) for _ in range(50)], random.uniform(0, 8000, (2, 100))
    values = 15 + 2 * np.sin(x / 900) + 2 * np.cos(y / 1100) + random.normal(0, 0.5, 100)
    wells, workbench = gw.Samples({"x": x, "y": y, "v": values}), gw.Workbench
    start, used = time.perf_counter(), time.process_time()
    workbench(wells, faults=faults, step="map")
    seconds, used = time.perf_counter() - start, time.process_time() - used
    print(f"Map step, faults of {length:,} m: {seconds:.1f} s, and {used:.1f} s of processor time")


def main():
    warnings.simplefilter("ignore", gw.GeostatWarning)
    random = np.random.default_rng(0)
    faults, model = [sliver(random) for _ in range(7)], gw.Spherical(1, 3000)
    for count, cells, method in [
        (30, 100, gw.OrdinaryKriging(model)),
        (30, 100, gw.InverseDistance()),
        (200, 100, gw.OrdinaryKriging(model)),
        (2000, 500, gw.OrdinaryKriging(model, search=gw.Search(24))),
        (100_000, 500, gw.OrdinaryKriging(model, search=gw.Search(per_quadrant=6))),
    ]:
        wells = gw.Samples(dict(zip("xyv", random.uniform(0, 8000, (3, count)), strict=True)))
        grid, seconds = gw.Grid((0, 0), (8000 / cells,) * 2, (cells, cells)), []
        for each in (method, method.replace(faults=faults)):
            each.estimate(wells, "v", at=(0, 0))
            start = time.perf_counter()
            each.estimate(wells, "v", at=grid)
            seconds.append(time.perf_counter() - start)
        print(
            f"{count:>7,} wells, {cells}²: {seconds[0]:.2f} s, faulted {seconds[1]:.2f} s {method}"
        )
    for length in (500, 1000, 3000):
        map_step(length)


if __name__ == "__main__":
    main()

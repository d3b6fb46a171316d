"""Times of the statistics on synthetic data: python tests/benchmarks/statistics_speed.py"""

import time
import warnings

import numpy as np
import pandas as pd
import xarray as xr

import geostat_widgets as gw
from geostat_widgets.compute.spatial.sampling import sample_grid
from geostat_widgets.compute.statistics.correlation import correlation_of
from geostat_widgets.compute.statistics.declustering import decluster
from geostat_widgets.compute.statistics.meta.network import NeuralNetwork
from geostat_widgets.compute.statistics.meta.regression import (
    PrincipalComponents,
    StepwiseRegression,
)
from geostat_widgets.compute.statistics.normal_scores import NormalScores

RANDOM = np.random.default_rng(0)
METHODS = StepwiseRegression(), PrincipalComponents(), NeuralNetwork()


def report(label, function, *arguments, repeats=1, **options):
    start, cpu = time.perf_counter(), time.process_time()
    for _ in range(repeats):
        result = function(*arguments, **options)
    wall, cpu = (time.perf_counter() - start) / repeats, (time.process_time() - cpu) / repeats
    print(f"{label}: {wall:.3g} s, {cpu:.3g} s of processor time")
    return result


def wells(count):
    return gw.Samples(dict(zip("xyv", RANDOM.uniform(0, 999, (3, count)), strict=True)))


def noise_map():
    return xr.DataArray(RANDOM.normal(size=(1000, 1000)), {"y": range(1000), "x": range(1000)})


def statistics():
    x, y = RANDOM.normal(size=(2, 20))
    for method in ("pearson", "spearman"):
        correlation_of(x, y, method)
        report(f"{method}, 20 pairs", correlation_of, x, y, method, repeats=1000)
    values = RANDOM.normal(size=20_000_000)
    report("back, 20 million", NormalScores(RANDOM.lognormal(size=500)).back, values)
    report("NormalScores of 20 million", NormalScores, values)
    report("sample_grid, a million points", sample_grid, noise_map(), wells(10**6))
    decluster(wells(9), "v", method="polygonal")
    for count in (200, 100_000):
        for method in ("cell", "polygonal"):
            report(f"{method}, {count:,} samples", decluster, wells(count), "v", method=method)


def meta_attributes():
    maps, few = {f"a{k}": noise_map() for k in range(6)}, wells(20)
    logs = pd.DataFrame(RANDOM.normal(size=(10_000, 30))).rename(columns="a{}".format)
    logs = logs.assign(v=logs.iloc[:, :8].sum(axis=1) + logs["a9"] ** 2, well=logs.index % 100)
    for method in METHODS:
        method.fit(few, "v", maps)
        fit = report(f"{method}, 20 wells, 6 maps", method.fit, few, "v", maps)
        report("  its grid of a million cells", fit.predict, maps)
        report("  10,000 samples, 30 attributes", method.fit, logs, "v", logs.columns[:30])


def overfitting():
    for method in METHODS:
        draws = (np.random.default_rng(seed).normal(size=(14, 31)) for seed in range(100))
        fits = [method.fit(pd.DataFrame(table), 0, range(1, 31)) for table in draws]
        fitted, blind = np.median([(fit.fitted_r, fit.blind_r) for fit in fits], axis=0)
        warned = sum(fit.blind_rmse >= fit.baseline_rmse or not fit.attributes for fit in fits)
        print(f"{method} on noise: fitted r {fitted:.2f}, blind r {blind:.2f}, {warned} % warned")


if __name__ == "__main__":
    warnings.simplefilter("ignore", gw.GeostatWarning)
    statistics()
    meta_attributes()
    overfitting()

"""With 20 wells, a correlated attribute must bring the map nearer to the truth.

Run with -s to see the errors.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import geostat_widgets as gw
from tests.compute.estimation.secondary import as_grid, correlated_fields

FILES = Path(__file__).parents[4] / "shared" / "files" / "geodatasets"


def errors(table, impedance, truth, draws, step=1):
    """Each method's RMSE for each draw of 20 wells. Only the wells and the impedance are fitted."""
    truth, rows, shape = truth[::step, ::step], [], None
    for seed in range(draws):
        chosen = np.random.default_rng(seed).choice(len(table), 20, replace=False)
        wells = gw.Samples(table.iloc[chosen])
        shape = shape or gw.borrow_variogram(impedance, wells, "Por")
        factor = wells.frame["Por"].var() / shape.sill
        model = sum(part.replace(sill=part.sill * factor) for part in shape.structures)
        variograms = [
            gw.experimental_variogram(wells, column, secondary=other, lag=100, n_lags=6)
            for column, other in [("Por", None), ("AI", None), ("Por", "AI")]
        ]
        correlation = wells.frame["Por"].corr(wells.frame["AI"])
        methods = {
            "ordinary": gw.OrdinaryKriging(model),
            "collocated": gw.CollocatedCokriging(model, impedance, correlation),
            "cokriging": gw.Cokriging(gw.fit_coregionalisation(*variograms, model), impedance),
            "external drift": gw.ExternalDriftKriging(model, impedance),
        }
        maps = {k: m.estimate(wells, "Por", at=truth)["estimate"] for k, m in methods.items()}
        rows.append({k: float(((v - truth) ** 2).mean()) ** 0.5 for k, v in maps.items()})
    found = pd.DataFrame(rows)
    print(pd.DataFrame({"seed 0": found.iloc[0], f"mean of {draws}": found.mean()}).round(2))
    return found


def assert_the_attribute_helps(found):
    ratios = found.drop(columns="ordinary").div(found["ordinary"], axis=0)
    assert (ratios < 1).all(axis=None)
    assert (ratios.mean() < 0.75).all()


def geodatasets():
    def grid(name):
        path = FILES / f"spatial_nonlinear_MV_facies_v13_truth_{name}.csv"
        return as_grid(np.loadtxt(path, delimiter=",")[::-1], 10, 5, name)  # north comes first

    table = pd.read_csv(FILES / "spatial_nonlinear_MV_facies_v13.csv", index_col=0)
    return table.rename(columns={"X": "x", "Y": "y"}), grid("AI"), grid("por")


@pytest.mark.skipif(not FILES.is_dir(), reason="the geodatasets files are not beside the project")
@pytest.mark.filterwarnings("ignore:The estimate of .* goes past 0")
def test_on_the_geodatasets_field():
    assert_the_attribute_helps(errors(*geodatasets(), draws=10, step=3))


def test_on_a_synthetic_field():
    model = gw.Nugget(0.05) + gw.Spherical(0.95, 300, minor_range=180, azimuth=120)
    first, second = correlated_fields(model, (50, 40), (20, 20), -0.85, seed=1)
    porosity, impedance = (15 + 3 * first).rename("Por"), (5000 + 800 * second).rename("AI")
    table = porosity.to_dataframe().join(impedance.to_dataframe()).reset_index()
    assert_the_attribute_helps(errors(table, impedance, porosity, draws=6, step=2))

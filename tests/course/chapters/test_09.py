import numpy as np
import pytest

from geostat_widgets import course
from tests.course.reading import of_kind, variables, words

NAME = "09-simulation-and-volumes"


def says(*phrases):
    assert [phrase for phrase in phrases if phrase not in words(NAME)] == []


def pressed(position):
    return of_kind(NAME, course.OnDemand)[position].run()


def test_the_kriged_map_is_too_smooth_and_is_the_mean_of_the_realisations():
    truth, fields, kriged, pay = (variables(NAME)[n] for n in ("truth", "fields", "kriged", "pay"))
    says(
        f"standard deviation of {truth.std():.1f} percentage",
        f"realisations have {fields.std():.1f}, and the kriged map only {kriged.std():.1f}",
        f"mean of about {truth.mean():.0f} %",
        f"has {pay(kriged, 11):.1f} km² and the median realisation {pay(fields, 11).median():.1f}",
    )
    assert (fields.mean("realisation") - kriged).std() < 0.25 * kriged.std()
    assert ((fields - truth) ** 2).mean() > 1.5 * ((kriged - truth) ** 2).mean()
    assert pay(kriged, 6) > pay(truth, 6)
    assert pay(kriged, 11) < pay(truth, 11)


def test_percentiles_of_gas_do_not_add():
    table = pressed(0)
    whole, added = table.loc["whole reservoir"], table.loc["sum of the four"]
    assert added["Least"] < whole["Least"] < whole["Greatest"] < added["Greatest"]
    assert table["Kriging"].to_numpy() == pytest.approx(table["Median"], rel=0.02)


def test_the_three_zones():
    table = pressed(1)
    shares = table.div(table["Truth"], axis=0)
    says(f"kriging finds only {100 * shares.loc['sandstone', 'Kriging']:.0f} %")
    assert shares.loc["breccia", "Kriging"] == pytest.approx(1, abs=0.03)
    assert (shares.loc["basement", ["Kriging", "P50"]] > 1.1).all()
    make = variables(NAME)["gw"].datasets.galovac_pavljani
    assert make("sandstone").truth.mean() < make("sandstone").cutoff
    assert make("basement").wells.frame["porosity"].mean() > make("basement").truth.mean()


def test_many_fields():
    plain, cut = pressed(2).to_numpy().astype(int)
    assert plain[:2].tolist() == [100, 100]
    says(
        f"kriging finds {cut[0]} % of the true pore volume, and the P50 finds {cut[1]} %",
        f"truth in {plain[2]} fields without the cut-off, and in only {cut[2]} with",
        f"rise to {plain[3]} and {cut[3]}",
    )
    assert 24 - min(plain[3], cut[3]) < 2 * np.sqrt(30 * 0.8 * 0.2)


def test_a_model_for_each_realisation_widens_the_range_about_the_same_middle():
    found = variables(NAME)
    assert found["models"]["transform"].nunique() > 1
    assert found["models"]["range"].max() > 3 * found["models"]["range"].min()
    assert set(pressed(3).drawn["histograms"]) == {"one model", "a model each"}
    field = found["field"]
    drawn = found["bayesian"].simulate(field.wells, "porosity", field.grid, n=100, seed=1)
    one, each = (
        np.percentile(found["pore_volume"](maps), [10, 50, 90]) for maps in (found["fields"], drawn)
    )
    says(f"is {np.ptp(each) / np.ptp(one):.1f} times as wide")
    assert each[1] == pytest.approx(one[1], rel=0.02)


def test_the_range_then_holds_the_truth():
    plain, cut = pressed(4)["Fields inside P10 to P90"]
    says(f"truth in {plain} fields without the cut-off, and in {cut} with it")
    assert max(abs(24 - plain), abs(24 - cut)) < 2 * np.sqrt(30 * 0.8 * 0.2)


def test_the_published_changes():
    assert of_kind(NAME, course.Comparison)[0].differences == [
        "Dolomites, kriged",
        "Quartzites, kriged",
        "Metavolcanites, kriged",
        "Clastics, median",
    ]
    minima = 5_241_097 + 2_500_971 + 5_146_826 + 3_294_243  # table 9.2
    says(f"add up to {minima / 1e6:.2f} million", f"= {2_524_100 / 2_762_938:.4f}$")
    assert 17_113_055 / 16_329_468 < 1.05

"""One curve in different units in different logs."""

import pytest

import geostat_widgets as gw


def log(name, curve, values):
    rows = "\n".join(f"{1500 + k} {value}" for k, value in enumerate(values))
    return (
        f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. {name} :\nX.M 9 :\nY.M 9 :\n"
        f"~C\nDEPT.M :\n{curve} :\n~A\n{rows}\n"
    ).encode()


@pytest.mark.parametrize(
    ("first", "second", "expected", "unit", "words"),
    [
        (("PHI.%", 20), ("PHI.V/V", 0.1), [20, 10], "%", "from fractions to per cent"),
        (("SW.DEC", 0.2), ("SW.PU", 10), [0.2, 0.1], "DEC", "from per cent to fractions"),
        (("NPHI.", 0.2), ("NPHI.", 10), [0.2, 0.1], None, "from per cent to fractions"),
        (("PHI.V/V", 0.2), ("PHI.%", 0.1), [0.2, 0.1], "V/V", "labelled %, but was read as fr"),
        (("PHI.V/V", 20), ("PHI.%", 10), [20, 10], "%", "labelled V/V, but was read as per"),
        (("CALI.IN", 8), ("CALI.CM", 25.4), [8, 10], "IN", "from cm to in"),
        (("RHOB.G/C3", 2.3), ("RHOB.K/M3", 2400), [2.3, 2.4], "G/C3", "from kg/m³ to g/cm³"),
        (("DT.US/F", 80), ("DT.US/M", 250), [80, 76.2], "US/F", "from µs/m to µs/ft"),
        (("GR.GAPI", 80), ("GR.CPS", 0.5), [80, 0.5], None, "was not converted"),
    ],
)
def test_a_curve_takes_the_unit_of_the_first_log(first, second, expected, unit, words):
    logs = [log(n, curve, [value]) for n, (curve, value) in zip("AB", (first, second), strict=True)]
    with pytest.warns(gw.GeostatWarning, match=words):
        both = gw.read_log(logs)
    curve = first[0].partition(".")[0]
    assert list(both.frame[curve]) == pytest.approx(expected)
    assert both.units.get(curve) == unit


@pytest.mark.parametrize("curves", [("PHI.V/V", "PHI.DEC"), ("RES.", "RES.")])
def test_other_spellings_and_other_curves_are_left_alone(curves):
    second = 0.1 if "PHI" in curves[1] else 30
    both = gw.read_log([log("A", curves[0], [0.2]), log("B", curves[1], [second])])
    assert list(both.frame.iloc[:, -1]) == [0.2, second]

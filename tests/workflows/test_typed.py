import pytest
from hypothesis import given
from hypothesis import strategies as st

from geostat_widgets.workflows.typed import readings


@pytest.mark.parametrize(
    ("text", "numbers", "unit"),
    [
        ("1,200", [1200, 1.2], ""),
        ("1.200", [1.2], ""),
        ("0,310", [0.31], ""),
        ("1234,567", [1234.567], ""),
        ("1.200.000", [1_200_000], ""),
        ("1.200,5 m", [1200.5], "m"),
        ("1,200.5m", [1200.5], "m"),
        ("−1\u202f200", [-1200], ""),
        ("1'200", [1200], ""),
        (",5 %", [0.5], "%"),
        ("2e3 mD", [2000], "mD"),
        *((text, [], "") for text in ("", "m", "nan", "1e999", "1,2,3", "12 5", "3/4", "2 - 1")),
    ],
)
def test_readings(text, numbers, unit):
    assert readings(text) == (numbers, unit)


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", " ."]))
def test_any_amount_is_read_as_any_country_writes_it(hundredths, marks):
    written = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert readings(written) == ([hundredths / 100], "")

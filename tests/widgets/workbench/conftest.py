import pytest

from geostat_widgets.workflows.mapping import methods


@pytest.fixture
def linear_methods_only(monkeypatch):
    """Indicator and disjunctive kriging take most of a ranking's time."""
    monkeypatch.setattr(methods, "MIN_FOR_DISTRIBUTION", float("inf"))

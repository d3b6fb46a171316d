from geostat_widgets.compute.notices import Kind
from geostat_widgets.compute.reservoir.properties.build import Tally

FEW = Kind("warning", "{zone} has only {cells:# cell}.", "Add a well.")
ASSUMED = Kind("note", "A range of {range:g} m was assumed.")


def test_notices_that_differ_only_in_their_numbers_count_as_one():
    tally = Tally("run")
    tally.add(2, [ASSUMED(range=300), FEW(zone="zone 1", cells=3)])
    tally.add(1, [ASSUMED(range=400), FEW(zone="zone 1", cells=1), FEW(zone="zone 2", cells=2)])
    tally.add(3, [ASSUMED(range=500), FEW(zone="zone 1", cells=4).about("Sand")])
    assert tally.notices() == [
        "In 1 of 3 runs (first, 3): Sand: zone 1 has only 4 cells. Add a well.",
        "In 2 of 3 runs (first, 1): zone 1 has only 1 cell. Add a well.",
        "In 1 of 3 runs (first, 1): zone 2 has only 2 cells. Add a well.",
        "A range of 400 m was assumed.",
    ]
    assert [each.kind for each in tally.notices()] == [FEW, FEW, FEW, ASSUMED]

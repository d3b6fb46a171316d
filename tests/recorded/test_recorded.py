"""A seed gives what it gave in the first release.

The files beside this one were written by `cases.py` at commit 854ce57. A refactoring must leave
them as they are. Write one again only for a result that is meant to change, and say so in the
manual.
"""

from pathlib import Path

import numpy as np
import pytest

from tests.recorded.cases import CASES, outputs


@pytest.mark.parametrize("case", CASES)
def test_the_outputs_are_those_that_were_recorded(case):
    found = outputs(case)
    with np.load(Path(__file__).with_name(f"{case}.npz")) as recorded:
        assert sorted(found) == sorted(recorded)
        for name, expected in recorded.items():
            if expected.dtype == np.uint8:
                assert found[name].tobytes().decode() == expected.tobytes().decode(), name
            else:  # another processor rounds differently
                np.testing.assert_allclose(found[name], expected, 1e-6, 1e-8, err_msg=name)

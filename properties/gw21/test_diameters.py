"""Section 1.2: how D* compares with the other diameters."""

from hypothesis import given

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.diameters import DIAMETERS
from fwtheory.bounds.gw21.settings.samples import cases_with_directions


@verifies(DIAMETERS)
@given(cases_with_directions())
def test_diameters(case):
    """D* against the other diameters."""
    assert_holds(DIAMETERS, case)

"""The step 2/(t+1) never forgets its first vertex, so it cannot beat 1/t²."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.braun22.floor import FLOOR
from fwtheory.bounds.braun22.settings.samples import overhanging_triangles
from fwtheory.strategies import cases

METHODS = {"fw": ["open-loop"]}


@verifies(FLOOR, share=0.08)
@given(cases(METHODS, overhanging_triangles(), steps=integers(2, 8)))
def test_floor(case):
    """A floor for the step 2/(t+1)."""
    assert_holds(FLOOR, case)

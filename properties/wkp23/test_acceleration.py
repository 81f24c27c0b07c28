"""For an optimum inside the set, the longer step gives the rate 1/t²."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.shared.samples import INTERIOR
from fwtheory.bounds.wkp23.acceleration import RATE
from fwtheory.strategies import cases

METHODS = {"fw": ["4/(t+3)"]}


@verifies(RATE, share=0.2)
@given(cases(METHODS, INTERIOR, steps=integers(2, 20)))
def test_rate(case):
    """The rate 1/t² for an interior optimum."""
    assert_holds(RATE, case)

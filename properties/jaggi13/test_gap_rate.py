"""The least Frank-Wolfe gap so far falls as fast as the error."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.jaggi13.gap_rate import GAP_RATE
from fwtheory.bounds.shared.samples import ANY_PROBLEM
from fwtheory.strategies import cases

METHODS = {"fw": ["open-loop"]}


@verifies(GAP_RATE, share=0.2)
@given(cases(METHODS, ANY_PROBLEM, steps=integers(2, 10)))
def test_gap_rate(case):
    """The rate of the least gap."""
    assert_holds(GAP_RATE, case)

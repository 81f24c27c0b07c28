"""Without convexity the error may stay, but the least gap still falls like 1/√t."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.lj16.nonconvex import RATE
from fwtheory.strategies import cases, nonconvex_problems

METHODS = {"fw": ["short"]}


@verifies(RATE, share=0.06)
@given(cases(METHODS, nonconvex_problems(), steps=integers(2, 5)))
def test_rate(case):
    """The rate of the least gap, without convexity."""
    assert_holds(RATE, case)

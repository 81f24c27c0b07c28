"""The longer step keeps the rate 1/t on every problem."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.shared.samples import ANY_PROBLEM
from fwtheory.bounds.wkp23.baseline import RATE
from fwtheory.strategies import cases

METHODS = {"fw": ["4/(t+3)"]}


@verifies(RATE, share=0.2)
@given(cases(METHODS, ANY_PROBLEM, steps=integers(2, 10)))
def test_rate(case):
    """The rate of Frank-Wolfe with the step 4/(t+3)."""
    assert_holds(RATE, case)

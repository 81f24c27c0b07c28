"""The log-adaptive step loses only logarithms against the best fixed numerator."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.shared.samples import SMALL_PROBLEMS
from fwtheory.bounds.wpp25.log_adaptive import RATE
from fwtheory.strategies import cases

METHODS = {"fw": ["(2+log(t))/(t+1+log(t))"]}


@verifies(RATE, share=0.06)
@given(cases(METHODS, SMALL_PROBLEMS, steps=integers(2, 12)))
def test_rate(case):
    """The rate of the best duality gap, for log-adaptive steps."""
    assert_holds(RATE, case)

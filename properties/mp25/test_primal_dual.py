"""The primal-dual gap can be computed, bounds the error, and falls as fast as the error does."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.mp25.primal_dual import RATE
from fwtheory.bounds.shared.samples import SMALL_PROBLEMS
from fwtheory.strategies import cases

METHODS = {"fw": ["open-loop"]}


@verifies(RATE, share=0.08)
@given(cases(METHODS, SMALL_PROBLEMS, steps=integers(2, 8)))
def test_rate(case):
    """The rate of the primal-dual gap."""
    assert_holds(RATE, case)

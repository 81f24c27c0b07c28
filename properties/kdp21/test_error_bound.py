"""With an error bound in place of a steep gradient, the rate is a power of t, at best 1/t²."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.kdp21.error_bound import RATE
from fwtheory.bounds.shared.beyond_polytopes import (
    ON_CURVED_SETS,
)
from fwtheory.strategies import cases

METHODS = {"fw": ["short"]}


@verifies(RATE, share=0.03)
@given(cases(METHODS, ON_CURVED_SETS, steps=integers(2, 8)))
def test_rate(case):
    """The rate on a uniformly convex set, under an error bound."""
    assert_holds(RATE, case)

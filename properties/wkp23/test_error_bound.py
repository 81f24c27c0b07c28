"""For an optimum inside the set, an error bound with exponent θ gives the rate t^(−1/(1−θ))."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.shared.beyond_polytopes import (
    FLAT_AT_THE_OPTIMUM,
    INSIDE,
)
from fwtheory.bounds.wkp23.error_bound import RATE
from fwtheory.strategies import cases

METHODS = {"fw": ["4/(t+3)"]}


@verifies(RATE, share=0.06)
@given(cases(METHODS, INSIDE | FLAT_AT_THE_OPTIMUM, steps=integers(2, 12)))
def test_rate(case):
    """The rate for an interior optimum, under an error bound."""
    assert_holds(RATE, case)

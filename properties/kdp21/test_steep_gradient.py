"""Where the gradient vanishes nowhere, the rate is linear for q = 2, and a power of t for q > 2."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, refutes, verifies
from fwtheory.bounds.kdp21.steep_gradient import LINEAR_RATE, LINEAR_RATE_PRINTED, POWER_RATE
from fwtheory.bounds.shared.beyond_polytopes import (
    ON_FLATTER_BALLS,
    ON_STRONGLY_CONVEX_SETS,
)
from fwtheory.strategies import cases

METHODS = {"fw": ["line-search", "short"]}
SHORT = {"fw": ["short"]}


@verifies(LINEAR_RATE, share=0.03)
@given(cases(METHODS, ON_STRONGLY_CONVEX_SETS, steps=integers(2, 8)))
def test_linear_rate(case):
    """The linear rate on a strongly convex set."""
    assert_holds(LINEAR_RATE, case)


@refutes(LINEAR_RATE_PRINTED, share=0.1)
@given(cases(SHORT, ON_STRONGLY_CONVEX_SETS, steps=integers(2, 4)))
def test_as_printed(case):
    """Theorem 2.2 of Kerdreux et al., as quoted."""
    assert_holds(LINEAR_RATE_PRINTED, case)


@verifies(POWER_RATE, share=0.03)
@given(cases(METHODS, ON_FLATTER_BALLS, steps=integers(2, 8)))
def test_power_rate(case):
    """The rate on a uniformly convex set with q > 2."""
    assert_holds(POWER_RATE, case)

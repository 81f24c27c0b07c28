"""For an optimum inside the set, gradient dominance serves as well as strong convexity."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, refutes, verifies
from fwtheory.bounds.braun22.dominance import RATE, RATE_PRINTED
from fwtheory.bounds.shared.beyond_polytopes import (
    CONSTANT,
    INSIDE,
)
from fwtheory.strategies import cases

METHODS = {"fw": ["line-search", "short"]}


@verifies(RATE, share=0.06)
@given(cases(METHODS, INSIDE | CONSTANT, steps=integers(2, 5)))
def test_rate(case):
    """The linear rate under gradient dominance."""
    assert_holds(RATE, case)


@refutes(RATE_PRINTED, share=0.2)
@given(cases(METHODS, CONSTANT, steps=integers(2, 3)))
def test_as_printed(case):
    """Theorem 2.17 of the survey, as quoted."""
    assert_holds(RATE_PRINTED, case)

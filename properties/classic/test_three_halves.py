"""Plain Frank-Wolfe with the constant 3/2, where the textbooks have 2."""

from hypothesis import given

from fwtheory import assert_holds, verifies
from fwtheory.bounds.classic.three_halves import THREE_HALVES
from fwtheory.strategies import cases, problems

METHODS = {"fw": ["open-loop"]}


@verifies(THREE_HALVES, share=0.5)
@given(cases(METHODS, problems()))
def test_rate(case):
    """The rate of Frank-Wolfe, with the sharpest constant."""
    assert_holds(THREE_HALVES, case)

"""The rate of Frank-Wolfe in terms of the curvature constant, which no choice of coordinates changes."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.jaggi13.rate import RATE, STEP
from fwtheory.bounds.shared.samples import ANY_PROBLEM, STEP_SIZES
from fwtheory.strategies import cases

METHODS = {"fw": ["open-loop", "safeguarded", "line-search"], "fc-fw": []}


@verifies(STEP, share=0.2)
@given(cases(METHODS, ANY_PROBLEM, steps=integers(2, 10), inputs={"etas": STEP_SIZES}))
def test_step(case):
    """One step of Frank-Wolfe."""
    assert_holds(STEP, case)


@verifies(RATE, share=0.2)
@given(cases(METHODS, ANY_PROBLEM, steps=integers(2, 10)))
def test_rate(case):
    """The rate of Frank-Wolfe, with the curvature constant."""
    assert_holds(RATE, case)

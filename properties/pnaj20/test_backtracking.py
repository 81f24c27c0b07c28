"""Backtracking keeps the rates of the short step, with its largest estimate in place of β."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.pnaj20.backtracking import RATE, STEP
from fwtheory.bounds.shared.samples import ANY_PROBLEM
from fwtheory.strategies import cases

METHODS = {"fw": ["backtracking"]}


@verifies(RATE, share=0.2)
@given(cases(METHODS, ANY_PROBLEM, steps=integers(2, 10)))
def test_rate(case):
    """The rates of Frank-Wolfe with backtracking."""
    assert_holds(RATE, case)


@verifies(STEP, share=0.2)
@given(cases(METHODS, ANY_PROBLEM, steps=integers(2, 10)))
def test_step(case):
    """One step of Frank-Wolfe with backtracking."""
    assert_holds(STEP, case)

"""The survey allows the oracle twice the error that Jaggi does, and so must pay twice as much."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, refutes, verifies
from fwtheory.bounds.braun22.inexact_oracle import RATE, RATE_PRINTED
from fwtheory.bounds.shared.samples import SMALL_PROBLEMS
from fwtheory.strategies import cases, hard_problems

METHODS = {"fw": ["line-search", "short"]}


@verifies(RATE, share=0.04)
@given(cases(METHODS, SMALL_PROBLEMS, steps=integers(2, 5)))
def test_rate(case):
    """The survey's rate with an inexact oracle."""
    assert_holds(RATE, case)


@refutes(RATE_PRINTED)
@given(cases(METHODS, hard_problems(), steps=integers(2, 3)))
def test_as_printed(case):
    """Theorem 2.6 of the survey, as quoted."""
    assert_holds(RATE_PRINTED, case)

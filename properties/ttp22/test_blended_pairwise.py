"""Pairwise steps that stay inside the active set never swap, so half of all steps make progress."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.shared.samples import ANY_PROBLEM, CURVED
from fwtheory.bounds.ttp22.blended_pairwise import LINEAR_RATE, RATE
from fwtheory.strategies import cases

METHODS = {"blended-pairwise-fw": ["line-search", "short"]}


@verifies(RATE, share=0.2)
@given(cases(METHODS, ANY_PROBLEM, steps=integers(2, 10)))
def test_rate(case):
    """The rate of blended pairwise conditional gradients."""
    assert_holds(RATE, case)


@verifies(LINEAR_RATE, share=0.2)
@given(cases(METHODS, CURVED, steps=integers(2, 10)))
def test_linear_rate(case):
    """The linear rate of blended pairwise conditional gradients."""
    assert_holds(LINEAR_RATE, case)

"""With away steps, at least every other step removes a fixed share of the error."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.lj15.away_steps import RATE, STEP
from fwtheory.bounds.shared.samples import CURVED
from fwtheory.strategies import cases

METHODS = {"away-fw": ["line-search", "short"]}


@verifies(RATE, share=0.2)
@given(cases(METHODS, CURVED, steps=integers(2, 10)))
def test_rate(case):
    """The linear rate of away-step Frank-Wolfe."""
    assert_holds(RATE, case)


@verifies(STEP, share=0.2)
@given(cases(METHODS, CURVED, steps=integers(2, 10)))
def test_step(case):
    """One step of away-step Frank-Wolfe."""
    assert_holds(STEP, case)

"""A good pairwise step is worth four away steps, but there can be many swaps in between."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.lj15.pairwise import RATE, STEP
from fwtheory.bounds.shared.samples import CURVED
from fwtheory.strategies import cases

METHODS = {"pairwise-fw": ["line-search", "short"]}


@verifies(RATE, share=0.2)
@given(cases(METHODS, CURVED, steps=integers(2, 10)))
def test_rate(case):
    """The linear rate of pairwise Frank-Wolfe."""
    assert_holds(RATE, case)


@verifies(STEP, share=0.2)
@given(cases(METHODS, CURVED, steps=integers(2, 10)))
def test_step(case):
    """One step of pairwise Frank-Wolfe."""
    assert_holds(STEP, case)

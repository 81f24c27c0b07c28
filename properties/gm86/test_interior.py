"""Where the optimum is inside the set, plain Frank-Wolfe converges linearly."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gm86.interior import RATE, STEP
from fwtheory.bounds.shared.samples import INTERIOR
from fwtheory.strategies import cases

METHODS = {"fw": ["line-search", "short"]}


@verifies(RATE, share=0.2)
@given(cases(METHODS, INTERIOR, steps=integers(2, 10)))
def test_rate(case):
    """The linear rate for an interior optimum."""
    assert_holds(RATE, case)


@verifies(STEP, share=0.2)
@given(cases(METHODS, INTERIOR, steps=integers(2, 10)))
def test_step(case):
    """One step toward an interior optimum."""
    assert_holds(STEP, case)

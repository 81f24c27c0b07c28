"""Under the step ℓ/(t − 1 + ℓ), the best duality gap is at most the step times the curvature."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.shared.samples import SMALL_PROBLEMS
from fwtheory.bounds.wpp23.strong_growth import RATE
from fwtheory.strategies import cases

METHODS = {"fw": ["open-loop"]}


@verifies(RATE, share=0.08)
@given(cases(METHODS, SMALL_PROBLEMS, steps=integers(2, 8)))
def test_rate(case):
    """The rate of the best duality gap, for longer steps."""
    assert_holds(RATE, case)

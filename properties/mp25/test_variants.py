"""The primal-dual short step, and heavy-ball Frank-Wolfe, keep the rate of the plain method."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.mp25.variants import HEAVY_BALL, SHORT_STEP
from fwtheory.bounds.shared.samples import SMALL_PROBLEMS
from fwtheory.strategies import cases

PRIMAL_DUAL = {"primal_dual_fw": ["open-loop"]}
AVERAGING = {"heavy_ball_fw": ["open-loop"]}


@verifies(SHORT_STEP, share=0.06)
@given(cases(PRIMAL_DUAL, SMALL_PROBLEMS, steps=integers(2, 4)))
def test_short_step(case):
    """The rate of the primal-dual short step."""
    assert_holds(SHORT_STEP, case)


@verifies(HEAVY_BALL, share=0.06)
@given(cases(AVERAGING, SMALL_PROBLEMS, steps=integers(2, 8)))
def test_heavy_ball(case):
    """The rate of heavy-ball Frank-Wolfe."""
    assert_holds(HEAVY_BALL, case)

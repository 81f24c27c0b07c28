"""On a uniformly convex set, an oracle's answer that is far away comes with a large gap."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.kdp21.scaling import SCALING_INEQUALITY
from fwtheory.bounds.shared.beyond_polytopes import (
    ON_CURVED_SETS,
)
from fwtheory.strategies import cases

METHODS = {"fw": ["open-loop", "short"]}


@verifies(SCALING_INEQUALITY, share=0.04)
@given(cases(METHODS, ON_CURVED_SETS, steps=integers(2, 6)))
def test_scaling(case):
    """The scaling inequality."""
    assert_holds(SCALING_INEQUALITY, case)

"""Any vertex that reaches a threshold will do, if the threshold is halved when none does."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.bpz17.parameter_free import RATE
from fwtheory.bounds.shared.samples import ANY_PROBLEM
from fwtheory.strategies import cases

METHODS = {"lazy-fw": ["short", "line-search"]}


@verifies(RATE, share=0.2)
@given(cases(METHODS, ANY_PROBLEM, steps=integers(2, 30)))
def test_rate(case):
    """The rate of parameter-free lazy Frank-Wolfe."""
    assert_holds(RATE, case)

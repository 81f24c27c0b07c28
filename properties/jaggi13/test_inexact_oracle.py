"""An oracle whose error shrinks like the step costs only a constant factor."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.jaggi13.inexact_oracle import INEXACT_ORACLE
from fwtheory.bounds.shared.samples import SMALL_PROBLEMS
from fwtheory.strategies import cases

METHODS = {"fw": ["line-search", "short"]}


@verifies(INEXACT_ORACLE, share=0.1)
@given(cases(METHODS, SMALL_PROBLEMS, steps=integers(2, 20)))
def test_inexact_oracle(case):
    """The rate of Frank-Wolfe with an inexact oracle."""
    assert_holds(INEXACT_ORACLE, case)

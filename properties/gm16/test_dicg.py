"""On a 0-1 polytope in standard form, the rate depends on the sparsity of x* and not on the width."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gm16.dicg import RATE, STEP
from fwtheory.bounds.shared.samples import STANDARD_FORM
from fwtheory.strategies import cases

OWN_STEPS = {"dicg": []}
SEARCHED = {"dicg": ["line-search", "short"]}


@verifies(RATE, share=0.2)
@given(cases(OWN_STEPS, STANDARD_FORM, steps=integers(2, 20)))
def test_rate(case):
    """The linear rate of DICG."""
    assert_holds(RATE, case)


@verifies(STEP, share=0.2)
@given(cases(SEARCHED, STANDARD_FORM, steps=integers(2, 10)))
def test_step(case):
    """One step of DICG with line search."""
    assert_holds(STEP, case)

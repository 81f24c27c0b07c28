"""After a full correction the away gap is 0, so every step is a good one."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.lj15.fully_corrective import RATE, STEP
from fwtheory.bounds.shared.samples import CURVED
from fwtheory.strategies import cases

METHODS = {"fc-fw": []}


@verifies(RATE, share=0.2)
@given(cases(METHODS, CURVED, steps=integers(2, 10)))
def test_rate(case):
    """The linear rate of fully corrective Frank-Wolfe."""
    assert_holds(RATE, case)


@verifies(STEP, share=0.2)
@given(cases(METHODS, CURVED, steps=integers(2, 10)))
def test_step(case):
    """One step of fully corrective Frank-Wolfe."""
    assert_holds(STEP, case)

"""How much of an iterate's weight must move to reach the optimum: the two lemmas behind the linear rates."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, refutes, verifies
from fwtheory.bounds.gw21.mass_shift import MASS_SHIFT, MASS_SHIFT_PRINTED, MASS_SHIFT_STRICT
from fwtheory.bounds.shared.samples import STRICT
from fwtheory.strategies import cases, hard_problems, problems

METHODS = {
    "nep-fc": [],
    "nep-fc-model": [],
    "fc-fw": [],
    "fw": ["open-loop"],
    "nep-fw": ["open-loop", "safeguarded"],
}


@verifies(MASS_SHIFT, share=0.5)
@given(cases(METHODS, problems(), steps=integers(1, 8)))
def test_mass_shift(case):
    """The weight that must move."""
    assert_holds(MASS_SHIFT, case)


@refutes(MASS_SHIFT_PRINTED)
@given(cases(METHODS, hard_problems()))
def test_as_printed(case):
    """The weight that must move, as printed."""
    assert_holds(MASS_SHIFT_PRINTED, case)


@verifies(MASS_SHIFT_STRICT, share=0.5)
@given(cases(METHODS, STRICT, steps=integers(1, 8)))
def test_under_strict_complementarity(case):
    """The weight that must move, under strict complementarity."""
    assert_holds(MASS_SHIFT_STRICT, case)

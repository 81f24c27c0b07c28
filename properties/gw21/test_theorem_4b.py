"""Theorem 4, second part: from step τ on, the rate no longer depends on δ."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import Sample, assert_holds, refutes, verifies
from fwtheory.bounds.gw21.settings.samples import DELAYS, TWO_PHASES, stalling_problems
from fwtheory.bounds.gw21.theorem_4b import THEOREM_4B, THEOREM_4B_PRINTED
from fwtheory.bounds.shared.samples import TO_THE_HORIZON
from fwtheory.strategies import cases, hard_problems, mixture

METHODS = {"nep-fc": [], "nep-fc-model": []}


# Short runs in the second phase, and a long one that keeps an error to the end.
@verifies(THEOREM_4B)
@given(
    mixture(
        Sample(cases(METHODS, TWO_PHASES, steps=integers(3, 8), inputs={"delay": DELAYS}), share=0.8),
        Sample(cases(METHODS, stalling_problems(), steps=TO_THE_HORIZON), share=0.004),
    )
)
def test_theorem_4b(case):
    """The second phase under strict complementarity."""
    assert_holds(THEOREM_4B, case)


@refutes(THEOREM_4B_PRINTED)
@given(cases(METHODS, hard_problems()))
def test_as_printed(case):
    """The second part of Theorem 4, as printed."""
    assert_holds(THEOREM_4B_PRINTED, case)

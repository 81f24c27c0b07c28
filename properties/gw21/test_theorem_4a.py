"""Theorem 4, first part: under strict complementarity the rate depends on the optimal face alone."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import Sample, assert_holds, verifies
from fwtheory.bounds.gw21.settings.samples import SLACK_INPUTS
from fwtheory.bounds.gw21.theorem_4a import THEOREM_4A
from fwtheory.bounds.shared.samples import STRICT, TO_THE_HORIZON
from fwtheory.strategies import cases, mixture, well_conditioned_problems

METHODS = {"nep-fc": [], "nep-fc-model": []}


@verifies(THEOREM_4A)
@given(
    mixture(
        Sample(cases(METHODS, STRICT, steps=integers(2, 8), inputs=SLACK_INPUTS), share=0.8),
        Sample(cases(METHODS, well_conditioned_problems(), steps=TO_THE_HORIZON), share=0.012),
    )
)
def test_theorem_4a(case):
    """The linear rate under strict complementarity."""
    assert_holds(THEOREM_4A, case)

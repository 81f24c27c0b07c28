"""Theorem 3: the linear rate of Algorithm 2."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import Sample, assert_holds, refutes, verifies
from fwtheory.bounds.gw21.settings.samples import SLACK_INPUTS
from fwtheory.bounds.gw21.theorem_3 import THEOREM_3, THEOREM_3_PRINTED
from fwtheory.bounds.shared.samples import TO_THE_HORIZON
from fwtheory.strategies import cases, hard_problems, mixture, problems, well_conditioned_problems

METHODS = {"nep-fc": [], "nep-fc-model": []}


# A run to the horizon costs as much as thirty short ones, which test the lines of the proof as well.
@verifies(THEOREM_3)
@given(
    mixture(
        Sample(cases(METHODS, problems(), steps=integers(2, 8), inputs=SLACK_INPUTS), share=0.8),
        Sample(cases(METHODS, well_conditioned_problems(), steps=TO_THE_HORIZON), share=0.012),
    )
)
def test_theorem_3(case):
    """The linear rate of Algorithm 2."""
    assert_holds(THEOREM_3, case)


@refutes(THEOREM_3_PRINTED)
@given(cases(METHODS, hard_problems()))
def test_as_printed(case):
    """Theorem 3, as printed."""
    assert_holds(THEOREM_3_PRINTED, case)

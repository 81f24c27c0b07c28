"""Theorem 6: the linear rate of Algorithm 2 with an adaptive ρ."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import Sample, assert_holds, refutes, verifies
from fwtheory.bounds.gw21.settings.samples import with_adaptive_rho
from fwtheory.bounds.gw21.theorem_6 import THEOREM_6, THEOREM_6_PRINTED
from fwtheory.bounds.shared.samples import TO_THE_HORIZON
from fwtheory.strategies import cases, hard_problems, mixture, problems, well_conditioned_problems

METHODS = {"nep-fc": [], "nep-fc-model": []}


@verifies(THEOREM_6)
@given(
    mixture(
        Sample(with_adaptive_rho(cases(METHODS, problems(), steps=integers(2, 8))), share=0.8),
        Sample(
            with_adaptive_rho(cases(METHODS, well_conditioned_problems(), steps=TO_THE_HORIZON)), share=0.012
        ),
    )
)
def test_theorem_6(case):
    """The linear rate of Algorithm 2 with an adaptive ρ."""
    assert_holds(THEOREM_6, case)


@refutes(THEOREM_6_PRINTED)
@given(cases(METHODS, hard_problems()))
def test_as_printed(case):
    """Theorem 6, as printed."""
    assert_holds(THEOREM_6_PRINTED, case)

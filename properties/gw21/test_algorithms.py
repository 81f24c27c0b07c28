"""Each step of Algorithms 1 and 2 against the pseudocode, since the bounds alone let most faults through."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.algorithms import ALGORITHM_1_STEPS, ALGORITHM_2_STEPS
from fwtheory.bounds.shared.samples import PENALTIES
from fwtheory.strategies import cases, problems

ALGORITHM_1 = {"nep-fw": ["safeguarded", "line-search"]}
ALGORITHM_2 = {"nep-fc": [], "nep-fc-model": []}


@verifies(ALGORITHM_1_STEPS, share=0.6)
@given(cases(ALGORITHM_1, problems(), steps=integers(1, 15)))
def test_algorithm_1(case):
    """Each step follows Algorithm 1."""
    assert_holds(ALGORITHM_1_STEPS, case)


@verifies(ALGORITHM_2_STEPS, share=0.6)
@given(cases(ALGORITHM_2, problems(), steps=integers(1, 8), inputs={"rhos": PENALTIES}))
def test_algorithm_2(case):
    """Each step follows Algorithm 2."""
    assert_holds(ALGORITHM_2_STEPS, case)

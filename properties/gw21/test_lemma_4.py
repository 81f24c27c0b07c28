"""Lemma 4: one step of Algorithm 3, in expectation."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.lemma_4 import LEMMA_4
from fwtheory.bounds.gw21.settings.samples import LISTED_PROBLEMS, noisy_cases
from fwtheory.bounds.shared.samples import POSITIVE_STEPS

METHODS = {"nep-sfw": ["open-loop"]}


@verifies(LEMMA_4, share=0.4)
@given(noisy_cases(METHODS, LISTED_PROBLEMS, steps=integers(3, 6), inputs={"etas": POSITIVE_STEPS}))
def test_lemma_4(case):
    """One step of Algorithm 3."""
    assert_holds(LEMMA_4, case)

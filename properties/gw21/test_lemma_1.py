"""Lemma 1: one step of Algorithm 1."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.lemma_1 import LEMMA_1
from fwtheory.bounds.shared.samples import STEP_SIZES
from fwtheory.strategies import cases, problems

METHODS = {"nep-fw": ["safeguarded", "line-search", "short", "open-loop"]}


@verifies(LEMMA_1)
@given(cases(METHODS, problems(), steps=integers(1, 8), inputs={"etas": STEP_SIZES}))
def test_lemma_1(case):
    """One step of Algorithm 1."""
    assert_holds(LEMMA_1, case)

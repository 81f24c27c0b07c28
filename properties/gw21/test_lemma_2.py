"""Lemma 2: one step of Algorithm 2."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.lemma_2 import LEMMA_2
from fwtheory.bounds.shared.samples import PENALTIES, SHARES
from fwtheory.strategies import cases, problems

METHODS = {"nep-fc": [], "nep-fc-model": []}


@verifies(LEMMA_2, share=0.8)
@given(cases(METHODS, problems(), steps=integers(1, 6), inputs={"rhos": PENALTIES, "R_share": SHARES}))
def test_lemma_2(case):
    """One step of Algorithm 2."""
    assert_holds(LEMMA_2, case)

"""Lemma 3: the recursion behind every O(1/t) rate."""

from hypothesis import given

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.lemma_3 import LEMMA_3
from fwtheory.strategies import sequences


@verifies(LEMMA_3, share=0.8)
@given(sequences(LEMMA_3, longest=24))
def test_lemma_3(case):
    """The recursion."""
    assert_holds(LEMMA_3, case)

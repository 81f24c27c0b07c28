"""The least distance from a proper face to the hull of the other vertices is the pyramidal width."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.pr19.facial_distance import FACIAL_DISTANCE
from fwtheory.bounds.shared.samples import CURVED
from fwtheory.strategies import cases

METHODS = {
    "away-fw": ["line-search", "short"],
    "pairwise-fw": ["line-search", "short"],
    "blended-pairwise-fw": ["line-search", "short"],
}


@verifies(FACIAL_DISTANCE, share=0.2)
@given(cases(METHODS, CURVED, steps=integers(2, 10)))
def test_facial_distance(case):
    """The facial distance is the pyramidal width."""
    assert_holds(FACIAL_DISTANCE, case)

"""The gap between the away vertex and the Frank-Wolfe vertex bounds the error."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.lj15.geometric_strong_convexity import LEMMA
from fwtheory.bounds.shared.samples import CURVED
from fwtheory.strategies import cases

METHODS = {
    "away-fw": ["line-search", "short"],
    "pairwise-fw": ["line-search", "short"],
    "blended-pairwise-fw": ["line-search", "short"],
}


@verifies(LEMMA, share=0.2)
@given(cases(METHODS, CURVED, steps=integers(2, 10)))
def test_lemma(case):
    """Geometric strong convexity."""
    assert_holds(LEMMA, case)

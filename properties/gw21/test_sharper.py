"""Smaller constants than the paper's, where its proofs have a line that no run comes near."""

from hypothesis import given
from hypothesis.strategies import integers

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.sharper import LEMMA_1, LEMMA_2, THEOREM_1A
from fwtheory.bounds.shared.samples import PENALTIES, SHARES, STEP_SIZES
from fwtheory.strategies import cases, problems

ANY_STEP = {"nep-fw": ["safeguarded", "line-search", "short", "open-loop"]}
LINE_5 = {"nep-fw": ["safeguarded", "line-search", "short"]}
ALGORITHM_2 = {"nep-fc": [], "nep-fc-model": []}


@verifies(LEMMA_1, share=0.3)
@given(cases(ANY_STEP, problems(), steps=integers(1, 8), inputs={"etas": STEP_SIZES}))
def test_lemma_1(case):
    """One step of Algorithm 1, with half of D*²."""
    assert_holds(LEMMA_1, case)


@verifies(THEOREM_1A, share=0.3)
@given(cases(LINE_5, problems()))
def test_theorem_1a(case):
    """The rate of Algorithm 1, with half of D*²."""
    assert_holds(THEOREM_1A, case)


@verifies(LEMMA_2, share=0.24)
@given(cases(ALGORITHM_2, problems(), steps=integers(1, 6), inputs={"rhos": PENALTIES, "R_share": SHARES}))
def test_lemma_2(case):
    """One step of Algorithm 2, with 3/2 in place of 2."""
    assert_holds(LEMMA_2, case)

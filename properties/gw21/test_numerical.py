"""Lemma 1 and Theorem 1 in floats, where rationals cannot go: curved sets, and the logistic loss."""

from hypothesis import given

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.numerical import LEMMA_1, THEOREM_1A, THEOREM_1B
from fwtheory.strategies import planted_float_cases

ANY_STEP = {"nep-fw": ["safeguarded", "line-search", "short", "open-loop"]}
LINE_5 = {"nep-fw": ["safeguarded", "line-search", "short"]}


@verifies(LEMMA_1)
@given(planted_float_cases(ANY_STEP))
def test_lemma_1(case):
    """One step of Algorithm 1, on curved sets and with the logistic loss."""
    assert_holds(LEMMA_1, case)


@verifies(THEOREM_1A)
@given(planted_float_cases(LINE_5))
def test_theorem_1a(case):
    """The rate of Algorithm 1, on curved sets and with the logistic loss."""
    assert_holds(THEOREM_1A, case)


@verifies(THEOREM_1B)
@given(planted_float_cases(LINE_5, growth=True))
def test_theorem_1b(case):
    """The rate of Algorithm 1 under quadratic growth, on curved sets and with the logistic loss."""
    assert_holds(THEOREM_1B, case)

"""Theorem 1, first part: Algorithm 1 depends on D* and the start, not on the diameter of the set."""

from hypothesis import given

from fwtheory import assert_holds, verifies
from fwtheory.bounds.gw21.theorem_1a import THEOREM_1A
from fwtheory.strategies import cases, problems

METHODS = {"nep-fw": ["safeguarded", "line-search", "short"]}


@verifies(THEOREM_1A)
@given(cases(METHODS, problems()))
def test_theorem_1a(case):
    """The rate of Algorithm 1."""
    assert_holds(THEOREM_1A, case)

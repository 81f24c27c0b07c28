"""Theorem 1, second part: under quadratic growth the start's share decays like log t / t²."""

from hypothesis import given

from fwtheory import assert_holds, refutes, verifies
from fwtheory.bounds.gw21.theorem_1b import THEOREM_1B, THEOREM_1B_PRINTED
from fwtheory.strategies import cases, hard_problems, problems

METHODS = {"nep-fw": ["safeguarded", "line-search", "short"]}


@verifies(THEOREM_1B)
@given(cases(METHODS, problems()))
def test_theorem_1b(case):
    """The rate of Algorithm 1 under quadratic growth."""
    assert_holds(THEOREM_1B, case)


@refutes(THEOREM_1B_PRINTED)
@given(cases(METHODS, hard_problems()))
def test_as_printed(case):
    """The second part of Theorem 1, as printed."""
    assert_holds(THEOREM_1B_PRINTED, case)

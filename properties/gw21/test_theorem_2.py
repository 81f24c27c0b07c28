"""Theorem 2: with a linear oracle, no Frank-Wolfe-type method is fast on a large hypercube."""

from hypothesis import given

from fwtheory import Sample, assert_holds, verifies
from fwtheory.bounds.gw21.settings.samples import games
from fwtheory.bounds.gw21.theorem_2 import ESCAPE, THEOREM_2
from fwtheory.strategies import mixture, stored_cases

METHODS = {"fc-fw": [], "fw": ["open-loop", "line-search"], "random-combination": []}


# Small games, and one of the largest size for each player but the first, whose game is stored.
@verifies(THEOREM_2)
@given(
    mixture(
        Sample(games(METHODS), share=0.8),
        Sample(games({"fw": ["open-loop"]}, dim=10_000), share=0.0004),
        Sample(games({"fw": ["line-search"]}, dim=10_000), share=0.0004),
        Sample(games({"random-combination": []}, dim=10_000), share=0.0004),
    )
)
def test_theorem_2(case):
    """The lower bound for a linear oracle."""
    assert_holds(THEOREM_2, case)


@verifies(ESCAPE)
@given(stored_cases(ESCAPE))
def test_escape(case):
    """Algorithm 1 on the instance of the lower bound."""
    assert_holds(ESCAPE, case)

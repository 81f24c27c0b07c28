"""The search within a strategy, for claims that the search in floats cannot take."""

import pytest
from hypothesis import strategies as st
from sympy import Rational

from fwtheory import Claim, verify
from fwtheory.search.steering import steer
from fwtheory.strategies.drawing import Refuted, examples
from fwtheory.symbols import D_K, beta, h, t

DIGITS = st.tuples(*[st.integers(0, 9)] * 8)


def test_it_reaches_what_independent_draws_do_not_and_simplifies_it():
    failing = []

    def score(digits):
        if sum(digits) >= 66:
            failing.append(digits)
            raise Refuted
        return sum(digits)

    assert max(map(sum, examples(DIGITS, 600, 0))) < 66
    steer(score, DIGITS, 600, 0, starts=50)
    assert failing and failing[-1] <= failing[0] and sum(failing[-1]) == 66


@pytest.mark.parametrize("seed", range(2))
def test_a_false_rate_on_one_family_is_refuted_within_it(seed):
    statement = h <= Rational(13, 10) * beta * D_K**2 / (t + 1)
    claim = Claim(
        id="cubes", statement=statement, when=t >= 2, methods={"fw": ["open-loop"]}, sets=["hypercube"]
    )
    result = verify(claim, seed=seed)
    assert result.verdict == "violated" and result.witness["problem"]["set"]["family"] == "hypercube"

"""The search within a strategy, for claims that the search in floats cannot take."""

import pytest
from hypothesis import strategies as st
from sympy import Rational

from fwtheory import Claim, Sample, replay, verify
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.search.steering import steer
from fwtheory.strategies import cases, hypercubes, problems
from fwtheory.strategies.drawing import Refuted, examples
from fwtheory.symbols import D_K, beta, gap, h, t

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


@pytest.mark.parametrize("family", ["hypercube", "simplex", "cross-polytope", "box", "simplex-product"])
def test_a_counterexample_within_a_family_is_small_and_stays_in_it(family):
    result = verify(conjecture_claim("h_next <= h", (), "fw", sets=family))
    assert len(result.witness["problem"]["start"]) <= 4
    assert replay(result.witness)[0].verdict == "violated"


def test_a_counterexample_from_a_strategy_of_its_own_is_shrunk_by_that():
    cubes = cases({"fw": ["open-loop"]}, problems(hypercubes(min_dim=3, max_dim=30)))
    claim = Claim(id="own", statement=h <= gap / 2, methods={"fw": ["open-loop"]}, samples=[Sample(cubes)])
    assert {len(verify(claim, seed=seed).witness["problem"]["start"]) for seed in range(3)} == {3}

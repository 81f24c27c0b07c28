"""The search within a strategy, for claims that the search in floats cannot take."""

import pytest
from hypothesis import assume
from hypothesis import strategies as st
from sympy import Rational

from fwtheory import Claim, Sample, replay, verify
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.search.steering import Quota, Steering
from fwtheory.strategies import cases, hypercubes, problems
from fwtheory.strategies.drawing import Refuted, examples, explore
from fwtheory.symbols import D_K, beta, gap, h, t

DIGITS = st.tuples(*[st.integers(0, 9)] * 8)


def test_it_reaches_what_independent_draws_do_not_and_hypothesis_simplifies_it():
    failing, steering = [], Steering([Quota(DIGITS, 50, steered=550)], 0, steers=True)

    def visit(digits):
        if sum(digits) >= 69:
            failing.append(digits)
            raise Refuted
        steering.count(sum(digits))

    assert max(map(sum, examples(DIGITS, 600, 0))) < 69
    explore(visit, steering.cases, steering.wanted, 0, chooser=steering)
    assert failing and failing[-1] == (6, 9, 9, 9, 9, 9, 9, 9)


def test_each_quota_gets_its_own_count():
    drawn, steering = [], Steering([Quota(st.just("a"), 7), Quota(st.just("b"), 2)], 0, steers=False)

    def visit(letter):
        assume(steering.has_begun)
        steering.count(0)
        drawn.append(letter)

    explore(visit, steering.cases, steering.wanted, 0, chooser=steering)
    assert "".join(drawn) == "aaaaaaabb"


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_a_false_rate_on_one_family_is_refuted_within_it(seed):
    statement = h <= Rational(13, 10) * beta * D_K**2 / (t + 1)
    claim = Claim(
        id="cubes", statement=statement, when=t >= 2, methods={"fw": ["open-loop"]}, sets=["hypercube"]
    )
    result = verify(claim, seed=seed)
    assert result.verdict == "violated" and result.witness["problem"]["set"]["family"] == "hypercube"


@pytest.mark.parametrize("family", ["hypercube", "simplex", "cross-polytope", "box", "simplex-product"])
@pytest.mark.slow
def test_a_counterexample_within_a_family_is_small_and_stays_in_it(family):
    result = verify(conjecture_claim("h_next <= h", (), "fw", sets=family))
    assert len(result.witness["problem"]["start"]) <= 4
    assert replay(result.witness)[0].verdict == "violated"


def test_a_counterexample_from_a_strategy_of_its_own_is_shrunk_by_that():
    cubes = cases({"fw": ["open-loop"]}, problems(hypercubes(min_dim=3, max_dim=30)))
    claim = Claim(id="own", statement=h <= gap / 2, methods={"fw": ["open-loop"]}, samples=[Sample(cubes)])
    assert {len(verify(claim, seed=seed).witness["problem"]["start"]) for seed in range(3)} == {3}

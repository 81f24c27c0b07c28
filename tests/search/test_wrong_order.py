"""Rates of the wrong order are refuted, or at least not passed, and true ones are left alone."""

import math

import pytest
from sympy import Rational, exp, log

import fwtheory
from fwtheory import Claim
from fwtheory.search.confirming import judged_on_runs
from fwtheory.search.decay import Decay, Rate
from fwtheory.symbols import D_K, beta, gap, h, h_next, t

SCALE = beta * D_K**2


def rate(bound, rule="line-search", when=t >= 2, **more):
    return Claim(id="mine/rate", statement=h <= bound, when=when, methods={"fw": [rule]}, **more)


def judged(claim):
    return judged_on_runs(claim, 1, shrink=False)


@pytest.mark.parametrize(
    "claim",
    [rate(SCALE * exp(-t / 40), "short"), rate(3 * SCALE / t ** Rational(3, 2), "open-loop")],
    ids=["linear", "power"],
)
def test_a_late_crossing_is_decided_exactly(claim):
    result = judged(claim)
    assert (result.verdict, result.evidence) == ("violated", "exact")
    assert result.witness["violation"]["step"] > 50
    assert fwtheory.replay(result.witness, claim=claim)[0].verdict == "violated"


def test_a_crossing_out_of_reach_is_no_pass():
    result = judged(rate(SCALE * exp(-t / 10**7)))
    assert result.verdict == "undecided"
    assert "seems false" in result.message


@pytest.mark.parametrize(
    "bound",
    [SCALE * (2 / t + 10**6 / t**2), 2 * SCALE * (exp(-t / 10**7) + 1 / t)],
    ids=["two terms", "floor"],
)
def test_a_true_rate_that_looks_steeper_at_first_passes(bound):
    assert judged(rate(bound)).verdict == "holds"


def test_a_claim_that_ends_before_the_crossing_passes():
    assert judged(rate(SCALE * exp(-t / 10**7), when=(t >= 2, t <= 10**6))).verdict == "holds"


@pytest.mark.parametrize(
    ("claim", "actual", "bound", "crossing"),
    [
        (rate(SCALE / t**2), lambda s: 1 / s, lambda s: 1e4 / s**2, 1e4),
        (rate(exp(-t)), lambda s: math.exp(-s / 2), lambda s: math.exp(100 - s), 200),
        (rate(exp(-t)), lambda s: math.exp(-s), lambda s: math.exp(-s / 2), math.inf),
    ],
)
def test_the_crossing_is_foreseen(claim, actual, bound, crossing):
    points = [(s, actual(s), bound(s)) for s in range(1, 65)]
    assert Decay(Rate(claim), points).crossing() == pytest.approx(crossing, rel=0.2)


def test_only_a_rate_has_an_order():
    methods = {"fw": ["short"]}
    assert Rate(rate(SCALE * log(t) / t)).exists
    for statement in (h <= gap, h_next <= (1 - 1 / t) * h + SCALE / t**2, h >= 1 / t):
        assert not Rate(Claim(id="a", statement=statement, methods=methods)).exists

"""Whole hunts. Each has one worker and a budget in trials, so the machine's speed plays no part."""

import json
import os
import re
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import pytest
from sympy import Rational

from fwtheory import Claim, InputError, Sample, replay, verify
from fwtheory.claims import stepping
from fwtheory.claims.catalogue import find_claim
from fwtheory.hunt import hunt, rounds
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.strategies import cases, hypercubes, problems
from fwtheory.symbols import D_K, D_L, D_star, beta, d, dist, eta, h, h_next, quantity, t

THEOREM_1B = (
    "h <= 2*beta*D_star**2/(t+1) + 8*beta**2/alpha*(D_star**2 + min(2*h_1/alpha, D_L**2))*log(t)/t**2"
)
HARD = {
    "regular-simplex": ("fc-fw", None, "h <= beta*D_K**2/(4*t+4)", "t >= 5", "dim_F == d"),
    "many-vertices": ("fc-fw", None, "h <= 0", "t >= d + 5"),
    "long-zigzag": ("fw", "line-search", "h <= 20*beta*D_K**2/(t+1)**2", "t >= 2"),
    "small-margin": ("fw", "open-loop", "h <= 1.1*beta*D_K**2/(t+1)", "t >= 4"),
    "masked-by-first-step": ("away-fw", "line-search", "h_next <= h - min(gap/2, gap**2/(2*beta*D_K**2))"),
}
AMPLE = 150_000


def hunted(claim=None, trials=AMPLE, **options):
    return hunt(claim, trials=trials, seconds=3600, workers=1, **options)


def never():
    raise AssertionError("the hunt looked at the stored cases")


def assert_small_and_real(result, claim=None):
    assert (result.verdict, result.evidence) == ("violated", "exact")
    problem = result.witness["problem"]
    assert len(problem["set"]["vertices"]) <= 6
    assert max(map(int, re.findall(r"\d+", json.dumps(problem)))) < 1000
    (again,) = replay(json.loads(json.dumps(result.witness)), claim=claim)
    assert again.verdict == "violated"
    assert again.witness["violation"]["step"] == result.witness["violation"]["step"]


@pytest.mark.parametrize("name", ["theorem-3", "theorem-4b"])
@pytest.mark.slow
def test_a_printed_theorem_falls_and_its_repair_stands_there(name):
    result = hunted(replace(find_claim(f"{name}-printed"), known_cases=never))
    assert_small_and_real(result)
    assert replay(result.witness | {"claim": f"gw21/{name}"})[0].verdict == "holds"


def test_theorem_1b_falls_as_a_conjecture():
    result = hunted(method="nep-fw", conjecture=THEOREM_1B, assume="t >= 2")
    assert_small_and_real(result)
    assert Fraction(result.witness["problem"]["alpha"]) > 2 * Fraction(result.witness["problem"]["beta"])
    assert result.hypotheses == ["method: nep-fw (safeguarded)", "at each step with t >= 2"]


@pytest.mark.parametrize(("name", "least", "most"), [("lemma-1", 0.99, 1), ("theorem-1a", 0.74, 1)])
@pytest.mark.slow
def test_a_true_claim_gets_its_known_tightness(name, least, most):
    result = hunted(replace(find_claim(name), known_cases=never), trials=3000)
    assert result.verdict == "holds" and "evidence and not proof" in result.message
    assert least <= result.tightness <= most
    (again,) = replay({"claim": result.claim, **result.tightest})
    assert again.tightness == pytest.approx(result.tightness)


@pytest.mark.parametrize(
    ("name", "statement"),
    [
        ("lemma-1", h_next <= (1 - eta) * h + Rational(98, 100) * beta * eta**2 / 2 * (dist**2 + D_star**2)),
        ("theorem-1a", h <= Rational(146, 100) * beta * (D_star**2 + D_L**2) / (t + 1)),
    ],
)
def test_a_constant_cut_a_little_is_refuted(name, statement):
    claim = replace(find_claim(name), id="cut", statement=statement, tightness="ratio", known_cases=never)
    assert_small_and_real(hunted(claim), claim)


def test_a_hunt_is_reproducible():
    request = {"method": "fw", "conjecture": "h <= beta*D_K**2", "assume": "t == 3", "trials": 500}
    first = hunted(**request)
    assert first == hunted(**request)
    assert 0.2 < first.tightness <= 0.3131  # the worst case over all smooth convex functions


def test_a_conjecture_is_asserted_from_the_first_step():
    result = hunted(method="fw", conjecture="h <= 2*beta*D_K**2/(t+1)")
    assert result.witness["violation"]["step"] == 1


def test_conditions_steer_the_search():
    result = hunted(method="fw", conjecture="h_next <= h", assume=["t == 40", "d == 3 and dim_F >= 2"])
    assert result.witness["violation"]["step"] == 40 and len(result.witness["problem"]["start"]) == 3


def test_equality_refutes_a_strict_inequality_only():
    request = {"method": "fw", "rule": "line-search", "trials": 300}
    assert hunted(conjecture="h_next < h", **request).verdict == "violated"
    assert hunted(conjecture="h_next <= h", **request).verdict == "holds"


def test_what_only_floats_see_is_no_counterexample():
    """10¹⁷ + 1 is 10¹⁷ in floats."""
    result = hunted(method="fw", conjecture="10**17*beta + beta > 10**17*beta", trials=200)
    assert result.verdict == "holds" and result.witness is None


def test_a_violation_that_cannot_be_confirmed_is_flagged_and_not_reported(monkeypatch):
    def too_long(*_):
        raise Undecided(Cause.TOO_COSTLY, "too many digits")

    monkeypatch.setattr(stepping, "followed", too_long)
    result = hunted(method="fw", rule="short", conjecture="h <= h_1/2", assume="t == 2", trials=1)
    assert result.verdict == "undecided" and "violated in floats, but" in result.message


@pytest.mark.parametrize("name", HARD)
@pytest.mark.slow
def test_a_conjecture_that_needs_a_hard_shape_falls(name):
    method, rule, conjecture, *assume = HARD[name]
    result = hunted(
        method=method,
        rule=rule,
        conjecture=conjecture,
        assume=assume,
        trials=1 if name == "small-margin" else AMPLE,
    )
    assert result.verdict == "violated" and replay(result.witness)[0].verdict == "violated"


@pytest.mark.parametrize(
    ("assume", "verdict"), [("h_1 == 0", "not-applicable"), (["t > n_vertices", "t <= 5"], "undecided")]
)
def test_a_hunt_that_met_only_trivial_cases_is_no_pass(assume, verdict):
    result = hunted(method="fc-fw", conjecture="h <= beta*D_K**2", assume=assume, trials=1)
    assert result.verdict == verdict


def test_a_hunt_that_left_most_cases_undecided_is_no_pass():
    def mostly_open(step):
        if not step.x.dtype.hasobject or len(step.x) > 1:
            raise Undecided(Cause.TOO_COSTLY, "too hard")
        return step.run.number(1)

    result = hunted(with_factor(mostly_open), trials=600)
    assert result.verdict == "undecided" and 0 < result.instances < result.undecided


ON_CUBES = Claim(id="cubes", statement=d >= D_K**2, methods={"fw": ("open-loop",)})


@pytest.mark.parametrize(
    "confinement",
    [
        {"sets": ["hypercube"]},
        {"samples": [Sample(cases(ON_CUBES.methods, problems(hypercubes(max_dim=4))))]},
    ],
)
@pytest.mark.slow
def test_a_claim_about_cubes_is_not_refuted_by_a_triangle(confinement):
    assert hunted(ON_CUBES).verdict == "violated"
    result = hunted(replace(ON_CUBES, **confinement), trials=1)
    assert result.verdict == "holds" and list(result.coverage["family"]) == ["hypercube"]


def test_a_counterexample_stays_in_the_family_named():
    result = hunted(method="fw", conjecture="h <= beta*D_K**2/t**2", sets="simplex", assume="t >= 2")
    assert result.witness["problem"]["set"]["family"] == "simplex"


def test_a_hunt_leaves_its_claim_fit_for_the_next_check():
    claim = replace(find_claim("lemma-1"), id="again")
    assert hunted(claim, trials=1).proof and verify(claim, examples=2).verdict == "holds"


def test_a_conjecture_about_dicg_is_drawn_on_its_own_sets():
    result = hunted(method="dicg", conjecture="h_next <= h/2", assume="t >= 2", trials=500)
    assert result.verdict == "violated" and replay(result.witness)[0].verdict == "violated"


def test_a_rule_may_be_a_formula():
    result = hunted(method="fw", rule="1/t**2", conjecture="h <= 2*beta*D_K**2/(t+1)", assume="t >= 2")
    assert result.witness["rule"] == "1/t**2" and replay(result.witness)[0].verdict == "violated"


def test_a_hunt_leaves_its_hosts_signals_alone_and_runs_from_a_thread():
    before = [signal.getsignal(number) for number in signal.Signals]
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(hunted, ON_CUBES).result().verdict == hunted(ON_CUBES).verdict == "violated"
    assert [signal.getsignal(number) for number in signal.Signals] == before


def test_a_folder_that_is_not_ours_is_refused_before_any_work(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(InputError, match=r"index\.html"):
        hunt(with_factor(lambda step: time.sleep(600)), seconds=3600, out=tmp_path)


def test_conditions_that_nothing_meets_give_no_pass():
    result = hunted(method="fw", conjecture="h <= 0", assume="D_F > D_K + 1", trials=200)
    assert (result.verdict, result.instances) == ("not-applicable", 0)


@pytest.mark.slow
def test_a_claim_without_a_run_is_hunted_on_its_own_strategy():
    lemma = replace(find_claim("lemma-3"), known_cases=never)
    assert hunted(lemma, trials=100).verdict == "holds"
    first, _ = lemma.statement
    assert hunted(replace(lemma, statement=first.lhs <= first.rhs * Rational(9, 10))).verdict == "violated"


def test_a_claim_with_stored_cases_only_is_not_hunted():
    assert hunted(replace(find_claim("theorem-2"), samples=())).verdict == "not-applicable"


def with_factor(function):
    factor = quantity("factor", "a function of the step")
    return Claim(
        id="own",
        statement=h <= factor * beta * D_K**2,
        when=t >= 2,
        methods={"fw": ("open-loop",)},
        where={factor: function},
    )


def test_a_claim_that_needs_rationals_is_still_refuted():
    result = hunted(
        with_factor(lambda step: step.run.number(1) / 100 / step.run.problem.polytope.facet_count)
    )
    assert result.verdict == "violated"


def test_a_slow_decision_is_given_up_and_counted(monkeypatch):
    def slow(step):
        while step.x.dtype.hasobject:
            pass
        return 1.0

    monkeypatch.setattr(rounds, "DECISION_SECONDS", 0.05)
    result = hunted(with_factor(slow), trials=1)
    assert result.verdict == "undecided" and result.undecided and "took over" in result.message


def test_the_deadline_holds_when_a_worker_is_stuck():
    started = time.monotonic()
    result = hunt(with_factor(lambda step: time.sleep(600)), seconds=0.5, workers=2)
    assert result.verdict == "undecided" and time.monotonic() - started < 300


def test_a_worker_that_dies_is_counted_and_replaced():
    result = hunted(with_factor(lambda step: os._exit(1)), trials=2)
    assert result.verdict == "undecided" and result.skipped == {"a worker died in mid-round": 2}


def test_the_claim_can_be_narrowed_to_one_method_and_rule():
    result = hunted("gap-certificate", method="away-fw", rule="short", trials=1)
    assert list(result.coverage["method"]) == ["away-fw short"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "either a claim"),
        ({"claim": "lemma-1", "conjecture": "h <= 1"}, "either a claim"),
        ({"claim": 3}, "expected a Claim"),
        ({"claim": "lemma-9"}, "unknown claim"),
        ({"claim": "lemma-1", "assume": "t > 1"}, "its own hypotheses"),
        ({"claim": "lemma-1", "method": "fw"}, "is about nep-fw"),
        ({"claim": "theorem-1a", "rule": "open-loop"}, "needs the rule"),
        ({"claim": "lemma-1", "seconds": float("nan")}, "seconds"),
        ({"claim": "lemma-1", "seconds": 0}, "seconds"),
        ({"claim": "lemma-1", "workers": 0}, "workers"),
        ({"claim": "lemma-1", "workers": 1, "scheduler": "tcp://127.0.0.1:1"}, "either a number"),
        ({"claim": "lemma-3", "implementation": print}, "no method"),
        ({"conjecture": "h <= 1"}, "needs the method"),
        ({"conjecture": "h <= 1", "method": "sfw"}, "sfw"),
        ({"conjecture": "h <= 1", "method": "fw", "rule": "best"}, "no rule"),
        ({"conjecture": "h <= 1", "method": "fw", "assume": ["t > 1", "k > 1"]}, "assumption 2: column 1"),
    ],
)
def test_a_bad_request_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        hunt(**options)

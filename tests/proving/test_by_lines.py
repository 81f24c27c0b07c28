"""Proofs for every t that go line by line, and what may be cited in them."""

import copy
from dataclasses import replace

import pytest
from sympy import Max

import fwtheory
from fwtheory import Claim, Line
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.results import shortfall
from fwtheory.proving import by_lines, running
from fwtheory.proving.checker.coverage import Player, players_of
from fwtheory.proving.checker.established import Rejected
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.runtime.errors import Undecided
from fwtheory.symbols import (
    D_K,
    beta,
    dot,
    eta,
    gap,
    grad,
    h,
    h_1,
    h_next,
    mu,
    norm,
    sum_before,
    t,
    v,
    x,
    x_next,
)
from fwtheory.verification import verify_claim

CURVATURE = beta * D_K**2
RATE = h <= 2 * CURVATURE / (t + 1)
FALSE_LATE = h <= 4000 * CURVATURE / (t + 1) ** 2
STEP = Line(h_next <= (1 - eta) * h + eta**2 * CURVATURE / 2, "one step")
HUGE = 10**30


def claim(statement, *proof, rule="open-loop", when=t >= 2, **more):
    return Claim(id="mine", statement=statement, when=when, methods={"fw": [rule]}, proof=proof, **more)


def cited(relation, when=None):
    return Line(relation, "a source", when, cited=True)


def proof_of(stated):
    return by_lines.prove(stated, players_of(stated)[0])


@pytest.fixture(autouse=True)
def few_runs(monkeypatch):
    monkeypatch.setattr(running, "PROFILES", {"quick": 4, "default": 8})


@pytest.mark.parametrize(
    ("name", "citations"),
    [
        ("lemma-1", 0),
        ("theorem-1a", 0),
        ("theorem-1b", 0),
        ("fw-rate", 0),
        ("theorem-4a", 1),
        ("away-rate", 1),
    ],
)
def test_the_catalogue_is_proved_and_cites_little(name, citations):
    assert len(proof_of(find_claim(name)).established.rests_on) == citations


def test_no_erratum_is_proved():
    for name in (name for name in catalogue() if name.endswith("-printed")):
        for player in players_of(find_claim(name)):
            with pytest.raises((Rejected, OutsideModel)):
                by_lines.prove(find_claim(name), player)
    assert (
        fwtheory.prove(replace(find_claim("theorem-3-printed"), expected="holds"), all_steps=True).verdict
        == "violated"
    )


def test_a_proof_in_a_user_s_own_words():
    stated = claim(
        RATE,
        Line(h_next <= h + dot(grad, x_next - x) + beta * norm(x_next - x) ** 2 / 2),
        Line(norm(x_next - x) <= eta * D_K),
        Line(dot(grad, v - x) <= -h),
        STEP,
    )
    assert proof_of(stated).established.rests_on == []


def test_a_line_may_use_the_bound_at_its_own_step():
    later = Line(h_next <= 2 * CURVATURE / (t + 2), "by the bound at t")
    assert proof_of(claim(RATE, STEP, later)).established.queries


@pytest.mark.parametrize(
    "stated",
    [
        claim(FALSE_LATE, STEP),
        claim(FALSE_LATE, Line(FALSE_LATE, when=t >= 2)),
        claim(RATE, STEP, Line(h_next <= h)),
        claim(RATE, STEP, rule="descent"),
        claim(RATE, STEP, any_schedule=True),
        claim(h <= gap, Line(h <= gap), rule="t/10**30"),
        claim(RATE, STEP, where={beta: 1}),
    ],
)
def test_what_is_false_or_has_a_false_line_is_not_proved(stated):
    with pytest.raises((Undecided, Rejected, OutsideModel)):
        proof_of(stated)


@pytest.mark.parametrize(
    "stated",
    [
        claim(FALSE_LATE, cited(FALSE_LATE, t >= 2)),
        claim(FALSE_LATE, cited(h * (t + 1) ** 2 <= 3999 * CURVATURE, t >= 2)),
        claim(FALSE_LATE, cited(FALSE_LATE, t < 20), cited(FALSE_LATE, t >= 20)),
        claim(FALSE_LATE, cited(norm(v - x) ** 2 <= 1000 * eta * D_K**2), STEP),
        claim(h <= h_1 / 2**t, cited(h_next <= h / 2), rule="line-search"),
        claim(h <= HUGE, cited(2 * h <= 2 * HUGE)),
        claim(h <= HUGE + 1 / t, cited(gap <= HUGE)),
        claim(h <= HUGE, cited(h <= HUGE + Max(0, h - h_1)), rule="line-search"),
        claim(h_next <= HUGE, cited(h <= HUGE)),
        claim(sum_before(h) <= HUGE * t, cited(h <= HUGE)),
        claim((RATE, h <= HUGE), STEP, cited(h <= HUGE)),
        claim(RATE, STEP, cited(h <= gap + mu)),
    ],
)
def test_the_statement_cannot_be_cited_in_any_form(stated):
    with pytest.raises(Rejected, match="cite"):
        proof_of(stated)


def test_a_cited_line_must_be_tested():
    untested = claim(RATE, STEP, cited(h <= gap, when=h > HUGE * (1 + gap)))
    result = fwtheory.prove(untested, all_steps=True, steps=2)
    assert result.verdict == "undecided" and "have not tested it" in result.message
    assert "proved" not in verify_claim(untested, examples=3).message


def test_a_false_line_stops_the_proof_and_its_replay():
    false = claim(RATE, STEP, cited(2 * h <= gap))
    assert fwtheory.prove(false, all_steps=True, steps=2).verdict == "violated"
    assert running.objection(false, running.runs_of(false)).verdict == "violated"


@pytest.fixture(scope="module")
def verified():
    return verify_claim(find_claim("fw-rate"), examples=3)


def test_verify_shows_the_proof(verified):
    assert "proved for every t" in verified.message and not verified.weakness and not shortfall(verified)
    assert fwtheory.replay(verified.certificate)[0].evidence == "proof"


@pytest.mark.parametrize(
    "change",
    [
        lambda proof: proof.pop(0),
        lambda proof: proof.pop(),
        lambda proof: proof.reverse(),
        lambda proof: proof[-1].update(uses=[]),
        lambda proof: proof[-1].update(uses=["the statement"]),
        lambda proof: proof[-1].update(way="at once"),
        lambda proof: proof[-1]["uses"].append("no step raises f"),
    ],
)
def test_a_changed_proof_fails(verified, change):
    certificate = copy.deepcopy(verified.certificate)
    change(certificate["all_steps"][0]["proof"])
    assert fwtheory.replay(certificate)[0].verdict == "undecided"


def test_a_method_without_facts_is_named():
    with pytest.raises(OutsideModel, match="lazy-fw"):
        by_lines.prove(find_claim("lazy-rate"), Player("lazy-fw", "short"))

"""Proofs that are judged line by line, and the audit that comes before a violation."""

from dataclasses import replace

import pytest
from sympy import Eq

import fwtheory
from fwtheory import Claim, Line
from fwtheory.claims.case import Case
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.constants import Constants
from fwtheory.constants.audit_optima import require
from fwtheory.symbols import D_K, beta, dot, eta, gap, grad, h, h_next, norm, t, v, x

EDGE = {"set": {"family": "simplex", "dim": 2}, "objective": {"diagonal": [1, 1]}, "start": [0, 1]}
SMOOTHNESS = Line(h_next <= h + eta * dot(grad, v - x) + beta * eta**2 * norm(v - x) ** 2 / 2, "smoothness")
ORACLE = Line(Eq(dot(grad, x - v), gap), "the oracle")
WRONG = Line(norm(v - x) <= D_K / 2, "half the diameter", when=t >= 2)
STEP = Claim(
    id="step",
    statement=h_next <= (1 - eta) * h + beta * eta**2 * D_K**2 / 2,
    methods={"fw": ["open-loop"]},
    proof=[SMOOTHNESS, ORACLE, Line(h <= gap, "convexity")],
)


def checked(claim):
    return fwtheory.check(EDGE, claim, steps=10)[0]


def test_each_line_has_its_own_count_and_tightness():
    result = checked(STEP)
    assert [(line["verdict"], line["checks"]) for line in result.proof] == [
        *[("holds", 10)] * 2,
        ("holds", 11),
    ]
    assert [line["tightness"] for line in result.proof] == [1, None, 0.25]


def test_a_wrong_line_is_a_violation_though_the_statement_holds():
    claim = replace(STEP, proof=[SMOOTHNESS, WRONG, ORACLE])
    result = checked(claim)
    line = result.witness["violation"]["line"]
    assert (result.verdict, line["number"], line["step"], line["reason"]) == ("violated", 2, 2, WRONG.reason)
    assert [each["verdict"] for each in result.proof] == ["holds", "violated", "holds"]
    assert "statement holds" in result.message
    assert fwtheory.replay(result.witness, claim=claim)[0].witness["violation"]["line"] == line


def test_a_false_statement_names_the_line_that_failed_first():
    result = checked(
        replace(STEP, statement=h <= beta * D_K**2 / t**4, when=t >= 3, proof=[SMOOTHNESS, WRONG])
    )
    violation = result.witness["violation"]
    assert (violation["step"], violation["line"]["step"], violation["line"]["number"]) == (3, 2, 2)


def test_an_erratum_is_refuted_by_its_statement_alone():
    assert checked(replace(STEP, proof=[WRONG], expected="violated")).verdict == "holds"


def test_a_line_that_no_run_reaches_is_no_pass():
    result = fwtheory.verify(replace(STEP, proof=[Line(h <= gap, when=t > 10**6)]), examples=3)
    assert result.verdict == "undecided" and "line 1" in result.message


def test_a_violation_that_fails_its_audit_is_undecided(monkeypatch):
    def mismatch(self, names, points):
        require(False, " ".join(sorted(names)))

    monkeypatch.setattr(Constants, "audit", mismatch)
    result = checked(replace(STEP, statement=h >= beta * D_K**2, proof=[]))
    assert (result.verdict, result.witness) == ("undecided", None)
    assert "beta diameter_sq f_star" in result.message


def test_the_audit_of_a_line_starts_where_it_failed_and_not_where_the_run_ended(monkeypatch):
    seen = []
    monkeypatch.setattr(Constants, "audit", lambda self, names, points: seen.extend(points))
    run = Run(replace(STEP, proof=[WRONG]), Case(fwtheory.load_problem(EDGE), steps=20))
    assert judge(run).violation.step == 2
    assert len(seen) == 21 and list(seen[0]) == list(run.iterate(2).x)


def test_the_band_and_the_slopes_are_those_of_the_run():
    claim = Claim(id="rate", statement=h <= 2 / t, methods={"fw": ["1/(t+1)"]})
    ramp = {"set": {"family": "hypercube", "dim": 1}, "objective": {"c": [1]}, "start": [1]}
    (result,) = fwtheory.check(ramp, claim, steps=200)
    assert result.band["high"] == result.band["tightest"] == pytest.approx([0.5] * len(result.band["t"]))
    assert (result.slope["measured"], result.slope["proven"]) == pytest.approx((-1, -1))

"""Whether a statement follows from the lines of its proof."""

from dataclasses import replace
from fractions import Fraction

import pytest
from sympy import Eq, Max, Rational

from fwtheory import Claim, Line, verify
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.reasoning.argument import argue
from fwtheory.claims.results import document, shortfall
from fwtheory.report.terminal import summary
from fwtheory.symbols import D_K, beta, eta, gap, h, h_1, h_next, t

BOUND = 2 * beta * D_K**2 / (t + 1)
STEP = Line(h_next <= (1 - eta) * h + beta * eta**2 * D_K**2 / 2)


def rate(*proof, bound=BOUND, rules=("open-loop",)):
    return Claim(id="mine", statement=h <= bound, when=t >= 2, methods={"fw": list(rules)}, proof=proof)


@pytest.mark.parametrize(
    ("claim", "kind"),
    [
        (rate(STEP), "complete"),
        (rate(STEP, Line(h <= BOUND, when=t >= 2)), "complete"),
        (rate(STEP, rules=("open-loop", "1/(t+1)")), "gap"),
        (rate(STEP._replace(when=t >= 2)), "gap"),
        (rate(Line(h <= gap), STEP._replace(derived=True)), "gap"),
        (rate(Line(h <= BOUND, when=t >= 2)), "assumes"),
        (rate(Line(h_next <= beta * D_K**2 / (t + 2))), "assumes"),
        (rate(Line(Max(h, h_next) <= BOUND, when=t >= 2)), "assumes"),
        (rate(Line(h_next <= h - 1), Line(h_next >= h)), "undecided"),
        (rate(STEP, Line(t <= 50)), "undecided"),
    ],
)
def test_each_kind_of_proof_gets_its_name(claim, kind):
    assert argue(claim).kind == kind


def test_a_gap_that_opens_late_comes_with_a_sequence_for_every_step():
    found = argue(rate(STEP, bound=4000 * beta * D_K**2 / (t + 1) ** 2)).details["gap"]
    assert found["step"] >= 1999 and found["lines_met_until"] is None
    assert Fraction(found["left"]["lo"]) > Fraction(found["right"]["hi"])


def test_a_linear_rate_that_is_slightly_too_fast_has_a_gap():
    claim = rate(Line(h_next <= Rational(99, 100) * h), bound=1000 * h_1 * Rational(49, 50) ** t)
    assert argue(claim).kind == "gap"


def test_a_gap_names_the_missing_line_and_fails_only_strict():
    result = verify(rate(Line(h <= gap), Line(h <= beta * D_K**2 / 2, when=Eq(t, 2))), examples=5)
    assert (result.verdict, result.argument) == ("holds", "gap")
    assert [line["reason"] for line in result.argument_details["missing"]] == ["f is β-smooth"]
    assert "not complete" in shortfall(result)
    assert "not complete" not in shortfall(replace(result, argument="complete"))
    assert "break the statement at t = 3" in summary(document("verify", [result]))


def test_a_solver_that_gives_up_leaves_it_undecided(monkeypatch):
    monkeypatch.setattr("fwtheory.smt.remembering.RememberingSolver._answers", {})
    assert argue(rate(STEP), resources=1).kind == "undecided"


ARGUED = [each for each in catalogue().values() if each.proof and not each.tested_only]


@pytest.mark.parametrize("claim", [each for each in ARGUED if each.expected == "holds"], ids=lambda c: c.id)
def test_the_catalogues_proofs_are_complete(claim):
    assert argue(claim).kind == "complete"


def test_lines_that_are_only_tested_are_never_called_complete_or_proved():
    result = verify(replace(rate(STEP), tested_only="it is slow"), examples=3)
    assert (result.verdict, result.argument, result.certificate) == ("holds", "undecided", None)
    assert "it is slow" in result.argument_details["message"]


@pytest.mark.parametrize(("derived", "verdict"), [(True, "holds"), (False, "undecided")])
def test_only_a_derived_line_may_go_untested(derived, verdict):
    never_due = Line(h <= 2 * BOUND, when=(t >= 2, h > 3 * BOUND), derived=derived)
    assert verify(rate(STEP, never_due), examples=2).verdict == verdict

"""Every line of every proof can fail, and a printed theorem fails at the line that the manual names."""

import itertools
import re
from dataclasses import replace
from pathlib import Path

import pytest
from sympy import Abs, Rational

import fwtheory
from fwtheory.bounds.common import stored
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.methods.active_set import alone
from fwtheory.methods.base import Method
from fwtheory.search.examiner import decide
from fwtheory.strategies.drawing import examples

PROVED = [claim for claim in catalogue().values() if claim.proof and claim.expected == "holds"]
# No run comes near these lines: this is where the linear rates give their constant away.
SLACK = {"gw21/theorem-3": {3}, "gw21/theorem-4a": {3}, "gw21/theorem-4b": {4}, "gw21/theorem-6": {2}}
ERRATA = (Path(__file__).parents[2] / "docs" / "errata.md").read_text()


def cases_of(claim):
    yield from claim.known_cases() if claim.known_cases else ()
    yield from examples(claim.samples[0].cases, 100, seed=0)


def tenfold(line):
    """The line with nine tenths of its larger side taken away."""
    smaller, larger = line.relation.lts, line.relation.gts
    return line._replace(relation=smaller <= larger - Rational(9, 10) * Abs(larger, evaluate=False))


@pytest.mark.parametrize("claim", PROVED, ids=lambda claim: claim.id)
def test_each_line_fails_once_it_claims_ten_times_as_much(claim):
    bolder = replace(claim, proof=[tenfold(line) for line in claim.proof])
    # A derived line is proved from the others, so no run needs to come near it.
    given = {number for number, line in enumerate(claim.proof, 1) if not line.derived}
    standing = given - SLACK.get(claim.id, set())
    for case in cases_of(claim):
        outcome = decide(bolder, replace(case, steps=min(case.steps or 16, 16)))
        standing -= {number for number, record in enumerate(outcome.lines, 1) if record.steps.violated}
        if not standing:
            break
    assert not standing


@pytest.mark.parametrize("name", SLACK)
def test_the_slack_lines_fail_for_a_method_that_stalls(name):
    stalling = Method("stalling", "", (), lambda start: itertools.repeat(alone(start)))
    outcome = judge(Run(find_claim(name), Case(stored("square-near-corner"), steps=300), method=stalling))
    assert {number for number, record in enumerate(outcome.lines, 1) if record.steps.violated} >= SLACK[name]
    assert outcome.line.line == min(SLACK[name])


def test_the_results_that_should_have_a_proof_have_one():
    names = ("lemma-1", "lemma-2", *(f"theorem-{n}" for n in ("1a", "1b", "3", "4a", "4b", "6")))
    assert {find_claim(name) for name in names} <= set(PROVED)


@pytest.mark.parametrize(
    ("name", "problem", "heading", "culprit"),
    [
        ("theorem-1b-printed", "sharp-triangle", "Theorem 1, second part", "(a)"),
        ("theorem-3-printed", "pentagon-10", "Theorems 3 and 6", "Lemma 5.5"),
        ("theorem-6-printed", "pentagon-200", "Theorems 3 and 6", "Lemma 5.5"),
        ("theorem-4b-printed", "square-near-corner", "Theorem 4, second part", "x_τ"),
    ],
)
def test_the_run_points_to_the_line_that_the_manual_names(name, problem, heading, culprit):
    section = ERRATA.split(f"### {heading}\n")[1]
    number, told = re.search(r"\| The line that fails \| Line (\d+)\. (.*)", section).groups()
    [result] = fwtheory.check(stored(problem), name)
    line = result.witness["violation"]["line"]
    assert (line["number"], line["step"]) == (int(number), 1)
    assert culprit in line["reason"] and culprit in told
    assert f"line {number} of the proof" in result.message

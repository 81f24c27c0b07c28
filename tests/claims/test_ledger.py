"""What was asked is decided, excused or open, and a pass says which."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from flint import fmpq

import fwtheory
from fwtheory import Claim, Line
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.results import shortfall
from fwtheory.cli import main
from fwtheory.exact.real import Interval
from fwtheory.hunt import hunt
from fwtheory.runtime.errors import Cause, Reason
from fwtheory.runtime.ledger import Ledger
from fwtheory.symbols import D_K, beta, eta, gap, h, h_next, norm, quantity, t, v, x
from fwtheory.verification import PROFILES

FW = {"fw": ["open-loop"]}
RATE = Claim(id="rate", statement=h <= 2 * beta * D_K**2 / (t + 1), when=t >= 2, methods=FW)
DIGITS = Reason(Cause.FEW_DIGITS, "six digits are too few")
SQUARE = {"set": {"family": "hypercube", "dim": 2}, "objective": {"diagonal": [1, 2], "c": ["-1/3", "-1/2"]}}


def ledger(held=0, violated=0, excused=0, left_open=0, reason=DIGITS):
    made = Ledger(held=held, violated=violated)
    made.excuse("a hypothesis is false", excused)
    made.leave_open(reason, left_open)
    return made


@pytest.mark.parametrize(
    ("counts", "verdict"),
    [
        ({}, "not-applicable"),
        ({"excused": 5}, "not-applicable"),
        ({"excused": 5, "left_open": 1}, "undecided"),
        ({"held": 1, "excused": 500}, "holds"),
        ({"held": 9, "left_open": 1}, "holds"),
        ({"held": 89, "left_open": 10, "excused": 500}, "undecided"),
        ({"violated": 1, "left_open": 500}, "violated"),
        ({"held": 500, "left_open": 1, "reason": Reason(Cause.UNCONFIRMED, "seen in floats")}, "undecided"),
    ],
)
def test_the_verdict_of_a_ledger(counts, verdict):
    made = ledger(**counts)
    assert made.verdict == verdict
    assert Ledger.from_description(json.loads(json.dumps(made.describe()))) == made


def test_a_ledger_in_words():
    assert str(ledger(held=1, left_open=149)) == "1 of 150 steps judged; 149 open: too few digits"


def test_only_the_ledger_makes_a_pass():
    written = re.compile(r'verdict="holds"|verdict = "holds"|return "holds"|\bResult\([^)]*, "holds"')
    files = Path(fwtheory.__file__).parent.rglob("*.py")
    assert [file.name for file in files if written.search(file.read_text())] == ["ledger.py"]


def open_until(last):
    vague = quantity("vague", "too wide at the first steps")
    width = {vague: lambda step: Interval(fmpq(-1), fmpq(1)) if step.t <= last else fmpq(1)}
    return Claim(id="vague", statement=vague >= 0, methods=FW, where=width)


def test_a_pass_needs_nine_steps_in_ten():
    [few_open] = fwtheory.check(SQUARE, open_until(2), steps=19)
    [many_open] = fwtheory.check(SQUARE, open_until(3), steps=19)
    assert (few_open.verdict, many_open.verdict) == ("holds", "undecided")
    assert shortfall(few_open) == "18 of 20 steps judged; 2 open: too close to call"
    assert many_open.ledgers[0]["open"] == 3


def test_the_steps_that_a_run_never_reached_are_open():
    short = {"conjecture": "h <= gap", "method": "fc-fw"}
    [whole] = fwtheory.check(SQUARE, **short, steps=30)
    assert whole.ledgers[0]["text"] == "31 of 31 steps judged"
    long_digits = replace(RATE, where={eta: 1 / (2 + h)}, statement=h <= gap, when=None)
    [cut] = fwtheory.check(SQUARE, long_digits, steps=200)
    counts = cut.ledgers[0]
    assert cut.verdict == "undecided" or cut.evidence == "numerical"
    assert counts["decided"] + counts["open"] == 201


def test_the_counts_are_shown_and_strict_refuses_an_open_step(tmp_path, capsys):
    (tmp_path / "p.json").write_text(json.dumps(SQUARE))
    asked = ["check", str(tmp_path / "p.json"), "--method", "fw", "--steps", "19"]
    equal_at_first = ["--conjecture", "log(t + 1) + log(3) <= log(3*t + 3) + t - 1"]
    counts = "19 of 20 steps judged; 1 open: too close to call"
    assert main([*asked, *equal_at_first, "--out", str(tmp_path / "out")]) == 0
    assert counts in capsys.readouterr().out
    assert counts in (tmp_path / "out" / "index.html").read_text()
    assert main([*asked, *equal_at_first, "--strict", "--json"]) == 3
    assert json.loads(capsys.readouterr().out)["strict"] == {"conjecture": counts}
    assert main([*asked, "--conjecture", "h <= gap", "--strict"]) == 0
    assert main([*asked, "--conjecture", "h <= 1000*gap", "--strict"]) == 3
    assert "tested little" in capsys.readouterr().out


def test_the_lines_of_a_proof_are_judged_on_a_curved_set():
    on_a_ball = replace(RATE, sets=["l2-ball"])
    wrong = fwtheory.verify(replace(on_a_ball, proof=[Line(gap <= h / 2)]), examples=4)
    assert (wrong.verdict, wrong.witness["violation"]["line"]["number"]) == ("violated", 1)
    right = fwtheory.verify(replace(on_a_ball, proof=[Line(h <= gap)]), examples=4)
    assert right.verdict == "holds" and right.proof[0]["checks"] > 0


def plain(grad, lmo, start, steps):
    point = start.astype(float)
    yield point
    for k in range(1, steps + 1):
        point = point + 2 / (k + 1) * (lmo(grad(point)) - point)
        yield point


def leaving(grad, lmo, start, steps):
    for k, point in enumerate(plain(grad, lmo, start, steps)):
        yield point + 500 * (k >= 3)


def test_a_hunt_of_code_that_leaves_the_set_is_no_pass():
    result = hunt(RATE, implementation=leaving, trials=500, workers=1)
    assert result.verdict == "undecided" and "left the set" in result.message


def test_a_hunt_of_code_judges_the_lines_of_a_proof():
    claim = replace(RATE, proof=[Line(gap <= h / 2)])
    result = hunt(claim, implementation=plain, trials=500, workers=1)
    assert result.verdict == "violated"
    assert fwtheory.replay(result.witness, claim=claim)[0].verdict == "violated"


def test_rounding_alone_does_not_break_a_tight_claim():
    gain = gap**2 / (2 * beta * norm(v - x) ** 2)
    unclipped = gap <= beta * norm(v - x) ** 2
    tight = Claim(id="tight", statement=h - h_next >= gain, when=unclipped, methods={"fw": ["short"]})
    objective = {"diagonal": [1] * 4, "c": [0, 0, "1/7", "1/2"]}
    problem = {"set": {"family": "simplex", "dim": 4}, "objective": objective, "start": [0, 0, 0, 1]}
    [result] = fwtheory.check(problem, tight, steps=25)
    assert (result.verdict, result.evidence, result.checks) == ("holds", "exact", 25)


LEMMAS = ["lemma-1", "lemma-2", "lemma-3", "observation-1"]
THEOREMS = [f"theorem-{number}" for number in ("1a", "1b", "2", "3", "4a", "4b", "6")]


@pytest.mark.parametrize("name", LEMMAS + THEOREMS)
def test_the_default_run_asks_for_200_instances_of_each_deterministic_result(name):
    assert sum(sample.share for sample in find_claim(name).samples) * PROFILES["default"] >= 200

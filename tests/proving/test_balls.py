import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from flint import fmpq

from fwtheory import replay
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.claims.witness import case_of
from fwtheory.exact.arrays import ONE, ZERO, exact
from fwtheory.exact.balls import Ball, Uncertain
from fwtheory.exact.real import enclose
from fwtheory.hunt import hunt
from fwtheory.methods import ball_runs
from fwtheory.methods.ball_problem import BallPolytope
from fwtheory.sets.box import hypercube

ZIGZAG = json.loads((Path(__file__).parent / "data" / "long-zigzag.json").read_text())
WEDGE = {
    "set": {"vertices": [[3, 1, 2], [-2, 0.5, 0], [2, -1, 0], [0.3, 3, 0], [1, 1, 4]]},
    "objective": {"Q": [[2, 0.3, 0.1], [0.3, 1, -0.2], [0.1, -0.2, 1.5]], "c": [-0.4, -0.7, 1]},
    "start": [3, 1, 2],
}
HUBER = WEDGE | {"objective": {"A": [[1, 0, 1], [0, 2, 1]], "b": [0.3, 1], "huber": 0.5, "c": [0, 0, 1]}}


def run_of(statement, problem, steps, method="fw", rule="line-search"):
    claim = conjecture_claim(statement, ["t >= 2"], method, rule)
    return Run(claim, case_of({"problem": problem, "steps": steps}, "case"))


def test_the_long_zigzag_is_decided_on_its_own_counterexample():
    (result,) = replay(ZIGZAG | {"claim": "conjecture", "kind": "conjecture", "steps": 200})
    assert result.witness["violation"]["step"] == ZIGZAG["fails_at_t"]


def test_the_hunt_refutes_the_long_zigzag():
    asked = {key: ZIGZAG[key] for key in ("method", "rule", "conjecture", "assume")}
    result = hunt(**asked, trials=4000, seconds=600, workers=1)
    assert result.witness["violation"]["step"] > 100
    assert replay(result.witness)[0].verdict == "violated"


def test_a_line_search_is_followed_for_a_thousand_steps():
    outcome = judge(run_of("h <= 2*beta*D_K**2/(t+1)", WEDGE, 1000))
    assert (outcome.verdict, outcome.checks) == ("holds", 1000)


@pytest.mark.parametrize(
    ("problem", "method", "rule"),
    [
        (WEDGE, "fw", "line-search"),
        (WEDGE, "fw", "short"),
        (WEDGE, "nep-fw", "line-search"),
        (WEDGE, "away-fw", "line-search"),
        (HUBER, "fw", "line-search"),
    ],
)
def test_the_balls_hold_the_exact_run(monkeypatch, problem, method, rule):
    names, steps = ("h", "gap", "dist_sq"), 8
    exactly = run_of("h <= gap", problem, steps, method, rule)
    truths = [[step[name] for name in names] for step in itertools.islice(exactly.steps(), steps)]
    monkeypatch.setattr(ball_runs, "MOST_EXACT_BITS", 10)
    run = run_of("h <= gap", problem, steps, method, rule)
    for step, truth in zip(run.steps(), truths, strict=False):
        for name, value in zip(names, truth, strict=True):
            lo, hi = enclose(step[name])
            assert lo <= value <= hi < lo + ONE / 10**20
    assert isinstance(run.iterate(steps), ball_runs.Enclosed)


def test_an_equation_that_balls_cannot_show_is_undecided(monkeypatch):
    monkeypatch.setattr(ball_runs, "MOST_EXACT_BITS", 10)
    assert judge(run_of("gap <= dot(grad, x - v)", WEDGE, 8)).verdict == "undecided"


def test_a_comparison_is_certain_or_refused():
    ball = Ball.around(ONE, fmpq(1, 100))
    assert fmpq(9, 10) < ball < fmpq(11, 10) and ball - ball == 0
    with pytest.raises(Uncertain):
        bool(ball < fmpq(1001, 1000))


def test_the_oracles_refuse_a_choice_that_the_balls_leave_open():
    square, blur = BallPolytope(hypercube(2)), fmpq(1, 100)
    assert square.lmo(np.array([Ball.around(-ONE, blur), ONE])).tolist() == [1, 0]
    with pytest.raises(Uncertain):
        square.lmo(np.array([Ball.around(blur / 2, blur), ONE]))
    with pytest.raises(Uncertain):
        square.nep(np.array([Ball.around(fmpq(501, 1000), blur), ZERO]))
    large, rest = BallPolytope(hypercube(12)), exact([1] * 11)
    assert large.lmo(np.array([Ball.around(-ONE, blur), *rest]))[0] == 1
    with pytest.raises(Uncertain):
        large.lmo(np.array([Ball.around(blur / 2, blur), *rest]))

"""`check` with the reference methods: in floats, within a budget, and with a conjecture."""

import json
import time
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from checking.support import LASSO, verdicts
from sympy import Min

import fwtheory
from fwtheory import Claim
from fwtheory.checking.numerical import judge_in_floats
from fwtheory.claims.case import Case
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.symbols import D_K, beta, eta, gap, h, quantity

CASES = Path(__file__).parents[1] / "constants" / "data"


def theorem_1(problem):
    results = [fwtheory.check(problem, name, steps=30)[0] for name in ("theorem-1a", "theorem-1b")]
    return {(result.verdict, result.evidence, result.checks) for result in results}


def test_theorem_1_on_the_papers_cube():
    random = np.random.default_rng(0)
    matrix, optimum = random.normal(size=(175, 200)), np.append([0.5] * 5, random.integers(0, 2, 195))
    objective = {"A": matrix, "b": matrix @ optimum}
    problem = {"set": {"family": "hypercube", "dim": 200}, "objective": objective, "start": [0] * 200}
    assert theorem_1(problem) == {("holds", "numerical", 30)}


def test_theorem_1_on_the_video_problem(video_data):
    data, frames = scipy.io.loadmat(video_data), {"family": "simplex-product", "sizes": [20] * 33}
    problem = {"set": frames, "objective": {"Q": data["A"], "c": data["b"]}}
    assert theorem_1(problem) == {("holds", "numerical", 30)}


@pytest.mark.parametrize(("name", "claim"), [("false-alarm", "lemma-1"), ("crash", "theorem-1a")])
def test_an_optimal_face_that_is_not_a_point_raises_no_alarm(name, claim):
    [result] = fwtheory.check(CASES / f"{name}.json", claim, steps=10)
    assert (result.verdict, result.evidence) == ("holds", "exact")


def test_a_large_problem_leads_with_constants_and_compares_the_methods(cli, tmp_path):
    dim = 60
    objective = {"diagonal": [1] * dim, "c": [-0.5, -0.25] + [0.5] * (dim - 2)}
    problem = {"set": {"family": "hypercube", "dim": dim}, "objective": objective, "start": [1] * dim}
    (tmp_path / "p.json").write_text(json.dumps(problem))
    text = cli("check", tmp_path / "p.json", "--steps", 10, "--seconds", 600, "--out", tmp_path / "out").out
    found = json.loads((tmp_path / "out" / "results.json").read_text())
    results = {result["claim"]: result["verdict"] for result in found["results"]}
    assert text.index("D_K²") < text.index("gw21/theorem-1a") < text.index("Of the other claims")
    assert text.count(" holds  ") <= 8 < list(results.values()).count("holds")
    assert "violated" not in results.values()
    assert {results[f"gw21/theorem-{part}"] for part in ("1a", "1b", "3", "4a")} == {"holds"}
    assert found["constants"]["face_dim"]["lo"] == "2"
    steps = {row["claim"]: row for row in found["comparison"]}
    # h₁ = 58.25 + 0.15625, and 2βD²/(t+1) = 120/(t+1) falls to a thousandth of that at t = 2054.
    assert steps["classic/fw-rate"]["guaranteed_steps"] == 2054
    assert steps["gw21/theorem-4a"]["guaranteed_steps"] < steps["gw21/theorem-3"]["guaranteed_steps"]
    assert all(row["actual_steps"] <= row["guaranteed_steps"] for row in steps.values())


def test_a_conjecture_is_echoed_and_refuted_exactly(cli, problems):
    arguments = ("check", problems / "skew-wedge.json", "--method", "fw", "--conjecture", "h <= mu/t**3")
    finished = cli(*arguments, "--assume", "t >= 2")
    assert finished.status == 1
    assert all(words in finished.out for words in ("assuming t", "strong convexity is sigma", "exact"))
    assert cli(*arguments, "--sets", "hypercube").status == 3


@pytest.mark.parametrize(
    ("method", "conjecture", "verdict"),
    [
        ("fw", "h <= gap", "holds"),
        ("fw", "h_next <= h", "violated"),
        ("away-fw", "gap <= pair_gap", "holds"),
        ("away-fw", "n_active <= 3", "violated"),
        ("fw", "C_f <= 0.9 * beta * D_K**2", "undecided"),
        ("fw", "h <= delta", "undecided"),
    ],
)
def test_a_conjecture_in_floats(method, conjecture, verdict):
    problem = fwtheory.load_problem(LASSO)
    claim = conjecture_claim(conjecture, (), method)
    result = judge_in_floats(claim, Case(problem, steps=20), EnclosedConstants(problem))
    assert (result.verdict, result.evidence) == (verdict, "numerical")
    if result.witness:
        assert fwtheory.replay(json.loads(json.dumps(result.witness)))[0].verdict == "violated"


def test_a_step_whose_digits_explode_is_run_in_floats(problems):
    steps = {eta: Min(1, gap / (beta * D_K**2))}
    claim = Claim(id="greedy", statement=h <= gap, methods={"fw": ["open-loop"]}, where=steps)
    [result] = fwtheory.check(problems / "skew-wedge.json", claim)
    assert (result.verdict, result.evidence, result.checks) == ("holds", "numerical", 101)


def test_what_the_time_does_not_allow_is_undecided(problems):
    slow = quantity("slow", "a value that never comes")
    claim = Claim(id="slow", statement=h <= slow, methods={"fw": []}, where={slow: lambda _: time.sleep(600)})
    [result] = fwtheory.check(problems / "skew-wedge.json", claim, seconds=1)
    assert (result.verdict, "--seconds" in result.message) == ("undecided", True)


def test_without_a_vertex_start_only_the_claims_that_need_one_are_left_out(problems):
    problem = json.loads((problems / "sharp-triangle.json").read_text()) | {"start": [1, 0]}
    found = verdicts(fwtheory.check(problem, rule="open-loop", steps=3))
    assert (found["classic/fw-rate"], found["gw21/lemma-1"]) == ("holds", "not-applicable")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"claim": "lemma-1", "conjecture": "h <= gap", "method": "fw"}, "not both"),
        ({"conjecture": "h <= gap"}, "method"),
        ({"assume": "t >= 2"}, "conjecture"),
        ({"method": "any"}, "--trace"),
        ({"rate_factor": 2}, "any"),
        ({"seconds": 0}, "seconds"),
        ({"trace": np.zeros((3, 7))}, "trace"),
    ],
)
def test_options_that_do_not_fit(options, cause):
    with pytest.raises(fwtheory.InputError, match=cause):
        fwtheory.check(LASSO, **options)

"""Whole traces in floats, on sets whose vertices are never listed."""

import json
from pathlib import Path

import numpy as np
import pytest
from checking.support import LASSO, failed, least_squares, run, values, verdicts, with_short_step

import fwtheory
from fwtheory.claims.results import overall

DATA = Path(__file__).parent / "data"
RANDOM = np.random.default_rng(1)
PROBLEMS = {
    "lasso": LASSO,
    "cube": least_squares({"family": "hypercube", "dim": 50}, 50, 40),
    "birkhoff": least_squares({"family": "birkhoff", "size": 9}, 81, 90),
    "matroid": least_squares({"family": "uniform-matroid", "dim": 70, "rank": 9}, 70, 30),
    "hull": least_squares({"vertices": RANDOM.normal(size=(70, 8))}, 8, 12),
    "spectrahedron": least_squares({"family": "spectrahedron", "size": 5, "radius": 1}, 25, 40),
    "nuclear": least_squares({"family": "nuclear-ball", "rows": 4, "columns": 6, "radius": 1}, 24, 30),
    "logistic": LASSO | {"objective": {"logistic": RANDOM.normal(size=(40, 60))}},
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_correct_trace_holds_and_one_short_step_does_not(name):
    data = PROBLEMS[name]
    results = fwtheory.check(data, trace=run(data, 60), method="fw")
    rate = next(result for result in results if result.claim == "classic/fw-rate")
    assert (overall(results), rate.verdict, rate.evidence, rate.checks) == ("holds", "holds", "numerical", 60)
    results = fwtheory.check(data, "fw-rate", trace=with_short_step(data, 60, 40), method="fw")
    assert failed(results) == {"conformance/step": 40}
    assert fwtheory.replay(next(each.witness for each in results if each.witness))[0].verdict == "violated"


@pytest.mark.parametrize(
    "problem",
    [DATA / "l1-ball-15.json", DATA / "l2-ball-3.json", DATA.parents[1] / "constants/data/birkhoff-8.json"],
)
def test_the_traces_that_once_got_no_verdict(cli, problem):
    assert cli("check", problem, "--trace", DATA / f"{problem.stem}.csv", "--method", "fw").status == 0


def test_theorem_1_is_decided_with_the_largest_eigenvalue_for_beta():
    points = run(LASSO, 40, "nep-fw", "line-search", np.linalg.norm(LASSO["objective"]["A"], 2) ** 2)
    results = fwtheory.check(LASSO, trace=points, method="nep-fw", rule="line-search")
    assert (overall(results), verdicts(results)["gw21/theorem-1a"]) == ("holds", "holds")


def test_a_first_row_inside_the_set_is_the_start():
    points = run(LASSO | {"start": np.zeros(60)}, 20)
    assert overall(fwtheory.check(LASSO | {"start": None}, "fw-rate", trace=points)) == "holds"


@pytest.mark.parametrize(("rule", "other"), [("4/(t+3)", "open-loop"), ("sufficient", "short")])
def test_a_formula_and_a_sufficient_step(rule, other):
    points = run(LASSO, 30, rule=rule, beta=np.linalg.norm(LASSO["objective"]["A"], 2) ** 2)
    assert overall(fwtheory.check(LASSO, trace=points, method="fw", rule=rule)) == "holds"
    assert "conformance/step" in failed(fwtheory.check(LASSO, trace=points, method="fw", rule=other))


def test_a_crawling_step_is_not_sufficient():
    points = run(LASSO, 30, rule="short", beta=1e5)
    assert "conformance/step" in failed(fwtheory.check(LASSO, trace=points, method="fw", rule="sufficient"))


def test_the_rule_that_fits_is_named(tmp_path):
    fwtheory.check(LASSO, "fw-rate", trace=run(LASSO, 10, rule="line-search"), rule="open-loop", out=tmp_path)
    assert "fit --rule line-search" in json.loads((tmp_path / "results.json").read_text())["notes"][0]


def test_an_unnamed_method_must_get_on_and_report_true_gaps():
    points = run(LASSO, 30, "pairwise-fw", "line-search")
    gaps = values(LASSO, points)["gap"]
    options = {"method": "any", "rule": "descent"}
    assert overall(fwtheory.check(LASSO, trace={"x": points, "gap": gaps}, **options)) == "holds"
    assert failed(fwtheory.check(LASSO, trace={"x": points, "gap": gaps / 2}, **options))
    assert "conformance/descent" in failed(fwtheory.check(LASSO, trace=run(LASSO, 30), **options))
    assert failed(fwtheory.check(LASSO, trace=points[[0] * 400], rate_factor=1, **options))


@pytest.mark.parametrize(
    ("conjecture", "verdict"),
    [
        ("abs(step - eta) <= 0", "holds"),
        ("dot(grad, x - v) == gap", "holds"),
        ("norm(x_next - x) <= eta * D_K", "holds"),
        ("norm(x_next - x) <= eta * D_K / 10", "violated"),
        ("h_next <= h", "violated"),
        ("h <= C_f / 10**6", "violated"),
    ],
)
def test_a_conjecture_on_a_trace(conjecture, verdict):
    result, *_ = fwtheory.check(LASSO, trace=run(LASSO, 20), method="fw", conjecture=conjecture)
    assert result.verdict == verdict
    if result.witness:
        assert fwtheory.replay(json.loads(json.dumps(result.witness)))[0].verdict == "violated"

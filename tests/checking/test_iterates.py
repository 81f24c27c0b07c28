"""`fwtheory check --trace`."""

import json
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

import fwtheory
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.frames import Run
from fwtheory.exact.arrays import floats
from fwtheory.formats.problem import parse_problem
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import find_method
from fwtheory.methods.rules import RULES

METHODS_AND_RULES = [
    ("fw", "open-loop"),
    ("nep-fw", "safeguarded"),
    ("away-fw", "line-search"),
    ("pairwise-fw", "short"),
    ("dicg", "line-search"),
    ("nep-fc", None),
]
PENTAGON = {
    "set": {"vertices": [[0, 0], [3, 0], [4, 2], [2, 4], [-1, 2]]},
    "objective": {"Q": [[5, 2], [2, 1]], "c": ["-31/3", "-32/7"]},
    "start": [3, 0],
    "beta": 6,
}
SIMPLEX = {
    "set": {"family": "simplex", "dim": 4},
    "objective": {"A": [[3, 1, 0, 2], [0, 2, 1, 1], [1, 0, 3, 0]], "b": ["11/7", 1, "4/3"]},
    "start": [0, 0, 0, 1],
    "beta": 20,
}
BIG_CUBE = {
    "set": {"family": "hypercube", "dim": 30},
    "objective": {"diagonal": [1 + i % 3 for i in range(30)], "c": [f"{-(i % 7)}/3" for i in range(30)]},
    "start": [0] * 30,
    "beta": 3,
}


def iterates(data, method, rule, steps=25, beta=None):
    problem = parse_problem(data, "problem")
    tuning = Tuning(beta=float(beta or problem.beta), rule=RULES[rule or "open-loop"])
    run = find_method(method).run(problem.objective, problem.feasible_set, floats(problem.start), tuning)
    return np.array([iterate.x for iterate in islice(run, steps + 1)])


@pytest.fixture
def check(cli, tmp_path):
    def run(data, points, *options, digits="%.17g"):
        (tmp_path / "problem.json").write_text(json.dumps(data))
        np.savetxt(tmp_path / "trace.csv", points, fmt=digits, delimiter=",")
        return cli("check", tmp_path / "problem.json", "--trace", tmp_path / "trace.csv", "--json", *options)

    return run


def flags(method, rule):
    return ["--method", method, *(["--rule", rule] if rule else [])]


def violated(finished):
    results = finished.json["results"]
    return {
        result["claim"]: result["witness"]["violation"]["step"] for result in results if result["witness"]
    }


@pytest.mark.parametrize(("method", "rule"), METHODS_AND_RULES)
def test_the_verdict_follows_the_digits(check, method, rule):
    points = iterates(SIMPLEX, method, rule)
    for digits, status in (("%.17g", 0), ("%.7g", 0), ("%.6f", 0), ("%.2f", 3)):
        assert check(SIMPLEX, points, *flags(method, rule), digits=digits).status == status, digits
    points[2] = 0.999 * points[2] + 0.001 * points.mean(axis=0)
    assert 2 in violated(check(SIMPLEX, points, *flags(method, rule))).values()


def test_a_gross_fault_shows_even_in_few_digits(check):
    points = iterates(PENTAGON, "fw", "open-loop")
    points[3] = [9, 9]
    assert violated(check(PENTAGON, points, "--method", "fw", digits="%.1f")) == {"conformance/feasible": 3}


def test_single_precision_is_recognised(check):
    assert (
        check(PENTAGON, iterates(PENTAGON, "fw", "short").astype(np.float32), *flags("fw", "short")).status
        == 0
    )


@pytest.mark.parametrize(
    ("method", "rule"),
    [
        ("fw", "open-loop"),
        ("nep-fw", "line-search"),
        ("away-fw", "short"),
        ("dicg", "short"),
        ("fc-fw", None),
    ],
)
def test_a_set_with_too_many_vertices_to_list(check, method, rule):
    points = iterates(BIG_CUBE, method, rule, steps=8)
    assert check(BIG_CUBE, points, *flags(method, rule)).status == 0
    points[-1] = (points[-1] + points[0]) / 2
    assert check(BIG_CUBE, points, *flags(method, rule)).status == 1


@pytest.mark.parametrize(
    "objective",
    [
        {"A": [[1, 2], [3, -1]], "b": [4, 2], "huber": 1},
        {"logistic": [[1, -2], [-3, 1], [1, 1]], "c": [0, "-1/3"]},
    ],
)
def test_other_objectives(check, objective):
    data = {"set": PENTAGON["set"], "objective": objective, "start": PENTAGON["start"]}
    for rule, status in (("line-search", 0), ("short", 1)):
        assert check(data, iterates(data, "away-fw", rule, beta=12), "--method", "away-fw").status == status


def test_the_method_is_read_from_the_iterates(check):
    finished = check(PENTAGON, iterates(PENTAGON, "pairwise-fw", "short"))
    assert (finished.status, finished.json["results"][0]["message"]) == (0, "read as pairwise-fw short")
    points = iterates(PENTAGON, "fw", "open-loop")
    points[5] = (points[5] + points[4]) / 2
    assert check(PENTAGON, points).status == 1


def test_without_a_beta_the_largest_eigenvalue_is_tried(check):
    data = {key: value for key, value in PENTAGON.items() if key != "beta"}
    points = iterates(data, "fw", "short", beta=3 + 8**0.5)
    assert check(data, points, *flags("fw", "short")).status == 0


def test_the_start_must_be_the_problems_if_it_has_one(check, tmp_path):
    points = iterates(PENTAGON | {"start": [2, 4]}, "fw", "open-loop")
    assert violated(check(PENTAGON, points, "--method", "fw")) == {"conformance/start": 0}
    results = fwtheory.check(PENTAGON | {"start": None}, trace=points, method="fw")
    assert {result.verdict for result in results} - {"not-applicable"} == {"holds"}


@pytest.mark.parametrize("claim", ["theorem-1a", "theorem-2"])
def test_a_claim_that_does_not_apply_is_no_pass(check, claim):
    assert (
        check(PENTAGON, iterates(PENTAGON, "fw", "open-loop"), "--method", "fw", "--claim", claim).status == 3
    )


def test_no_step_is_no_pass(check):
    assert check(PENTAGON, [[3, 0]], "--method", "fw").status == 3


def test_standing_still_is_never_a_pass(check):
    assert check(PENTAGON, [[3, 0]] * 12, *flags("fw", "descent")).status == 3
    assert "conformance/stall" in violated(check(PENTAGON, [[3, 0]] * 60, *flags("fw", "descent")))


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("sharp-triangle", "theorem-1b-printed"),
        ("pentagon-10", "theorem-3-printed"),
        ("sharp-triangle", "theorem-1b"),
        ("pentagon-10", "theorem-3"),
    ],
)
@pytest.mark.parametrize("is_exact", [False, True])
def test_a_claim_implies_its_method_and_its_rho(check, cli, problems, tmp_path, name, claim, is_exact):
    data = json.loads((problems / f"{name}.json").read_text())
    run = Run(find_claim(claim), Case(parse_problem(data, name), steps=4))
    points = np.array([[Fraction(str(entry)) for entry in step.x] for step in run.steps()])
    finished = check(data, points, "--claim", claim, digits="%s" if is_exact else "%.17e")
    first, *conformance = finished.json["results"]
    assert first["verdict"] == ("violated" if "printed" in claim else "holds")
    assert first["evidence"] == "exact" or not is_exact
    assert {result["verdict"] for result in conformance} == {"holds"}
    if first["witness"]:
        (tmp_path / "witness.json").write_text(json.dumps(first["witness"]))
        assert cli("replay", tmp_path / "witness.json").status == 1

import json
from fractions import Fraction

import numpy as np
import pytest

import fwtheory


def verdicts(finished):
    return {result["claim"]: result for result in finished.json["results"]}


def edited(problems, tmp_path, name, **changes):
    path = tmp_path / "problem.json"
    path.write_text(json.dumps(json.loads((problems / f"{name}.json").read_text()) | changes))
    return path


def test_every_claim_holds_or_names_the_hypothesis_that_fails(cli, problems):
    finished = cli("check", problems / "pentagon-10.json", "--steps", 10, "--json")
    results = verdicts(finished)
    assert (finished.status, finished.json["verdict"]) == (0, "holds")
    assert results["gw21/theorem-3"]["checks"] == 11
    assert "strict complementarity" in results["gw21/theorem-4a"]["message"]
    assert all(result["verdict"] == "holds" or result["message"] for result in results.values())
    assert not any(claim.endswith("-printed") for claim in results)


def test_a_method_and_rule_select_their_claims(cli, problems):
    results = verdicts(
        cli("check", problems / "skew-wedge.json", "--method", "nep-fw", "--rule", "open-loop", "--json")
    )
    assert results["gw21/lemma-1"]["verdict"] == "holds"
    assert "not open-loop" in results["gw21/theorem-1a"]["message"]
    assert "not nep-fw" in results["gw21/theorem-3"]["message"]


def test_nothing_applied_is_not_a_pass(cli, problems):
    assert cli("check", problems / "pentagon-10.json", "--claim", "theorem-4a").status == 3
    assert cli("check", problems / "pentagon-10.json", "--claim", "lemma-3").status == 3


def test_a_failure_prints_what_is_needed_and_its_witness_replays(cli, problems, tmp_path):
    finished = cli(
        "check", problems / "sharp-triangle.json", "--claim", "theorem-1b-printed", "--out", tmp_path
    )
    [witness] = (tmp_path / "witnesses").iterdir()
    assert finished.status == 1
    assert all(
        part in finished.out for part in ("step 2", "143/2", "69.31", '"vertices"', f"replay {witness}")
    )
    assert cli("replay", witness).status == 1


def test_replay_does_not_trust_the_recorded_violation(cli, problems, tmp_path):
    [result] = fwtheory.check(problems / "sharp-triangle.json", "theorem-1b-printed")
    result.witness["problem"]["alpha"] = 1
    (tmp_path / "witness.json").write_text(json.dumps(result.witness))
    assert cli("replay", tmp_path / "witness.json").status == 0


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": 2}, "format"),
        ({"claim": "unheard-of"}, "--load"),
        ({"claim": 3}, "not a witness"),
        ({"kind": []}, "kind"),
        ({"steps": -1}, "steps"),
        ({"ties": "all"}, "ties"),
        ({"inputs": {"etas": ["x"]}}, "inputs.etas"),
        ({"problem": {"set": {}}}, "problem"),
    ],
)
def test_a_damaged_witness_gets_one_line(cli, problems, tmp_path, changes, cause):
    [result] = fwtheory.check(problems / "sharp-triangle.json", "theorem-1b-printed")
    (tmp_path / "witness.json").write_text(json.dumps(result.witness | changes))
    finished = cli("replay", tmp_path / "witness.json")
    assert (finished.status, finished.err.count("\n")) == (2, 1)
    assert cause in finished.err and "witness.json" in finished.err


@pytest.mark.parametrize(
    ("changes", "arguments", "cause"),
    [
        ({"alpha": 9}, (), "alpha"),
        ({"beta": "1/2"}, (), "beta"),
        ({"start": [1, 0]}, ("--claim", "lemma-1"), "not a vertex"),
        ({}, ("--claim", "theorem-9"), "gw21/theorem-3"),
        ({}, ("--method", "newton"), "nep-fw"),
        ({}, ("--method", "nep-fc", "--rule", "short"), "no step rule"),
        ({}, ("--rule", "fast"), "line-search"),
        ({}, ("--steps", "0"), "--steps"),
    ],
)
def test_bad_input_gets_one_line(cli, problems, tmp_path, changes, arguments, cause):
    finished = cli("check", edited(problems, tmp_path, "sharp-triangle", **changes), *arguments)
    assert (finished.status, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert cause in finished.err


def test_frank_wolfe_may_start_anywhere(cli, problems, tmp_path):
    assert (
        cli("check", edited(problems, tmp_path, "sharp-triangle", start=[1, 0]), "--method", "fw").status == 0
    )


def test_the_api_takes_lists_fractions_and_arrays():
    problem = {
        "set": {"vertices": np.array([[0, 0], [1, 0], [0, 1]])},
        "objective": {"Q": np.eye(2), "c": [Fraction(-1, 3), 0.1]},
    }
    constants = fwtheory.compute_constants(problem)
    assert constants["x_star"] == [Fraction(1, 3), 0]
    assert constants["delta"] == (Fraction(1, 10), Fraction(1, 10))
    assert float(constants["face"]["mu_sq"]) > 0
    assert fwtheory.check(problem, "theorem-4a", steps=5)[0].checks == 6
    with pytest.raises(fwtheory.InputError, match="steps"):
        fwtheory.check(problem, steps=0)


def test_a_curved_set_is_checked_in_floats(cli, tmp_path):
    ball = {"set": {"family": "l2-ball", "dim": 2, "radius": 1}, "objective": {"c": [1, 1]}}
    (tmp_path / "ball.json").write_text(json.dumps(ball))
    finished = cli("check", tmp_path / "ball.json", "--steps", 10, "--out", tmp_path, "--json")
    theorem = verdicts(finished)["gw21/theorem-1a"]
    assert (finished.status, theorem["verdict"], theorem["evidence"]) == (0, "holds", "numerical")
    assert (tmp_path / "index.html").exists()


def test_the_report_of_a_trace_shows_the_constants_of_its_own_start(cli, tmp_path):
    problem = {"set": {"family": "hypercube", "dim": 1}, "objective": {"Q": [[1]], "c": ["-1/4"]}}
    (tmp_path / "problem.json").write_text(json.dumps(problem))
    (tmp_path / "trace.json").write_text(json.dumps({"x": [[0], [1], ["1/3"], ["1/6"]]}))
    arguments = ("--conjecture", "dist <= D_L", "--method", "fw", "--trace", tmp_path / "trace.json")
    finished = cli("check", tmp_path / "problem.json", *arguments, "--steps", 1, "--json")
    assert finished.status == 1
    assert finished.json["constants"]["level_diameter_sq"]["hi"] == "1/4"

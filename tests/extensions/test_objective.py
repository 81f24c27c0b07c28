"""A kind of objective from outside the package, through each command."""

import json
from fractions import Fraction

import numpy as np
import pytest

from fwtheory.runtime.extensions import loading
from fwtheory.strategies.drawing import examples
from fwtheory.strategies.families import problems_on

CENTRE = np.array([0.3, 2.0])
PROBLEM = {"set": {"family": "hypercube", "dim": 2}, "objective": {"log_cosh": [0.3, 2]}, "start": [0, 0]}
OPEN_LOOP = ("--method", "fw", "--rule", "open-loop")


@pytest.fixture
def load(recipe, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "problem.json").write_text(json.dumps(PROBLEM))
    return "--load", recipe("Add an objective")


def test_it_is_unknown_until_it_is_loaded(cli, load):
    finished = cli("check", "problem.json")
    assert finished.status == 2 and "log_cosh" in finished.err


def test_its_constants_are_enclosed(cli, load):
    f_star = cli("constants", "problem.json", *load, "--json").json["f_star"]
    lo, hi = Fraction(f_star["lo"]), Fraction(f_star["hi"])
    assert lo <= np.log(np.cosh(1)) <= hi < lo + 1e-9


@pytest.mark.parametrize("rule", ["open-loop", "line-search"])
def test_the_classic_rate_holds_on_it(cli, load, rule):
    assert cli("check", "problem.json", *load, "--claim", "classic/fw-rate", "--rule", rule).status == 0


def test_a_false_rate_has_a_witness_that_replays(cli, load, tmp_path):
    checked = cli("check", "problem.json", *load, *OPEN_LOOP, "--conjecture", "h <= beta/100/t", "--json")
    assert checked.status == 1
    (tmp_path / "witness.json").write_text(json.dumps(checked.json["results"][0]["witness"]))
    assert cli("replay", "witness.json", *load).status == 1


@pytest.mark.parametrize(("share", "status"), [(1, 0), (0.9, 1)])
def test_a_trace_on_it_is_judged(cli, load, share, status):
    rows = [np.zeros(2)]
    for t in range(1, 12):
        vertex = np.tanh(rows[-1] - CENTRE) < 0
        rows.append(rows[-1] + (share if t == 8 else 1) * 2 / (t + 1) * (vertex - rows[-1]))
    np.save("run.npy", rows)
    assert cli("check", "problem.json", *load, *OPEN_LOOP, "--trace", "run.npy").status == status


def test_generated_problems_have_it_and_verify_decides_them(cli, load):
    with loading([load[1]]):
        assert "log-cosh" in {each.objective.kind for each in examples(problems_on(("l2-ball",)), 60, 0)}
    finished = cli("verify", "gw21/theorem-1a-numerical", *load, "--examples", 15, "--json")
    assert finished.status == 0
    assert finished.json["results"][0]["coverage"]["objective"]["log-cosh"] > 0

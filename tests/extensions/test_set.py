"""A polytope and a curved set from outside the package, through each command."""

import json

import numpy as np
import pytest

from fwtheory import load_problem
from fwtheory.runtime.extensions import loading

SETS = {"chain": {"family": "chain", "dim": 3}, "capsule": {"family": "capsule", "dim": 3, "length": 5}}
OPEN_LOOP = ("--method", "fw", "--rule", "open-loop")
FALSE = "h <= beta*D_K**2/(100*(t+1))"
CLAIM = """
from fwtheory import Claim
from fwtheory.symbols import D_K, beta, h, t

rate = Claim(id="mine/rate", statement={factor} * h <= 2 * beta * D_K**2 / (t + 1), when=t >= 2,
             methods={{"fw": ["open-loop"]}}, sets=["{family}"])
"""
CODE = """
def solve(start, grad, lmo, steps):
    xs = [start]
    for t in range(1, steps + 1):
        xs.append(xs[-1] + 2 / (t + {shift}) * (lmo(grad(xs[-1])) - xs[-1]))
    return xs
"""


@pytest.fixture(params=SETS)
def family(request):
    return request.param


@pytest.fixture
def load(recipe, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return "--load", recipe("Add a set")


@pytest.fixture
def problem(family, tmp_path):
    path = tmp_path / "problem.json"
    objective = {"diagonal": [1, 2, 3], "c": [-0.7, -1, -0.5]}
    path.write_text(json.dumps({"set": SETS[family], "objective": objective}))
    return path


def test_it_is_unknown_until_it_is_loaded(cli, problem):
    finished = cli("check", problem)
    assert finished.status == 2 and "unknown family" in finished.err


def test_check_and_constants_take_it(cli, load, problem, family):
    checked = cli("check", problem, *load, "--claim", "classic/fw-rate", "--json")
    assert checked.status == 0
    assert checked.json["results"][0]["evidence"] == {"chain": "exact", "capsule": "numerical"}[family]
    diameter_sq = cli("constants", problem, *load, "--json").json["diameter_sq"]
    assert diameter_sq["hi"] == {"chain": "3", "capsule": "49"}[family]


def test_a_short_step_in_a_trace_is_found(cli, load, problem, tmp_path):

    with loading([load[1]]):
        loaded = load_problem(problem)
    for share, status in ((1, 0), (0.9, 1)):
        rows = [loaded.start.astype(float)]
        for t in range(1, 12):
            vertex = loaded.feasible_set.lmo(loaded.objective.gradient(rows[-1]))
            rows.append(rows[-1] + (share if t == 8 else 1) * 2 / (t + 1) * (vertex - rows[-1]))
        np.save(tmp_path / "run.npy", rows)
        assert cli("check", problem, *load, *OPEN_LOOP, "--trace", "run.npy").status == status


@pytest.mark.parametrize(("factor", "status"), [(1, 0), (200, 1)])
def test_verify_draws_it(cli, load, family, tmp_path, factor, status):
    (tmp_path / "claim.py").write_text(CLAIM.format(factor=factor, family=family))
    finished = cli("verify", *load, "--load", "claim.py", "--examples", 8, "--json")
    assert finished.status == status
    assert list(finished.json["results"][0]["coverage"]["family"]) == [family]


def test_hunt_finds_a_witness_on_it_that_replays(cli, load, family, tmp_path):
    statement = ("--conjecture", FALSE, "--assume", "t >= 2")
    hunted = cli("hunt", *load, *OPEN_LOOP, *statement, "--sets", family, "--seconds", 4, "--json")
    witness = hunted.json["results"][0]["witness"]
    assert hunted.status == 1 and witness["problem"]["set"]["family"] == family
    (tmp_path / "witness.json").write_text(json.dumps(witness))
    assert cli("replay", "witness.json", *load).status == 1


@pytest.mark.parametrize(("shift", "status"), [(1, 0), (2, 1)])
def test_the_guard_poses_problems_on_it(cli, load, family, tmp_path, shift, status):
    (tmp_path / "solver.py").write_text(CODE.format(shift=shift))
    options = ("--sets", family, "--examples", 6, "--python", "solver.py:solve")
    assert cli("guard", *load, *OPEN_LOOP, *options).status == status

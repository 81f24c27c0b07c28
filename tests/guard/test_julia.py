"""The Julia file that ships, under a correct solver and a faulty one."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from fwtheory.guard import Task, task

SOLVER = Path(__file__).parents[2] / "examples" / "guard" / "julia" / "solver.jl"
# Compiling would take longer than these small problems do.
JULIA = ("julia", "--startup-file=no", "--compile=min", "-O0")
OPTIONS = ("guard", "--method", "fw", "--rule", "short", "--timeout", 60, "--json")
PROBE = """
include(ENV["FWTHEORY_JL"])
FWTheory.serve() do task
    println("a solver's chatter")
    task.steps == 9 && error("a \\"quoted\\"\\nβ")
    task.steps == 8 && return [[NaN, -Inf, 1f-1, 1]]
    x = FWTheory.matrix(task, task.start)
    return [x[1, :], task.grad!(similar(x), x), [task.f(x)]]
end
"""

pytestmark = pytest.mark.skipif(not shutil.which("julia"), reason="needs Julia")


def test_a_solver_with_its_own_oracles_passes(cli):
    sets = "cross-polytope,simplex-product,hull"
    assert cli(*OPTIONS, "--sets", sets, "--examples", 6, "--", *JULIA, SOLVER).status == 0


def test_an_oracle_that_ignores_the_radius_fails(cli, tmp_path):
    faulty = tmp_path / "faulty.jl"
    faulty.write_text(SOLVER.read_text().replace("-task.radius : task.radius", "-1 : 1"))
    found = cli(*OPTIONS, "--sets", "cross-polytope", "--examples", 4, "--", *JULIA, faulty)
    violated = {each["claim"]: each for each in found.json["results"] if each["verdict"] == "violated"}
    assert found.status == 1 and "conformance/reply" not in violated
    assert "sets=['cross-polytope']" in next(iter(violated.values()))["witness"]["reproducer"]


def test_every_objective_agrees_with_python_and_failures_are_replies():
    A, b, c = np.array([[1, -2, 0.5, 3], [0, 1e-7, -4, 1]]), np.array([0.25, 9]), np.arange(4.0)
    start = np.array([0.1, 0.2, 0.3, 0.4])
    common = {"method": "fw", "rule": None, "vertices": None, "start": start, "beta": 1, "c": c}
    tasks = [
        Task(**common, steps=2, Q=A.T @ A),
        Task(**common, steps=2, Q=None, form="least-squares", A=A, b=b),
        Task(**common, steps=2, Q=None, form="huber", A=A, b=b, huber=2.0),
        Task(**common, steps=2, Q=None, form="logistic", A=A),
        Task(**common, steps=8, Q=A.T @ A),
        Task(**common, steps=9, Q=A.T @ A),
    ]
    lines = "".join(json.dumps(task.request_of(each) | {"shape": [2, 2]}) + "\n" for each in tasks)
    environment = os.environ | {"FWTHEORY_JL": str(Path(task.__file__).with_name("FWTheory.jl"))}
    printed = subprocess.check_output([*JULIA, "-e", PROBE], input=lines.encode(), env=environment)
    *replies, not_finite, failed = map(json.loads, printed.splitlines())
    for each, reply in zip(tasks[:4], replies, strict=True):
        first_row, gradient, (value,) = reply["x"]
        assert first_row == [0.1, 0.2] and reply["evaluated"] == [start.tolist()] * 2
        np.testing.assert_allclose([*gradient, value], [*each.grad(start), each.f(start)], rtol=1e-13)
    np.testing.assert_equal(not_finite["x"], [[np.nan, -np.inf, float(np.float32(0.1)), 1]])
    assert failed == {"error": 'a "quoted" β'}

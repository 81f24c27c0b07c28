"""A baseline catches a code that got slower, and never one that is unchanged."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import fwtheory
from fwtheory import Claim, Result
from fwtheory.guard import guard
from fwtheory.report.baseline import Baseline
from fwtheory.symbols import gap, h

RELEASED = Path(__file__).parent.parent / "report" / "data" / "format-1" / "results.json"
PROBLEM = {"set": {"family": "simplex", "dim": 3}, "objective": {"diagonal": [1, 2, 3]}}
OPTIONS = {"method": "fw", "rule": "sufficient", "examples": 6, "timeout": None}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.json").write_text(json.dumps(PROBLEM))


def solver(grad, lmo, start, beta, steps, *, share=lambda: 1, asks=1):
    x = start
    yield x
    for _ in range(steps):
        g = grad(x)
        d = sum(lmo(g) for _ in range(asks)) / asks - x
        if d @ d:
            x = x + min(1, max(0, -g @ d) * share() / (beta * (d @ d))) * d
        yield x


def save(results, path="before.json"):
    document = {"format": 1, "verdict": "holds", "results": [vars(each) for each in results]}
    Path(path).write_text(json.dumps(document))
    return {"baseline": path, "fail_on_regression": True}


def test_a_guarded_code_may_get_neither_slower_nor_dearer():
    against = save(guard(solver, **OPTIONS)) | OPTIONS
    guard(solver, **against)
    with pytest.raises(AssertionError, match="the code reached larger errors"):
        guard(partial(solver, share=lambda: 1 / 8), **against)
    with pytest.raises(AssertionError, match="the code made more calls of lmo"):
        guard(partial(solver, asks=2), **against)
    with pytest.warns(UserWarning, match="more calls of lmo"):
        guard(partial(solver, asks=2), **against | {"fail_on_regression": False})


def test_a_random_code_is_not_blamed_for_its_luck():
    random = np.random.default_rng(0)

    def moody(grad, lmo, start, beta, steps):
        share = 2 ** random.uniform(-3, 0)
        return solver(grad, lmo, start, beta, steps, share=lambda: share)

    against = save(guard(solver, **OPTIONS)) | OPTIONS
    with pytest.warns(UserWarning, match="a random code"):
        guard(moody, **against)


def runs(errors):
    reached = [
        {"problem": str(number), "t": [9], "errors": [error], "noise": 1e-9, "calls": {}}
        for number, error in enumerate(errors)
    ]
    return [Result("a", "holds", reached=reached)]


@pytest.mark.parametrize(
    ("errors", "is_worse"),
    [
        ([1.2] * 30 + [1] * 10, True),
        ([100] * 5 + [1] * 35, True),
        ([100] * 2 + [1] * 38, False),
        ([100] * 22 + [0.01] * 18, False),
        ([0.1] * 40, False),
    ],
)
def test_errors_count_by_the_problems_on_which_they_rose(errors, is_worse):
    assert bool(Baseline(runs([1] * 40)).compare(runs(errors)).worse) == is_worse


def test_errors_within_rounding_are_equal():
    assert not Baseline(runs([1e-16])).compare(runs([1e-10])).worse


@pytest.mark.parametrize("method", [("fw", "--rule", "sufficient"), ("any",)])
def test_a_slower_trace_fails_only_with_the_flag(cli, method):
    oracles = {"grad": lambda x: x * [1, 2, 3], "lmo": lambda g: np.eye(3)[g.argmin()]}
    for name, share in (("fast", 1), ("slow", 1 / 8)):
        run = solver(**oracles, start=np.eye(3)[2], beta=3, steps=40, share=lambda share=share: share)
        np.savetxt(f"{name}.txt", list(run))
    check = ("check", "p.json", "--method", *method)
    Path("before.json").write_text(cli(*check, "--trace", "fast.txt", "--json").out)
    check += ("--baseline", "before.json")
    assert cli(*check, "--trace", "fast.txt", "--fail-on-regression").status == 0
    assert cli(*check, "--trace", "slow.txt").status == 0
    failed = cli(*check, "--trace", "slow.txt", "--fail-on-regression")
    assert (failed.status, "reached larger errors" in failed.out) == (1, True)


def test_verify_compares_the_runs_of_a_users_method():
    damping = [1]

    def damped(start, grad, lmo, eta):
        x, t = start, 1
        while True:
            yield x
            x, t = x + eta(t) / damping[0] * (lmo(grad(x)) - x), t + 1

    claim = Claim(id="mine/gap", statement=h <= gap, methods={damped: ["open-loop"]})
    against = save([before := fwtheory.verify(claim, examples=8)])
    assert before.reached[0]["calls"].keys() == {"grad", "lmo"}
    fwtheory.verify(claim, examples=8, **against)
    damping[0] = 8
    with pytest.raises(AssertionError, match="mine/gap reached larger errors"):
        fwtheory.verify(claim, examples=8, **against)


def test_another_problem_is_not_compared(cli):
    other = PROBLEM | {"objective": {"diagonal": [1, 1, 1]}}
    save(fwtheory.check(other, "fw-rate", steps=5))
    check = ("check", "p.json", "--claim", "fw-rate", "--steps", 5, "--baseline", "before.json", "--json")
    assert "no problem is in both runs" in cli(*check).json["uncompared"][0]


def test_a_released_baseline_says_what_it_lacks(cli):
    arguments = ("verify", "theorem-1b-printed", "--examples", 1, "--baseline", RELEASED)
    finished = cli(*arguments, "--fail-on-regression")
    assert finished.status == 0
    assert "Not compared: the errors and the oracle calls, which the version" in finished.out


def test_pytest_fails_the_test_that_got_worse():
    def run(share, *options):
        Path("test_mine.py").write_text(
            "from functools import partial\n"
            "from fwtheory.guard import guard\n"
            "from test_regressions import OPTIONS, solver\n"
            f"def test_solver(): guard(partial(solver, share=lambda: {share}), **OPTIONS)\n"
        )
        command = [sys.executable, "-B", "-m", "pytest", "-p", "fwtheory.pytest_plugin", "test_mine.py"]
        command += ["-o", f"pythonpath={Path(__file__).parent}", *options]
        return subprocess.run(command, capture_output=True, text=True)

    assert run(1, "--out", "before").returncode == 0
    failed = run(0.125, "--baseline", "before", "--fail-on-regression")
    assert failed.returncode == 1
    assert "the code on test_mine.py::test_solver reached larger errors" in failed.stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ("check", "p.json", "--fail-on-regression"),
        ("check", "p.json", "--baseline", "p.json"),
        ("check", "p.json", "--rule", "short", "--rule", "line-search"),
        ("verify", "--seed", 0, "--seed", 1),
        ("prove", "--method", "fw", "--conjecture", "h <= 1", "--conjecture", "h <= 2"),
        ("guard", "--method", "fw", "--python", "a:b", "--tol", 1, "--tol", 2),
    ],
)
def test_no_option_is_dropped_in_silence(cli, arguments):
    finished = cli(*arguments)
    assert (finished.status, finished.out, finished.err.count("\n")) == (2, "", 1)

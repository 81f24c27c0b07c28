"""The declarations for Algorithms 2 and 3: each lets a right code pass, and still fails its twins."""

import json
import sys

import numpy as np
import pytest
from guard.paper_codes import (
    FISTA,
    PROJECTED,
    algorithm_2,
    algorithm_3,
    gradient_steps,
    slsqp,
    with_own_rho,
)

import fwtheory
from fwtheory.guard import guard
from fwtheory.guard.subjects import Subject
from fwtheory.guard.testing import plan_of_method, run_plan
from fwtheory.runtime.errors import InputError

VIDEO_RHO = "2**(-(t+1)/2)"
INEXACT = {"inexact_correction": True}


def video_rho(t):
    return 2 ** (-(t + 1) / 2)


def least_squares(dim, steps=12):
    random = np.random.default_rng(0)
    matrix = random.integers(-8, 9, (dim, dim)) / 4
    target = matrix @ (random.integers(0, 3, dim) / 2)
    beta = float(np.ceil(np.linalg.norm(matrix, 2) ** 2))
    objective = {"A": matrix, "b": target}
    cube = {"family": "hypercube", "dim": dim}
    return {"set": cube, "objective": objective, "start": [0] * dim, "beta": beta, "steps": steps}


SMALL = {"problems": [least_squares(8)], "rho": VIDEO_RHO}


def failures(code, method, **options):
    results = run_plan(Subject(code, timeout=None), plan_of_method(method, None, options))
    return {result.claim: result for result in results if result.verdict == "violated"}


def replayed(cli, tmp_path, result):
    (tmp_path / "witness.json").write_text(json.dumps(result.witness))
    answer = cli("replay", tmp_path / "witness.json", "--json")
    assert answer.status == 1
    return json.loads(answer.out)["results"][0]["witness"]["violation"]


@pytest.mark.parametrize("solve", [PROJECTED, FISTA, slsqp, gradient_steps(50, centred=False)])
@pytest.mark.parametrize("method", ["nep-fc", "nep-fc-model"])
def test_an_inexact_inner_solver_passes_once_declared(solve, method):
    code = algorithm_2(solve, of_model=method == "nep-fc-model")
    reply, *_ = guard(code, method=method, timeout=None, **SMALL, **INEXACT)
    assert "not tested" in reply.message and "gw21/theorem-3" in reply.message


def test_an_undeclared_inexact_solver_gets_the_hint():
    found = failures(algorithm_2(), "nep-fc", **SMALL)["conformance/correction"]
    assert "--inexact-correction" in found.witness["violation"]["hint"]


@pytest.mark.parametrize(
    ("twin", "check", "words"),
    [
        (algorithm_2(memory=0), "correction", "older vertices"),
        (algorithm_2(lambda *given: (9 * given[3] + PROJECTED(*given)) / 10), "correction", "short step"),
        (algorithm_2(penalty=1 / 2), "oracle", "half the size"),
    ],
)
def test_a_twin_fails_despite_the_declaration_and_replays(cli, tmp_path, twin, check, words):
    found = failures(twin, "nep-fc", **SMALL, **INEXACT)[f"conformance/{check}"]
    violation = found.witness["violation"]
    assert words in violation["expected"] + violation.get("hint", "")
    assert f"ρ_{violation['step']} = {video_rho(violation['step']):.10g}" in violation["given"]
    assert replayed(cli, tmp_path, found)["expected"] == violation["expected"]


def test_a_code_that_never_took_rho_is_told_so_and_breaks_no_theorem():
    code, problems = with_own_rho(algorithm_2(), video_rho), SMALL["problems"]
    found = failures(code, "nep-fc", problems=problems, **INEXACT)
    [hint] = {result.witness["violation"]["hint"] for result in found.values()}
    assert "never took `rho`" in hint and VIDEO_RHO in hint
    assert not failures(code, "nep-fc", **SMALL, **INEXACT)
    assert not failures(code, "nep-fc", problems=problems, rho="any", **INEXACT)
    assert failures(code, "nep-fc", problems=problems, rho="1/t", **INEXACT)


def test_a_batch_passes_and_the_pass_says_what_it_left_out():
    reply, *others = guard(algorithm_3(lambda t: t), method="nep-sfw", batch="t", examples=6, timeout=None)
    assert "gw21/theorem-5" in reply.message and "gw21/theorem-7" in reply.message
    assert [each.verdict for each in others if each.claim == "conformance/batch"] == ["holds"]


def test_a_pass_without_batches_says_so():
    def code(grad, nep, start, beta, steps):
        return algorithm_3(lambda t: 1)(grad, nep, start, beta, steps)

    assert "--batch" in guard(code, method="nep-sfw", examples=3, timeout=None)[0].message
    assert "conformance/batch" in failures(code, "nep-sfw", batch="t", problems=SMALL["problems"])


@pytest.mark.parametrize(
    ("twin", "check", "hint"),
    [
        (algorithm_3(lambda t: 1), "batch", ""),
        (algorithm_3(lambda t: t + 4), "batch", ""),
        (algorithm_3(lambda t: t + 3, lambda samples: samples[0]), "oracle", "first sample"),
        (algorithm_3(lambda t: t + 3, sum), "oracle", "the sum"),
    ],
)
def test_a_wrong_batch_fails_and_replays(cli, tmp_path, twin, check, hint):
    found = failures(twin, "nep-sfw", batch="t+3", problems=[least_squares(5, 30)])[f"conformance/{check}"]
    violation = found.witness["violation"]
    assert hint in violation.get("hint", "")
    assert replayed(cli, tmp_path, found)["found"] == violation["found"]


def test_a_failure_can_be_checked_by_hand():
    def ignores_noise(Q, c, nep, start, beta, steps):
        return algorithm_3(lambda t: 1)(lambda x: Q @ x + c, nep, start, beta, steps)

    problem = {"vertices": [[0], [1]], "Q": [[0.5]], "c": [0], "start": [1], "beta": 1}
    violation = failures(ignores_noise, "nep-sfw", problems=[problem])["conformance/oracle"].witness[
        "violation"
    ]
    assert "noise = (-0.0234375); the gradient seen is g = (0.4765625)" in violation["given"]
    assert "0.4765625 at v = (1), the least, and 0.5 at v = (0)" in violation["scores"]


PROGRAM = """
import json, sys
import numpy as np
for line in sys.stdin:
    r = {key: np.array(value) for key, value in json.loads(line).items()}
    points = [r["start"]]
    for t, rows in enumerate(np.split(r["noise"], r["batch"].cumsum()[:-1]), start=1):
        g = r["Q"] @ points[-1] + r["c"] + rows[: int(sys.argv[1])].mean(axis=0)
        points.append(points[-1] + 2 / (t + 1) * (r["vertices"][(r["vertices"] @ g).argmin()] - points[-1]))
    print(json.dumps({"x": np.array(points).tolist()}), flush=True)
"""


@pytest.mark.parametrize(("used", "fails"), [(99, False), (1, True)])
def test_a_program_gets_a_row_of_noise_for_each_sample(used, fails):
    command = [sys.executable, "-c", PROGRAM, str(used)]
    assert bool(failures(command, "sfw", batch=4, problems=SMALL["problems"])) == fails


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        ("fw", INEXACT, "inexact_correction: it is for"),
        ("fc-fw", {"rho": "1/t"}, "rho: it is for"),
        ("nep-fc", {"rho": "t"}, "above 1 at t = 2"),
        ("nep-fc", {"rho": video_rho}, "expected a formula"),
        ("nep-fc", {"batch": "t"}, "batch: it is for"),
        ("sfw", {"batch": "t-1"}, "not positive at t = 1"),
        ("sfw", {"batch": "10**9"}, "guard a smaller one"),
        ("sfw", {}, "comes only with --batch"),
    ],
)
def test_a_declaration_that_cannot_be_meant_is_refused(method, options, words):
    with pytest.raises(InputError, match=words):
        guard(algorithm_3(lambda t: t), method=method, examples=1, timeout=None, **options)


def test_a_function_that_takes_oracles_needs_no_list_of_vertices():
    large = {"problems": [least_squares(40)], "batch": "t"}
    assert guard(algorithm_3(lambda t: t), method="nep-sfw", **large)
    assert failures(algorithm_3(lambda t: t, sum), "nep-sfw", **large)
    with pytest.raises(InputError, match="could take lmo or nep"):
        guard(lambda vertices, start: [start], method="nep-sfw", **large)
    with pytest.raises(InputError, match="a program has no oracle"):
        guard([sys.executable], method="nep-sfw", **large)


def test_a_large_diagonal_objective_is_not_written_out():
    objective = {"diagonal": np.ones(600), "c": np.arange(600) % 7 / -4}
    problem = {"set": {"family": "hypercube", "dim": 600}, "objective": objective, "steps": 4}
    assert guard(algorithm_3(lambda t: t), method="nep-sfw", batch="t", problems=[problem])
    with pytest.raises(InputError, match="Q is too large"):
        guard(lambda Q, start: [start], method="nep-sfw", problems=[problem])


def recorded(code, problem):
    matrix, target = problem["objective"].values()
    run = with_own_rho(code, video_rho)(
        lambda x: ((matrix @ x - target) ** 2).sum() / 2,
        lambda x: (matrix @ x - target) @ matrix,
        lambda point: (point > 1 / 2) * 1.0,
        problem["start"],
        problem["beta"],
        problem.pop("steps"),
    )
    return np.array(list(run))


@pytest.mark.parametrize(
    ("code", "options", "verdict"),
    [
        (algorithm_2(), {}, "violated"),
        (algorithm_2(), INEXACT | {"rho": VIDEO_RHO}, "holds"),
        (algorithm_2(memory=0), INEXACT | {"rho": VIDEO_RHO}, "violated"),
    ],
)
def test_a_trace_takes_the_declarations(code, options, verdict):
    problem = least_squares(30)
    trace = recorded(code, problem)
    results = fwtheory.check(problem, "gap-certificate", trace=trace, method="nep-fc", **options)
    by_check = {result.claim: result for result in results}
    assert by_check["conformance/correction"].verdict == verdict
    if not options:
        assert "a residual of" in by_check["conformance/oracle"].message

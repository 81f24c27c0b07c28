"""A user's own objective and set, as plain objects."""

import json
from types import SimpleNamespace

import numpy as np
import pytest

from fwtheory import InputError, check, load_problem, replay

AXES, CENTRE = np.array([1, 2, 0.5]), np.array([0.3, 0.2, 0.1])
RATE = "classic/fw-rate"


def log_cosh(**changes):
    parts = {
        "value": lambda x: np.log(np.cosh(x - CENTRE)).sum(),
        "gradient": lambda x: np.tanh(x - CENTRE),
        "beta": 1,
    }
    return SimpleNamespace(**parts | changes)


def ellipsoid(**changes):
    parts = {"dim": 3, "diameter": 4, "lmo": lambda g: -(AXES**2) * g / np.linalg.norm(AXES * g)}
    return SimpleNamespace(**parts | changes)


def simplex():
    return SimpleNamespace(dim=3, diameter=2**0.5, lmo=lambda g: np.eye(3)[np.argmin(g)])


def run(problem, short_at=None, lmo=None):
    problem = load_problem(problem)
    lmo, rows = lmo or problem.feasible_set.lmo, [problem.start.astype(float)]
    for t in range(1, 25):
        step = 2 / (t + 1) * (0.9 if t == short_at else 1)
        rows.append(rows[-1] + step * (lmo(problem.objective.gradient(rows[-1])) - rows[-1]))
    return np.array(rows)


def judged(problem, rows, claim=None):
    return {each.claim: each for each in check(problem, claim, method="fw", rule="open-loop", trace=rows)}


def violated(results):
    return [name for name, each in results.items() if each.verdict == "violated"]


PAIRS = {
    "both": (ellipsoid(), log_cosh()),
    "objective": ({"family": "hypercube", "dim": 3}, log_cosh()),
    "set with ties": (simplex(), {"diagonal": [1, 1, 1]}),
}


@pytest.mark.parametrize("name", PAIRS)
def test_steps_and_the_rate_are_judged(name):
    problem = dict(zip(("set", "objective"), PAIRS[name], strict=True))
    results = judged(problem, run(problem), RATE)
    assert {each.verdict for each in results.values()} == {"holds"}
    assert results["conformance/step"].checks > 20 and "Taken on trust" in results[RATE].evidence_note
    assert violated(judged(problem, run(problem, short_at=9), RATE)) == ["conformance/step"]


def test_another_tie_break_is_legal_and_a_worse_vertex_is_not():
    problem = {"set": simplex(), "objective": {"diagonal": [1, 1, 1]}}
    last = run(problem, lmo=lambda g: np.eye(3)[2 - np.argmin(g[::-1])])
    assert {each.verdict for each in judged(problem, last, RATE).values()} == {"holds"}
    second = run(problem, lmo=lambda g: np.eye(3)[np.argsort(g)[1]])
    assert "conformance/oracle" in violated(judged(problem, second, RATE))


@pytest.mark.parametrize(
    ("feasible_set", "objective", "missing"),
    [
        (ellipsoid(), log_cosh(beta=None), "beta"),
        (ellipsoid(diameter=None), log_cosh(), "diameter"),
        (ellipsoid(), log_cosh(convex=False), "convex"),
    ],
)
def test_what_is_not_declared_stops_the_rate_and_not_the_steps(feasible_set, objective, missing):
    problem = {"set": feasible_set, "objective": objective}
    results = judged(problem, run(problem))
    assert results["conformance/step"].verdict == "holds"
    assert results[RATE].verdict == "not-applicable" and missing in results[RATE].message


@pytest.mark.parametrize(
    ("feasible_set", "objective", "cause"),
    [
        (ellipsoid(), log_cosh(gradient=lambda x: np.tanh(x - CENTRE) * [1, 1, 1.01]), "gradient disagrees"),
        (ellipsoid(), log_cosh(gradient=lambda x: -np.tanh(x - CENTRE)), "gradient disagrees"),
        (ellipsoid(), log_cosh(beta=0.5), "β .* is too small"),
        (ellipsoid(), log_cosh(value=lambda x: -x @ x / 2, gradient=lambda x: -x), "not convex"),
        (ellipsoid(diameter=3), log_cosh(), "diameter 3 is too small"),
        (ellipsoid(lmo=lambda g: g / np.linalg.norm(g)), log_cosh(), "lmo does not minimise"),
        (ellipsoid(lmo=lambda g: g[:2]), log_cosh(), "returned 2 numbers, and must return 3"),
        (ellipsoid(), log_cosh(value=lambda x: 1 / 0), r"test_own_objects.py, line \d+\) raised ZeroDiv"),
        (ellipsoid(), log_cosh(value=lambda x: np.nan), "NaN"),
        (ellipsoid(), log_cosh(gradient=None), "has no `gradient`"),
        (ellipsoid(), log_cosh(beta=-1), "beta: must be between"),
    ],
)
def test_a_fault_of_the_objects_is_named(feasible_set, objective, cause):
    with pytest.raises(InputError, match=cause):
        check({"set": feasible_set, "objective": objective}, RATE)


def test_a_beta_that_only_the_run_contradicts_is_named():
    def kink(x):  # the curvature is 100 in a narrow band
        return np.clip(100 * (x - 0.4321), -1e-3, 1e-3)

    def value(x):
        return (x @ x) / 2 + kink(x) @ (x - 0.4321 - kink(x) / 200)

    objective = SimpleNamespace(value=value, gradient=lambda x: x + kink(x), beta=2)
    problem = {"set": {"family": "hypercube", "dim": 1}, "objective": objective}
    with pytest.raises(InputError, match=r"too small.*row 2 of the run and row 3"):
        check(problem, method="any", trace=np.array([[1], [0.43212], [0.43208]]))


@pytest.mark.parametrize(("beta", "verdict"), [(3.14159, "undecided"), (np.pi, "holds")])
def test_a_beta_that_was_rounded_down_refutes_no_tight_lemma(beta, verdict):
    objective = SimpleNamespace(value=lambda x: np.pi * (x @ x) / 2, gradient=lambda x: np.pi * x, beta=beta)
    descent = "h_next <= h + dot(grad, x_next - x) + beta*norm(x_next - x)**2/2 + beta/10**8"
    problem = {"set": {"family": "simplex", "dim": 3}, "objective": objective}
    (result,) = check(problem, conjecture=descent, method="fw", rule="open-loop", steps=5)
    assert result.verdict == verdict and ("too small" in result.message) == (verdict == "undecided")


def test_a_false_conjecture_is_still_violated():
    problem = {"set": ellipsoid(), "objective": log_cosh()}
    assert check(problem, conjecture="h <= beta/100/t", method="fw")[0].verdict == "violated"


@pytest.mark.parametrize("scale", [1e-8, 1e8])
def test_single_precision_and_scale_raise_no_alarm(scale):
    objective = log_cosh(
        value=lambda x: np.float32(scale * (7 + np.log(np.cosh(x - CENTRE)).sum())),
        gradient=lambda x: np.float32(scale * np.tanh(x - CENTRE)),
        beta=scale,
    )
    assert check({"set": ellipsoid(), "objective": objective}, RATE)[0].verdict == "holds"


def test_a_witness_runs_no_code():
    problem = {"set": ellipsoid(), "objective": log_cosh()}
    witness = judged(problem, run(problem, short_at=9), RATE)["conformance/step"].witness
    with pytest.raises(InputError, match="was a Python object"):
        replay(json.loads(json.dumps(witness)))


def test_the_command_takes_a_problem_from_a_module(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from types import SimpleNamespace as N\n"
        "f = N(value=lambda x: x @ x / 2 - x[0], gradient=lambda x: x - [1, 0], beta=1)\n"
        "problem = {'set': {'family': 'l1-ball', 'dim': 2, 'radius': 3}, 'objective': f}\n"
    )
    finished = cli("check", f"{tmp_path}/mine.py:problem", "--claim", RATE, "--json")
    assert finished.status == 0 and finished.json["trusted"] == {"beta": 1, "convex": True}
    assert cli("check", f"{tmp_path}/mine.py:f").status == 2


def test_no_theorem_is_applied_to_an_objective_that_is_not_convex():
    waves = log_cosh(value=lambda x: np.sin(3 * x).sum(), gradient=lambda x: 3 * np.cos(3 * x), beta=9)
    waves.convex = False
    problem = {"set": ellipsoid(), "objective": waves}
    held = [name for name, each in judged(problem, run(problem)).items() if each.verdict != "not-applicable"]
    assert held and all(name.startswith("conformance/") for name in held)


def test_an_objective_may_be_infinite_on_the_boundary():
    entropy = SimpleNamespace(value=lambda x: x @ np.log(x), gradient=lambda x: np.log(x) + 1)
    rows = [np.array([0.7, 0.2, 0.1])]
    for t in range(1, 12):
        rows.append(rows[-1] + 2 / (t + 4) * (np.eye(3)[rows[-1].argmin()] - rows[-1]))
    problem = {"set": {"family": "simplex", "dim": 3}, "objective": entropy}
    results = {each.claim: each for each in check(problem, method="fw", rule="2/(t+4)", trace=np.array(rows))}
    assert results["conformance/step"].verdict == "holds" and not violated(results)


def test_claims_that_need_more_than_was_given_do_not_apply():
    problem = {"set": ellipsoid(), "objective": log_cosh()}
    for claim, missing in (("gw21/theorem-1a", "`nep`"), ("lj15/away-rate", "strong convexity")):
        (result,) = check(problem, claim)
        assert result.verdict == "not-applicable" and missing in result.message

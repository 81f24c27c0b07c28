"""The calls for a maintainer's tests, and the witness and the reproducer that a failure gives."""

import json

import numpy as np
import pytest
from guard.faults import FAULTS
from guard.implementations import correct
from guard.verdicts import failures

from fwtheory import InputError, replay
from fwtheory.guard import check_oracle, check_solver, guard, parametrize_with_checks

FAULTY = {faulty.name: faulty for faulty in FAULTS}
WRONG_INDEX = FAULTY["steps count from the wrong index"].code


def replayed(witness):
    return {
        result.claim: result.verdict for result in replay(json.loads(json.dumps(witness, allow_nan=False)))
    }


def run_reproducer(witness, implementation):
    namespace = {"implementation": implementation}
    exec(witness["reproducer"], namespace)
    namespace["test_regression"]()


@pytest.mark.parametrize(
    ("name", "check"),
    [
        ("short step divides 0 by 0", "conformance/reply"),
        ("leaves out the start", "conformance/start"),
        ("armijo step exceeds 1", "conformance/feasible"),
        ("penalty is halved", "conformance/oracle"),
        ("line search is 1 percent long", "conformance/step"),
        ("away step is capped at 1", "conformance/weights"),
        ("model is 3 percent too steep", "conformance/correction"),
        ("backtracking has an absolute slack", "conformance/descent"),
        ("dropped vertex stays with weight 0", "conformance/stall"),
        ("stops at an absolute gap", "conformance/stop"),
        ("oracle maximises", "classic/fw-rate"),
    ],
)
def test_a_failure_replays_and_reproduces(name, check):
    faulty = FAULTY[name]
    examples = 60 if check == "conformance/weights" else faulty.first_catch(seed=0)[0] + 4
    witness = failures(faulty.code, method=faulty.method, rule=faulty.rule, examples=examples)[check]
    assert replayed(witness)[check] == "violated"
    with pytest.raises(AssertionError, match=f"{check} is violated"):
        run_reproducer(witness, faulty.code)
    run_reproducer(witness, correct)


@pytest.mark.parametrize(("method", "claim"), [("nep-fw", "gw21/lemma-1"), ("nep-fc", "gw21/theorem-3")])
def test_a_code_that_never_moves_breaks_the_papers_bounds(method, claim):
    witness = failures(lambda start, steps, rho: [start] * (steps + 1), method=method, examples=40)[claim]
    assert replayed(witness) == {claim: "violated"}


def test_a_failure_is_shrunk():
    witness = failures(WRONG_INDEX, method="fw", examples=10)["conformance/step"]
    assert witness["violation"]["step"] == witness["steps"] == 1
    assert len(witness["problem"]["start"]) == 1
    assert witness["problem"]["objective"]["Q"] == [[0]]


def test_replay_decides_from_the_iterates_and_not_from_the_record():
    witness = failures(WRONG_INDEX, method="fw", examples=10)["conformance/step"]
    other_end = next(
        vertex for vertex in witness["problem"]["set"]["vertices"] if vertex != witness["iterates"][0]
    )
    assert replayed(witness | {"iterates": [witness["iterates"][0], other_end]}) == {
        "conformance/step": "holds"
    }


@pytest.mark.parametrize(
    "damage",
    [
        {"iterates": [[1, 2, 3, 4, 5, 6, 7]]},
        {"iterates": None},
        {"iterates": [["1e400"]]},
        {"method": ["fw"]},
        {"method": "lmo"},
        {"method": "solver"},
        {"rule": "fast"},
        {"dtype": []},
        {"steps": -1},
        {"rho": [7]},
        {"claim": "oracle/best"},
        {"claim": "no/such"},
        {"problem": 3},
    ],
)
def test_a_damaged_witness_is_bad_input(damage):
    witness = {
        "kind": "trace",
        "claim": "conformance/step",
        "problem": {"set": {"vertices": [[0], [1]]}, "objective": {"Q": [[0]], "c": [1]}, "start": [1]},
        "method": "fw",
        "iterates": [[1], [0.5]],
    }
    assert replayed(witness) == {"conformance/step": "violated"}
    with pytest.raises(InputError):
        replayed(witness | damage)


def test_guarantees_are_reported_apart():
    results = {result.claim: result for result in guard(correct, method="nep-fc", examples=40)}
    for name in ("conformance/correction", "gw21/lemma-2", "gw21/theorem-3", "gw21/theorem-6"):
        assert (results[name].verdict, results[name].evidence) == ("holds", "numerical")
        assert results[name].checks > 0


def test_only_the_chosen_sets_are_used():
    results = guard(correct, method="fw", sets=["simplex", "box"], examples=6)
    assert set(results[0].coverage["family"]) == {"simplex", "box"}


def test_float32_must_be_declared():
    def single(task):
        return (x.astype(np.float32) for x in correct(task))

    assert failures(single, method="fw", examples=10)
    assert not failures(single, method="fw", examples=10, dtype=np.float32)


def test_known_failures_must_fail():
    known = {"conformance/step": "counts from 0"}
    assert guard(WRONG_INDEX, method="fw", examples=3, known_failures=known)
    with pytest.raises(AssertionError, match="did not fail"):
        guard(correct, method="fw", examples=3, known_failures=known)


def test_the_decorator_makes_one_test_a_check():
    mark = parametrize_with_checks(
        WRONG_INDEX, method="fw", examples=3, known_failures={"conformance/step": "why"}
    )
    cases = {case.id: case for case in mark.args[1]}
    assert [name for name, case in cases.items() if case.marks] == ["conformance/step"]
    cases["conformance/start"].values[0]()
    cases["guarantees"].values[0]()
    with pytest.raises(AssertionError, match="def test_regression"):
        cases["conformance/step"].values[0]()


@pytest.mark.parametrize(
    "options",
    [
        {"method": "newton"},
        {"rule": "armijo"},
        {"sets": ["ball"]},
        {"method": "dicg", "sets": ["hull"]},
        {"examples": 0},
        {"dtype": "int"},
        {"timeout": -1},
        {"known_failures": {"steps": ""}},
        {"known_failures": "conformance/step"},
        {"strict": "yes"},
        {"problems": []},
        {"problems": [{"vertices": [[0], [1]]}]},
        {"problems": [{"vertices": [[0], [1]], "Q": [[2]], "c": [0], "start": [1], "beta": 1, "steps": 1}]},
        {"exmaples": 3},
    ],
)
def test_bad_options(options):
    with pytest.raises(InputError):
        guard(correct, **{"method": "fw"} | options)


def ball_oracle(g, radius):
    axis = np.abs(g).argmax()
    return np.eye(len(g))[axis] * (radius if g[axis] < 0 else -radius)


def with_memory():
    buffers = {}

    def oracle(g):
        buffer = buffers.setdefault(len(g), np.zeros(len(g)))
        buffer[g.argmin()] = 1
        return buffer

    return oracle


def test_right_oracles_pass():
    assert check_oracle(ball_oracle, sets=["cross-polytope"], examples=30)
    assert check_oracle(lambda g, lower, upper: np.where(g <= 0, upper, lower), sets=["box"], examples=30)
    assert check_oracle(lambda y, task: task.nep(y), kind="nep", examples=40, dtype="float32")
    assert check_oracle(lambda y, V: V[((V - y) ** 2).sum(axis=1).argmin()], kind="nep", examples=40)


@pytest.mark.parametrize(
    ("oracle", "kind", "family", "check"),
    [
        (lambda g: ball_oracle(g, 1), "lmo", "cross-polytope", "oracle/extreme"),
        (
            lambda g, radius: ball_oracle(g, radius) * (2 - g.any()),
            "lmo",
            "cross-polytope",
            "oracle/feasible",
        ),
        (lambda g, radius: ball_oracle(-g, radius), "lmo", "cross-polytope", "oracle/best"),
        (lambda g: 1.0 * (g == g.min()), "lmo", "simplex", "oracle/extreme"),
        (with_memory(), "lmo", "simplex", "oracle/extreme"),
        (lambda g, lmo: lmo(g) if g.any() else g * np.nan, "lmo", "hull", "conformance/reply"),
        (lambda g, lmo: lmo(np.multiply(g, 2, out=g)), "lmo", "hull", "conformance/reply"),
        (lambda y, lmo: lmo(-y), "nep", "hull", "oracle/best"),
    ],
)
def test_wrong_oracles_fail(oracle, kind, family, check):
    witness = failures(oracle, method=kind, sets=[family], examples=10)[check]
    assert replayed(witness)[check] == "violated"
    with pytest.raises(AssertionError, match=check):
        run_reproducer(witness, oracle)


def solver(task):
    x = task.start
    for t in range(1, task.steps + 1):
        x = x + 2 / (t + 1) * (task.lmo(task.grad(x)) - x)
    return x, gap(task, x)


def gap(task, x):
    return task.grad(x) @ (x - task.lmo(task.grad(x)))


def test_a_right_solver_passes():
    assert {result.verdict for result in check_solver(solver, examples=30)} == {"holds"}


@pytest.mark.parametrize(
    ("wrong", "check"),
    [
        (lambda task: (1.01 * solver(task)[0], 1e30), "conformance/feasible"),
        (lambda task: (solver(task)[0], 0), "solver/certificate"),
        (lambda task: (task.start, gap(task, task.start)), "solver/rate"),
        (lambda task: (solver(task)[0], 0.9 * solver(task)[1]), "solver/gap"),
        (lambda task: (task.start, np.nan), "conformance/reply"),
    ],
)
def test_wrong_solvers_fail(wrong, check):
    witness = failures(wrong, method="solver", examples=15)[check]
    assert replayed(witness)[check] == "violated"
    with pytest.raises(AssertionError, match=check):
        run_reproducer(witness, wrong)

"""A user's own method as the reference. benchmarks/guard_own_methods.py does the same at length."""

import itertools
import json

import numpy as np
import pytest
from guard.catching import Entry
from guard.own_methods import METHODS, TWINS, code_of, heavy_ball, look_ahead, searched

import fwtheory
from fwtheory.guard import guard
from fwtheory.methods.registry import method_name
from fwtheory.replaying import replay_witness
from fwtheory.runtime.errors import InputError

CHECK = "conformance/method"


def results_of(code, method, rule=None, **options):
    session = Entry("", code, method_name(method), rule).session(**{"examples": 6, **options})
    return {result.claim: result for result in session.run()}


def verdicts_of(*arguments, **options):
    return {result.verdict for result in results_of(*arguments, **options).values()}


@pytest.mark.parametrize(("ties", "dtype"), [("last", "float64"), ("random", "float32")])
@pytest.mark.parametrize("method", METHODS)
def test_a_correct_code_passes(method, ties, dtype):
    assert verdicts_of(code_of(method, ties), method, dtype=dtype) == {"holds"}


@pytest.mark.parametrize(("name", "method", "code"), TWINS, ids=[twin[0] for twin in TWINS])
def test_a_faulty_twin_is_caught(name, method, code):
    assert Entry(name, code, method_name(method)).first_catch(seed=0)[1] == "method"


def test_a_witness_is_small_and_replays():
    witness = results_of(code_of(look_ahead), heavy_ball)[CHECK].witness
    assert len(witness["iterates"]) <= 5
    assert replay_witness(json.loads(json.dumps(witness)), "witness")[0].verdict == "violated"


@pytest.mark.parametrize("family", ["l2-ball", "spectrahedron"])
def test_curved_sets(family):
    assert verdicts_of(code_of(look_ahead), look_ahead, sets=[family], dtype="float32") == {"holds"}
    assert results_of(code_of(heavy_ball), look_ahead, sets=[family])[CHECK].verdict == "violated"


def searching_code(share):
    """A code of `searched`, which takes this share of the best step."""

    def code(start, grad, lmo, Q, steps):
        x, g = start, grad(start)
        yield x
        for _ in range(steps):
            g = (g + grad(x)) / 2
            d = lmo(g) - x
            if (slope := grad(x) @ d) < 0:
                x = x + share * min(1, -slope / max(d @ Q @ d, 1e-300)) * d
            yield x

    return code


@pytest.mark.parametrize(
    ("rule", "share", "verdict"),
    [
        ("line-search", 1, "holds"),
        ("line-search", 0.9, "violated"),
        ("sufficient", 0.7, "holds"),
        ("sufficient", 0.01, "violated"),
        ("descent", 0.01, "holds"),
        ("descent", 0, "violated"),
    ],
)
def test_every_legal_step_of_the_rule_passes_and_no_other(rule, share, verdict):
    session = Entry("", searching_code(share), method_name(searched), rule).session(examples=6)
    list(session.attempts())
    assert {result.claim: result.verdict for result in session.results()}[CHECK] == verdict


def test_a_schedule_is_the_rule():
    code = code_of(heavy_ball, eta=lambda eta: lambda t: 1 / t)
    assert verdicts_of(code, heavy_ball, "1/t") == {"holds"}
    assert "--rule 1/t" in results_of(code, heavy_ball)[CHECK].message


def stopping_at(share):
    def stopping(start, grad, lmo, eta):
        x, first = start, grad(start) @ (start - lmo(grad(start)))
        for t in itertools.count(1):
            yield x
            d = lmo(grad(x)) - x
            if -(grad(x) @ d) <= first / share:
                return
            x = x + eta(t) * d

    return stopping


def test_a_code_may_stop_where_the_method_ends_and_no_sooner():
    method = stopping_at(30)
    assert verdicts_of(code_of(method), method) == {"holds"}
    assert results_of(code_of(stopping_at(3)), method)["conformance/stop"].verdict == "violated"


def test_a_random_method_raises_no_alarm():
    random = np.random.default_rng(0)

    def sampling(start, grad, lmo, eta):
        x = start
        for t in itertools.count(1):
            yield x
            x = x + eta(t) * (lmo(grad(x) * random.uniform(size=len(x))) - x) * random.uniform()

    assert results_of(code_of(sampling), sampling)[CHECK].verdict == "undecided"


def test_a_broken_method_is_not_blamed_on_the_code():
    def overshooting(start, grad, lmo):
        yield start
        yield start + 2 * (lmo(grad(start)) - start)

    with pytest.raises(InputError, match=r"test_own_methods.py, line \d+: .* leaves the set"):
        guard(code_of(heavy_ball), method=overshooting, examples=6, timeout=None)


@pytest.mark.parametrize("momentum", [1, 0])
def test_a_trace_on_a_set_whose_tied_vertices_cannot_be_listed(momentum):
    centre = np.random.default_rng(0).uniform(-0.2, 1.2, 40).round(3)
    if momentum:
        centre[:10] = 0  # where the start's gradient is zero, and the code takes the other answer
    x, g = np.zeros(40), -centre
    rows = [x]
    for t in range(1, 30):
        eta = 2 / (t + 1)
        g = momentum * (1 - eta) * g + eta * (x - centre)
        rows.append(x := x + eta * ((g <= 0) - x))
    problem = {"set": {"family": "hypercube", "dim": 40}, "objective": {"A": np.eye(40), "b": centre}}
    results = fwtheory.check(problem, method=heavy_ball, trace=np.array(rows))
    verdict = next(result.verdict for result in results if result.claim == CHECK)
    assert verdict == ("holds" if momentum else "violated")

"""A trace that is judged in blocks gets what it would get step by step."""

import numpy as np
import pytest
import sympy

from fwtheory.claims import blocks
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Stretch
from fwtheory.claims.judge import judge
from fwtheory.conformance.clearing import cleared_steps
from fwtheory.conformance.examination import examine
from fwtheory.conformance.guarantees import TraceRun
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact import qp
from fwtheory.formats import rounding
from fwtheory.formats.mending import hessian as mending
from fwtheory.formats.problem.reading import load_problem
from fwtheory.formats.trace import precision
from fwtheory.objectives import hessian
from fwtheory.objectives.maps import WrittenMap
from fwtheory.symbols import D_K, beta, dist, dot, grad, h, h_next, step, t, v, x
from fwtheory.traces import survey
from fwtheory.traces.trace import Trace

STEPS, DIM = 40, 6
SETS = {
    "simplex": {"family": "simplex", "dim": DIM},
    "cube": {"family": "hypercube", "dim": DIM},
    "ball": {"family": "l2-ball", "dim": DIM, "radius": 1},
}


def problem_on(name):
    random = np.random.default_rng(1)
    matrix = random.normal(size=(DIM + 2, DIM))
    target = matrix @ np.full(DIM, 0.3) + random.normal(size=DIM + 2) / 4
    content = {"set": SETS[name], "objective": {"A": matrix.tolist(), "b": target.tolist()}}
    return load_problem(content | {"start": [1] + [0] * (DIM - 1)})


def run_of(problem, rule, share=1.0):
    """Step 20 is multiplied by `share`."""
    f, points = problem.objective, [problem.start.astype(float)]
    smoothness = Trace(problem=problem, method="fw", rule=rule, points=np.array(points)).beta
    for number in range(1, STEPS + 1):
        point, gradient = points[-1], f.gradient(points[-1])
        way = problem.feasible_set.lmo(gradient) - point
        size = {
            "open-loop": 2 / (number + 1),
            "line-search": f.line_minimum(point, gradient, way, 1.0),
            "short": min(1, -gradient @ way / (smoothness * way @ way)),
        }[rule]
        points.append(point + size * (share if number == 20 else 1) * way)
    return np.array(points)


@pytest.fixture
def both_ways(monkeypatch):
    def both(work):
        slow = work()
        with monkeypatch.context() as forced:
            forced.setattr(survey, "LEAST_ROWS", 2)
            forced.setattr(survey, "BLOCK_ENTRIES", 60)
            forced.setattr(blocks, "BLOCK_STEPS", 16)
            return slow, work()

    return both


@pytest.mark.parametrize("rule", ["open-loop", "line-search", "short"])
@pytest.mark.parametrize("name", SETS)
def test_conformance_is_the_same(both_ways, name, rule):
    problem = problem_on(name)

    def examined(points, **precision):
        trace = Trace(problem=problem, method="fw", rule=rule, points=points, **precision)
        findings = examine(trace)
        steps = [shown and shown.step for shown in map(trace.shown_at, range(1, STEPS + 1))]
        return (dict(findings.ledgers), [str(fault) for fault in findings.faults], steps), trace

    slow, fast = both_ways(lambda: cleared_steps(examined(run_of(problem, rule))[1]).sum())
    assert slow == 0 and fast >= STEPS / 2

    for share in (1, 0, 0.9, 1 + 1e-11, 1 + 1e-9, 1 + 1e-5, 40, np.nan):
        points = run_of(problem, rule, 1 if np.isnan(share) else share)
        if np.isnan(share):
            points[20] = np.nan
        slow, fast = both_ways(lambda points=points: examined(points)[0])
        assert slow[:2] == fast[:2] and slow[2][:19] == fast[2][:19]
        if share in (0, 0.9, 40):
            assert fast[1]

    for digits in (3, 5, 8):
        rounded, radius = run_of(problem, rule).round(digits), DIM**0.5 * 10.0**-digits / 2
        slow, fast = both_ways(lambda rounded=rounded, radius=radius: examined(rounded, radius=radius)[0])
        assert slow == fast


def mine(statement, **fields):
    return Claim(id="mine/claim", statement=statement, methods={"fw": ["open-loop"]}, **fields)


# Each with whether some of its steps can be cleared.
CLAIMS = [
    ("classic/fw-rate", True),
    ("classic/gap-certificate", True),
    ("jaggi13/curvature-step", True),
    ("jaggi13/gap-rate", True),
    (mine(h <= 100 * beta * D_K**2 * sympy.exp(-t / 2)), True),
    (mine(h <= beta * D_K**2 * sympy.Rational(3, 4) ** t, when=t >= 5), True),
    (mine(dist <= D_K + sympy.log(t) / sympy.sqrt(t), when=t <= 30), True),
    (mine(sympy.Max(h, h_next) <= sympy.Piecewise((1000, t < 25), (h / 2, True))), True),
    (mine(h <= 10000 / (t - 20) ** 2), True),
    (mine(step * t >= sympy.Rational(1, 2)), True),
    (mine(t < 30), True),
    (mine(dot(grad, v - x) <= 1), False),
]


@pytest.mark.parametrize(("claim", "is_cleared"), CLAIMS)
def test_a_claim_gets_the_same_outcome(both_ways, monkeypatch, claim, is_cleared):
    stretches = []
    monkeypatch.setattr(blocks, "Stretch", lambda *fields: stretches.append(fields) or Stretch(*fields))
    claim, problem = find_claim(claim) if isinstance(claim, str) else claim, problem_on("simplex")
    points, constants = run_of(problem, "open-loop"), EnclosedConstants(problem)

    def run():
        trace = Trace(problem=problem, method="fw", rule="open-loop", points=points, known=constants)
        examine(trace)
        return TraceRun(claim, trace)

    slow, fast = both_ways(lambda: judge(run()))
    assert slow.steps == fast.steps and slow.steps.decided > 3
    assert (slow.violation and slow.violation.step) == (fast.violation and fast.violation.step)
    assert np.array(fast.curve) == pytest.approx(np.array(slow.curve), rel=1e-8)
    assert fast.tightnesses == pytest.approx(slow.tightnesses, rel=1e-8, abs=1e-12)
    assert fast.blurred == slow.blurred
    assert (len(stretches) > 0) == is_cleared


def test_few_equations_need_no_basis(monkeypatch):
    random = np.random.default_rng(0)
    root, equations = random.normal(size=(30, 24)), random.normal(size=(3, 24))
    matrix, equations = hessian.FloatHessian(root.T @ root), np.vstack([equations, equations[0]])
    slow = matrix.eigenvalues(np.arange(24), equations)
    monkeypatch.setattr(hessian, "_LARGE_BLOCK", 0)
    fast = matrix.eigenvalues(np.arange(24), equations)
    assert len(fast) > len(slow)
    assert (fast.min(), fast.max()) == pytest.approx((slow.min(), slow.max()), rel=1e-12)


@pytest.mark.parametrize("least", [1e-3, 1e-10, 1e-13, 0, -1e-15, -1e-6])
def test_one_factorisation_passes_only_what_needs_no_lift(monkeypatch, least):
    basis = np.linalg.qr(np.random.default_rng(0).normal(size=(30, 30)))[0]
    entries = basis * np.linspace(least, 1, 30) @ basis.T
    square = WrittenMap(entries, entries)
    fast = mending._needed_lift(square)
    monkeypatch.setattr(mending, "_is_clearly_definite", lambda *_: False)
    assert np.array_equal(fast, mending._needed_lift(square))


@pytest.mark.parametrize("digits", [4, 12, 13, 17])
def test_the_last_row_tells_the_digits_as_all_rows_do(monkeypatch, digits):
    values = np.random.default_rng(0).uniform(0.1, 1, size=(210, 100)).round(digits)
    fast = rounding.decimal_radii(values, 3)
    monkeypatch.setattr(rounding, "_has_long_numbers", lambda row: False)
    assert np.array_equal(fast, rounding.decimal_radii(values, 3)) and (fast is None) == (digits > 12)


def test_a_long_array_keeps_the_lengths_of_its_radii(monkeypatch):
    points = np.random.default_rng(0).normal(size=(20, 5))
    slow = precision.recorded_array(points, str).radii
    monkeypatch.setattr(precision, "_CHUNK", 10)
    fast = precision.recorded_array(points, str).radii
    assert not fast.flags.owndata
    assert np.linalg.norm(fast, axis=1) == pytest.approx(np.linalg.norm(slow, axis=1), rel=1e-12, abs=0)
    assert precision.recorded_array(points.astype(np.float32).astype(float), str).radii.max() > 1e-8


def test_a_large_program_on_the_simplex_has_the_same_answer(monkeypatch):
    random = np.random.default_rng(0)
    root, linear = random.normal(size=(15, 12)), random.normal(size=12)

    def grown():
        weights = np.ones(1)
        for size in range(2, 13):
            weights = qp.minimise_on_simplex(
                (root.T @ root)[:size, :size], linear[:size], np.append(weights, 0)
            )
        return weights

    slow = grown()
    monkeypatch.setattr(qp, "_LARGE", 0)
    assert grown() == pytest.approx(slow, abs=1e-12) and np.count_nonzero(slow) > 3

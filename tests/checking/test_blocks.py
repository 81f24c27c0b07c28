"""A trace that is judged in blocks gets what it would get step by step."""

import numpy as np
import pytest

from fwtheory.conformance.clearing import cleared_steps
from fwtheory.conformance.examination import examine
from fwtheory.formats.problem.reading import load_problem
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
    beta = Trace(problem=problem, method="fw", rule=rule, points=np.array(points)).beta
    for t in range(1, STEPS + 1):
        x, gradient = points[-1], f.gradient(points[-1])
        way = problem.feasible_set.lmo(gradient) - x
        step = {
            "open-loop": 2 / (t + 1),
            "line-search": f.line_minimum(x, gradient, way, 1.0),
            "short": min(1, -gradient @ way / (beta * way @ way)),
        }[rule]
        points.append(x + step * (share if t == 20 else 1) * way)
    return np.array(points)


@pytest.fixture
def both_ways(monkeypatch):
    def both(work):
        slow = work()
        with monkeypatch.context() as forced:
            forced.setattr(survey, "LEAST_ROWS", 2)
            forced.setattr(survey, "BLOCK_ENTRIES", 60)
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

"""Checks a bare linear or nearest-extreme-point oracle against all the vertices."""

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.guard.task import Task
from fwtheory.traces.checks import BEST, EXTREME, Fault, Findings, point_text
from fwtheory.traces.trace import Trace, norm

ORACLES = ("lmo", "nep")
_RANDOM_QUERIES = 4


def queries_for(task: Task) -> Matrix:
    """General queries, near ties, exact ties and zero, and the first once more after all the others."""
    random = np.random.default_rng(len(task.vertices))
    general = random.integers(-64, 65, (_RANDOM_QUERIES, task.dim)) / 64
    tied = np.vstack(
        [random.integers(-1, 2, (_RANDOM_QUERIES, task.dim)), np.ones(task.dim), -np.ones(task.dim)]
    )
    patterns = np.vstack([general, tied, tied + general[0] / 1024, np.zeros(task.dim), general[0]])
    if task.method == "lmo":
        return np.vstack([task.grad(task.start), patterns * _power_of_two(task.beta * task.radius)])
    size = _power_of_two(float((task.upper - task.lower).max()))
    centre = (task.lower + task.upper) / 2
    return np.vstack(
        [centre + patterns * size, (task.vertices[:2] + task.start) / 2, centre + 8 * size * general]
    )


def _power_of_two(size: float) -> float:
    return float(2.0 ** np.floor(np.log2(size)))


def examine_answers(trace: Trace, queries: Matrix) -> Findings:
    """The trace's points are the answers."""
    findings = Findings()
    try:
        for number, (query, answer) in enumerate(zip(queries, trace.points, strict=True), start=1):
            with np.errstate(over="ignore"):
                _check(
                    trace, query, answer, f"{point_text(answer)} for {point_text(query)}, in call {number}"
                )
            findings.passed.update((EXTREME, BEST))
    except Fault as fault:
        findings.fault = fault
    return findings


def _check(trace: Trace, query: Vector, answer: Vector, found: str) -> None:
    vertices, length = trace.problem.polytope.vertices.astype(float), trace.tolerance.length(0)
    if trace.method == "lmo":
        scores, slack = vertices @ query, 2 * length * norm(query)
    else:
        scores = ((vertices - query) ** 2).sum(axis=1)
        slack = 2 * length * trace.tolerance.reach + trace.tolerance.ulps * 4 * float(query @ query)
    best = point_text(vertices[scores.argmin()])
    distances = np.linalg.norm(vertices - answer, axis=1)
    if distances.min() > length:
        raise Fault(EXTREME, None, f"a vertex, such as {best}", found)
    if scores[distances.argmin()] > scores.min() + slack:
        raise Fault(BEST, None, best, found)

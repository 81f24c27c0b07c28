"""Checks a bare linear or nearest-extreme-point oracle."""

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.guard.task import Task, power_of_two
from fwtheory.strategies.dyadic_sets import symmetrised
from fwtheory.traces.checks import BEST, EXTREME, INSIDE, Fault, Findings, point_text
from fwtheory.traces.trace import Trace, norm

ORACLES = ("lmo", "nep")
_RANDOM_QUERIES = 4


def queries_for(task: Task) -> Matrix:
    """General queries, near ties, exact ties and zero, and the first once more after all the others."""
    random = np.random.default_rng(task.dim if task.vertices is None else len(task.vertices))
    general = symmetrised(task.family, random.integers(-64, 65, (_RANDOM_QUERIES, task.dim)) / 64)
    tied = np.vstack(
        [random.integers(-1, 2, (_RANDOM_QUERIES, task.dim)), np.ones(task.dim), -np.ones(task.dim)]
    )
    if task.shape:  # all eigenvalues tie
        tied = np.vstack([symmetrised(task.family, tied), np.eye(*task.shape).ravel()])
    patterns = np.vstack([general, tied, tied + general[0] / 1024, np.zeros(task.dim), general[0]])
    if task.method == "lmo":
        return np.vstack([task.grad(task.start), patterns * power_of_two(task.beta * task.radius)])
    if task.vertices is None:
        return np.vstack([patterns, 8 * general]) * power_of_two(task.radius)
    size = power_of_two(float((task.upper - task.lower).max()))
    centre = (task.lower + task.upper) / 2
    return np.vstack(
        [centre + patterns * size, (task.vertices[:2] + task.start) / 2, centre + 8 * size * general]
    )


def examine_answers(trace: Trace, queries: Matrix) -> Findings:
    """The trace's points are the answers. Each check sees them all, so that no fault hides another."""
    findings = Findings()
    calls = zip(queries, trace.points, trace.excesses, strict=True)
    for number, (query, answer, excess) in enumerate(calls, start=1):
        with np.errstate(all="ignore"):
            wanted = {INSIDE: None if excess <= trace.tolerance.length(0) else "a point of the set"}
            if trace.method == "nep" or query.any():  # every point minimises a zero gradient
                wanted |= _wanted(trace, query, answer)
        for check, expected in wanted.items():
            if expected is None:
                findings.hold([check])
            else:
                found = f"{point_text(answer)} for {point_text(query)}, in call {number}"
                findings.add(Fault(check, None, expected, found))
    return findings


def _wanted(trace: Trace, query: Vector, answer: Vector) -> dict[str, str | None]:
    """For each check that applies, what it expected, if the answer is not that."""
    feasible_set, length = trace.problem.feasible_set, trace.tolerance.length(0)
    best = feasible_set.lmo(query) if trace.method == "lmo" else feasible_set.nep(query)
    if not (np.isfinite(answer @ answer) and norm(feasible_set.nep(answer) - answer) <= length):
        return {EXTREME: f"an extreme point, such as {point_text(best)}"}
    if trace.method == "lmo":
        loss, slack = (answer - best) @ query, 3 * length * norm(query)
    else:
        loss = (answer - best) @ (answer + best - 2 * query)
        slack = 4 * length * (trace.tolerance.reach + norm(query)) + trace.tolerance.ulps * 4 * (
            query @ query
        )
    return {EXTREME: None, BEST: point_text(best) if loss > slack else None}

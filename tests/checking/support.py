"""Problems in floats, and Frank-Wolfe as a user would write it."""

from itertools import islice

import numpy as np

from fwtheory.exact.arrays import floats
from fwtheory.formats.problem import parse_problem
from fwtheory.methods.registry import find_method, tuning_for


def least_squares(feasible_set, dim, rows, seed=0):
    random = np.random.default_rng(seed)
    objective = {"A": random.normal(size=(rows, dim)), "b": random.normal(size=rows)}
    start = floats(parse_problem({"set": feasible_set, "objective": objective}, "problem").start)
    return {"set": feasible_set, "objective": objective, "start": start}


LASSO = least_squares({"family": "l1-ball", "dim": 60, "radius": 2}, 60, 30)


def run(data, steps, method="fw", rule="open-loop", beta=1.0):
    problem = parse_problem(data, "problem")
    tuning = tuning_for(rule, beta)
    iterates = find_method(method).run(problem.objective, problem.feasible_set, floats(problem.start), tuning)
    return np.array([iterate.x for iterate in islice(iterates, steps + 1)])


def with_short_step(data, steps, at):
    problem = parse_problem(data, "problem")
    points = [floats(problem.start)]
    for t in range(1, steps + 1):
        vertex = problem.feasible_set.lmo(problem.objective.gradient(points[-1]))
        points.append(points[-1] + (0.8 if t == at else 1) * 2 / (t + 1) * (vertex - points[-1]))
    return np.array(points)


def values(data, points):
    problem = parse_problem(data, "problem")
    gradients = map(problem.objective.gradient, points)
    gaps = [g @ (x - problem.feasible_set.lmo(g)) for g, x in zip(gradients, points, strict=True)]
    return {"f": np.array([problem.objective.value(x) for x in points]), "gap": np.array(gaps)}


def verdicts(results):
    return {result.claim: result.verdict for result in results}


def failed(results):
    return {result.claim: result.witness["violation"]["step"] for result in results if result.witness}

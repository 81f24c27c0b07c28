"""Where a recorded run started."""

from contextlib import suppress
from dataclasses import replace

from fwtheory.constants.enclosed import suits_rationals
from fwtheory.exact.arrays import Vector, exact, floats
from fwtheory.formats.problem.start import parse_start
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError
from fwtheory.traces.tolerance import norm


def starting_at(problem: Problem, first: Vector, length: float) -> Problem:
    """With the point of the set that a trace's first row stands for. `length` is the row's tolerance."""
    feasible_set = problem.feasible_set
    if feasible_set.is_polytope:
        settled = problem.polytope.settled(exact(first), length)
        if settled is not None and norm(floats(settled) - first) <= length:
            return replace(problem, start=settled)
    elif feasible_set.has_nep and norm((extreme := feasible_set.nep(first)) - first) <= length:
        return replace(problem, start=exact(extreme))
    if suits_rationals(problem):
        return replace(problem, start=problem.polytope.project(exact(first)))
    with suppress(InputError):
        return replace(problem, start=parse_start(first.tolist(), "start", feasible_set, []))
    return replace(problem, start=exact(first))

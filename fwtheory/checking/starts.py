"""Where a run may start, and where a recorded one did."""

from contextlib import suppress
from dataclasses import replace

from fwtheory.constants.enclosed import suits_rationals
from fwtheory.exact.arrays import Vector, exact, floats
from fwtheory.files.problem.start import parse_start
from fwtheory.methods.registry import all_methods
from fwtheory.problem import Problem
from fwtheory.sets.by_rows import RowPolytope
from fwtheory.sets.polytope import Polytope
from fwtheory.support.errors import InputError
from fwtheory.traces.tolerance import norm

_ON_THE_SURFACE = 1e-9


def needs_other_start(problem: Problem, method: str | None) -> bool:
    """Whether the method must start at an extreme point, and the problem does not."""
    known, feasible_set = all_methods().get(method or ""), problem.feasible_set
    if known is None or not known.needs_vertex_start:
        return False
    if isinstance(feasible_set, Polytope):
        return not feasible_set.is_vertex(exact(problem.start))
    nearest = feasible_set.nep(start := floats(problem.start))
    return norm(nearest - start) > _ON_THE_SURFACE * norm(nearest)


def require_extreme_start(problem: Problem, method: str | None, where: str) -> None:
    if needs_other_start(problem, method):
        raise InputError(f"{where}: start: not a vertex, and the theorems on {method} need one")


def starting_at(problem: Problem, first: Vector, length: float) -> Problem:
    """With the point of the set that a trace's first row stands for. `length` is the row's tolerance."""
    feasible_set = problem.feasible_set
    if isinstance(feasible_set, RowPolytope):
        settled = feasible_set.settled(exact(first), length)
        if settled is not None and norm(floats(settled) - first) <= length:
            return replace(problem, start=settled)
    elif norm((vertex := feasible_set.nep(first)) - first) <= length:
        is_polytope = isinstance(feasible_set, Polytope)
        return replace(problem, start=feasible_set.nep(exact(first)) if is_polytope else exact(vertex))
    if suits_rationals(problem):
        return replace(problem, start=problem.polytope.project(exact(first)))
    with suppress(InputError):
        return replace(problem, start=parse_start(first.tolist(), "start", feasible_set, []))
    return replace(problem, start=exact(first))

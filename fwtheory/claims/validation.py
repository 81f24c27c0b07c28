"""Refuses a problem that a run cannot start from."""

from fwtheory.constants import Constants
from fwtheory.methods.registry import all_methods
from fwtheory.problem import Problem
from fwtheory.sets.polytope import Polytope
from fwtheory.support.errors import InputError


def validated_constants(problem: Problem, where: str) -> Constants:
    constants = Constants(problem)
    try:
        if isinstance(problem.feasible_set, Polytope):
            constants.validate()
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    return constants


def require_vertex_start(problem: Problem, method: str | None, where: str) -> None:
    polytope, known = problem.feasible_set, all_methods().get(method or "")
    if (
        known
        and known.needs_vertex_start
        and isinstance(polytope, Polytope)
        and not polytope.is_vertex(problem.start)
    ):
        raise InputError(f"{where}: start: not a vertex, and the theorems on {method} need one")

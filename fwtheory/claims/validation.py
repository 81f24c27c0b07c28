"""Refuses a problem that a run cannot start from."""

from typing import TypeVar

from numpy.linalg import norm

from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.arrays import exact, floats
from fwtheory.formats.text import located
from fwtheory.methods.registry import all_methods
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError

_Constants = TypeVar("_Constants", bound=Constants | EnclosedConstants)
_ON_THE_SURFACE = 1e-9


def validated(constants: _Constants, where: str) -> _Constants:
    """Verifies the α and β that the problem gives. Exact constants do so on a polytope alone."""
    if isinstance(constants, EnclosedConstants) or constants.problem.feasible_set.is_polytope:
        with located(where):
            _ = constants.notes
    return constants


def needs_other_start(problem: Problem, method: str | None) -> bool:
    """Whether the method must start at an extreme point, and the problem does not."""
    known, feasible_set = all_methods().get(method or ""), problem.feasible_set
    if known is None or not known.needs_vertex_start:
        return False
    if feasible_set.is_polytope:
        return not problem.polytope.is_vertex(exact(problem.start))
    start = floats(problem.start)
    if (nearest := feasible_set.extreme_near(start)) is None:
        return problem.start_given  # nothing shows it to be extreme, unless it came from the oracle
    return bool(norm(nearest - start) > _ON_THE_SURFACE * norm(nearest))


def require_extreme_start(problem: Problem, method: str | None, where: str) -> None:
    if needs_other_start(problem, method):
        raise InputError(f"{where}: start: not a vertex, and the theorems on {method} need one")

"""What a summary works out, and in which order: the quick and the rough first, the long searches last.

The constants come from the table, each in its turn. The other entries say what attains them.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from fwtheory.constants import entries
from fwtheory.constants.core import Constants
from fwtheory.constants.enclosed import EnclosedConstants, suits_rationals
from fwtheory.constants.entries import EFFORT, strings
from fwtheory.constants.entry import Constant, Turn
from fwtheory.constants.interface import PARAMETERS, ProblemConstants
from fwtheory.constants.table import TABLE
from fwtheory.exact.arrays import exact, zeros
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.base import FeasibleSet

# The entries of a problem's summary that do not come straight from the table.
OTHER_KEYS = (
    *("given", "start", "ambient_dim", "dim", "vertices", "facets", "polytope", "width_face", "x_star"),
    *("near_optimum", "certificate", "unique", "optimal_set_dim", "face", "face_vertices", "d_star", "kappa"),
)
# Beyond this many coordinates, rationals take seconds for one product with a dense Hessian.
_MOST_DENSE = 100


class Task(NamedTuple):
    """One way to get the entry `key` of the summary."""

    key: str
    compute: Callable[[], Any]
    # It is left out where this exact entry was not found.
    needs: str = ""
    # It adds detail, and is not missed.
    extra: bool = False
    # It works in floats.
    rough: bool = False
    # If this says so, it is left out where floats have enclosed the value narrowly.
    is_slow: Callable[[], bool] = lambda: False


def all_keys() -> list[str]:
    """Those of a problem's summary."""
    listed = [entry.key for entry in TABLE.values() if entry.turn is not Turn.NEVER]
    return [*OTHER_KEYS, *listed]


def for_set(feasible_set: FeasibleSet) -> list[Task]:
    # The constants of the set look at no objective and no start, so any will do.
    origin = zeros(feasible_set.ambient_dim)
    constants = Constants(Problem(feasible_set, Quadratic(origin, origin), origin))
    tasks = _sizes(constants) + _geometry(constants)
    tasks += [_exactly(constants, entry) for entry in _due(Turn.LAST) if entry.is_of_set]
    for effort in range(1, EFFORT + 1):
        tasks += _set_searches(constants, effort)
    return tasks


def for_problem(constants: Constants) -> list[Task]:
    problem = constants.problem
    given = [key for key in PARAMETERS if getattr(problem, key) is not None]
    tasks = [Task("given", lambda: given), Task("start", lambda: strings(exact(problem.start)))]
    tasks += _sizes(constants)

    rough = _rough(EnclosedConstants(problem))
    optimum = _optimum(constants)
    optimum += [Task(key, partial(_written, constants, TABLE[key], 0), needs="x_star") for key in given]
    quick = _searches(constants, Turn.QUICK_SEARCH, 0)
    slow = _searches(constants, Turn.SLOW_SEARCH, 0)
    details = _geometry(constants) + _details(constants)
    if suits_rationals(problem):
        tasks += optimum + quick + slow + rough + details
    else:
        tasks += rough + optimum + quick + details + slow
    tasks += [_exactly(constants, entry) for entry in _due(Turn.LAST)]

    for effort in range(1, EFFORT + 1):
        tasks += _closer_look(constants, effort)
    return tasks


def _due(turn: Turn) -> list[Constant]:
    return [entry for entry in TABLE.values() if entry.turn is turn]


def _is_given(problem: Problem, entry: Constant) -> bool:
    return entry.key in PARAMETERS and getattr(problem, entry.key) is not None


def _written(constants: ProblemConstants, entry: Constant, effort: int) -> entries.Entry | int:
    """For a parameter that the problem does not give, the summary has the best value."""
    if entry.best and not _is_given(constants.problem, entry):
        entry = TABLE[entry.best]
    return entries.written(entry, constants[entry.key], effort)


def _exactly(constants: Constants, entry: Constant, effort: int = EFFORT) -> Task:
    return Task(entry.key, partial(_written, constants, entry, effort), entry.needs)


def _sizes(constants: Constants) -> list[Task]:
    feasible_set = constants.problem.feasible_set
    return [
        Task("ambient_dim", lambda: feasible_set.ambient_dim),
        Task("dim", lambda: feasible_set.dim),
        *(_exactly(constants, entry) for entry in _due(Turn.WITH_THE_SET)),
        Task("vertices", lambda: entries.count(constants.vertex_count)),
        *_set_searches(constants, 0),
    ]


def _set_searches(constants: Constants, effort: int) -> list[Task]:
    def width_face() -> entries.Entry | None:
        return entries.width_face(constants.problem.polytope, effort)

    tasks = [_exactly(constants, entry, effort) for entry in _due(Turn.SET_SEARCH)]
    return [*tasks, Task("width_face", width_face, needs="width_sq", extra=True)]


def _geometry(constants: Constants) -> list[Task]:
    problem = constants.problem
    has_closed_form = problem.feasible_set.is_polytope and problem.polytope.known_conditioning()
    needs = "" if has_closed_form else "facets"
    return [
        Task("facets", lambda: entries.count(problem.polytope.facet_count)),
        Task("polytope", lambda: entries.conditioning(constants.polytope_conditioning), needs),
    ]


def _rough(enclosed: EnclosedConstants) -> list[Task]:
    tasks = [
        Task(entry.key, partial(_written, enclosed, entry, 0), rough=True)
        for entry in TABLE.values()
        if entry.is_listed_roughly
    ]
    return [*tasks, Task("near_optimum", lambda: entries.near_optimum(enclosed), extra=True, rough=True)]


def _optimum(constants: Constants) -> list[Task]:
    listed = [_exactly(constants, entry) for entry in _due(Turn.WITH_THE_OPTIMUM)]
    return [
        Task("x_star", lambda: strings(constants.x_star)),
        Task("certificate", partial(entries.certificate, constants, with_multipliers=False), needs="x_star"),
        Task("unique", lambda: constants.unique, needs="x_star"),
        Task("optimal_set_dim", lambda: constants.optimal_set.dim, needs="unique"),
        *(task for task in listed if task.needs != "face_dim"),
        *(task for task in listed if task.needs == "face_dim"),
    ]


def _searches(constants: Constants, turn: Turn, effort: int) -> list[Task]:
    problem = constants.problem
    is_quadratic = problem.objective.is_quadratic

    def is_slow() -> bool:
        return is_quadratic and len(problem.start) > _MOST_DENSE and constants.diagonal is None

    tasks = []
    # Backward, since the diameters then come before the eigenvalues, which take longer.
    for entry in reversed(_due(turn)):
        if _is_given(problem, entry):
            continue
        task = _exactly(constants, entry, effort)._replace(is_slow=is_slow)
        if not task.needs and not is_quadratic:
            task = task._replace(needs="x_star")  # only a quadratic bends alike everywhere
        tasks.append(task)
    return tasks


def _details(constants: Constants) -> list[Task]:
    multipliers = partial(entries.certificate, constants, with_multipliers=True)
    return [
        Task("face", lambda: entries.conditioning(constants.face_conditioning), needs="face_dim"),
        *(_exactly(constants, entry) for entry in _due(Turn.WITH_THE_DETAILS)),
        Task("face_vertices", lambda: entries.vertices(constants.face), needs="face_dim", extra=True),
        Task("certificate", multipliers, needs="x_star", extra=True),
    ]


def _closer_look(constants: Constants, effort: int) -> list[Task]:
    return [
        *_set_searches(constants, effort),
        *_searches(constants, Turn.QUICK_SEARCH, effort),
        *_searches(constants, Turn.SLOW_SEARCH, effort),
        Task("d_star", lambda: entries.cover(constants, effort), needs="d_star_sq", extra=True),
        Task("kappa", lambda: entries.kappa(constants, effort), needs="alpha"),
    ]

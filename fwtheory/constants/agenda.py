"""What a summary works out, and in which order: the quick and the rough first, the long searches last."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from fwtheory.constants import entries
from fwtheory.constants.conditioning import conditioning
from fwtheory.constants.core import Constants
from fwtheory.constants.enclosed import EnclosedConstants, suits_rationals
from fwtheory.constants.entries import EFFORT, real, strings
from fwtheory.constants.width import width_sq
from fwtheory.exact.arrays import exact
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.polytope import Polytope

# The entries of a problem's summary, for one that was not even read in time.
KEYS = (
    *("given", "start", "ambient_dim", "dim", "diameter_sq", "vertices", "facets", "polytope", "width_sq"),
    *("width_face", "x_star", "f_star", "near_optimum", "certificate", "unique", "optimal_set_dim"),
    *("nonzeros", "inner_radius_sq", "face", "face_dim", "face_vertices", "face_diameter_sq", "d_star"),
    *("d_star_sq", "delta", "beta", "alpha", "sigma", "kappa", "curvature_constant", "level_diameter_sq"),
)
_ROUGH = (
    "diameter_sq",
    "f_star",
    "sigma",
    "curvature_constant",
    "level_diameter_sq",
    "d_star_sq",
    "face_diameter_sq",
)
# Beyond this many coordinates, rationals take seconds for one product with a dense Hessian.
_MOST_DENSE = 100
_BEST = {"beta": "least_beta", "alpha": "largest_alpha"}
_QUICK = ("d_star_sq", "sigma", "curvature_constant", "beta")
_SLOW = ("level_diameter_sq", "alpha")


class Task(NamedTuple):
    """One way to get the entry `key`. It is left out where the exact entry that it `needs` was not found.

    An `extra` adds detail, and is not missed. A `rough` one works in floats. One that `is_slow` is left out
    where floats have enclosed the value narrowly.
    """

    key: str
    compute: Callable[[], Any]
    needs: str = ""
    extra: bool = False
    rough: bool = False
    is_slow: Callable[[], bool] = bool


def for_set(feasible_set: FeasibleSet) -> list[Task]:
    return [*_sizes(feasible_set), *_geometry(feasible_set), *_searches(partial(_width, feasible_set))]


def for_problem(constants: Constants) -> list[Task]:
    problem, feasible_set = constants.problem, constants.problem.feasible_set
    given = [name for name in ("beta", "alpha") if getattr(problem, name) is not None]
    first = [
        Task("given", lambda: given),
        Task("start", lambda: strings(exact(problem.start))),
        *_sizes(feasible_set),
    ]
    rough = _rough(EnclosedConstants(problem), given)
    verified = [Task(name, partial(_member, constants, name, 0), "x_star") for name in given]
    found, details = [*_optimum(constants), *verified], [*_geometry(feasible_set), *_details(constants)]
    quick, slow = _enclosures(constants, _QUICK, 0), _enclosures(constants, _SLOW, 0)
    is_small = suits_rationals(problem)
    return [
        *first,
        *(
            [*found, *quick, *slow, *rough, *details]
            if is_small
            else [*rough, *found, *quick, *details, *slow]
        ),
        *_searches(
            partial(_width, feasible_set),
            partial(_enclosures, constants, _QUICK + _SLOW),
            partial(_sought, constants),
        ),
    ]


def _polytope(feasible_set: FeasibleSet) -> Polytope:
    if not isinstance(feasible_set, Polytope):
        raise NotApplicable("the set is not a polytope")
    return feasible_set


def _sizes(feasible_set: FeasibleSet) -> list[Task]:
    return [
        Task("ambient_dim", lambda: feasible_set.ambient_dim),
        Task("dim", lambda: feasible_set.dim),
        Task("diameter_sq", lambda: real(feasible_set.diameter_sq)),
        Task("vertices", lambda: entries.count(_polytope(feasible_set).vertex_count)),
        *_width(feasible_set, 0),
    ]


def _geometry(feasible_set: FeasibleSet) -> list[Task]:
    is_known = isinstance(feasible_set, Polytope) and feasible_set.known_conditioning()
    return [
        Task("facets", lambda: entries.count(_polytope(feasible_set).facet_count)),
        Task(
            "polytope",
            lambda: entries.conditioning(conditioning(_polytope(feasible_set))),
            "" if is_known else "facets",
        ),
    ]


def _width(feasible_set: FeasibleSet, effort: int) -> list[Task]:
    return [
        Task("width_sq", lambda: real(width_sq(_polytope(feasible_set)), effort)),
        Task("width_face", lambda: entries.width_face(_polytope(feasible_set), effort), "width_sq", True),
    ]


def _rough(enclosed: EnclosedConstants, given: list[str]) -> list[Task]:
    members = {key: key for key in _ROUGH}
    members |= {key: key if key in given else best for key, best in _BEST.items()}
    return [
        *(Task(key, partial(_member, enclosed, name, 0), rough=True) for key, name in members.items()),
        Task("near_optimum", lambda: entries.near_optimum(enclosed), extra=True, rough=True),
    ]


def _member(constants: Constants | EnclosedConstants, name: str, effort: int) -> entries.Entry:
    return real(getattr(constants, name), effort)


def _optimum(constants: Constants) -> list[Task]:
    return [
        Task("x_star", lambda: strings(constants.x_star)),
        Task("f_star", lambda: real(constants.f_star), "x_star"),
        Task("certificate", partial(entries.certificate, constants, with_multipliers=False), "x_star"),
        Task("unique", lambda: constants.unique, "x_star"),
        Task("optimal_set_dim", lambda: constants.optimal_set.dim, "unique"),
        Task("face_dim", lambda: constants.face.dim, "unique"),
        Task("face_diameter_sq", lambda: real(constants.face_diameter_sq), "face_dim"),
        Task("nonzeros", lambda: constants.nonzeros, "unique"),
        Task("delta", lambda: entries.delta(constants), "face_dim"),
    ]


def _enclosures(constants: Constants, keys: tuple[str, ...], effort: int) -> list[Task]:
    problem = constants.problem

    def needs(key: str) -> str:
        if key == "d_star_sq" or key in _SLOW:
            return "face_dim"
        return "" if isinstance(problem.objective, Quadratic) else "x_star"

    def is_slow() -> bool:
        is_large = isinstance(problem.objective, Quadratic) and len(problem.start) > _MOST_DENSE
        return is_large and constants.diagonal is None

    return [
        Task(key, partial(_member, constants, _BEST.get(key, key), effort), needs(key), is_slow=is_slow)
        for key in keys
        if key not in _BEST or getattr(problem, key) is None
    ]


def _details(constants: Constants) -> list[Task]:
    return [
        Task("face", lambda: entries.conditioning(constants.face_conditioning), "face_dim"),
        Task("inner_radius_sq", lambda: real(constants.inner_radius_sq), "face_dim"),
        Task("face_vertices", lambda: entries.vertices(constants.face), "face_dim", True),
        Task("certificate", partial(entries.certificate, constants, with_multipliers=True), "x_star", True),
    ]


def _sought(constants: Constants, effort: int) -> list[Task]:
    return [
        Task("d_star", lambda: entries.cover(constants, effort), "d_star_sq", True),
        Task("kappa", lambda: entries.kappa(constants, effort), "alpha"),
    ]


def _searches(*makers: Callable[[int], list[Task]]) -> Iterator[Task]:
    return (task for effort in range(1, EFFORT + 1) for make in makers for task in make(effort))

"""Whole problems with a planted optimum."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from random import Random

from flint import fmpq
from hypothesis import assume
from hypothesis import strategies as st

from fwtheory.constants import Constants
from fwtheory.exact.arrays import ONE, Vector, rational, zeros
from fwtheory.exact.real import enclose, sqrt
from fwtheory.objectives.base import Objective
from fwtheory.problem import Problem
from fwtheory.sets.polytope import Polytope
from fwtheory.strategies.faces import Optimum, optima
from fwtheory.strategies.functions import KINDS, objectives, quadratic_at, require_kinds
from fwtheory.strategies.sets import (
    draw_vector,
    hypercubes,
    is_representative,
    polytopes,
    representative,
    simplices,
)
from fwtheory.strategies.shapes import hard_draft

_EVERY_POLYTOPE = polytopes()
_BETA_SLACK = st.sampled_from([ONE, ONE, fmpq(2), fmpq(5, 4), fmpq(10)])


def _draw_start(draw: st.DrawFn, optimum: Optimum, objective: Objective) -> Vector:
    """A vertex that is not optimal, since a run from an optimum tests little."""
    polytope, least = optimum.polytope, objective.value(optimum.point)
    start = polytope.lmo(draw_vector(draw, polytope.ambient_dim, -3, 3))
    if objective.value(start) == least:
        start = polytope.lmo(-optimum.gradient)
    if objective.value(start) == least:
        start = polytope.lmo(start - polytope.lmo(start + 1))
    assume(objective.value(start) > least)
    return start


def _with_beta(problem: Problem, slack: fmpq) -> Problem:
    return replace(problem, beta=(Constants(problem).beta or ONE) * slack)


def problems(
    sets: st.SearchStrategy[Polytope] = _EVERY_POLYTOPE,
    *,
    kinds: Sequence[str] = KINDS,
    face_dim: int | None = None,
    strict: bool | None = None,
) -> st.SearchStrategy[Problem]:
    """A polytope, an objective with a planted optimum, a vertex to start from and a positive valid β."""

    require_kinds(kinds)
    return _problems(sets, tuple(kinds), face_dim, strict)


@lru_cache(maxsize=64)  # equal requests get one strategy, and so share its draws
def _problems(
    sets: st.SearchStrategy[Polytope], kinds: tuple[str, ...], face_dim: int | None, strict: bool | None
) -> st.SearchStrategy[Problem]:
    @st.composite
    def problem(draw: st.DrawFn) -> Problem:
        optimum = draw(optima(draw(sets), face_dim=face_dim, strict=strict))
        objective = draw(objectives(optimum, kinds=kinds))
        start = _draw_start(draw, optimum, objective)
        planted = Problem(optimum.polytope, objective, start, planted=optimum.point)
        return _with_beta(planted, draw(_BETA_SLACK))

    is_general = is_representative(sets) and (kinds, face_dim, strict) == (KINDS, None, None)
    return representative(problem()) if is_general else problem()


@cache
def hard_problems(*, max_dim: int = 4) -> st.SearchStrategy[Problem]:
    """Quadratics on the shapes on which Frank-Wolfe methods do worst. Every number is a short double."""

    @st.composite
    def problem(draw: st.DrawFn) -> Problem:
        dim = draw(st.sampled_from([min(2, max_dim), *range(1, max_dim + 1)]))
        draft = hard_draft(Random(draw(st.integers(0, 2**32))), dim, draw(st.integers(0, dim)))
        found = draft.exact_problem(rational)
        assume(found.polytope.dim == dim and found.polytope.is_vertex(found.start) and found.start.any())
        assume(found.polytope.contains(zeros(dim)) and (draft.hessian.any() or draft.linear.any()))
        return replace(found, planted=zeros(dim))

    return representative(problem())


_SMALL_ROUND_SETS = st.one_of(hypercubes(max_dim=3), simplices(max_dim=3))


@st.composite
def well_conditioned_problems(draw: st.DrawFn) -> Problem:
    """Problems on which the linear rates fall tenfold within some hundreds of steps.

    The optimum is a vertex of any polytope, or inside an edge of a small cube or simplex.
    """
    on_edge = draw(st.booleans())
    polytope = draw(_SMALL_ROUND_SETS if on_edge else polytopes(large=False))
    optimum = draw(optima(polytope, face_dim=int(on_edge), strict=True))
    diagonal = 1 + draw_vector(draw, polytope.ambient_dim, 0, 2) / 8
    objective = quadratic_at(optimum, diagonal, "strongly convex")
    problem = Problem(polytope, objective, _draw_start(draw, optimum, objective), planted=optimum.point)
    return _with_beta(problem, draw(st.sampled_from([ONE, fmpq(5, 4)])))


_WITH_PROPER_EDGES = polytopes(large=False).filter(lambda polytope: polytope.dim >= 2)


@st.composite
def two_phase_problems(draw: st.DrawFn) -> Problem:
    """Problems with 2κ ≤ 1/δ, whose first error is just below δ²κ, where Theorem 4's second phase begins."""
    polytope = draw(_WITH_PROPER_EDGES)
    face_dim = draw(st.integers(1, polytope.dim - 1))
    optimum = draw(optima(polytope, face_dim=face_dim, strict=True))
    start = optimum.face.lmo(draw_vector(draw, polytope.ambient_dim, -3, 3))
    diagonal = 1 + draw_vector(draw, polytope.ambient_dim, 0, 2) / 8

    def problem_at(planted: Optimum) -> Problem:
        objective = quadratic_at(planted, diagonal, "strongly convex")
        return Problem(polytope, objective, start, alpha=ONE, planted=planted.point)

    constants = Constants(problem_at(optimum))
    least_kappa, most_kappa = enclose(constants.kappa)
    delta = _short(draw(st.sampled_from([ONE, fmpq(3, 4), fmpq(1, 2)])) / (2 * most_kappa))
    offset = optimum.point - start
    share = enclose(sqrt(2 * delta**2 * least_kappa / (offset @ (diagonal * offset))))[0]
    point = start + _short(min(ONE, share * draw(st.sampled_from([ONE, fmpq(3, 4), fmpq(1, 4)])))) * offset
    planted = optimum._replace(point=point, gradient=optimum.gradient * delta / constants.delta)
    return _with_beta(problem_at(planted), draw(st.sampled_from([ONE, fmpq(5, 4)])))


def _short(number: fmpq) -> fmpq:
    """Rounds down to about five binary digits."""
    scale = fmpq(2) ** (5 - int(number.p.bit_length()) + int(number.q.bit_length()))
    return (number * scale).floor() / scale

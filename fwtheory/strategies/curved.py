"""Float problems with a planted optimum: on the sets that are not polytopes, and with the logistic loss."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import Matrix, Vector, exact, floats, zeros
from fwtheory.objectives.base import Objective
from fwtheory.objectives.kind import Planted, added_kinds
from fwtheory.objectives.logistic import Logistic
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets import curved
from fwtheory.sets.base import FeasibleSet, nearby_units
from fwtheory.sets.box import hypercube
from fwtheory.sets.choices import Choices
from fwtheory.sets.registry import draw_member
from fwtheory.strategies.choices import DrawnChoices, made_by
from fwtheory.strategies.combinatorial import cross_polytopes, zero_one_polytopes
from fwtheory.strategies.runs import cases
from fwtheory.strategies.steerable import curved_problem, flat_problem

_POLYTOPES = st.one_of(st.integers(1, 6).map(hypercube), cross_polytopes(), zero_one_polytopes())


def _matrix(draw: st.DrawFn, random: np.random.Generator, dim: int, full_rank: bool) -> Matrix:
    rows = random.integers(-2, 3, (draw(st.integers(0, 3)), dim))
    if full_rank or draw(st.booleans()):
        return exact(np.vstack([draw(st.sampled_from([1, 4])) * np.eye(dim, dtype=int), rows]))
    return exact(np.vstack([np.eye(1, dim, dtype=int), rows]))


def _unit_of_length(feasible_set: FeasibleSet, atoms: Matrix) -> fmpq:
    """A power of two that is near the size of a curved set's points."""
    if feasible_set.is_polytope:
        return fmpq(1)
    return fmpq(2) ** round(math.log2(np.linalg.norm(atoms, axis=1).max() or 1))


def _objective(matrix: Matrix, logistic: bool, optimum: Vector, gradient: Vector) -> Objective:
    """Adds the linear term that gives `gradient` at `optimum`."""

    def with_linear(linear: Vector) -> Objective:
        return Logistic(matrix, linear) if logistic else Quadratic(matrix.T @ matrix, linear)

    return with_linear(exact(gradient - with_linear(zeros(len(optimum))).gradient(optimum)))


@st.composite
def _planted(draw: st.DrawFn, sets: st.SearchStrategy[Any], growth: bool) -> tuple[Problem, dict[str, Any]]:
    """A problem, and its optimum's `atoms` and `weights`."""
    feasible_set = draw(sets)
    logistic = feasible_set.is_polytope or draw(st.booleans())
    random = np.random.default_rng(draw(st.integers(0, 2**16)))
    count, spread = draw(st.integers(1, 4)), draw(st.sampled_from([0.1, 1.0, 0.01, 10.0]))
    directions = nearby_units(random, feasible_set.ambient_dim, count, spread)
    atoms, normal = feasible_set.draw_face(random, directions, spread)
    weights = random.integers(1, 9, count)

    # In units that suit the set, so that no margin of the logistic loss saturates.
    length = _unit_of_length(feasible_set, atoms)
    scale = fmpq(1, 2) if logistic else fmpq(2) ** draw(st.sampled_from([0, -15, 15]))
    matrix = _matrix(draw, random, feasible_set.ambient_dim, growth) * scale / length
    steepness = draw(st.sampled_from([1.0, 0.0, 0.125, 16.0])) * float(scale**2 / length)
    optimum = Planted(feasible_set, weights / weights.sum() @ atoms, steepness * normal)
    added = [kind.draw for kind in added_kinds().values() if kind.draw]
    if added and draw(st.integers(0, 1)) == 1:
        optimum = optimum._replace(point=exact(optimum.point), gradient=exact(optimum.gradient))
        objective = draw(st.sampled_from(added))(DrawnChoices(draw), optimum)
    else:
        objective = _objective(matrix, logistic, optimum.point, optimum.gradient)

    # Some starts are near the optimum, where the bounds owe little to the set's diameter.
    direction = random.normal(size=len(normal)) - draw(st.sampled_from([0, 10])) * atoms[0] / float(length)
    problem = Problem(feasible_set, objective, feasible_set.lmo(direction))
    if not feasible_set.is_polytope and feasible_set.family not in curved.FAMILIES:
        problem = replace(problem, planted=floats(optimum.point))  # a projection on it is slow
    return problem, {"atoms": exact(atoms).tolist(), "weights": exact(weights).tolist()}


def _members(family: str) -> st.SearchStrategy[FeasibleSet]:
    return made_by(partial(draw_member, family))


def curved_problems(family: str) -> st.SearchStrategy[Problem]:
    """Most can be steered. The others have optima in flat faces, and objectives of further kinds."""
    steerable = posed_on(_members(family), curved_problem)
    flat = posed_on(_members(family), flat_problem)
    seeded = _planted(_members(family), False).map(lambda planted: planted[0])
    return st.sampled_from([*[steerable] * 7, seeded, seeded, flat]).flatmap(lambda drawn: drawn)


@st.composite
def posed_on(
    draw: st.DrawFn, sets: st.SearchStrategy[Any], pose: Callable[[Choices, Any], Problem]
) -> Problem:
    return pose(DrawnChoices(draw), draw(sets))


@st.composite
def planted_float_cases(
    draw: st.DrawFn, methods: Mapping[str, Sequence[str]], *, growth: bool = False
) -> Case:
    """With `growth`, f is always strongly convex."""
    if draw(st.integers(0, 3)) == 3:
        sets: st.SearchStrategy[Any] = _POLYTOPES
    else:
        sets = _members(draw(st.sampled_from(list(curved.FAMILIES))))
    problem, inputs = draw(_planted(sets, growth))
    return replace(draw(cases(methods, st.just(problem))), inputs=inputs)

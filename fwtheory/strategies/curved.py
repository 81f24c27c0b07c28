"""Float problems with a planted optimum: on the sets that are not polytopes, and with the logistic loss."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import Matrix, Vector, exact, floats, zeros
from fwtheory.objectives.base import Objective
from fwtheory.objectives.logistic import Logistic
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.box import hypercube
from fwtheory.sets.curved import CurvedSet, EuclideanBall, NuclearBall, Spectrahedron, SpectralBall
from fwtheory.sets.polytope import Polytope
from fwtheory.strategies.combinatorial import cross_polytopes, zero_one_polytopes
from fwtheory.strategies.runs import cases

_RADII = st.sampled_from([fmpq(1), fmpq(5, 2), fmpq(1, 1024), fmpq(1000)])
_SIDES = st.integers(1, 3)
CURVED_SETS: dict[str, st.SearchStrategy[CurvedSet]] = {
    "l2-ball": st.builds(EuclideanBall, st.integers(2, 6), _RADII),
    "spectrahedron": st.builds(Spectrahedron, st.integers(2, 4), _RADII),
    "nuclear-ball": st.builds(NuclearBall, st.integers(2, 3), _SIDES, _RADII),
    "spectral-ball": st.builds(SpectralBall, st.integers(2, 3), _SIDES, _RADII),
}
_POLYTOPES = st.one_of(st.integers(1, 6).map(hypercube), cross_polytopes(), zero_one_polytopes())


class _Face(NamedTuple):
    """Extreme points, and a gradient that all of them minimise."""

    atoms: Matrix
    gradient: Vector


def _rotation(random: np.random.Generator, size: int) -> Matrix:
    return np.linalg.qr(random.normal(size=(size, size)))[0]


def _cluster(random: np.random.Generator, size: int, count: int, spread: float) -> Matrix:
    """Unit vectors near one another."""
    vectors = random.normal(size=size) + spread * random.normal(size=(count, size))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _matrix_face(random: np.random.Generator, ball: FeasibleSet, count: int, spread: float) -> _Face:
    """A face on which a leading block is free, built along the axes and then turned."""
    assert isinstance(ball, Spectrahedron | NuclearBall | SpectralBall)
    rows, columns = (ball.size, ball.size) if isinstance(ball, Spectrahedron) else ball.shape
    side = min(rows, columns)
    free = int(random.integers(1, side + 1))
    units = np.pad(_cluster(random, free, count, spread), ((0, 0), (0, side - free)))
    blocks = units[:, :, None] * units[:, None, :]
    gaps = np.diag(random.uniform(size=side) * (np.arange(side) >= free))
    if isinstance(ball, SpectralBall):
        blocks, gradient = np.eye(side) - 2 * blocks, -gaps
    else:
        gradient = gaps - np.eye(side)
    left = _rotation(random, rows)[:, :side]
    right = left if isinstance(ball, Spectrahedron) else _rotation(random, columns)[:, :side]
    atoms = float(ball.radius) * (left @ blocks @ right.T).reshape(count, -1)
    return _Face(atoms, (left @ gradient @ right.T).ravel())


def _face(random: np.random.Generator, feasible_set: FeasibleSet, count: int, spread: float) -> _Face:
    dim = feasible_set.ambient_dim
    nearby = _cluster(random, dim, count, spread)
    if isinstance(feasible_set, Polytope):
        gradient = random.integers(-1, 2, dim)
        face = feasible_set.exposed_face(exact(gradient))
        return _Face(np.array([face.lmo(direction) for direction in nearby]), floats(gradient))
    if count == 1:
        return _Face(feasible_set.lmo(nearby[0])[None, :], nearby[0])
    if isinstance(feasible_set, EuclideanBall) or random.uniform() < 0.25:
        return _Face(np.array([feasible_set.lmo(direction) for direction in nearby]), np.zeros(dim))
    return _matrix_face(random, feasible_set, count, spread)


def _matrix(draw: st.DrawFn, random: np.random.Generator, dim: int, full_rank: bool) -> Matrix:
    rows = random.integers(-2, 3, (draw(st.integers(0, 3)), dim))
    if full_rank or draw(st.booleans()):
        return exact(np.vstack([draw(st.sampled_from([1, 4])) * np.eye(dim, dtype=int), rows]))
    return exact(np.vstack([np.eye(1, dim, dtype=int), rows]))


def _objective(matrix: Matrix, logistic: bool, optimum: Vector, gradient: Vector) -> Objective:
    """Adds the linear term that gives `gradient` at `optimum`."""

    def with_linear(linear: Vector) -> Objective:
        return Logistic(matrix, linear) if logistic else Quadratic(matrix.T @ matrix, linear)

    return with_linear(exact(gradient - with_linear(zeros(len(optimum))).gradient(optimum)))


@st.composite
def _planted(draw: st.DrawFn, sets: st.SearchStrategy[Any], growth: bool) -> tuple[Problem, dict[str, Any]]:
    """A problem, and its optimum's `atoms` and `weights`."""
    feasible_set = draw(sets)
    logistic = isinstance(feasible_set, Polytope) or draw(st.booleans())
    random = np.random.default_rng(draw(st.integers(0, 2**16)))
    count, spread = draw(st.integers(1, 4)), draw(st.sampled_from([0.1, 1.0, 0.01, 10.0]))
    atoms, normal = _face(random, feasible_set, count, spread)
    weights = random.integers(1, 9, count)

    # In units that suit the set, so that no margin of the logistic loss saturates.
    length = fmpq(1) if isinstance(feasible_set, Polytope) else feasible_set.radius
    scale = fmpq(1, 2) if logistic else fmpq(2) ** draw(st.sampled_from([0, -15, 15]))
    matrix = _matrix(draw, random, feasible_set.ambient_dim, growth) * scale / length
    steepness = draw(st.sampled_from([1.0, 0.0, 0.125, 16.0])) * float(scale**2 / length)
    objective = _objective(matrix, logistic, weights / weights.sum() @ atoms, steepness * normal)

    # Some starts are near the optimum, where the bounds owe little to the set's diameter.
    direction = random.normal(size=len(normal)) - draw(st.sampled_from([0, 10])) * atoms[0] / float(length)
    problem = Problem(feasible_set, objective, feasible_set.lmo(direction))
    return problem, {"atoms": exact(atoms).tolist(), "weights": exact(weights).tolist()}


def curved_problems(family: str) -> st.SearchStrategy[Problem]:
    return _planted(CURVED_SETS[family], False).map(lambda planted: planted[0])


@st.composite
def planted_float_cases(
    draw: st.DrawFn, methods: Mapping[str, Sequence[str]], *, growth: bool = False
) -> Case:
    """With `growth`, f is always strongly convex."""
    sets = _POLYTOPES if draw(st.integers(0, 3)) == 3 else st.one_of(*CURVED_SETS.values())
    problem, inputs = draw(_planted(sets, growth))
    return replace(draw(cases(methods, st.just(problem))), inputs=inputs)

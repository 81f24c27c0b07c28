"""Strategies for polytopes. All are valid by construction, and shrink toward small integers."""

from functools import cache
from typing import Any, TypeVar
from weakref import WeakSet

import numpy as np
from hypothesis import strategies as st

from fwtheory.exact.arrays import Matrix, Vector, exact, identity, zeros
from fwtheory.exact.linalg import product
from fwtheory.exact.polyhedra import Rows
from fwtheory.sets.box import hypercube
from fwtheory.sets.polytope import Hull, Polytope
from fwtheory.sets.simplices import draw_product, simplex
from fwtheory.strategies.choices import DrawnChoices, made_by
from fwtheory.strategies.combinatorial import birkhoff_polytopes, cross_polytopes, zero_one_polytopes

_Strategy = TypeVar("_Strategy", bound=st.SearchStrategy[Any])
_REPRESENTATIVE: WeakSet[st.SearchStrategy[Any]] = WeakSet()


def draw_vector(draw: st.DrawFn, length: int, lowest: int, highest: int) -> Vector:
    return DrawnChoices(draw).vector(length, lowest, highest)


def draw_matrix(draw: st.DrawFn, rows: int, columns: int, lowest: int, highest: int) -> Matrix:
    return DrawnChoices(draw).matrix(rows, columns, lowest, highest)


def _draw_points(draw: st.DrawFn, dim: int, lowest: int, highest: int) -> Matrix:
    points = draw_matrix(draw, dim + draw(st.integers(1, 4)), dim, lowest, highest)
    # Offsets from the corners of a simplex, so that the simplest draw is that simplex and not one point.
    points[1 : dim + 1] += identity(dim)
    return points


def _hull(points: Matrix, family: str) -> Polytope:
    if (points == points[0]).all():
        points[0, 0] = 1 - points[0, 0] if points[0, 0] in (0, 1) else 0 * points[0, 0]
    return Hull.of_points(points, family=family)


@st.composite
def integer_hulls(draw: st.DrawFn, *, min_dim: int = 1, max_dim: int = 6) -> Polytope:
    """Hulls of a few random integer points."""
    return _hull(_draw_points(draw, draw(st.integers(min_dim, max_dim)), -4, 4), "hull")


@st.composite
def thin_polytopes(draw: st.DrawFn, *, min_dim: int = 2, max_dim: int = 6) -> Polytope:
    """Integer hulls, stretched by up to 200 along some axes and then sheared."""
    dim = draw(st.integers(min_dim, max_dim))
    stretch = [draw(st.sampled_from([10, 1, 3, 40, 200] if axis == 0 else [1, 3, 40])) for axis in range(dim)]
    shear = identity(dim)
    shear[0, 1:] = draw_vector(draw, dim, -2, 2)[1:]
    return _hull(product(_draw_points(draw, dim, -2, 2) * exact(stretch), shear), "thin")


@st.composite
def zero_one_hulls(draw: st.DrawFn, *, min_dim: int = 1, max_dim: int = 6) -> Polytope:
    """Hulls of random corners of the cube."""
    points = _draw_points(draw, draw(st.integers(min_dim, max_dim)), 0, 1)
    points[points == 2] *= 0
    return _hull(points, "0-1 hull")


def _draw_rows(draw: st.DrawFn, dim: int) -> Rows:
    """A simplex around the origin and up to three more cuts, each row with a scale of its own."""
    cuts = draw_matrix(draw, draw(st.integers(0, 3)), dim, -3, 3)
    normals = np.vstack([-identity(dim), draw_matrix(draw, 1, dim, 1, 3), cuts])
    scales = draw_vector(draw, len(normals), 1, 3)
    return Rows(normals * scales[:, None], draw_vector(draw, len(normals), 1, 4) * scales)


@st.composite
def inequality_systems(draw: st.DrawFn, *, min_dim: int = 1, max_dim: int = 6) -> Polytope:
    """Full-dimensional polytopes given by random inequalities."""
    return Hull.of_rows(_draw_rows(draw, draw(st.integers(min_dim, max_dim))))


@st.composite
def flat_polytopes(draw: st.DrawFn, *, min_dim: int = 2, max_dim: int = 6) -> Polytope:
    """Inequality systems cut down by equalities. The dimensions count coordinates."""
    dim = draw(st.integers(min_dim, max_dim))
    count = draw(st.integers(1, dim - 1))
    normals = np.hstack([identity(count), draw_matrix(draw, count, dim - count, -2, 2)])
    return Hull.of_rows(_draw_rows(draw, dim), Rows(normals, zeros(count)), family="with equalities")


def hypercubes(*, min_dim: int = 1, max_dim: int = 200) -> st.SearchStrategy[Polytope]:
    return made_by(lambda choices: hypercube(choices.dimension(min_dim, max_dim)))


def simplices(*, min_dim: int = 2, max_dim: int = 200) -> st.SearchStrategy[Polytope]:
    """Unit simplices. The dimensions count coordinates."""
    return made_by(lambda choices: simplex(choices.dimension(min_dim, max_dim)))


def simplex_products() -> st.SearchStrategy[Polytope]:
    return made_by(draw_product)


def representative(strategy: _Strategy) -> _Strategy:
    """Marks a strategy as standing for all problems, so that the search may leave it.

    Any other strategy among a claim's samples says what the claim is about, and the search stays within it.
    """
    _REPRESENTATIVE.add(strategy)
    return strategy


def is_representative(strategy: st.SearchStrategy[Any]) -> bool:
    return strategy in _REPRESENTATIVE


@cache
def polytopes(*, large: bool = True) -> st.SearchStrategy[Polytope]:
    """Every family. Without `large`, cubes and simplices stop at 5 coordinates."""
    largest = 200 if large else 5
    families: list[st.SearchStrategy[Any]] = [
        integer_hulls(),
        hypercubes(max_dim=largest),
        simplices(max_dim=largest),
        inequality_systems(),
        flat_polytopes(),
        thin_polytopes(),
        zero_one_hulls(),
        simplex_products(),
        cross_polytopes(),
        birkhoff_polytopes(),
        zero_one_polytopes(),
    ]
    # Not one_of, which would flatten the families' own alternatives and so weight them by their number.
    return representative(st.sampled_from(families).flatmap(lambda family: family))

"""The pyramidal width, C_f, σ and the inner radius: known values, slow twins and float twins."""

import itertools

import numpy as np
import pytest
from flint import fmpq
from scipy.optimize import minimize

from fwtheory.constants import Constants
from fwtheory.constants.curvature import float_curvature_constant
from fwtheory.constants.inner_radius import float_inner_radius_sq
from fwtheory.constants.width import float_width_sq, hull_distance_sq, narrowest, width_sq
from fwtheory.exact.arrays import exact, floats, zeros
from fwtheory.exact.real import enclose
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.box import Box, hypercube
from fwtheory.sets.cross import CrossPolytope
from fwtheory.sets.matchings import Birkhoff
from fwtheory.sets.matroids import PartitionBases
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex, simplex_product
from fwtheory.sets.sparse import KSparse

KNOWN = [
    *((hypercube(d), fmpq(1, d)) for d in range(1, 5)),
    *((simplex(n), fmpq(4 * n, n * n - n % 2)) for n in range(2, 8)),
    *((CrossPolytope(d), fmpq(1, d - 1)) for d in range(2, 6)),
    (CrossPolytope(1, fmpq(3)), 36),
    (CrossPolytope(3, fmpq(3)), fmpq(9, 2)),
    (Box(zeros(3), exact([1, 0, 2])), fmpq(4, 5)),
    (simplex_product([2, 3]), fmpq(6, 7)),
    (simplex_product([3, 1, 4]), fmpq(3, 5)),
    (PartitionBases([3, 2, 4], [1, 2, 3]), fmpq(3, 5)),
    (KSparse(3, 1), fmpq(1, 2)),
    (KSparse(3, 3), fmpq(4, 3)),
    (Birkhoff(3), fmpq(1, 2)),
    (Hull(exact([[0, 0], [1, 0], [0, 1]])), fmpq(1, 2)),
]


@pytest.mark.parametrize(("polytope", "expected"), KNOWN)
def test_closed_forms_the_search_and_the_face_agree(polytope, expected):
    vertices = polytope.vertices
    assert enclose(width_sq(polytope), 1) == enclose(width_sq(Hull(vertices)), 1) == (expected, expected)
    face = narrowest(polytope)(1).face
    inside = np.array([face.contains(vertex) for vertex in vertices])
    assert polytope.face_containing(face.vertices).vertex_count == inside.sum() < len(vertices)
    assert hull_distance_sq(vertices[inside], vertices[~inside]) == expected


def slow_distance_sq(left, right):
    points, signs = np.vstack([left, -right]), np.repeat(np.eye(2), [len(left), len(right)], axis=1)
    sums = {"type": "eq", "fun": lambda w: signs @ w - 1, "jac": lambda w: signs}
    return minimize(
        lambda w: ((w @ points) @ (w @ points), 2 * points @ (w @ points)),
        (signs / signs.sum(axis=1)[:, None]).sum(axis=0),
        jac=True,
        bounds=[(0, 1)] * len(points),
        constraints=sums,
        tol=1e-12,
    ).fun


@pytest.mark.parametrize("seed", range(6))
def test_a_random_hull_agrees_with_scipy_and_with_the_float_twins(seed):
    rng = np.random.default_rng(seed)
    hull = Hull.of_points(exact(rng.integers(-6, 7, (7, 3))))
    points, rows = floats(hull.vertices), range(hull.facet_count)
    meets = (
        hull.incidence[list(some)].all(axis=0) for n in (1, 2, 3) for some in itertools.combinations(rows, n)
    )
    faces = np.unique([meet for meet in meets if meet.any()], axis=0)
    expected = min(slow_distance_sq(points[face], points[~face]) for face in faces)
    factor, centre = exact(rng.integers(-3, 4, (4, 3))), hull.vertices.sum(axis=0) / len(points)
    found = Constants(Problem(hull, Quadratic.least_squares(factor, factor @ centre), hull.vertices[0]))
    hessian = floats(factor.T @ factor)
    assert [float(found.width_sq), float_width_sq(points, hull.incidence)] == pytest.approx([expected] * 2)
    assert float(found.curvature_constant) == pytest.approx(float_curvature_constant(points, hessian))
    assert float(enclose(found.sigma)[0]) == pytest.approx(np.linalg.eigvalsh(hessian)[0])
    radius_sq = float_inner_radius_sq(*map(floats, hull.inequalities), floats(centre))
    assert float(found.inner_radius_sq) == pytest.approx(radius_sq)


def test_a_width_below_the_rounding_of_floats_is_exact():
    tiny = fmpq(1, 10**30)
    assert width_sq(Hull(exact([[0, 0], [1, tiny], [2, 0]]))) == tiny**2


def test_thirty_vertices_in_dimension_five_are_searched_to_the_end():
    points = np.random.default_rng(0).normal(size=(30, 5))
    hull = Hull.of_points(exact(np.rint(100 * points / np.linalg.norm(points, axis=1)[:, None])))
    (wide_lo, wide_hi), (lo, hi) = (enclose(width_sq(hull), effort) for effort in (0, 1))
    assert hull.vertex_count == 30 and 0 < wide_lo < lo == hi < wide_hi


def test_a_point_has_no_width():
    with pytest.raises(NotApplicable, match="dimension of 1"):
        width_sq(simplex(1))


def nearest_to(polytope, point):
    return Constants(Problem(polytope, Quadratic(zeros(len(point)) + 1, -exact(point)), polytope.vertices[0]))


@pytest.mark.parametrize(
    ("polytope", "point", "radius_sq", "nonzeros"),
    [
        (hypercube(2), [0.25, 0.5], fmpq(1, 16), 2),
        (hypercube(2), [-1, 0.5], 0, 1),
        (simplex(3), [0.25, 0.25, 0.5], fmpq(3, 32), 3),
        (CrossPolytope(3), [0.25, 0, -0.25], fmpq(1, 12), 2),
        (KSparse(3, 2), [0.5, 0.5, 0.5], fmpq(1, 12), 3),
        (Birkhoff(2), [0.25, 0.75, 0.75, 0.25], fmpq(1, 4), 4),
    ],
)
def test_the_ball_lies_within_the_affine_hull(polytope, point, radius_sq, nonzeros):
    for found in (nearest_to(polytope, point), nearest_to(Hull(polytope.vertices), point)):
        assert (found.inner_radius_sq, found.nonzeros) == (radius_sq, nonzeros)


@pytest.mark.parametrize("polytope", [Box(exact([0, 1, -2, 0, 0]), exact([1, 1, 3, 0.5, 2])), simplex(5)])
@pytest.mark.parametrize("seed", range(4))
def test_the_curvature_constant_of_a_dense_quadratic_is_that_of_the_longest_chord(polytope, seed):
    matrix = exact(np.random.default_rng(seed).integers(-5, 6, (1 + seed, 5))) / 3
    problem = Problem(polytope, Quadratic(matrix.T @ matrix, zeros(5)), polytope.vertices[0])
    chords = [matrix @ (u - v) for u in polytope.vertices for v in polytope.vertices]
    assert Constants(problem).curvature_constant == max(chord @ chord for chord in chords)


def test_several_optima_have_no_count_of_nonzeros():
    with pytest.raises(NotApplicable, match="not unique"):
        Constants(Problem(hypercube(2), Quadratic(exact([1, 0]), zeros(2)), zeros(2))).nonzeros  # noqa: B018


def test_huber_terms_that_take_turns_keep_f_strongly_convex():
    # On [0, 3] the first term is curved up to 2, and the second, four times as much, from 2 on.
    f = Huber(exact([[1], [2]]), exact([0, 6]), fmpq(2), zeros(1))
    found = Constants(Problem(Box(zeros(1), exact([3])), f, zeros(1)))
    assert enclose(found.sigma) == (0, 1) and enclose(found.sigma, 1) == (1, 1)
    assert enclose(found.curvature_constant, 1) == (36, 36)

"""D* and D_L, against brute force."""

import itertools

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings

from fwtheory.constants import Constants
from fwtheory.constants.covering import Covering
from fwtheory.exact.arrays import exact, floats, norm_sq, zeros
from fwtheory.exact.real import enclose
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.box import Box, hypercube
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex_product
from fwtheory.strategies import problems


def nearest_point_problem(polytope, point, diagonal=None):
    diagonal = zeros(len(point)) + 1 if diagonal is None else diagonal
    return Problem(polytope, Quadratic(diagonal, -diagonal * point), polytope.lmo(point))


def diameter_sq(points):
    return max(norm_sq(u - v) for u in points for v in points)


def covers(points, optima):
    hull = Hull(np.array(points))
    return all(norm_sq(hull.project(x) - x) == 0 for x in optima)


@pytest.mark.parametrize(("dim", "expected"), [(1, 1), (2, 2), (3, 2), (4, 3), (5, 4)])
def test_d_star_at_the_centre_of_a_cube(dim, expected):
    found = Constants(nearest_point_problem(hypercube(dim), zeros(dim) + fmpq(1, 2)))
    assert enclose(found.d_star_sq, 2) == (expected, expected)


@pytest.mark.parametrize("seed", range(25))
def test_d_star_is_the_minimum_over_all_subsets(seed):
    rng = np.random.default_rng(seed)
    dim = 2 + seed % 2
    polytope = Hull.of_points(exact(rng.integers(-5, 6, (8, dim))))
    weights = exact(rng.integers(1, 4, polytope.vertex_count) ** 3)
    diagonal = exact([seed % 3] + [1] * (dim - 1))
    found = Constants(nearest_point_problem(polytope, weights @ polytope.vertices / weights.sum(), diagonal))
    optima = found.optimal_set.vertices
    sizes = range(1, polytope.vertex_count + 1)
    subsets = sorted(
        (s for n in sizes for s in itertools.combinations(polytope.vertices, n)), key=diameter_sq
    )
    expected = diameter_sq(next(subset for subset in subsets if covers(subset, optima)))
    assert enclose(found.d_star_sq, 1) == (expected, expected)
    attaining = found.cover(2).vertices
    assert attaining is None or (covers(attaining, optima) and diameter_sq(attaining) == expected)


@pytest.mark.parametrize(
    "polytope", [hypercube(5), Box(zeros(4), exact([1, 2, 2, 3])), simplex_product([2, 3, 3])]
)
@pytest.mark.parametrize("seed", range(6))
def test_closed_forms_for_products_enclose_the_true_d_star(polytope, seed, monkeypatch):
    monkeypatch.setattr("fwtheory.constants.d_star.MOST_VERTICES", (0, 0, 0, 0))
    rng = np.random.default_rng(seed)
    weights = exact(rng.integers(1, 4, polytope.vertex_count)) + exact(
        [60 * seed] + [0] * (polytope.vertex_count - 1)
    )
    diagonal = exact([seed % 3] * 2 + [1] * (polytope.ambient_dim - 2))
    found = Constants(nearest_point_problem(polytope, weights @ polytope.vertices / weights.sum(), diagonal))
    true = Covering(polytope.vertices, found.optimal_set.vertices).search(fmpq(0), 10**5)
    lo, hi = enclose(found.d_star_sq)
    assert 0 < lo <= true.lo == true.hi <= hi


def test_d_star_out_of_budget_is_an_enclosure():
    found = Covering(hypercube(5).vertices, zeros((1, 5)) + fmpq(1, 2)).search(fmpq(3), 5)
    assert found.lo == 3 < 4 <= found.hi


def test_d_star_sees_an_optimum_just_off_a_chord():
    corners = exact([[-1, 0], [0, -1], [0, 50], [1, 0]])
    below, above = (nearest_point_problem(Hull(corners), exact([0, fmpq(side, 10**30)])) for side in (-1, 1))
    assert (Constants(below).d_star_sq, Constants(above).d_star_sq) == (4, 2501)


def test_large_cubes_get_enclosures_without_listing():
    found = Constants(nearest_point_problem(hypercube(200), zeros(200) + fmpq(1, 50)))
    assert enclose(found.d_star_sq, 3) == (8, 8)
    lo, hi = enclose(found.level_diameter_sq)
    assert norm_sq(found.problem.start - found.x_star) <= lo <= hi < 1


@settings(max_examples=60)
@given(problems())
def test_enclosures_nest_as_the_effort_grows(problem):
    found = Constants(problem)
    for value, most in (
        (found.d_star_sq, found.face_diameter_sq),
        (found.level_diameter_sq, found.diameter_sq),
    ):
        (wide_lo, wide_hi), (lo, hi) = enclose(value, 0), enclose(value, 1)
        assert 0 <= wide_lo <= lo <= hi <= wide_hi <= most


@pytest.mark.parametrize("seed", range(16))
def test_the_level_diameter_matches_a_grid(seed):
    rng = np.random.default_rng(seed)
    matrix, target = exact(rng.choice([-2, -1, 1, 3], (2, 2))), exact(rng.integers(-3, 4, 2))
    f = Huber(matrix, target, fmpq(1 if seed % 2 else 99), exact(rng.integers(-1, 2, 2)))
    box = Box(exact([-3, -2]), exact([3, 2]))
    exactly = f if seed % 2 else Quadratic(matrix.T @ matrix, f.linear - target @ matrix)
    start = sorted(box.vertices, key=f.value)[1] / 2
    lo, hi = enclose(Constants(Problem(box, exactly, start)).level_diameter_sq, 2)
    grid = np.stack(np.meshgrid(np.linspace(-3, 3, 601), np.linspace(-2, 2, 401)), axis=-1).reshape(-1, 2)
    sizes = np.abs(grid @ floats(matrix).T - floats(target))
    clipped = np.minimum(sizes, float(f.threshold))
    inside = grid[
        (clipped * (sizes - clipped / 2)).sum(axis=1) + grid @ floats(f.linear) <= float(f.value(start))
    ]
    angles = np.linspace(0, np.pi, 90)
    widest = max(np.ptp(inside @ [np.cos(angle), np.sin(angle)]) for angle in angles) ** 2
    assert hi - lo <= hi / 10**6
    assert float(lo) * 0.95 <= widest <= float(hi) + 1e-9


def test_the_level_diameter_of_a_linear_objective_is_exact():
    problem = Problem(hypercube(3), Quadratic(zeros(3), exact([2, 3, 7])), exact([0, 1, 0]))
    assert Constants(problem).level_diameter_sq == norm_sq(problem.start - exact([1, 0, fmpq(1, 7)]))

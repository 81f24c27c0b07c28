"""α and β, against sampling, a local optimiser and cases worked by hand."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fwtheory.claims.validation import validated
from fwtheory.constants import Constants
from fwtheory.exact.arrays import exact, floats, identity, norm_sq, zeros
from fwtheory.exact.linalg import is_positive_semidefinite
from fwtheory.exact.real import enclose
from fwtheory.formats.problem import read_problem
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.sets.box import Box, hypercube
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex_product
from fwtheory.strategies import problems as planted_problems

TINY = fmpq(1, 10**40)


def sample(polytope, rng, count):
    """Points on faces of every dimension."""
    for _ in range(count):
        corners = [polytope.lmo(exact(rng.integers(-9, 10, polytope.ambient_dim))) for _ in range(3)]
        weights = exact(rng.integers(0, 5, 3) ** 3 + [1, 0, 0])
        yield weights @ np.array(corners) / weights.sum()


@settings(max_examples=100)
@given(planted_problems(), st.integers(0, 99))
def test_the_parameters_are_valid_at_every_point_tried(problem, seed):
    found, f = Constants(replace(problem, beta=None)), problem.objective
    points = list(sample(problem.polytope, np.random.default_rng(seed), 4))
    for x, y in itertools.pairwise(points):
        assert f.value(y) <= f.value(x) + f.gradient(x) @ (y - x) + found.beta * norm_sq(y - x) / 2
    lo, hi = enclose(found.largest_alpha)
    may_lack_growth = len(found.linear_zones.offsets) or problem.objective.kind == "interpolating"
    assert lo <= hi and (lo > 0 or may_lack_growth)
    for x in points if lo else ():
        assert 2 * (f.value(x) - found.f_star) >= found.alpha * norm_sq(x - found.nearest_optimum(x))


def random_plane_problem(seed):
    rng = np.random.default_rng(seed)
    polygon = Hull.of_points(exact(np.vstack([[[-2, -1], [3, 0], [0, 2]], rng.integers(-4, 5, (3, 2))])))
    matrix = exact(rng.choice([-2, -1, 1, 3], (1 + seed % 2, 2)))
    target, linear = exact(rng.integers(-6, 7, len(matrix))), exact(rng.integers(-1, 2, 2)) * (seed % 5 // 3)
    f = Huber(matrix, target, fmpq(2) if seed % 3 == 0 else fmpq(99), linear)
    if seed % 3:
        f = Quadratic(matrix.T @ matrix, linear - target @ matrix)
    return Problem(polygon, f, polygon.vertices[0])


def least_growth_on_a_grid(found):
    """In floats, for a polygon whose optimal set is a point or a segment."""
    f, corners = found.objective, floats(found.problem.polytope.vertices)
    left, right = floats(found.optimal_set.vertices[[0, -1]])
    shares = np.linspace(0, 1, 150)[:, None]
    points = np.vstack([u + shares * (v - u) for i, u in enumerate(corners) for v in corners[:i]])
    along = np.clip((points - left) @ (right - left) / (norm_sq(right - left) or 1), 0, 1)
    distances_sq = ((points - left - along[:, None] * (right - left)) ** 2).sum(axis=1)
    rises = np.array([f.value(x) for x in points]) - float(found.f_star)
    return (2 * rises[distances_sq > 1e-6] / distances_sq[distances_sq > 1e-6]).min()


@pytest.mark.parametrize("seed", range(45))
def test_the_largest_alpha_is_tight_and_matches_a_grid(seed):
    found = Constants(random_plane_problem(seed))
    lo, hi = enclose(found.largest_alpha, 2)
    assert enclose(found.largest_alpha, 0)[0] <= lo <= hi <= lo * (1 + fmpq(1, 10**15))
    assert float(lo) * (1 - 1e-7) <= least_growth_on_a_grid(found) <= float(hi) * 1.05


@pytest.mark.parametrize("dim", [3, 4])
@pytest.mark.parametrize("seed", range(40))
def test_alpha_is_the_least_eigenvalue_where_the_gradient_vanishes_inside_a_facet(dim, seed):
    # Its eigenvector, or the opposite one, then leads into the set, mostly through the middle of a face.
    rng = np.random.default_rng(seed)
    corners, factor = np.vstack([zeros(dim), identity(dim)]), exact(rng.integers(-2, 3, (dim, dim)))
    weights = exact(rng.permutation([0, *rng.integers(1, 9, dim) ** 2]))
    hessian, optimum = factor.T @ factor + identity(dim), weights @ corners / weights.sum()
    found = Constants(Problem(Hull(corners), Quadratic(hessian, -(hessian @ optimum)), corners[0]))
    lo, hi = enclose(found.largest_alpha, 2)
    assert is_positive_semidefinite(hessian - lo * identity(dim))
    assert float(hi) == pytest.approx(np.linalg.eigvalsh(floats(hessian))[0], rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_by_directions_agrees_with_the_search_by_regions(seed):
    rng = np.random.default_rng(seed)
    matrix, cube = exact(rng.choice([-2, -1, 1, 3], (1 + seed % 2, 3))), hypercube(3)
    target = matrix @ exact(rng.integers(0, 4, 3)) / 3
    # A Huber objective without a kink in the set is the same function, and takes the general way.
    objectives = Quadratic.least_squares(matrix, target), Huber(matrix, target, fmpq(99), zeros(3))
    (lo, hi), (other_lo, other_hi) = (
        enclose(Constants(Problem(cube, f, zeros(3))).largest_alpha, 2) for f in objectives
    )
    assert max(lo, other_lo) <= min(hi, other_hi) <= max(hi, other_hi) <= min(lo, other_lo) + fmpq(1, 10**15)


@pytest.mark.parametrize("polytope", [hypercube(3), simplex_product([5]), simplex_product([2, 3])])
@pytest.mark.parametrize("seed", range(8))
def test_separable_bounds_agree_with_the_general_search(polytope, seed):
    rng = np.random.default_rng(seed)
    size = polytope.ambient_dim
    f = Quadratic(exact([3, *rng.choice([0, 0, 2, 5], size - 1)]), exact(rng.choice([0, 0, -1, 1], size)))
    quick, general = (
        Constants(Problem(k, f, polytope.vertices[0])) for k in (polytope, Hull(polytope.vertices))
    )
    for name in ("largest_alpha", "least_beta"):
        (lo, hi), (true_lo, true_hi) = enclose(getattr(quick, name)), enclose(getattr(general, name), 2)
        assert 0 < lo <= true_hi and true_lo <= hi


@pytest.mark.parametrize(("name", "alpha", "beta"), [("sharp-triangle", 8, 1), ("cube-plane", 2, 3)])
def test_constants_are_accepted_up_to_the_exact_boundary(problems, name, alpha, beta):
    problem = replace(read_problem(problems / f"{name}.json"), alpha=fmpq(alpha), beta=fmpq(beta))
    validated(Constants(problem), "problem")
    free = Constants(replace(problem, alpha=None, beta=None))
    assert (free.alpha, free.beta) == (alpha, beta)
    with pytest.raises(InputError, match=f"alpha: .* is too large; the largest valid value is {alpha}$"):
        validated(Constants(replace(problem, alpha=alpha + fmpq(1, 10**4))), "problem")
    with pytest.raises(InputError, match=f"beta: .* is too small; the least valid value is {beta}$"):
        validated(Constants(replace(problem, beta=beta - fmpq(1, 10**4))), "problem")
    mended = Constants(replace(problem, alpha=alpha + TINY, beta=beta - TINY))
    assert (mended.alpha, mended.beta) == (alpha, beta)
    assert [note.split()[0] for note in mended.notes if "by rounding" in note] == ["beta:", "alpha:"]


@pytest.mark.parametrize("dim", [3, 20])
@pytest.mark.parametrize("seed", range(4))
def test_numpys_eigenvalues_serve_as_alpha_and_beta(dim, seed):
    factor = exact(np.random.default_rng(seed).integers(-9, 10, (dim + 2, dim)))
    hessian, cube = factor.T @ factor, Box(zeros(dim) - 1, zeros(dim) + 1)
    alpha, beta = exact(np.linalg.eigvalsh(floats(hessian))[[0, -1]])
    found = Constants(Problem(cube, Quadratic(hessian, zeros(dim)), cube.upper, beta, alpha))
    found.audit(["beta"])
    assert is_positive_semidefinite(hessian - found.alpha * identity(dim))
    assert (float(found.alpha), float(found.beta)) == pytest.approx((float(alpha), float(beta)), rel=1e-10)
    assert len(found.notes) == (found.alpha != alpha) + (found.beta != beta)


def test_an_alpha_beside_an_irrational_boundary_is_decided():
    # On the edge y = 1, the ratio is (x² + 2x + 3)/(x² + 1), whose least value is 2 − √2.
    f = Quadratic(exact([[1, 1], [1, 2]]), exact([0, fmpq(1, 2)]))
    problem = Problem(Box(exact([-9, 0]), exact([9, 1])), f, exact([9, 1]))
    below = 2 - fmpq((fmpq(2 * 10**80).p.isqrt() + 1), 10**40)
    assert below - fmpq(1, 10**14) < Constants(replace(problem, alpha=below + TINY)).alpha <= below
    assert Constants(replace(problem, alpha=below)).alpha == below
    with pytest.raises(InputError, match=r"in \[0.5857864376, 0.5857864377\]"):
        validated(Constants(replace(problem, alpha=fmpq(586, 1000))), "problem")


def test_an_alpha_that_no_budget_decides_is_not_accepted(problems, monkeypatch):
    monkeypatch.setattr("fwtheory.constants.growth_search.MOST_NODES", (0, 0, 0, 0))
    with pytest.raises(Undecided, match="alpha: 2 is not verified"):
        validated(Constants(replace(read_problem(problems / "cube-plane.json"), alpha=fmpq(2))), "problem")


def test_beta_counts_only_directions_within_the_set():
    segment = Hull(exact([[0, 0], [1, 1]]))
    assert Constants(Problem(segment, Quadratic(exact([10, 0]), zeros(2)), zeros(2))).least_beta == 5


def test_beta_counts_only_huber_terms_that_are_curved_together():
    f = Huber(exact([[1], [2], [9]]), exact([0, 10, 900]), fmpq(1), zeros(1))
    problem = Problem(Box(exact([-9]), exact([9])), f, exact([9]), beta=fmpq(4))
    assert enclose(Constants(problem).least_beta, 1) == (4, 4)
    validated(Constants(problem), "problem")
    with pytest.raises(InputError, match="least valid value is 4"):
        validated(Constants(replace(problem, beta=fmpq(7, 2))), "problem")


def test_a_constant_objective_has_no_alpha_and_a_positive_beta():
    found = Constants(Problem(simplex_product([3]), Quadratic(zeros(3), zeros(3) + 1), exact([1, 0, 0])))
    assert (found.least_beta, found.beta) == (0, 1)
    with pytest.raises(NotApplicable, match="constant on the set"):
        found.alpha  # noqa: B018

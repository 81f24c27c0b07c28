"""What a set answers without its vertices or facets, against the facets of its listed vertices."""

import itertools
import math

import numpy as np
import pytest
from flint import fmpq

from fwtheory.exact.arrays import exact, floats, zeros
from fwtheory.exact.hulls import extreme_points
from fwtheory.exact.linalg import rank
from fwtheory.exact.polyhedra import hull_of
from fwtheory.runtime.errors import InputError, Undecided
from fwtheory.sets.box import Box, hypercube
from fwtheory.sets.cross import CrossPolytope
from fwtheory.sets.curved import EuclideanBall, NuclearBall, Spectrahedron, SpectralBall
from fwtheory.sets.matchings import Birkhoff, PerfectMatchings
from fwtheory.sets.matroids import IndependenceBases, PartitionBases, SpanningTrees, uniform_bases
from fwtheory.sets.paths import DagPaths
from fwtheory.sets.polytope import Hull, Polytope
from fwtheory.sets.simplices import simplex_product
from fwtheory.sets.sparse import KSparse


def linear_matroid(rng):
    columns = exact(rng.integers(-1, 2, (6, 3)))
    return IndependenceBases(6, lambda chosen: rank(columns[sorted(chosen)]) == len(chosen))


def chain_and_more(rng, extra):
    return [(node, node + 1) for node in range(4)] + [sorted(rng.choice(5, 2, replace=False)) for _ in extra]


SMALL = {
    "box": lambda rng: Box(-exact(rng.integers(0, 2, 3)), exact(rng.integers(0, 3, 3))),
    "simplices": lambda rng: simplex_product(rng.integers(1, 4, 2).tolist()),
    "cross": lambda rng: CrossPolytope(int(rng.integers(1, 5)), fmpq(3, 2)),
    "sparse": lambda rng: KSparse(*sorted(rng.integers(1, 5, 2).tolist(), reverse=True), fmpq(1, 2)),
    "birkhoff": lambda rng: Birkhoff(int(rng.integers(1, 5))),
    "matchings": lambda rng: PerfectMatchings(np.argwhere(np.eye(4) + (rng.random((4, 4)) < 0.5))),
    "paths": lambda rng: DagPaths([*chain_and_more(rng, range(4)), (1, 7), (4, 8)]),
    "partition": lambda rng: PartitionBases([4, 2, 1], rng.integers([1, 1, 0], [5, 3, 2]).tolist()),
    "trees": lambda rng: SpanningTrees([*chain_and_more(rng, range(3)), (2, 2)]),
    "matroid": linear_matroid,
    "hull": lambda rng: Hull(hull_of(exact(rng.integers(-1, 2, (9, 4))))[0]),
    "flat hull": lambda rng: Hull(
        hull_of(exact(rng.integers(-2, 3, (8, 3)) @ rng.integers(-1, 2, (3, 4))))[0]
    ),
}


def rows(points):
    return sorted(map(tuple, points.tolist()))


@pytest.fixture(params=itertools.product(SMALL, range(6)), ids=str)
def case(request, monkeypatch):
    """A set that must do without facets where it can, its twin that has them, and random numbers."""
    name, seed = request.param
    rng = np.random.default_rng(seed)
    polytope = SMALL[name](rng)
    twin = Hull(polytope.vertices)
    twin = Hull(polytope.vertices, twin.inequalities)
    monkeypatch.setattr("fwtheory.sets.polytope._make_few_facets", lambda count, dim: False)
    monkeypatch.setattr("fwtheory.sets.cross.MOST_SIGN_ROWS", 0)
    monkeypatch.setattr("fwtheory.sets.sparse.MOST_SIGN_ROWS", 0)
    monkeypatch.setattr("fwtheory.sets.cube_sections._FEW_VERTICES", 0)
    monkeypatch.setattr("fwtheory.sets.cube_sections._GRID", [1, 2**26][seed % 2])
    return polytope, twin, rng


def mixture(vertices, rng, least):
    weights = exact(rng.integers(least, 4, 3))
    weights[0] = abs(weights).sum() + 1
    return weights @ vertices[rng.integers(len(vertices), size=3)] / weights.sum()


def assert_same_polytope(polytope, twin):
    assert rows(polytope.vertices) == rows(twin.vertices)
    for name in ("dim", "vertex_count", "diameter_sq"):
        assert getattr(polytope, name) == getattr(twin, name)
    assert rank(np.vstack([polytope.directions, twin.directions])) == len(polytope.directions) == twin.dim
    normals, offsets = polytope.equalities
    assert rank(normals) == len(normals) == polytope.ambient_dim - twin.dim
    assert not len(normals) or (twin.vertices @ normals.T == offsets).all()


def test_the_geometry_and_the_faces(case):
    polytope, twin, rng = case
    assert_same_polytope(polytope, twin)
    for _ in range(3):
        direction, point = exact(rng.integers(-1, 2, twin.ambient_dim)) / 3, mixture(twin.vertices, rng, 0)
        assert polytope.lmo(direction) @ direction == twin.lmo(direction) @ direction
        for costs in (direction, direction + point / 7):
            assert polytope.least_gap(costs) == twin.least_gap(costs)
        assert_same_polytope(polytope.exposed_face(direction), twin.exposed_face(direction))
        face, expected = polytope.face_containing([point]), twin.face_containing([point])
        assert_same_polytope(face, expected)
        assert_same_polytope(face.exposed_face(direction), expected.exposed_face(direction))
        assert [face.contains(v) for v in twin.vertices] == [expected.contains(v) for v in twin.vertices]
    assert polytope.facet_count == twin.facet_count


def test_membership_and_excess(case):
    polytope, twin, rng = case
    for trial in range(8):
        point = mixture(twin.vertices, rng, -3)
        point[0] += fmpq(trial // 6, 7)
        distance = math.dist(floats(point), floats(twin.project(point)))
        assert polytope.contains(point) == (distance == 0)
        assert distance / 30 <= polytope.excess(floats(point)) <= distance + 1e-14


@pytest.mark.parametrize("seed", range(12))
def test_extreme_points_need_no_facets(seed):
    rng = np.random.default_rng(seed)
    points = exact(rng.integers(-2, 3, (25, 1 + seed % 3)) @ rng.integers(-1, 3, (1 + seed % 3, 4)))
    points[0, seed % 4] += fmpq(seed % 2, 10**30)
    assert extreme_points(points).tolist() == hull_of(points)[0].tolist()


@pytest.mark.parametrize("seed", range(30))
def test_two_spanning_trees_are_as_far_apart_as_the_matroid_partition_says(seed):
    rng = np.random.default_rng(seed)
    edges = chain_and_more(rng, range(2 + seed % 4))
    trees = SpanningTrees([edges[index] for index in rng.permutation(len(edges))])
    assert trees.diameter_sq == Hull(trees.vertices).diameter_sq


def ring(nodes, reach):
    return [(node, (node + step) % nodes) for node in range(nodes) for step in range(1, reach + 1)]


@pytest.mark.parametrize(
    ("build", "diameter_sq"),
    [
        (lambda: hypercube(500), 500),
        (lambda: CrossPolytope(500), 4),
        (lambda: KSparse(500, 10), 40),
        (lambda: Birkhoff(30), 60),
        (lambda: PerfectMatchings(ring(60, 3)), 120),
        (lambda: DagPaths([(node, node + 1) for node in range(100) for _ in range(1 + node % 2)]), 100),
        (lambda: uniform_bases(1000, 700), 600),
        (lambda: SpanningTrees(ring(50, 20)), 98),
        (lambda: EuclideanBall(30), 4),
        (lambda: Spectrahedron(30), 2),
        (lambda: NuclearBall(30, 20), 4),
        (lambda: SpectralBall(30, 20), 80),
    ],
)
def test_a_large_set_lists_nothing(build, diameter_sq, monkeypatch):
    monkeypatch.setattr(Polytope, "vertices", None)
    feasible_set, rng = build(), np.random.default_rng(0)
    assert feasible_set.diameter_sq == diameter_sq
    corners = np.array([feasible_set.lmo(rng.normal(size=feasible_set.ambient_dim)) for _ in range(4)])
    inside = corners.mean(axis=0)
    outside = corners[0] + 1e-6 * (corners[0] - inside)
    assert max(map(feasible_set.excess, [inside, *corners])) < 1e-13
    assert 1e-9 < feasible_set.excess(outside) <= 1.001 * math.dist(outside, corners[0])
    if isinstance(feasible_set, Polytope):
        assert feasible_set.contains(exact(inside)) and not feasible_set.contains(exact(outside))


def test_a_family_too_wide_for_a_dense_matrix_still_tests_points():
    pairs = PartitionBases([2] * 5000, [1] * 5000)
    assert pairs.contains(zeros(10_000) + fmpq(1, 2)) and pairs.excess(np.ones(10_000)) > 0.7
    with pytest.raises(Undecided, match="5000 × 10000 numbers, which is too large"):
        pairs.directions  # noqa: B018


def test_a_hull_in_dimension_ten_lists_no_facets(monkeypatch):
    monkeypatch.setattr("fwtheory.sets.polytope.hull_of", None)
    points = np.random.default_rng(0).normal(size=(100, 10))
    points[99] = points[:20].mean(axis=0)
    hull = Hull.of_points(exact(points))
    assert hull.dim == 10 and not hull.is_vertex(exact(points[99])) and hull.contains(exact(points[99]))
    assert hull.face_containing([exact(points[99])]) is hull
    assert hull.excess(points[99]) == 0
    corner = hull.lmo(np.ones(10))
    assert hull.excess(corner - 1e-12) == pytest.approx(1e-12 * 10**0.5, rel=1e-2)


def test_the_k_sparse_polytope_is_the_hull_of_its_definition():
    signs = [v for v in itertools.product((-2, 0, 2), repeat=4) if np.count_nonzero(v) == 2]
    assert rows(KSparse(4, 2, fmpq(2)).vertices) == signs
    with pytest.raises(InputError, match="may not exceed"):
        KSparse(2, 3)

"""Large sets take the paths whose cost grows slowly, and get the same answers."""

import tracemalloc

import numpy as np
import pytest

import fwtheory
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact import hulls
from fwtheory.exact.arrays import exact
from fwtheory.exact.polyhedra import Rows, hull_of, vertices_of
from fwtheory.sets import matchings, points, polytope, rows
from fwtheory.sets.base import cycling


@pytest.mark.parametrize("dim", [1, 2, 3, 4])
@pytest.mark.parametrize("kind", ["cloud", "grid", "flat", "bowl"])
def test_extreme_points_are_those_of_the_enumeration(monkeypatch, kind, dim):
    monkeypatch.setattr(hulls, "_MANY_BATCHES", 1)
    monkeypatch.setattr(hulls, "_BLOCK", 16)
    rng = np.random.default_rng(dim)
    cloud = rng.integers(0, 4, (120, dim)) if kind == "grid" else rng.integers(-99, 99, (120, dim))
    if kind in ("flat", "bowl"):
        cloud[:, -1] = (cloud[:, :-1] ** (1 if kind == "flat" else 2)).sum(axis=1)
    assert hulls.extreme_points(exact(cloud)).tolist() == hull_of(exact(cloud))[0].tolist()


@pytest.mark.parametrize("dim", [2, 3])
def test_many_vertices_are_read_without_their_facets(monkeypatch, dim):
    monkeypatch.delattr(polytope, "hull_of")
    cloud = np.random.default_rng(0).normal(size=(1100, dim))
    cloud /= np.linalg.norm(cloud, axis=1)[:, None]
    problem = fwtheory.load_problem({"set": {"vertices": cloud}, "objective": {"diagonal": [1] * dim}})
    assert problem.polytope.vertex_count == 1100


def test_the_default_start_of_a_large_family_needs_no_exact_oracle(monkeypatch):
    calls, hungarian = [], matchings._hungarian
    monkeypatch.setattr(matchings, "_hungarian", lambda *given: calls.append(1) or hungarian(*given))
    costs = np.random.default_rng(0).normal(size=40 * 40)
    problem = fwtheory.load_problem({"set": {"family": "birkhoff", "size": 40}, "objective": {"c": costs}})
    assert len(calls) == 1  # which shows that the set is not empty
    assert problem.polytope.is_vertex(problem.start)


@pytest.mark.parametrize(
    "family",
    [
        {"family": "spectrahedron", "size": 50, "radius": 1},
        {"family": "simplex-product", "sizes": [2] * 1250},
    ],
)
def test_a_diagonal_objective_needs_no_square_matrix(family):
    problem = fwtheory.load_problem({"set": family, "objective": {"diagonal": np.linspace(1, 2, 2500)}})
    tracemalloc.start()
    try:
        assert 1 < EnclosedConstants(problem).beta < 3
        assert tracemalloc.get_traced_memory()[1] < 2500**2
    finally:
        tracemalloc.stop()


def test_a_sparse_graph_is_matched_without_a_table_of_all_pairs(monkeypatch):
    monkeypatch.setattr(matchings, "_MOST_FOR_TABLE", 0)
    monkeypatch.setattr("scipy.optimize.linear_sum_assignment", None)
    graph = matchings.PerfectMatchings([row, (row + step) % 30] for row in range(30) for step in (0, 1, 7))
    rng = np.random.default_rng(0)
    for costs in (np.zeros(90), rng.integers(-1, 2, 90) * 1e-20, rng.normal(size=90)):
        assert exact(graph.lmo(costs)) @ exact(costs) == graph.lmo(exact(costs)) @ exact(costs)


@pytest.mark.parametrize("seed", range(4))
def test_floats_rule_out_no_vertex_that_is_on_a_row(monkeypatch, seed):
    rng = np.random.default_rng(seed)
    normals = exact(np.vstack([np.eye(3), -np.eye(3), rng.integers(-2, 3, (30, 3))])) / 3
    given = Rows(normals, exact([1] * 6 + rng.integers(2, 5, 30).tolist()) + normals.sum(axis=1) * 10**seed)
    vertices = vertices_of(given, Rows.none(3))
    expected = rows.facets_among(given, vertices)
    monkeypatch.setattr(rows, "_SMALL_TABLE", 0)
    assert np.column_stack(rows.facets_among(given, vertices)).tolist() == np.column_stack(expected).tolist()
    assert len(expected.offsets) == len(hull_of(vertices)[1].offsets)


def test_floats_rule_out_no_answer_of_an_exact_oracle(monkeypatch):
    corners = exact(list(np.ndindex(2, 2, 2))) / 3 + 10**20
    cube, rng = points.PointSet(corners), np.random.default_rng(0)
    nudges = exact(rng.integers(-1, 2, (20, 3))) / 10**30
    directions = exact(rng.integers(-1, 2, (20, 3))) + nudges

    def answers():
        ties = cycling([1, 0, 2])
        return [(*cube.lmo(each, ties), *cube.nep(corners[0] + each / 6, ties)) for each in directions]

    expected = answers()
    monkeypatch.setattr(points, "_FEW_POINTS", 0)
    assert answers() == expected

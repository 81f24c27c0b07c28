"""Large sets take the paths whose cost grows slowly, and get the same answers."""

import tracemalloc

import numpy as np
import pytest

import fwtheory
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact import hulls
from fwtheory.exact.arrays import exact
from fwtheory.exact.polyhedra import hull_of
from fwtheory.sets import matchings, polytope


@pytest.mark.parametrize("dim", [1, 2, 3, 4])
@pytest.mark.parametrize("kind", ["cloud", "grid", "flat", "bowl"])
def test_extreme_points_are_those_of_the_enumeration(monkeypatch, kind, dim):
    monkeypatch.setattr(hulls, "_MANY_BATCHES", 1)
    monkeypatch.setattr(hulls, "_BLOCK", 16)
    rng = np.random.default_rng(dim)
    points = rng.integers(0, 4, (120, dim)) if kind == "grid" else rng.integers(-99, 99, (120, dim))
    if kind in ("flat", "bowl"):
        points[:, -1] = (points[:, :-1] ** (1 if kind == "flat" else 2)).sum(axis=1)
    assert hulls.extreme_points(exact(points)).tolist() == hull_of(exact(points))[0].tolist()


@pytest.mark.parametrize("dim", [2, 3])
def test_many_vertices_are_read_without_their_facets(monkeypatch, dim):
    monkeypatch.delattr(polytope, "hull_of")
    points = np.random.default_rng(0).normal(size=(1100, dim))
    points /= np.linalg.norm(points, axis=1)[:, None]
    problem = fwtheory.load_problem({"set": {"vertices": points}, "objective": {"diagonal": [1] * dim}})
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

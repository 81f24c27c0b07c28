import itertools
import math

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fwtheory.exact.arrays import exact, floats, zeros
from fwtheory.runtime.errors import InputError, Undecided
from fwtheory.sets.base import cycling
from fwtheory.sets.cross import CrossPolytope, max_norm_ball
from fwtheory.sets.matchings import Birkhoff, PerfectMatchings
from fwtheory.sets.matroids import (
    IndependenceBases,
    PartitionBases,
    SpanningTrees,
    draw_linear,
    uniform_bases,
)
from fwtheory.sets.paths import DagPaths
from fwtheory.sets.polytope import Hull
from fwtheory.sets.sparse import KSparse
from fwtheory.strategies.choices import made_by
from fwtheory.strategies.combinatorial import birkhoff_polytopes, cross_polytopes, zero_one_polytopes
from fwtheory.strategies.families import members

sparse = st.builds(KSparse, st.just(3), st.integers(1, 3))
families = st.one_of(zero_one_polytopes(), cross_polytopes(), birkhoff_polytopes(max_size=4), sparse)


def as_set(points):
    return {tuple(map(float, point)) for point in points}


def every_answer(oracle, argument):
    """The answers under every sequence of tie-breaks."""
    answers, pending = set(), [()]
    while pending:
        script, counts = pending.pop(), []

        def ties(count, script=script, counts=counts):
            assert count >= 2
            counts.append(count)
            return script[len(counts) - 1] if len(counts) <= len(script) else 0

        answers |= as_set([oracle(argument, ties)])
        for place in range(len(script), len(counts)):
            zeros_before = (0,) * (place - len(script))
            pending += [(*script, *zeros_before, choice) for choice in range(1, counts[place])]
    return answers


def subsets_where(polytope, accepts):
    points = itertools.product((0, 1), repeat=polytope.ambient_dim)
    return as_set(point for point in points if accepts([index for index, bit in enumerate(point) if bit]))


def is_path(graph, chosen):
    tails, heads = (sorted(graph.edges[edge][end] for edge in chosen) for end in (0, 1))
    return sorted([*tails, graph.target]) == sorted([graph.source, *heads])


def is_tree(graph, chosen):
    nodes = np.eye(max(map(max, graph.edges)) + 1)
    rows = [nodes[graph.edges[edge][0]] - nodes[graph.edges[edge][1]] for edge in chosen]
    return len(chosen) == len(nodes) - 1 == np.linalg.matrix_rank(rows)


def is_matching(graph, chosen):
    return all(sorted(graph.edges[edge][end] for edge in chosen) == list(range(graph.size)) for end in (0, 1))


def fills_blocks(matroid, chosen):
    blocks = np.searchsorted(np.cumsum(matroid.sizes), chosen, side="right")
    return np.bincount(blocks, minlength=len(matroid.sizes)).tolist() == matroid.ranks


def is_maximal_independent(matroid, chosen):
    others = set(range(matroid.ambient_dim)) - set(chosen)
    larger = (matroid.is_independent(frozenset({*chosen, other})) for other in others)
    return matroid.is_independent(frozenset(chosen)) and not any(larger)


@pytest.mark.parametrize(
    ("strategy", "definition"),
    [
        (lambda: members("dag-paths"), is_path),
        (lambda: members("spanning-trees"), is_tree),
        (lambda: members("perfect-matchings"), is_matching),
        (lambda: members("uniform-matroid"), fills_blocks),
        (lambda: members("partition-matroid"), fills_blocks),
        (lambda: made_by(draw_linear), is_maximal_independent),
    ],
)
@settings(max_examples=25)
@given(data=st.data())
def test_the_listed_vertices_are_those_of_the_definition(strategy, definition, data):
    polytope = data.draw(strategy())
    expected = subsets_where(polytope, lambda chosen: definition(polytope, chosen))
    assert as_set(polytope.vertices) == expected
    assert 2 <= polytope.vertex_count == len(expected) <= 24


@settings(max_examples=200)
@given(families, st.data())
def test_the_tie_breaks_reach_all_minimisers_and_nothing_else(polytope, data):
    size, vertices = polytope.ambient_dim, polytope.vertices
    vector = exact(data.draw(st.lists(st.integers(-3, 3), min_size=size, max_size=size))) / 2
    distances = ((vertices - vector) ** 2).sum(axis=1)
    for oracle, scores in [(polytope.lmo, vertices @ vector), (polytope.nep, distances)]:
        best = as_set(vertices[scores == scores.min()])
        assert every_answer(oracle, vector) == best
        for argument in (vector, floats(vector)):
            answers = [oracle(argument), oracle(argument, cycling([1, 0, 2]))]
            assert as_set(answers) <= best
            assert {answer.dtype for answer in answers} == {argument.dtype}


@settings(max_examples=40)
@given(families)
def test_closed_forms_agree_with_the_hull(polytope):
    hull = Hull.of_points(polytope.vertices)
    for name in ("dim", "vertex_count", "facet_count", "diameter_sq"):
        assert getattr(polytope, name) == getattr(hull, name)
    assert polytope.is_vertex(polytope.lmo(zeros(polytope.ambient_dim)))
    centre = polytope.vertices.sum(axis=0) / polytope.vertex_count
    assert polytope.contains(centre)
    assert not polytope.contains(2 * polytope.vertices[0] - centre)


def test_a_difference_below_rounding_decides_an_exact_matching():
    tiny = fmpq(1, 10**40)
    assert Birkhoff(2).lmo(exact([1 + tiny, 1, 1, 1])).tolist() == [0, 1, 1, 0]
    assert Birkhoff(2).lmo(exact([1 - tiny, 1, 1, 1])).tolist() == [1, 0, 0, 1]


def test_the_exact_matching_agrees_with_scipy_on_a_large_graph():
    costs = np.random.default_rng(0).normal(size=900)
    assert floats(Birkhoff(30).lmo(exact(costs))).tolist() == Birkhoff(30).lmo(costs).tolist()


def test_kruskal_agrees_with_scipy_on_a_large_graph():
    from scipy.sparse.csgraph import minimum_spanning_tree

    table = np.triu(np.random.default_rng(0).uniform(1, 2, size=(40, 40)), 1)
    edges = np.argwhere(table)
    tree = SpanningTrees(edges.tolist()).lmo(table[tuple(edges.T)])
    assert as_set(edges[tree == 1]) == as_set(np.argwhere(minimum_spanning_tree(table).toarray()))


def test_known_counts():
    assert SpanningTrees(itertools.combinations(range(5), 2)).vertex_count == 5**3
    assert Birkhoff(5).vertex_count == math.factorial(5)
    assert DagPaths(itertools.combinations(range(8), 2)).vertex_count == 2**6
    assert IndependenceBases(7, lambda chosen: len(chosen) <= 3).vertex_count == math.comb(7, 3)


def test_edges_off_every_path_stay_at_zero():
    graph = DagPaths([(0, 2), (2, 1), (1, 5), (0, 3), (4, 5)])
    assert graph.lmo(exact([1, 1, 1, -9, -9])).tolist() == [1, 1, 1, 0, 0]


def test_a_huge_family_has_oracles_but_no_list():
    graph = DagPaths([(node, node + 1) for node in range(40) for _ in range(2)])
    assert graph.nep(np.tile([0.2, 0.9], 40)).tolist() == [0, 1] * 40
    with pytest.raises(Undecided, match="too large to list"):
        graph.list_vertices()


@pytest.mark.parametrize(
    ("build", "arguments", "message"),
    [
        (DagPaths, [[(0, 1), (1, 0)]], "cycle"),
        (DagPaths, [[(0, 1), (2, 3)]], "no path"),
        (DagPaths, [[(0, 1, 2)]], r"edges\[0\] has 3 entries"),
        (DagPaths, [[]], "edges is empty"),
        (SpanningTrees, [[(0, 1), (2, 3)]], "not connected"),
        (PerfectMatchings, [[(0, 0), (1, 0)]], "no perfect matching"),
        (PerfectMatchings, [[(0, 0), (0, 1)]], "no perfect matching"),
        (PerfectMatchings, [[(0, 0), (0, 0)]], "repeats"),
        (Birkhoff, [10**4], "limit"),
        (uniform_bases, [2, 3], "exceeds"),
        (PartitionBases, [[2, 2], [1]], "ranks has 1"),
        (CrossPolytope, [2, fmpq(0)], "positive"),
        (max_norm_ball, [2, fmpq(-1)], "positive"),
    ],
)
def test_bad_parameters_are_refused(build, arguments, message):
    with pytest.raises(InputError, match=message):
        build(*arguments)


@given(made_by(draw_linear), st.integers(0, 3), st.data())
def test_a_small_matroid_answers_as_the_hull_that_it_is_saved_as(matroid, choice, data):
    ties = cycling([choice])
    saved, size = Hull.of_points(exact(matroid.describe()["vertices"])), matroid.ambient_dim
    costs = exact(data.draw(st.lists(st.integers(0, 1), min_size=size, max_size=size)))
    assert matroid.describe() == saved.describe()
    assert list(matroid.lmo(costs, ties)) == list(saved.lmo(costs, ties))
    assert list(matroid.nep(costs / 2, ties)) == list(saved.nep(costs / 2, ties))

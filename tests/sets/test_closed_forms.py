"""Box and SimplexProduct against Hull, which derives everything from the vertices."""

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fwtheory.exact.arrays import exact, floats, same, zeros
from fwtheory.runtime.errors import InputError, Undecided
from fwtheory.sets.base import cycling
from fwtheory.sets.box import Box, hypercube
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex_product


@st.composite
def boxes(draw):
    sides = (
        exact(draw(st.lists(st.tuples(st.integers(-3, 3), st.integers(0, 4)), min_size=1, max_size=4))) / 2
    )
    return Box(sides[:, 0], sides.sum(axis=1))


@st.composite
def polytopes_and_vectors(draw):
    sizes = st.lists(st.integers(1, 3), min_size=1, max_size=3)
    polytope = draw(st.one_of(boxes(), st.integers(1, 4).map(hypercube), sizes.map(simplex_product)))
    vectors = st.lists(st.integers(-4, 4), min_size=polytope.ambient_dim, max_size=polytope.ambient_dim)
    if draw(st.booleans()):
        polytope = polytope.exposed_face(exact(draw(vectors)) / 4)
    return polytope, Hull.of_points(polytope.vertices), exact(draw(vectors)) / 4


def rows(table):
    return sorted(map(tuple, np.asarray(table).tolist()))


@settings(max_examples=100)
@given(polytopes_and_vectors())
def test_the_geometry_agrees(case):
    polytope, hull, _ = case
    for name in ("dim", "vertex_count", "facet_count", "diameter_sq"):
        assert getattr(polytope, name) == getattr(hull, name)
    order = sorted(range(polytope.vertex_count), key=lambda index: tuple(polytope.vertices[index]))
    assert rows(polytope.incidence[:, order]) == rows(hull.incidence)
    assert len(polytope.directions) == hull.dim
    assert not (polytope.directions @ hull.equalities.normals.T).any()


@settings(max_examples=150)
@given(polytopes_and_vectors(), st.lists(st.integers(0, 2), max_size=3))
def test_the_oracles_agree(case, choices):
    polytope, hull, vector = case
    for argument in (vector, floats(vector)):
        lowest, nearest = (oracle(argument, cycling(choices)) for oracle in (polytope.lmo, polytope.nep))
        assert lowest.dtype == nearest.dtype == argument.dtype
        lowest, nearest = exact(lowest), exact(nearest)
        assert hull.is_vertex(lowest) and hull.is_vertex(nearest)
        assert lowest @ vector == hull.lmo(vector) @ vector
        assert ((nearest - vector) ** 2).sum() == ((hull.nep(vector) - vector) ** 2).sum()


@settings(max_examples=100)
@given(polytopes_and_vectors())
def test_faces_and_projections_agree(case):
    polytope, hull, vector = case
    inside = hull.project(vector)
    assert same(polytope.project(vector), inside)
    assert polytope.contains(inside)
    assert polytope.contains(vector) == hull.contains(vector)
    normals, offsets = polytope.inequalities
    assert same(polytope.slacks(inside), offsets - normals @ inside)
    assert polytope.least_gap(vector) == hull.least_gap(vector)
    assert rows(polytope.exposed_face(vector).vertices) == rows(hull.exposed_face(vector).vertices)
    assert rows(polytope.face_containing([inside]).vertices) == rows(hull.face_containing([inside]).vertices)


@pytest.mark.parametrize("polytope", [hypercube(2), simplex_product([2, 3])])
def test_a_zero_direction_can_give_any_vertex(polytope):
    zero = zeros(polytope.ambient_dim)
    answers = {tuple(polytope.lmo(zero, cycling([i, j]))) for i in range(3) for j in range(3)}
    assert sorted(answers) == rows(polytope.vertices)


@pytest.mark.parametrize("polytope", [hypercube(200), simplex_product([2] * 100)])
def test_a_large_one_needs_no_list(polytope):
    assert polytope.diameter_sq == 200
    assert polytope.contains(polytope.project(zeros(200) + fmpq(7, 3)))
    with pytest.raises(Undecided):
        polytope.list_vertices()


def test_an_empty_box_is_refused():
    with pytest.raises(InputError, match="empty"):
        Box(exact([1]), exact([0]))

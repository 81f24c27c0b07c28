"""Enumeration, diameters, ξ and ψ, against brute force."""

import itertools

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fwtheory.constants.conditioning import conditioning
from fwtheory.constants.float_geometry import shape_of
from fwtheory.constants.psi import widest_rows
from fwtheory.exact.algebraic import Algebraic, exceeds
from fwtheory.exact.arrays import exact, floats, identity, norm_sq, zeros
from fwtheory.exact.distances import farthest_pair
from fwtheory.exact.linalg import rank
from fwtheory.exact.polyhedra import Rows, hull_of, most_faces, vertices_of
from fwtheory.exact.real import Interval, enclose
from fwtheory.runtime.errors import InputError, NotApplicable
from fwtheory.sets.box import hypercube
from fwtheory.sets.cross import CrossPolytope
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex_product


def tables(most_rows, most_columns, size):
    return st.integers(1, most_columns).flatmap(
        lambda columns: st.lists(
            st.lists(st.integers(-size, size), min_size=columns, max_size=columns).filter(any),
            min_size=1,
            max_size=most_rows,
        )
    )


def widest_by_brute_force(rows, size):
    subsets = floats(rows)[np.array(list(itertools.combinations(range(len(rows)), size)))]
    values = np.linalg.svd(subsets, compute_uv=False)
    return values[values[:, -1] > 1e-7, 0].max() ** 2


def assert_widest(rows, size):
    found = widest_rows(rows, size)
    assert not isinstance(found.norm_sq, Interval)
    assert float(enclose(found.norm_sq)[0]) == pytest.approx(widest_by_brute_force(rows, size), rel=1e-10)
    assert rank(rows[found.rows]) == len(found.rows) == size
    assert widest_by_brute_force(rows[found.rows], size) == pytest.approx(float(enclose(found.norm_sq)[0]))


@settings(max_examples=150)
@given(tables(11, 5, 2), st.integers(0, 2))
def test_psi_is_the_maximum_over_independent_rows(table, fewer):
    rows = exact(table)
    assert_widest(rows, max(1, rank(rows) - fewer))


@pytest.mark.parametrize("seed", range(12))
def test_psi_search_finds_what_the_greedy_start_misses(seed, monkeypatch):
    monkeypatch.setattr("fwtheory.constants.psi._GREEDY_STARTS", 0)
    assert_widest(exact(np.random.default_rng(seed).choice([-2, -1, 1, 2], (16, 5))), 5)


def test_psi_tells_apart_what_floats_cannot():
    tiny = fmpq(1, 10**40)
    rows = exact([[1, 0], [1, 1], [0, 1 + tiny], [-1, 1 - tiny]])
    found = widest_rows(rows, 2)
    assert found.rows == [1, 2]
    assert exceeds(found.norm_sq, widest_rows(rows[:2], 2).norm_sq)


def test_psi_survives_the_ties_of_a_cross_polytope():
    assert str(conditioning(CrossPolytope(6)).psi_sq) == "10 + 4√6"


@pytest.mark.parametrize("budget", [0, 10, 100])
def test_psi_out_of_budget_is_an_enclosure(budget):
    rows = CrossPolytope(5).inequalities.normals
    found = widest_rows(rows, 5, budget).norm_sq
    assert isinstance(found, Interval)
    assert float(found.lo) - 1e-9 <= widest_by_brute_force(rows[:16], 5) <= float(found.hi)


@pytest.mark.parametrize("family", [hypercube(4), simplex_product([4]), simplex_product([2, 3])])
def test_closed_forms_agree_with_the_search(family):
    found = conditioning(Hull(family.vertices))
    assert (found.xi, found.psi_sq) == family.known_conditioning()


@pytest.mark.parametrize("point", [[0, 0, 0, 0], [3, 0, -3, 0], [2, -2, 0, 2], [1.5, 1.5, -1.5, 1.5]])
def test_the_enclosure_for_a_large_l1_ball_holds_what_the_search_finds(point, monkeypatch):
    searched = conditioning(CrossPolytope(4, fmpq(6)).face_containing([exact(point)]))
    xi, (lo, hi) = searched.xi, enclose(searched.psi_sq)
    monkeypatch.setattr("fwtheory.sets.cross.MOST_SIGN_ROWS", 0)
    known_xi, psi_sq = CrossPolytope(4, fmpq(6)).face_containing([exact(point)]).known_conditioning()
    assert known_xi == xi and 0 < psi_sq.lo <= lo <= hi <= psi_sq.hi


def test_mu_is_algebraic_like_psi():
    triangle = Hull.of_rows(Rows(exact([[-1, 0], [0, -1], [1, 1]]), exact([0, 0, 2])))
    found = conditioning(triangle)
    assert isinstance(found.mu_sq, Algebraic)
    assert (found.xi, str(found.psi_sq), str(found.mu_sq)) == (2, "(3 + √5)/2", "(3 + √5)/8")
    assert conditioning(Hull(zeros((1, 2)))) is None


@given(tables(8, 4, 3), st.sampled_from([1, fmpq(1, 7), 10**200]), st.sampled_from([0, fmpq(1, 10**30)]))
def test_farthest_pair_is_exact(table, scale, wobble):
    points = exact(table) * scale + wobble * np.arange(len(table)).astype(object)[:, None] + 10**9
    distance_sq, left, right = farthest_pair(points)
    assert distance_sq == norm_sq(points[left] - points[right])
    assert distance_sq == max(norm_sq(u - v) for u in points for v in points)


def test_mcmullens_bound_is_attained_by_cyclic_polytopes():
    for count, dim in ((7, 2), (8, 3), (10, 4), (9, 5)):
        points = exact([[t**power for power in range(1, dim + 1)] for t in range(count)])
        assert len(hull_of(points)[1].offsets) == most_faces(count, dim)


def test_enumeration_refuses_what_it_could_not_finish():
    cube = Rows(np.vstack([identity(30), -identity(30)]), zeros(60) + 1)
    with pytest.raises(InputError, match="listing the vertices passes the limit"):
        vertices_of(cube, Rows.none(30))
    with pytest.raises(InputError, match="listing the facets passes the limit"):
        hull_of(exact(np.random.default_rng(0).integers(-9, 10, (200, 20))))


@pytest.mark.filterwarnings("error")
def test_a_trial_whose_points_lie_in_a_coordinate_plane_is_dropped_without_a_warning():
    points = np.array([[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [1, 1, 0]], float)
    with pytest.raises(NotApplicable, match="in a plane"):
        shape_of(points, 3)

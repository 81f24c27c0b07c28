"""The least mass shift, against the LP of its definition."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from fwtheory.constants.mass_shift import least_mass_shift
from fwtheory.exact.arrays import exact, floats, same
from fwtheory.sets.box import hypercube
from fwtheory.sets.polytope import Hull
from fwtheory.strategies import hypercubes, integer_hulls, simplices


def mixture(data, polytope, least):
    count = polytope.vertex_count
    indices = data.draw(st.lists(st.integers(0, count - 1), min_size=1, max_size=5, unique=True))
    weights = exact([1] + [data.draw(st.integers(least, 4)) for _ in indices[1:]])
    return polytope.vertices[indices], weights / weights.sum()


@settings(max_examples=100)
@given(st.one_of(hypercubes(max_dim=4), simplices(max_dim=5), integer_hulls()), st.booleans(), st.data())
def test_the_shift_is_feasible_and_least(polytope, without_facets, data):
    atoms, weights = mixture(data, polytope, 0)
    corners, shares = mixture(data, polytope, 1)
    x_star = shares @ corners
    with pytest.MonkeyPatch.context() as patch:
        if without_facets:
            patch.setattr("fwtheory.sets.polytope._make_few_facets", lambda count, dim: False)
        given_set = Hull(polytope.vertices) if without_facets else polytope
        removed = least_mass_shift(given_set, atoms, weights, x_star)
    assert (removed >= 0).all() and (removed <= weights).all()
    rest = x_star - (weights - removed) @ atoms
    assert polytope.contains(rest / removed.sum()) if removed.any() else same(weights @ atoms, x_star)
    # Writes x* with kept weights on the atoms and new ones on every vertex.
    columns = floats(np.vstack([atoms, polytope.vertices]))
    best = linprog(
        [0] * len(atoms) + [1] * polytope.vertex_count,
        A_eq=np.vstack([columns.T, np.ones(len(columns))]),
        b_eq=[*floats(x_star), 1],
        bounds=[(0, float(weight)) for weight in weights] + [(0, None)] * polytope.vertex_count,
    )
    assert float(removed.sum()) == pytest.approx(best.fun, abs=1e-7)


def test_an_atom_off_the_optimal_face_loses_all_its_mass():
    atoms, weights = exact([[0, 0], [1, 0], [1, 1]]), exact([1, 2, 1]) / 4
    removed = least_mass_shift(hypercube(2), atoms, weights, exact([0.25, 0]))
    assert (4 * removed).tolist() == [0, 1, 1]

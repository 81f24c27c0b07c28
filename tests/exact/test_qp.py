import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fwtheory.exact.arrays import exact, floats, zeros
from fwtheory.exact.linalg import is_positive_semidefinite, null_space, rank
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.strategies.sets import draw_matrix, draw_vector


@st.composite
def singular_programs(draw):
    size = draw(st.integers(1, 8))
    factor = draw_matrix(draw, draw(st.integers(1, 3)), size, -2, 2)
    return factor.T @ factor, draw_vector(draw, size, -4, 4)


def corner(linear):
    start = zeros(len(linear), like=linear)
    start[0] += 1
    return start


@given(singular_programs())
def test_the_result_has_no_frank_wolfe_gap(program):
    hessian, linear = program
    weights = minimise_on_simplex(hessian, linear, corner(linear))
    gradient = hessian @ weights + linear
    assert (weights >= 0).all() and weights.sum() == 1
    assert gradient @ weights == gradient.min()


@given(singular_programs())
def test_floats_reach_the_exact_value(program):
    def least(hessian, linear):
        weights = minimise_on_simplex(hessian, linear, corner(linear))
        return float(weights @ hessian @ weights / 2 + linear @ weights)

    assert np.isclose(least(*map(floats, program)), least(*program), rtol=0, atol=1e-12)


@given(singular_programs())
def test_null_space_and_semidefiniteness(program):
    hessian, _ = program
    basis = null_space(hessian)
    assert len(basis) == rank(basis) == len(hessian) - rank(hessian)
    assert not (hessian @ basis.T).any()
    assert is_positive_semidefinite(hessian)
    assert is_positive_semidefinite(-hessian) == (not hessian.any())


def test_an_indefinite_matrix_with_a_zero_diagonal():
    assert not is_positive_semidefinite(exact([[0, 1], [1, 0]]))

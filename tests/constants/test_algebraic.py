"""Algebraic numbers and short rationals."""

import numpy as np
import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from fwtheory.exact.algebraic import exceeds, largest_root
from fwtheory.exact.arrays import exact, identity
from fwtheory.exact.real import EFFORTS, enclose, ends, precision
from fwtheory.exact.short import enclosure_text, round_down, round_up, simplest_between, sqrt_above
from fwtheory.exact.spectrum import largest_eigenvalue, least_eigenvalue, on_simplex
from fwtheory.sets.simplices import simplex

positive = st.builds(fmpq, st.integers(1, 10**30), st.integers(1, 10**30))


@pytest.mark.parametrize(
    ("coefficients", "text"),
    [
        ([2, -5, 1], "(5 + √17)/2"),
        ([4, -20, 1], "10 + 4√6"),
        ([6, -5, 1], "3"),
        ([-1, 6, -5, 1], "the largest root of x³ − 5x² + 6x − 1"),
    ],
)
def test_closed_forms(coefficients, text):
    assert str(largest_root(fmpq_poly(coefficients) * fmpq_poly([0, 3]))) == text


@pytest.mark.parametrize("effort", EFFORTS)
def test_enclosures_hold_the_root_and_narrow(effort):
    lo, hi = enclose(largest_root(fmpq_poly([2, -5, 1])), effort)
    assert (2 * lo - 5) ** 2 < 17 < (2 * hi - 5) ** 2
    assert hi - lo < fmpq(16, 2 ** precision(effort))


def test_roots_compare_exactly():
    root = largest_root(fmpq_poly([2, -5, 1]))
    above = root * (1 + fmpq(1, 10**100))
    assert (exceeds(above, root), exceeds(root, above), exceeds(root, root * fmpq(1))) == (True, False, False)


@settings(max_examples=40)
@given(st.lists(st.integers(0, 30), min_size=2, max_size=18), st.integers(0, 1))
def test_eigenvalues_on_a_simplex(entries, effort):
    diagonal = exact(entries)
    centring = np.eye(len(entries)) - 1 / len(entries)
    expected = np.linalg.eigvalsh(centring @ np.diag(entries) @ centring)[1:]
    directions = simplex(len(entries)).directions
    for largest, find in ((False, least_eigenvalue), (True, largest_eigenvalue)):
        root = find(diagonal, directions)
        lo, hi = ends(on_simplex(diagonal, effort, largest=largest))
        assert float(enclose(root)[0]) == pytest.approx(expected[-largest], abs=1e-9)
        assert lo <= enclose(root)[1] and enclose(root)[0] <= hi


@pytest.mark.parametrize("scale", [1, fmpq(10) ** 350])
def test_the_quick_enclosure_for_a_large_matrix_holds_the_exact_eigenvalue(scale):
    matrix = exact(np.random.default_rng(0).integers(-5, 6, (15, 20)))
    hessian, directions = matrix.T @ matrix * scale, simplex(20).directions
    assert least_eigenvalue(hessian, directions) == 0
    for value in (
        largest_eigenvalue(hessian, directions),
        least_eigenvalue(hessian, directions, positive=True),
    ):
        (lo, hi), (true_lo, true_hi) = enclose(value, 0), enclose(value, 3)
        assert lo < true_lo <= true_hi < hi < lo * (1 + fmpq(1, 10**8))


def test_a_rational_eigenvalue_of_a_large_matrix_is_exact():
    assert largest_eigenvalue(identity(30) + fmpq(1, 7), identity(30)) == fmpq(37, 7)


@given(positive)
def test_rounding_stays_on_its_side(number):
    assert number * fmpq(99, 100) < round_down(number, 8) <= number <= round_up(number, 8)
    assert number <= sqrt_above(number) ** 2 < number * (1 + fmpq(1, 10**9))
    assert number <= simplest_between(number, number * fmpq(101, 100)) <= number * fmpq(101, 100)


def test_short_forms():
    assert simplest_between(fmpq(314, 100), fmpq(315, 100)) == fmpq(22, 7)
    assert enclosure_text(fmpq(2, 3), fmpq(10**500, 3)) == "[0.6666666666, 3.333333334e+499]"

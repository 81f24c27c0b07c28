"""The float objectives, as the methods use them."""

from itertools import islice

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from fwtheory.bounds.gw21.experiments.caching import CachingLeastSquares, CachingQuadratic
from fwtheory.exact.arrays import exact, zeros
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import find_method
from fwtheory.methods.rules import line_search
from fwtheory.objectives.logistic import Logistic
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.box import hypercube
from fwtheory.sets.simplices import simplex, simplex_product


def logistic(seed, dim=4):
    random = np.random.default_rng(seed)
    return Logistic(exact(random.integers(-3, 4, (6, dim))), exact(random.integers(-2, 3, dim)) / 4), random


@pytest.mark.parametrize("seed", range(5))
def test_the_logistic_gradient_and_curvature_bound(seed):
    f, random = logistic(seed)
    x, move = random.normal(size=(2, 4))
    np.testing.assert_allclose(f.gradient(x), approx_fprime(x, f.value), atol=1e-5)
    assert 0 < f.value(x + move) - f.value(x) - f.gradient(x) @ move <= move @ f.curvature(move) / 2
    tiny = 1e-4 * move  # the bound is attained at the origin
    assert f.gradient(tiny) - f.gradient(0 * x) == pytest.approx(f.curvature(tiny), rel=1e-5)


def test_large_margins_do_not_overflow():
    f = Logistic(exact([[1], [-1]]), zeros(1))
    assert f.value(np.array([1e4])) == 1e4
    assert f.gradient(np.array([-1e4])) == -1


def test_the_logistic_loss_is_not_evaluated_on_rationals():
    with pytest.raises(NotApplicable, match="irrational"):
        logistic(0)[0].value(zeros(4))


@pytest.mark.parametrize("seed", range(5))
def test_the_logistic_line_search_beats_a_grid(seed):
    f, random = logistic(seed)
    x, move = random.normal(size=(2, 4))
    for direction in (move, -move, 1e-3 * move):
        step = f.line_minimum(x, f.gradient(x), direction, 2.0)
        assert 0 <= step <= 2
        assert f.value(x + step * direction) <= min(
            f.value(x + s * direction) for s in np.linspace(0, 2, 101)
        )


@pytest.mark.parametrize("seed", range(5))
def test_full_correction_solves_a_logistic_problem(seed):
    f, _ = logistic(seed)
    x = next(islice(find_method("fc-fw").run(f, simplex(4), np.eye(4)[0], Tuning(1.0)), 5, None)).x
    assert x.min() >= 0 and x.sum() == pytest.approx(1)
    assert f.gradient(x) @ x - f.gradient(x).min() < 1e-8


class Counting(CachingQuadratic):
    products = 0

    def curvature(self, direction):
        self.products += 1
        return super().curvature(direction)


@pytest.mark.parametrize("name", ["fw", "nep-fw", "away-fw", "pairwise-fw", "dicg"])
@pytest.mark.parametrize(
    ("polytope", "most_products"), [(simplex_product([30] * 10), 100), (hypercube(40), 600)]
)
def test_cached_gradients_stay_true_and_spare_products(name, polytope, most_products):
    random = np.random.default_rng(0)
    size = polytope.ambient_dim
    matrix = random.normal(size=(size, size))
    plain = Quadratic.least_squares(matrix, matrix @ np.full(size, 1 / 30))
    caching = Counting(plain.hessian.entries, plain.linear, plain.constant)
    iterates = find_method(name).run(
        caching, polytope, polytope.lmo(-plain.linear), Tuning(4.0 * size, line_search)
    )
    for iterate in islice(iterates, 500):
        np.testing.assert_allclose(caching.gradient(iterate.x), plain.gradient(iterate.x), atol=1e-11)
    assert caching.products <= most_products
    assert caching.value(iterate.x) == pytest.approx(plain.value(iterate.x))


def test_the_cache_answers_only_for_its_own_point():
    f = CachingQuadratic(np.eye(2), np.array([-0.5, 0.0]))
    assert f.line_minimum(np.zeros(2), f.gradient(np.zeros(2)), np.array([1.0, 0.0]), 1.0) == 0.5
    f.gradient(np.array([0.5, 0.0]))[:] = 9
    assert f.gradient(np.array([0.5, 0.0])).tolist() == [0, 0]
    assert f.gradient(np.array([0.5, 1.0])).tolist() == [0, 1]


def test_least_squares_keeps_its_digits_near_zero():
    f = CachingLeastSquares(np.eye(1), np.array([1024.0]))
    assert f.value(np.array([1024 + 2.0**-30])) == 2.0**-61

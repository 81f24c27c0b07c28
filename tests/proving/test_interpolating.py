import itertools

import numpy as np
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from fwtheory.exact.arrays import ONE, exact, floats, norm_sq, zeros
from fwtheory.exact.atoms import AtomHull
from fwtheory.objectives.interpolating import Interpolating
from fwtheory.strategies.faces import optima
from fwtheory.strategies.functions import objectives
from fwtheory.strategies.sets import draw_vector, polytopes


@st.composite
def planted(draw):
    optimum = draw(optima(draw(polytopes(large=False))))
    points = [draw_vector(draw, len(optimum.point), -6, 6) / 3 for _ in range(4)]
    return optimum, draw(objectives(optimum, kinds=["interpolating"])), points


few = settings(max_examples=30)


@few
@given(planted())
def test_it_has_the_given_data_and_is_smooth_and_convex_between_them(drawn):
    optimum, f, points = drawn
    assert f.conflict() is None
    assert f.gradient(optimum.point).tolist() == optimum.gradient.tolist()
    for x, gradient, value in zip(f.points, f.given_gradients, f.given_values, strict=True):
        assert (f.value(x), f.gradient(x).tolist()) == (value, gradient.tolist())
    for x, y in itertools.permutations([*points, optimum.point], 2):
        rise = f.value(y) - f.value(x) - f.gradient(x) @ (y - x)
        assert f.convexity * norm_sq(y - x) <= 2 * rise <= f.smoothness * norm_sq(y - x)
    assert np.allclose(f.gradient(floats(points[0])), floats(f.gradient(points[0])))
    assert np.isclose(f.value(floats(points[1])), float(f.value(points[1])))


@few
@given(planted())
def test_its_minimisers_meet_the_optimality_conditions_exactly(drawn):
    _, f, (x, y, *others) = drawn
    step = f.line_minimum(x, f.gradient(x), y - x, fmpq(3, 2))
    slope = f.gradient(x + step * (y - x)) @ (y - x)
    assert slope == 0 or step == (0 if slope > 0 else fmpq(3, 2))
    hull = AtomHull.of(x, f.curvature)
    for atom in (y, *others):
        hull = hull.including(atom)
    weights = f.minimise_on(hull, hull.padded(zeros(1) + ONE))
    best = hull.combine(weights)
    assert weights.min() >= 0 and weights.sum() == 1
    assert hull.scores(f.gradient(best)).min() == f.gradient(best) @ best


def test_data_that_need_a_larger_smoothness_are_a_conflict():
    points, gradients, values = exact([[0], [1]]), exact([[0], [2]]), exact([0, 1])
    assert Interpolating(points, gradients, values, fmpq(2)).conflict() is None
    assert Interpolating(points, gradients, values, fmpq(199, 100)).conflict() is not None
    assert Interpolating(points, gradients, values, fmpq(3), fmpq(201, 100)).conflict() is not None

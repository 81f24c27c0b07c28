"""Whether σ is 0 is decided exactly."""

import itertools

import numpy as np
import pytest
from flint import fmpq

import fwtheory
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.arrays import exact, norm_sq
from fwtheory.exact.real import enclose
from fwtheory.objectives.interpolating import Interpolating
from fwtheory.problem import Problem
from fwtheory.sets.polytope import Hull

# ½ dist(x, segment)², for the segment from (0, 0) to (1, 0). Above and below that, it is flat along it.
RIDGE = Interpolating(exact([[0, 0], [1, 0]]), exact([[0, 0], [0, 0]]), exact([0, 0]), fmpq(1))


@pytest.mark.parametrize(
    ("ends", "sigma"),
    [
        ([[-50, 1], [fmpq(1, 1000), 1]], 0),
        ([[-50, 1], [0, 1]], 1),
        ([[-50, -50], [fmpq(1, 1000), fmpq(1, 1000)]], fmpq(1, 2)),
        ([[fmpq(1, 2), -1], [fmpq(1, 2), 1]], 1),
        ([[0, -1], [0, 1]], 1),
    ],
)
def test_sigma_of_an_interpolating_objective_on_a_segment(ends, sigma):
    problem = Problem(Hull(exact(ends)), RIDGE, exact(ends[0]))
    assert enclose(Constants(problem).sigma, 1) == (sigma, sigma)


@pytest.mark.parametrize("seed", range(6))
def test_on_a_segment_it_is_the_least_secant_between_close_points(seed):
    rng = np.random.default_rng(seed)
    points, ends = exact(rng.integers(-3, 4, (4, 3))), exact(rng.integers(-6, 7, (2, 3)))
    f = Interpolating(points, points / 3, (points**2).sum(axis=1) / 6, fmpq(1))
    grid = [ends[0] + fmpq(k, 200) * (ends[1] - ends[0]) for k in range(201)]
    pairs = itertools.pairwise((x, f.gradient(x)) for x in grid)
    least = min((g - h) @ (x - y) / norm_sq(x - y) for (x, g), (y, h) in pairs)
    assert enclose(Constants(Problem(Hull(ends), f, ends[0])).sigma, 1) == (least, least)


BALL, SIMPLEX = {"family": "l2-ball", "dim": 2, "radius": 1}, {"family": "simplex", "dim": 2}
MATRICES = {"family": "spectrahedron", "size": 2, "radius": 1}


@pytest.mark.parametrize(
    ("feasible_set", "objective", "is_zero"),
    [
        (BALL, {"diagonal": [1, 0]}, True),
        (BALL, {"diagonal": [1, 1e-30]}, False),
        (BALL, {"Q": [[1, 1], [1, 1]]}, True),
        (BALL, {"A": [[1, 1], [0, 1e-12]], "b": [0, 0]}, False),
        (SIMPLEX, {"A": [[1, 1]], "b": [0]}, True),
        (SIMPLEX, {"A": [[1, "1.000000000001"]], "b": [0]}, False),
        (MATRICES, {"diagonal": [1, 0, 0, 1]}, True),
        (MATRICES, {"diagonal": [1, 0, 1e-30, 0]}, False),
    ],
)
def test_floats_do_not_decide_whether_sigma_is_zero(feasible_set, objective, is_zero):
    problem = fwtheory.load_problem({"set": feasible_set, "objective": objective})
    lo, hi = enclose(EnclosedConstants(problem).sigma)
    assert hi == 0 if is_zero else lo > 0
    [result] = fwtheory.check(problem, conjecture="h <= 2*gap", assume="sigma > 0", method="fw", steps=2)
    assert (result.verdict == "not-applicable") == is_zero

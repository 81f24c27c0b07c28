"""Every path that the code takes by size or by family, against brute force on unplanted problems.

Each test forces a threshold low. The brute force knows a set by its vertices alone.
"""

import itertools
import runpy
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from flint import fmpq
from scipy.optimize import linprog

from fwtheory.constants import Constants
from fwtheory.constants.table import TABLE
from fwtheory.exact.arrays import exact, floats, identity, norm_sq, zeros
from fwtheory.exact.polyhedra import Rows, hull_of, vertices_of
from fwtheory.exact.real import enclose
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.sets.polytope import Hull

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "unplanted.py"))
AUDITED = [*TABLE, "nearest_optimum"]
NONE, FEW = (0, 0, 0, 0), (3, 3, 3, 3)
FORCED = {
    "as shipped": {},
    "a guess in floats, an unlisted optimal set, enclosed eigenvalues": {
        "constants.solver._GUESS_ABOVE": 0,
        "constants.solution._LISTED_OPTIMA": 0,
        "constants.forms.huber._SHARE_BITS": 2,
        "exact.spectrum.MOST_EXACT_DIMENSION": 0,
        "exact.spectrum._LOOKS_RATIONAL": 0,
        "constants.forms.huber.MOST_EXACT_DIMENSION": 0,
        "exact.spectrum._DISTINCT_ENTRIES": NONE,
        "constants.standard.bending._SHORT_BITS": 0,
        "exact.distances._FEW_DENOMINATORS": 0,
        "exact.distances._BLOCK": 2,
    },
    "too many vertices for any search": {
        "constants.d_star.MOST_VERTICES": NONE,
        "constants.level.MOST_VERTICES": NONE,
        "constants.growth_bounds._VISITED": NONE,
        "constants.growth_search.MOST_VERTICES": NONE,
        "constants.curvature.MOST_VERTICES": NONE,
        "constants.curvature.MOST_SAMPLED": NONE,
        "constants.width.MOST_VERTICES": NONE,
        "constants.audit._MOST_VERTICES": 0,
        "constants.audit._MOST_DIMENSION": 0,
    },
    "searches that run out of budget": {
        "constants.d_star.MOST_TESTS": (4, 4, 4, 4),
        "constants.level.MOST_CUT_VERTICES": NONE,
        "constants.growth_bounds._PROJECTED": NONE,
        "constants.growth_search.MOST_NODES": (12, 12, 12, 12),
        "constants.forms.huber._NODES": FEW,
        "constants.forms.huber.MOST_CELLS": FEW,
        "constants.width.MOST_FACES": FEW,
        "constants.psi._MOST_FOR_DISCS": 0,
    },
    "no facets, and too many dimensions": {
        "sets.polytope._make_few_facets": lambda count, dim: False,
        "sets.cross.MOST_SIGN_ROWS": 0,
        "sets.sparse.MOST_SIGN_ROWS": 0,
        "sets.cube_sections._FEW_VERTICES": 0,
        "constants.level.MOST_CUT_DIMENSION": 0,
        "constants.growth_search.MOST_DIMENSION": 0,
    },
}


def small_problem(index):
    return BENCHMARK["unplanted"](index, dim=2 + index % 3)[0]


def as_set(points):
    return set(map(tuple, points.tolist()))


def diameter_sq(points):
    return max(norm_sq(u - v) for u in points for v in points)


def brute_optima(f, rows, equalities, x):
    """The vertices of X*, given one optimum: f is linear between optima."""
    fixed, gradient = identity(len(x)), f.gradient(x)
    if isinstance(f, Quadratic):
        fixed = f.hessian.dense()
    elif isinstance(f, Huber):
        residuals = f.matrix.entries @ x - f.target
        fixed = f.matrix.entries[abs(residuals) < f.threshold]
        for sign in (1, -1):
            beyond = sign * residuals >= f.threshold
            rows = rows.joined(Rows(-sign * f.matrix.entries[beyond], -sign * f.target[beyond] - f.threshold))
    elif not f.convexity:
        _, facets, flat = hull_of(f.touching(x))
        rows, fixed = rows.joined(facets), flat.normals
    fixed = np.vstack([fixed, gradient])
    return vertices_of(rows, equalities.joined(Rows(fixed, fixed @ x)))


def brute_d_star_sq(vertices, optima):
    def covers(points):
        system = np.vstack([floats(points).T, np.ones(len(points))])
        return all(linprog(system[-1], A_eq=system, b_eq=[*floats(x), 1]).success for x in optima)

    if len(vertices) > 8:
        return None
    subsets = [np.array(s) for n in range(len(vertices)) for s in itertools.combinations(vertices, n + 1)]
    by_width = sorted(((diameter_sq(s), -len(s), i) for i, s in enumerate(subsets)))
    widest = []
    for width, _, index in by_width:
        if not any(as_set(subsets[index]) <= other for other in widest):
            widest.append(as_set(subsets[index]))
            if covers(subsets[index]):
                return width
    raise AssertionError("the face does not hold the optima")


@cache
def brute_force(index):
    problem = small_problem(index)
    f, (vertices, rows, equalities) = problem.objective, hull_of(problem.polytope.vertices)
    plain = Constants(replace(problem, feasible_set=Hull(vertices)))
    gaps = (vertices - plain.x_star) @ f.gradient(plain.x_star)
    assert gaps.min() == 0 and (rows.normals @ plain.x_star <= rows.offsets).all()
    optima = brute_optima(f, rows, equalities, plain.x_star)
    tight = rows.take((optima @ rows.normals.T == rows.offsets).all(axis=0))
    on_face = (vertices @ tight.normals.T == tight.offsets).all(axis=1)
    rng, optimal = np.random.default_rng(0), Hull(optima)
    weights = exact(rng.integers(0, 4, (8, len(vertices))) ** 4 + np.eye(1, len(vertices), dtype=int))
    points = np.vstack([vertices, weights @ vertices / weights.sum(axis=1)[:, None]])
    points = np.vstack([points, (points[-3:] + 9 * optima[0]) / 10])
    least, nearest = f.value(optima[0]), [optimal.project(x) for x in points]
    rises = [f.value(x) - least for x in points]
    bends = [
        (2 * (f.value(y) - f.value(x) - f.gradient(x) @ (y - x)), norm_sq(y - x))
        for x, y in itertools.permutations(points[-8:], 2)
    ]
    return {
        "problem": problem,
        "plain": plain,
        "optima": optima,
        "face": vertices[on_face],
        "delta": min(gaps[~on_face], default=None),
        "d_star_sq": brute_d_star_sq(vertices[on_face], optima),
        "nearest": list(zip(points, nearest, strict=True)),
        "growth": [2 * h / norm_sq(x - y) for x, y, h in zip(points, nearest, rises, strict=True) if h],
        "level": diameter_sq([*optima, *points[np.less_equal(rises, f.value(problem.start) - least)]]),
        "bends": [(bend, length) for bend, length in bends if length],
    }


def assert_encloses(value, expected):
    assert all(lo <= expected <= hi for lo, hi in (enclose(value, effort) for effort in (0, 1)))


@pytest.mark.parametrize("forced", FORCED)
@pytest.mark.parametrize("batch", range(4))
def test_each_path_agrees_with_brute_force(forced, batch, monkeypatch):
    indices = range(15 * batch, 15 * batch + 15)
    truths = [brute_force(index) for index in indices]
    for name, value in FORCED[forced].items():
        monkeypatch.setattr(f"fwtheory.{name}", value)
    for index, truth in zip(indices, truths, strict=True):
        assert_agrees(Constants(small_problem(index)), truth)


def assert_agrees(found, truth):
    f, vertices = found.objective, found.problem.polytope.vertices
    assert found.f_star == f.value(truth["optima"][0])
    assert as_set(found.optimal_set.vertices) == as_set(truth["optima"])
    assert found.optimal_set.dim == Hull(truth["optima"]).dim
    assert as_set(found.face.vertices) == as_set(truth["face"])
    assert (found.delta, found.face_diameter_sq) == (truth["delta"], diameter_sq(truth["face"]))
    assert all((found.nearest_optimum(x) == nearest).all() for x, nearest in truth["nearest"][-6:])
    if truth["d_star_sq"] is not None:
        assert_encloses(found.d_star_sq, truth["d_star_sq"])
    assert enclose(found.level_diameter_sq, 1)[1] >= truth["level"]
    if truth["growth"]:
        assert enclose(found.largest_alpha, 1)[0] <= min(truth["growth"])
    for bend, length in truth["bends"]:
        assert enclose(found.sigma, 1)[0] * length <= bend <= enclose(found.least_beta, 1)[1] * length
        assert bend <= enclose(found.curvature_constant, 1)[1]
    if isinstance(f, Quadratic):
        chords = [u - v for u in vertices for v in vertices]
        assert_encloses(found.curvature_constant, max(chord @ f.curvature(chord) for chord in chords))
    # Samples confirm one end of these enclosures. The general search on the bare vertices has the other.
    names = ["level_diameter_sq", "least_beta", "curvature_constant"]
    for name in (
        names + ["sigma", "width_sq"] * (len(vertices) > 1) + ["largest_alpha"] * bool(truth["growth"])
    ):
        (lo, hi), (other_lo, other_hi) = (enclose(getattr(each, name), 1) for each in (found, truth["plain"]))
        assert max(lo, other_lo) <= min(hi, other_hi), name
    found.audit(AUDITED)


def test_the_problems_have_every_awkward_kind_of_optimum():
    truths = [brute_force(index) for index in range(60)]
    assert sum(len(truth["optima"]) > 1 for truth in truths) >= 10
    assert sum(truth["delta"] == 0 for truth in truths) >= 10
    assert sum(len(truth["optima"]) > 1 and truth["delta"] == 0 for truth in truths) >= 2
    assert sum(bool(truth["delta"]) for truth in truths) >= 10


@pytest.mark.parametrize("seed", range(12))
def test_the_face_of_an_unlisted_optimal_set_is_that_of_its_vertices(seed, monkeypatch):
    """At a vertex of the cube many rows are tight, and some directions leave one only by breaking another."""
    monkeypatch.setattr("fwtheory.constants.solution._LISTED_OPTIMA", 0)
    rng, cube = np.random.default_rng(seed), BENCHMARK["hypercube"](7)
    matrix = exact(rng.integers(-2, 3, (1 + seed % 3, 7)))
    corner = exact(rng.integers(0, 2, 7)) * fmpq(1, 1 + seed % 2)
    f = Quadratic.least_squares(matrix, matrix @ corner)
    found = Constants(BENCHMARK["Problem"](cube, f, zeros(7)))
    optima = brute_optima(f, cube.inequalities, Rows.none(7), corner)
    assert found.optimal_set.dim == Hull(optima).dim
    assert found.face.dim == 7 - (optima == 0).all(axis=0).sum() - (optima == 1).all(axis=0).sum()


def test_the_benchmark_finds_nothing_wrong(capsys):
    assert BENCHMARK["main"](["--problems", "25", "--audit-every", "1"]) == 0
    assert "audits: 25" in capsys.readouterr().out

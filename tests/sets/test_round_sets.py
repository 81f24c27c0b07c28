"""Ellipsoids and ℓp balls, against points spread over their surfaces."""

import numpy as np
import pytest

from fwtheory import InputError, load_problem
from fwtheory.exact.real import ends


def make(**entry):
    dim = entry.get("dim") or len(entry["axes"]) or 1
    return load_problem({"set": entry, "objective": {"c": [1] * dim}}).feasible_set


def ball(dim, p):
    return make(family="lp-ball", dim=dim, p=p, radius=2)


ELLIPSOIDS = [make(family="ellipsoid", axes=axes) for axes in ([3, 1], [1, 1, "5/2"], [2, 2])]
STRONGLY_CONVEX = [*ELLIPSOIDS, ball(2, "3/2"), ball(3, "3/2"), ball(4, "5/4"), ball(3, 2)]
SETS = [*STRONGLY_CONVEX, ball(2, 4), ball(3, "5/2")]


def surface(feasible_set, count=400):
    normals = np.random.default_rng(0).normal(size=(count, feasible_set.ambient_dim))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    return normals, np.array([feasible_set.lmo(normal) for normal in normals])


def least_scaling(feasible_set, power):
    """The least ⟨ψ, x − v⟩/‖x − v‖^q over unit ψ, their answers v, and other points x."""
    normals, points = surface(feasible_set)
    offsets = points[None, :] - points[:, None]
    distances = np.linalg.norm(offsets, axis=2)
    apart = distances > 1e-3
    return (np.einsum("ik,ijk->ij", normals, offsets)[apart] / distances[apart] ** power).min()


@pytest.mark.parametrize("feasible_set", SETS)
def test_the_oracle_the_diameter_and_the_surface_agree(feasible_set):
    normals, points = surface(feasible_set)
    scores = normals @ points.T
    assert (scores.diagonal() <= scores.min(axis=1) + 1e-12).all()
    assert all(feasible_set.excess(x) < 1e-14 < feasible_set.excess(1.001 * x) for x in points[:20])
    longest = 4 * (points**2).sum(axis=1).max()
    assert 0.95 <= longest / float(feasible_set.diameter_sq_range[1]) <= 1 + 1e-12


@pytest.mark.parametrize("feasible_set", SETS)
def test_a_projection_undoes_a_move_along_the_normal(feasible_set):
    for normal, point in zip(*surface(feasible_set, 5), strict=True):
        assert np.allclose(feasible_set.float_projection(point - 3 * normal), point, atol=1e-9)
        assert (feasible_set.float_projection(point / 2) == point / 2).all()


@pytest.mark.parametrize("feasible_set", ELLIPSOIDS)
def test_no_surface_point_is_nearer_than_the_nearest(feasible_set):
    _, points = surface(feasible_set)
    axes = np.eye(feasible_set.ambient_dim)
    for query in [0 * points[0], *axes / 2, *(points[:5] / 3), *(points[:5] * 3)]:
        nearest = feasible_set.nep(query)
        assert np.linalg.norm(nearest / feasible_set.outer_axes) == pytest.approx(1)
        assert np.linalg.norm(nearest - query) <= np.linalg.norm(points - query, axis=1).min() + 1e-12


@pytest.mark.parametrize("feasible_set", STRONGLY_CONVEX)
def test_the_modulus_is_valid_and_nearly_attained(feasible_set):
    lo, hi = map(float, ends(feasible_set.modulus))
    assert lo * (1 - 1e-6) <= 2 * least_scaling(feasible_set, 2) <= 1.1 * hi


@pytest.mark.parametrize("feasible_set", SETS)
def test_uniform_convexity_is_valid(feasible_set):
    alpha, power = map(float, feasible_set.uniform_convexity)
    assert 0 < alpha * (1 - 1e-6) <= least_scaling(feasible_set, power)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"family": "ellipsoid", "axes": [1, 0]}, "positive semi-axis"),
        ({"family": "ellipsoid", "axes": [1, 1e9]}, "times the shortest"),
        ({"family": "lp-ball", "dim": 2, "p": 1, "radius": 1}, "l1-ball"),
        ({"family": "lp-ball", "dim": 2, "p": 2, "radius": -1}, "radius"),
    ],
)
def test_a_bad_set_is_refused(entry, message):
    with pytest.raises(InputError, match=message):
        make(**entry)

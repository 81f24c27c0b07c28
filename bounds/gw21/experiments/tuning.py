"""The choices that Section 4 of the paper makes for Algorithm 2: its inner solver and its rules for ρ."""

import math
from collections.abc import Iterator

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.exact.atoms import AtomHull
from fwtheory.methods.base import InnerSolver, Query
from fwtheory.methods.penalties import answer, scheduled
from fwtheory.objectives.base import Objective


def fista(iterations: int, smoothness: float) -> InnerSolver:
    """A fixed number of accelerated projected gradient steps on the weights, from the last ones."""

    def solve(objective: Objective, hull: AtomHull, weights: Vector) -> Vector:
        assert objective.is_quadratic
        linear = hull.scores(objective.near_origin(hull.atoms[0])[1])
        counts = np.arange(1.0, len(weights) + 1)
        ahead, momentum = weights, 1.0
        for _ in range(iterations):
            previous, weights = (
                weights,
                _onto_simplex(ahead - (hull.gram @ ahead + linear) / smoothness, counts),
            )
            inertia, momentum = momentum - 1, (1 + math.sqrt(1 + 4 * momentum**2)) / 2
            ahead = weights + inertia / momentum * (weights - previous)
        return weights

    return solve


def _onto_simplex(point: Vector, counts: Vector) -> Vector:
    shift = ((np.sort(point)[::-1].cumsum() - 1) / counts).max()
    return np.maximum(point - shift, 0)


def nearby_search(query: Query) -> Iterator[tuple[float, Vector]]:
    """The hypercube's rule: ρ_t is the best of 2^(a/4) · ρ_(t−1) for a = −4, …, 4, from ρ₀ = ½."""
    last = 0.5 if query.last_rho is None else query.last_rho
    for quarters in range(-4, 5):
        rho = 2 ** (quarters / 4) * last
        yield rho, answer(query, rho)


# The video problem's rule: ρ_t = (1/√2)^(t+1).
geometric_decay = scheduled(lambda t, x: 2 ** (-(t + 1) / 2))

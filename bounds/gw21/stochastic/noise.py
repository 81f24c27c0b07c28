"""A stochastic gradient oracle with two outcomes a step, and a proven bound G on their norms."""

from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import HALF, Matrix, Vector, exact, norm_sq, rational
from fwtheory.exact.short import round_up, sqrt_above
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable

from ...shared.few_vertices import few_vertices

_BOUND_BITS = 10


class Noise:
    """At step t a stochastic gradient is ∇f(x) + (1 − p)u with chance p, and ∇f(x) − pu otherwise.

    u is the t-th of `jumps`, which repeat. A batch is described by how many of its members are hits,
    that is, of the first kind.
    """

    def __init__(self, problem: Problem, jumps: Matrix, chance: fmpq = HALF) -> None:
        self.problem, self.jumps, self.chance = problem, jumps, chance

    def jump(self, t: int) -> Vector:
        return self.jumps[(t - 1) % len(self.jumps)]

    def share(self, hits: Any, size: int) -> Any:
        """The multiple of the jump by which a batch's mean is off. `hits` is one fmpq, or an array."""
        return hits / size - (self.chance if isinstance(hits, fmpq) else float(self.chance))

    @cached_property
    def bound(self) -> fmpq:
        """G: no stochastic gradient is longer, anywhere on the set."""
        errors = [jump * self.share(fmpq(hit), 1) for jump in self.jumps for hit in (0, 1)]
        return _longest_gradient(self.problem, errors)


def scaled_jumps(problem: Problem, directions: Matrix, loudness: fmpq) -> Matrix:
    """Jumps along `directions`, about `loudness` times as long as the longest true gradient."""
    length = _longest_gradient(problem, [0 * problem.start]) * loudness
    return np.array([row * round_up(length / sqrt_above(norm_sq(row)), 2) for row in directions])


def default_jumps(problem: Problem) -> Matrix:
    """Two directions that are unlikely to be normal to the set, with most of G owed to the noise."""
    counts = np.arange(1, len(problem.start) + 1)
    return scaled_jumps(problem, exact([counts * (-1) ** counts, counts[::-1] ** 2]), fmpq(4))


def _longest_gradient(problem: Problem, errors: list[Vector]) -> fmpq:
    f = problem.objective
    if f.is_quadratic:  # the norm of an affine map is greatest at a vertex
        corners = [f.gradient(vertex) for vertex in few_vertices(problem)]
        longest = max(norm_sq(corner + error) for corner in corners for error in errors)
    elif (box := f.gradient_box(problem.polytope)) is not None:
        centre, radius = box
        longest = max(norm_sq(abs(centre + error) + radius) for error in errors)
    else:
        raise NotApplicable(f"no bound G is known for an objective of the kind {f.kind}")
    return round_up(sqrt_above(rational(longest)), _BOUND_BITS)

"""Checks constants again before a violation rests on them: by brute force on a small set, else at samples.

Each constant's own check stands beside its entry in the table. This is what those checks share.
"""

import contextlib
import itertools
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq

from fwtheory.constants.audit_optima import Optima, confirm_optimal, require
from fwtheory.exact.arrays import Matrix, Vector, exact, norm_sq
from fwtheory.exact.linalg import is_positive_semidefinite, product
from fwtheory.exact.real import Real, Value, ends
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.polytope import Polytope

if TYPE_CHECKING:
    from fwtheory.constants.core import Constants

_MOST_VERTICES = 64
_MOST_DIMENSION = 40
MOST_PAIRED = 12
SAMPLES = 8


class Audit:
    def __init__(self, found: "Constants") -> None:
        self.found = found
        self.f = found.problem.objective
        self.visited: Sequence[Vector] = ()

    @property
    def polytope(self) -> Polytope:
        return self.found.problem.polytope

    def run(self, check: Callable[["Audit"], object], visited: Sequence[Vector]) -> None:
        self.visited = visited
        with contextlib.suppress(NotApplicable):  # then no verdict rests on it
            check(self)

    @cached_property
    def optima(self) -> Optima:
        confirm_optimal(self.found, self.found.x_star, "x*")
        return Optima(self.found)

    def optimal_face(self) -> Polytope:
        """F*, once x*, X* and F* are confirmed."""
        return self.optima.found.face

    def nearest_optima(self) -> None:
        self.optimal_face()
        for x, nearest in list(self.found.projections):
            self.optima.confirm_nearest(x, nearest)

    @cached_property
    def points(self) -> Matrix:
        """The start, x*, some vertices, and some points near x*."""
        some, x_star = corners(self.polytope)[:MOST_PAIRED], self.found.x_star
        return np.vstack([self.found.problem.start, x_star, some, (some[:4] + 3 * x_star) / 4])

    def bends(self) -> Iterable[tuple[fmpq, fmpq]]:
        """For pairs of points: twice the rise of f above its tangent, and their squared distance."""
        seen = [(x, self.f.value(x), self.f.gradient(x)) for x in self.points]
        for (x, low, slope), (y, high, _) in itertools.permutations(seen, 2):
            yield 2 * (high - low - slope @ (y - x)), norm_sq(y - x)

    def curves_less(self, limit: fmpq, sign: int) -> bool:
        """Whether the curvature is at most `limit`, or with the sign −1 at least."""
        if self.f.is_quadratic and 0 < self.polytope.dim <= _MOST_DIMENSION:
            basis = self.polytope.directions
            images = np.array([limit * direction - self.f.curvature(direction) for direction in basis])
            return is_positive_semidefinite(sign * product(images, basis.T))
        return all(sign * (limit * distance_sq - bend) >= 0 for bend, distance_sq in self.bends())


def narrowest(value: Value) -> tuple[fmpq, fmpq]:
    """The best enclosure found so far, with no further search."""
    if isinstance(value, Real):
        return ends(value.best_so_far())
    return ends(value)


def confirm_largest(value: Value, seen: fmpq, name: str, *, saw_all: bool) -> None:
    """The value is the largest of some cases, and `seen` the largest of those that the audit saw."""
    lo, hi = narrowest(value)
    require(seen <= hi and (lo <= seen or not saw_all), f"{name} has the value found")


def confirm_least(value: Value, seen: fmpq, name: str, *, saw_all: bool) -> None:
    lo, hi = narrowest(value)
    require(lo <= seen and (seen <= hi or not saw_all), f"{name} has the value found")


def is_small(polytope: Polytope) -> bool:
    """Whether `corners` are all its vertices."""
    return polytope.has_at_most(_MOST_VERTICES)


def corners(polytope: Polytope) -> Matrix:
    if is_small(polytope):
        return polytope.vertices
    slopes = exact(np.random.default_rng(0).integers(-9, 10, (SAMPLES, polytope.ambient_dim)))
    return np.array([polytope.lmo(sign * slope) for slope in slopes for sign in (1, -1)])

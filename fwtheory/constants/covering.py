"""Branch and bound for the vertices of least diameter whose hull holds given points."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, Matrix, Vector, exact, rational, zeros
from fwtheory.exact.distances import distances_sq, integer_points, unit_floats
from fwtheory.exact.linalg import null_space, row_basis
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.support.progress import progress_bar

_INSIDE = 1e-9
# Exceeds the rounding error of an inner product of vectors with entries up to 1, for each coordinate squared.
_ROUNDING = 2.0**-50


class Found(NamedTuple):
    lo: fmpq
    hi: fmpq
    members: Vector


class Covering:
    """Floats steer the search. A branch is cut, or a cover accepted, only on a proof."""

    def __init__(self, vertices: Matrix, targets: Matrix) -> None:
        self._vertices = vertices
        integers, scale = integer_points(vertices)
        levels, ranks = np.unique(distances_sq(integers, integers), return_inverse=True)
        self._levels, self._scale_sq = levels, scale**2
        self._ranks = ranks.reshape(len(vertices), len(vertices))
        # Coordinates that determine a point of the affine hull.
        self._columns = [np.flatnonzero(row)[0] for row in row_basis(vertices - vertices[0])]
        self._tests = [_HullTest((vertices - target)[:, self._columns]) for target in targets]

    def _level(self, rank: int) -> fmpq:
        return fmpq(int(self._levels[rank]), self._scale_sq)

    def _rank(self, distance_sq: fmpq) -> int:
        return int(np.searchsorted(self._levels, int((distance_sq * self._scale_sq).ceil())))

    def next_distance(self, distance_sq: fmpq) -> fmpq:
        """The least squared distance between two vertices that is at least the given one."""
        return self._level(self._rank(distance_sq))

    def least_variance(self, x: Vector) -> fmpq:
        offsets = self._vertices - x
        costs = (offsets**2).sum(axis=1)
        return rational(costs @ _decomposition(offsets[:, self._columns], costs))

    def search(self, lo: fmpq, budget: int) -> Found:
        """Looks for a cover narrower than the best so far, until there is none or `lo` is reached."""
        floor, best, members = self._rank(lo), len(self._levels) - 1, np.arange(len(self._ranks))
        stack = [np.ones(len(members), dtype=bool)]
        with progress_bar("searching vertices for D*", budget, "node") as bar:
            while stack and best > floor and budget > 0:
                budget -= 1
                bar.update()
                allowed = stack.pop()
                support = self._support(np.flatnonzero(allowed), best)
                if support is None:
                    continue
                ranks = self._ranks[support][:, support]
                if ranks.max() < best:
                    best, members = int(ranks.max()), support
                    stack.append(allowed)
                    continue
                # One end of a far pair is either left out, or kept with all that is far from it left out.
                ends = support[(ranks >= best).any(axis=1)]
                vertex = ends[(self._ranks[ends][:, allowed] >= best).sum(axis=1).argmax()]
                without = allowed.copy()
                without[vertex] = False
                stack += [without, allowed & (self._ranks[vertex] < best)]
        return Found(self._level(floor if stack else best), self._level(best), members)

    def _support(self, allowed: Vector, best: int) -> Vector | None:
        """None if `allowed` is no cover. Otherwise some of them: a cover, or ones with a far pair."""
        guesses = []
        for test in self._tests:
            if (guess := test.guess(allowed)) is None:
                return None
            guesses.append(guess)
        support = np.unique(np.concatenate(guesses))
        if len(support) and self._ranks[support][:, support].max() >= best:
            return support
        proven = []
        for test, guess in zip(self._tests, guesses, strict=True):
            if (exact_support := test.prove(guess, allowed)) is None:
                return None
            proven.append(exact_support)
        return np.unique(np.concatenate(proven))


class _HullTest:
    """Whether the hull of some of `offsets` holds the origin."""

    def __init__(self, offsets: Matrix) -> None:
        self._offsets = offsets
        self._floats = np.column_stack([unit_floats(column) for column in offsets.T])

    @cached_property
    def _system(self) -> tuple[Matrix, Vector]:
        count, dim = self._floats.shape
        return np.column_stack([self._floats, np.ones(count)]), np.append(np.zeros(dim), 1)

    def guess(self, allowed: Vector) -> Vector | None:
        """Those that seem to hold the origin. None only where a direction proves that it is outside."""
        from scipy.optimize import nnls  # a slow import, which most commands never need

        if not len(allowed):
            return None
        lifted, target = self._system
        try:
            weights, residual = nnls(lifted[allowed].T, target)
        except RuntimeError:  # it did not converge
            return allowed
        if residual > _INSIDE:
            points = self._floats[allowed]
            direction = weights @ points
            if (points @ direction).min() > _ROUNDING * (len(direction) + 2) ** 2 * np.abs(direction).max():
                return None
        return allowed[weights > _INSIDE]

    def prove(self, guess: Vector, allowed: Vector) -> Vector | None:
        """Those that do hold the origin, or None."""
        dependencies = null_space(self._offsets[guess].T)
        if len(dependencies) == 1 and (dependencies >= 0).all():
            return guess[np.flatnonzero(dependencies[0])]
        weights = _decomposition(self._offsets[allowed], zeros(len(allowed)))
        return None if weights is None else allowed[np.flatnonzero(weights)]


def _decomposition(offsets: Matrix, costs: Vector) -> Vector:
    """The cheapest convex weights that combine `offsets` to zero, or None."""
    system = Rows(np.vstack([offsets.T, zeros(len(offsets)) + ONE]), exact([0] * offsets.shape[1] + [1]))
    return maximise(-costs, Rows.none(len(costs)), system, non_negative=True)

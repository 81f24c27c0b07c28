"""Branch and bound for the vertices of least diameter whose hull holds given points."""

from typing import NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import Matrix, Vector, rational
from fwtheory.exact.distances import distances_sq, integer_points
from fwtheory.exact.hulls import HullTest, cheapest_weights
from fwtheory.exact.linalg import row_basis
from fwtheory.runtime.progress import progress_bar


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
        self._tests = [HullTest((vertices - target)[:, self._columns]) for target in targets]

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
        return rational(costs @ cheapest_weights(offsets[:, self._columns], costs))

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

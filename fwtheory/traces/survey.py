"""Measures all the steps of a long trace against the linear oracle, a block of rows at a time."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from fwtheory.constants.enclosed_extremes import ExtremePoints
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable, Undecided

# Shorter traces are judged step by step.
LEAST_ROWS = 128
# A block has about so many numbers, however long the trace is.
BLOCK_ENTRIES = 2**16
_LEAST_BLOCK_ROWS = 4


def suits_blocks(problem: Problem, points: Matrix) -> bool:
    """A user's own code is not called on points that lie beyond a fault."""
    return len(points) >= LEAST_ROWS and not problem.has_own_parts


def _blocks_of(problem: Problem, count: int) -> Iterator[slice]:
    width = max(len(problem.start), problem.objective.term_count)
    size = max(BLOCK_ENTRIES // width, _LEAST_BLOCK_ROWS)
    return (slice(first, min(first + size, count)) for first in range(0, count, size))


class Measures:
    """An entry for each step, NaN where it is unknown. v is the oracle's answer at x, and d = v − x.

    value: f(x). gap: −⟨∇f(x), d⟩. steepness: ‖∇f(x)‖. size: ‖d‖.
    slope_after: ⟨∇f, d⟩ at the next point.
    step, miss: the next point is at a distance of `miss` from x + step · d, and no step in [0, 1] is nearer.
    """

    def __init__(self, count: int) -> None:
        columns = np.full((7, count), np.nan)
        self.value, self.gap, self.steepness, self.size, self.slope_after, self.step, self.miss = columns


class Survey:
    """It depends on no method, rule or tolerance, so all readings of a trace share it."""

    def __init__(self, problem: Problem, points: Matrix, extremes: ExtremePoints) -> None:
        self._problem, self._points, self._extremes = problem, points, extremes

    @cached_property
    def measures(self) -> Measures:
        found = Measures(len(self._points) - 1)
        for rows in _blocks_of(self._problem, len(self._points) - 1):
            with np.errstate(all="ignore"), suppress(NotApplicable, Undecided):
                self._measure(rows, found)
        return found

    def _measure(self, rows: slice, found: Measures) -> None:
        points = self._points[rows.start : rows.stop + 1]
        gradients = self._problem.objective.gradients(points)
        steepness = _norms(gradients)
        if not np.isfinite(steepness).all():  # an oracle may fail on such a direction
            return
        directions = self._answers(gradients[:-1]) - points[:-1]
        moves, size = points[1:] - points[:-1], _norms(directions)
        step = np.clip(_products(moves, directions) / size**2, 0, 1)
        found.value[rows] = self._problem.objective.values_given(points[:-1], gradients[:-1])
        found.gap[rows] = -_products(gradients[:-1], directions)
        found.slope_after[rows] = _products(gradients[1:], directions)
        found.steepness[rows], found.size[rows], found.step[rows] = steepness[:-1], size, step
        directions *= step[:, None]
        moves -= directions
        found.miss[rows] = _norms(moves)

    def _answers(self, gradients: Matrix) -> Matrix:
        vertices = self._extremes.listed
        if vertices is not None and len(vertices) * len(gradients) <= 16 * BLOCK_ENTRIES:
            return vertices[(gradients @ vertices.T).argmin(axis=1)]
        return np.array([self._problem.feasible_set.lmo(gradient) for gradient in gradients])


def _products(left: Matrix, right: Matrix) -> Vector:
    return np.einsum("ij,ij->i", left, right)


def _norms(rows: Matrix) -> Vector:
    return np.sqrt(_products(rows, rows))

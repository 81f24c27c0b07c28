"""D_L²: the squared diameter of the level set L = {x in K: f(x) ≤ f(x₁)}.

Points of L bound it from below, and K cut by tangent planes of f bounds it from above.
"""

import numpy as np
from flint import fmpq

from fwtheory.constants.solution import Solution
from fwtheory.exact.arrays import ONE, Matrix, Vector, exact, norm_sq, rational, to_float
from fwtheory.exact.distances import farthest_pair, farthest_partners, unit_floats
from fwtheory.exact.polyhedra import Enumeration, Rows
from fwtheory.exact.real import Number, between
from fwtheory.exact.short import round_down, sqrt_above
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.progress import progress_bar

# At each effort: the most vertices of a set that are all visited, the most vertices of the cut sets in
# total, and the relative width at which cutting stops.
MOST_VERTICES = (12, 64, 300, 1024)
MOST_CUT_VERTICES = (0, 500, 8_000, 40_000)
_WIDTHS = (1, fmpq(1, 10**3), fmpq(1, 10**7), fmpq(1, 10**8))
MOST_CUT_DIMENSION = 10
_MOST_ROUNDS = 60
_CUTS_PER_ROUND = 8
_PARABOLAS = (1, 6, 12, 12)
_BITS = 32


def level_diameter_sq(solution: Solution, alpha: fmpq, effort: int) -> Number:
    """`alpha` is a valid growth constant, or 0."""
    polytope, optimal = solution.problem.polytope, solution.optimal_set
    level = _Level(solution, effort)
    measured = not optimal.is_kept_as_rows
    if level.rise == 0 and measured:
        return optimal.diameter_sq
    hi = polytope.diameter_sq
    if alpha:
        reach_sq, spread_sq = 8 * level.rise / alpha, (optimal if measured else solution.face).diameter_sq
        hi = min(hi, reach_sq + spread_sq + 2 * sqrt_above(reach_sq * spread_sq))
    level.widen(hi)
    cuttable = polytope.dim <= MOST_CUT_DIMENSION and polytope.has_at_most(MOST_VERTICES[effort])
    if cuttable and level.lo < hi and (effort or not level.curved):
        hi = level.cut(hi)
    return between(level.lo, hi)


class _Level:
    """`pair` holds the two points of L that are farthest apart so far, and `lo` their squared distance."""

    def __init__(self, solution: Solution, effort: int) -> None:
        self.solution, self.effort = solution, effort
        self.polytope, self.f, start = solution.problem.polytope, solution.objective, solution.problem.start
        self.height = self.f.value(start)
        self.rise = self.height - solution.f_star
        self.curved = solution.diagonal is None or solution.diagonal.any()
        self.pair = [start, solution.x_star]
        self.lo = rational(norm_sq(start - solution.x_star))

    def _include(self, targets: Matrix) -> list[Vector]:
        """Adds the last point of L on the way to each target."""
        found = [self._towards(target) for target in targets]
        points = np.array(self.pair + found)
        self.lo, left, right = farthest_pair(points)
        self.pair = [points[left], points[right]]
        return found

    def _towards(self, target: Vector) -> Vector:
        if self.f.value(target) <= self.height:
            return target
        x, slope, room = self.solution.x_star, self.solution.gradient, self.rise
        direction = target - x
        bend = direction @ self.f.curvature(direction)
        # Each step goes as far as a parabola above f allows, which for a quadratic is f itself.
        for step in range(1 if self.f.is_quadratic else _PARABOLAS[self.effort]):
            if step:
                slope, room = self.f.gradient(x), self.height - self.f.value(x)
            if room == 0:
                break
            rate = slope @ direction
            length = 2 * room / (rate + sqrt_above(rate**2 + 2 * bend * room))
            x = x + (round_down(length, _BITS) if length.height_bits() > _BITS else length) * direction
        return x

    def widen(self, hi: fmpq) -> None:
        if self.lo < hi and self.polytope.has_at_most(MOST_VERTICES[self.effort]):
            self._include(self.polytope.vertices)
        if self.lo < hi and not self.solution.unique and self.effort:
            self._include(self.solution.opposite_optima)
        for _ in range(1 + 2 * self.effort):
            before, (left, right) = self.lo, self.pair
            if before == hi:
                return
            targets = [self.polytope.lmo(left - right), self.polytope.lmo(right - left)]
            if self.effort:
                targets += [self.polytope.project(2 * self.solution.x_star - end) for end in self.pair]
            self._include(targets)
            if self.lo == before:
                return

    def cut(self, hi: fmpq) -> fmpq:
        """Cuts off the ends of the longest chords, round after round. Returns the upper bound reached."""
        rows = self.polytope.inequalities.joined(self._tangents([self.solution.problem.start]))
        outer, budget = Enumeration(self.polytope.equalities), MOST_CUT_VERTICES[self.effort]
        with progress_bar("enclosing D_L", budget, "vertex") as bar:
            for _ in range(_MOST_ROUNDS):
                try:
                    vertices = outer.cut(rows)
                except InputError:  # too many to list
                    break
                outer_sq, left, right = farthest_pair(vertices)
                hi = min(hi, outer_sq)
                targets = vertices[[left, right, *self._ends(vertices, outer_sq, {left, right})]]
                found = self._include(targets)
                budget -= len(vertices)
                bar.update(len(vertices))
                if budget < 0 or hi - self.lo <= hi * _WIDTHS[self.effort]:
                    break
                outside = [point for point, end in zip(found, targets, strict=True) if (point != end).any()]
                rows = self._tangents([self._rounded(point) for point in outside])
        return hi

    def _ends(self, vertices: Matrix, outer_sq: fmpq, taken: set[int]) -> list[int]:
        """More vertices whose longest chord is in the upper half of the enclosure."""
        reach, _ = farthest_partners(unit_floats(vertices - vertices[0]))
        middle = reach.max() * (1 + to_float(self.lo / (outer_sq or ONE))) / 2
        ends = [
            index for index in np.argsort(-reach).tolist() if reach[index] > middle and index not in taken
        ]
        return ends[:: max(1, len(ends) // _CUTS_PER_ROUND)][:_CUTS_PER_ROUND] if self.curved else []

    def _rounded(self, point: Vector) -> Vector:
        step = round_down(np.abs(point - self.solution.x_star).max() or ONE, 1) / 2**_BITS
        return exact([(entry / step).floor() * step for entry in point])

    def _tangents(self, points: list[Vector]) -> Rows:
        """By convexity, L lies below the tangent plane at any point whatever."""
        normals = np.array([self.f.gradient(point) for point in points]).reshape(
            -1, self.polytope.ambient_dim
        )
        offsets = [g @ x + self.height - self.f.value(x) for g, x in zip(normals, points, strict=True)]
        return Rows(normals, exact(offsets))

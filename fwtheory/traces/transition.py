"""One step of a trace, with the gradient and the oracle's answers worked out afresh."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, norm_sq
from fwtheory.traces.checks import Fault, point_text
from fwtheory.traces.trace import Trace, norm

# The pull toward a point is sought among 2⁰ … 2³² times the least useful one, to a factor of √2.
_PULL_OCTAVES, _PULL_HALVINGS = 32, 6
_NUDGES, _NUDGE_SIZE = 16, 4
# Where the nudges find no more answers than this, they have found them all.
_FEW_TIED = 4
# LP solvers count answers this near as tied, by default.
_LP_TOLERANCE = 1e-7
# A quantity stands clear of its tolerance at this multiple of it.
CLEAR = 4


class Transition:
    """From x = x_t to `reached` = x_{t+1}. `length` is the tolerance of distances, and `value` of slopes.

    `needed_noise` is set where the step is legal only for a code that compares rounded values of f.
    `excuses` says, by check, why the step could not have failed it.
    """

    def __init__(self, trace: Trace, t: int) -> None:
        self.trace, self.t = trace, t
        self.objective, self._set = trace.problem.objective, trace.problem.feasible_set
        self.x, self.reached = trace.points[t - trace.first], trace.points[t - trace.first + 1]
        self.moved = self.reached - self.x
        self.gradient = self.objective.gradient(self.x)
        self.eta = trace.eta(t)
        tolerance, self.radius = trace.tolerance, trace.radius_at(t)
        self.length = tolerance.length(t, self.radius)
        self.value = tolerance.slope(t, self.radius, self.gradient)
        self.negligible, self.needed_noise = tolerance.negligible(t), False
        self._linear_answer = self._set.lmo(self.gradient)
        self.gap = float(self.gradient @ (self.x - self._linear_answer))
        trace.measured["gap", t - trace.first] = self.gap
        self.is_still = norm(self.moved) <= self.length
        has_no_gap = self.gap <= CLEAR * self.value
        self.from_optimum = has_no_gap or tolerance.gains_at_most(self.gap, self.negligible)
        self._queries: list[tuple[Vector, float]] = []
        self.excuses: dict[str, str] = {}

    def change(self, direction: Vector, step: float) -> float:
        return float(self.objective.change_along(self.x, self.gradient, direction)(step))

    @cached_property
    def noise(self) -> float:
        """The error of the values of f that a code compared. Its terms may vanish at one end of the step."""
        tolerance = self.trace.tolerance
        return max(tolerance.noise(self.x), tolerance.noise(self.reached)) + self.negligible

    @property
    def frank_wolfe_direction(self) -> Vector:
        return self._linear_answer - self.x

    @cached_property
    def gain(self) -> float:
        """What the best step toward the linear oracle's answer takes off f."""
        direction = self.frank_wolfe_direction
        return -self.change(direction, self.objective.line_minimum(self.x, self.gradient, direction, 1.0))

    @property
    def is_repeat(self) -> bool:
        """Whether a recording has the very same point again, and then moves on from it."""
        row, points = self.t - self.trace.first, self.trace.points
        if self.trace.steps is not None or self.moved.any() or row + 2 >= len(points):
            return False
        return norm(points[row + 2] - self.x) > CLEAR * self.length and not self.from_optimum

    def allows(self, excess: float) -> bool:
        """Whether f may be higher by so much than the rule wants.

        Noise may keep a search from moving, but then it does so at every try from that point.
        """
        if excess <= self.negligible:
            return True
        if self.is_repeat or not excess <= self.noise:
            return False
        self.needed_noise = True
        return True

    def answers(self, cost: Vector, weight: float = 0.0, near: Vector | None = None) -> Matrix:
        """Extreme points v that minimise ⟨v, cost⟩ + weight · ‖v − x‖², up to rounding.

        All of them, where the set's are listed. Else the oracle's answer, and beside it the one nearest to
        `near`, which by default is where the move heads. So a nearly tied answer counts by its score.
        """
        slack = self.trace.tolerance.score(self.t, cost, weight, self.radius)
        if (vertices := self.trace.vertices) is not None:
            scores = self._scores(vertices, cost, weight)
            return vertices[scores <= scores.min() + slack]
        self._queries.append((cost, weight))
        if cost is self.gradient and not weight:
            best = self._linear_answer
        else:
            best = self._set.regularised(cost, weight, self.x)
        if not self._set.has_nep:
            return self._with_rival_on_ray(cost, slack, best)
        if near is not None:
            targets = [near]
        elif self._set.is_polytope or not self.eta:
            targets = [self.heading()]
        else:
            # A ray that grazes a curved set says little about where it ends, and the step says more.
            targets = [self.heading(), self.x + self.moved / self.eta]
        found = [best]
        for target in targets:
            if min(norm(answer - target) for answer in found) > self.length:
                rival = self._nearest_answer(cost, weight, slack, best, target)
                if norm(rival - target) < min(norm(answer - target) for answer in found) - self.length:
                    found.append(rival)
        return np.array(found)

    def _with_rival_on_ray(self, cost: Vector, slack: float, best: Vector) -> Matrix:
        """Without a NEP oracle, the one rival is where the move heads. It may be no vertex to keep."""
        traits = self.trace.traits
        if traits.keeps_weights or traits.corrects:
            return best[None, :]
        rival = self._set.rival_on_ray(self.x, self.moved, cost, best, self.length)
        is_new = norm(rival - best) > self.length
        if is_new and (rival - best) @ cost <= slack and self._set.excess(rival) <= self.length:
            return np.array([best, rival])
        return best[None, :]

    def heading(self, origin: Vector | None = None) -> Vector:
        """The vertex, if the move was a share of the way from `origin`, or from x, to one."""
        origin = self.x if origin is None else origin
        return origin if self.is_still else self.trace.extremes.on_ray(origin, self.moved)

    def _scores(self, vertices: Matrix, cost: Vector, weight: float) -> Vector:
        offsets = vertices - self.x
        scores = offsets @ cost
        return scores + weight * np.einsum("ij,ij->i", offsets, offsets) if weight else scores

    def _nearest_answer(
        self, cost: Vector, weight: float, slack: float, best: Vector, target: Vector
    ) -> Vector:
        """Adds pull · ‖v − target‖² to the score, as much as leaves the answer within `slack` of the best."""

        def is_legal(vertex: Vector) -> bool:
            return bool(np.diff(self._scores(np.array([best, vertex]), cost, weight))[0] <= slack)

        if is_legal(nearest := self._set.nep(target)):
            return nearest
        found, least, low, high = best, slack / norm_sq(best - target), 0.0, float(_PULL_OCTAVES)
        for _ in range(_PULL_HALVINGS):
            pull = least * 2 ** (middle := (low + high) / 2)
            vertex = self._set.regularised(cost - 2 * pull * (target - self.x), weight + pull, self.x)
            found, low, high = (vertex, middle, high) if is_legal(vertex) else (found, low, middle)
        return found

    @property
    def knows_all_answers(self) -> bool:
        """Whether no answer that `answers` left out could explain the step. Costly: ask after a fault."""
        # Tied answers gain alike, so none of them explains a rest far from the optimum. DICG's may be void.
        is_urged = self.is_repeat or (self.gap > CLEAR**2 * self.value and not self.from_optimum)
        method = self.trace.method
        is_telling = not self.is_still or method in ("fw", "nep-fw") or (is_urged and method != "dicg")
        if not self._queries or (is_telling and self.trace.extremes.sphere is not None):
            return True
        return not any(self.is_tied(cost, weight) for cost, weight in self._queries)

    def tied_answers(self) -> Matrix | None:
        """What the calls of `answers` could return under rounding. None where that may be very many."""
        found = []
        for cost, weight in self._queries:
            answers = np.unique(list(self._nudged_answers(cost, weight, 2 * _NUDGES)), axis=0)
            if len(answers) > _FEW_TIED:
                return None
            found.append(answers)
        return np.unique(np.vstack(found), axis=0)

    def is_tied(self, cost: Vector, weight: float) -> bool:
        """Whether an error of rounding in the cost could change the oracle's answer."""
        tolerance, apart = self.trace.tolerance, self.length
        if not self._set.is_polytope and self.trace.radius <= tolerance.ulps * tolerance.reach:
            # Every nudge moves a curved set's answer. A code that saw these very points moves it far less.
            apart = math.sqrt(self.length * tolerance.diameter)
        best = self._set.regularised(cost, weight, self.x)
        return any(norm(answer - best) > apart for answer in self._nudged_answers(cost, weight, _NUDGES))

    def _nudged_answers(self, cost: Vector, weight: float, count: int) -> Iterator[Vector]:
        tolerance = self.trace.tolerance
        size = tolerance.score(self.t, cost, weight) / tolerance.diameter
        if self._set.is_polytope and not self._set.has_nep:  # its oracle solves a linear program
            size = max(size, _LP_TOLERANCE * norm(cost))
        if self._set.is_polytope:
            size *= _NUDGE_SIZE * math.sqrt(len(cost))
        for nudge in size * np.random.default_rng(0).normal(size=(count, len(cost))):
            yield self._set.regularised(cost + nudge, weight, self.x)

    def fault(self, check: str, expected: str, found: str = "") -> Fault:
        move = f"x_{self.t} = {point_text(self.x)} to x_{self.t + 1} = {point_text(self.reached)}"
        fault = Fault(check, self.t, expected, f"{found}, from {move}" if found else f"a move from {move}")
        fault.brief = found or "a move that no answer of the oracle explains"
        return fault

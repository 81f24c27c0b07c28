"""One step of a trace, with the gradient and the oracle's answers worked out afresh."""

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.traces.checks import Fault, point_text
from fwtheory.traces.trace import Trace, norm


class Transition:
    """From x = x_t to `reached` = x_{t+1}. `length` and `value` are the tolerances."""

    def __init__(self, trace: Trace, t: int) -> None:
        self.trace, self.t = trace, t
        self.objective = trace.problem.objective
        self.x, self.reached = trace.points[t - 1], trace.points[t]
        self.moved = self.reached - self.x
        self.gradient = self.objective.gradient(self.x)
        self.eta = 2 / (t + 1)
        self.length, self.value = trace.tolerance.length(t), trace.tolerance.value(t)
        self.gap = gap_at(trace, self.x, self.gradient)
        self.is_still = norm(self.moved) <= self.length
        self.from_optimum = trace.tolerance.is_optimal(t, self.gap)
        self.knows_all_answers = True

    def change(self, direction: Vector, step: float) -> float:
        return float(self.objective.change_along(self.x, self.gradient, direction)(step))

    def answers(self, cost: Vector, weight: float = 0.0) -> Matrix:
        """The vertices v that minimise ⟨v, cost⟩ + weight · ‖v − x‖², up to rounding."""
        slack = self.trace.tolerance.score(self.t, cost, weight)
        vertices = self.trace.vertices
        if vertices is None:
            vertices = self._probed(cost, weight, slack)
        offsets = vertices - self.x
        scores = offsets @ cost
        if weight:
            scores += weight * np.einsum("ij,ij->i", offsets, offsets)
        return vertices[scores <= scores.min() + slack]

    def _probed(self, cost: Vector, weight: float, slack: float) -> Matrix:
        """Asks the set's own oracle. One answer for all the nudged costs is the answer for all in between."""
        polytope, diameter = self.trace.problem.polytope, self.trace.tolerance.diameter
        nudges = np.eye(len(cost)) * slack * len(cost) ** 0.5 / diameter
        found = [polytope.regularised(cost + nudge, weight, self.x) for nudge in (*nudges, *-nudges)]
        if any((vertex != found[0]).any() for vertex in found):
            self.knows_all_answers = False
            pull = slack / diameter**2
            found.append(polytope.regularised(cost - 2 * pull * self._heading(), weight + pull, self.x))
        return np.unique(found, axis=0)

    def _heading(self) -> Vector:
        """The move, extended to the boundary. That is where the vertex lies, after a step toward one."""
        normals, offsets = self.trace.facets
        rates, room = normals @ self.moved, offsets - normals @ self.x
        closing = rates > self.length
        return self.moved * (room[closing] / rates[closing]).min() if closing.any() else self.moved

    def fault(self, check: str, expected: str, found: str = "") -> Fault:
        move = f"x_{self.t} = {point_text(self.x)} to x_{self.t + 1} = {point_text(self.reached)}"
        return Fault(check, self.t, expected, f"{found}, from {move}" if found else f"a move from {move}")


def gap_at(trace: Trace, x: Vector, gradient: Vector) -> float:
    if trace.vertices is None:
        return float(gradient @ (x - trace.problem.polytope.lmo(gradient)))
    return float(((x - trace.vertices) @ gradient).max())

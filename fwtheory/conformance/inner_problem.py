"""How well does a step of a corrective method solve its inner problem?"""

from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, norm_sq
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.objectives.base import parabola_minimum
from fwtheory.traces.checks import point_text
from fwtheory.traces.tolerance import norm
from fwtheory.traces.transition import Transition

# An inner solver stops within this multiple of the rounding of f.
_INNER_NOISE = 2
# An inexact one may neglect a gain of this share of the problem's scale, as a stopping tolerance does.
_NEGLECTED = 1e-6
# It may be as slow as so many steps of projected gradient on the weights: toward the new vertex,
# and toward the older ones.
_STEPS_TO_NEW, _STEPS_TO_OLDER = 25, 2
# What so many steps would gain, the very first one shows, by leaving the segment to the new vertex.
_STEPS_TO_LEAVE = 1000
# Older vertices help where they would add this share to what a step gained without them.
_WORTHWHILE = 1 / 10


class Lack(NamedTuple):
    """By how much a step falls short, and that in words."""

    amount: float
    expected: str
    found: str


class InnerProblem:
    """Of one step: to minimise f, or else its quadratic upper bound about x_t, over a hull."""

    def __init__(self, now: Transition, *, of_model: bool) -> None:
        self._now, self._of_model = now, of_model
        self._name = "the model" if of_model else "f"

    def residual(self, atoms: Matrix, vertex: Vector | None = None) -> Lack | None:
        """What is certainly still to be had between x_{t+1}, x_t, the atoms and the new vertex."""
        now, expected = self._now, "the minimiser over the vertices in use"
        ends = np.vstack([atoms, now.x])
        if vertex is not None:
            ends = np.vstack([ends, vertex])
            expected += f" and {point_text(vertex)}"
        gain, way, share = self._best_move(now.reached, ends)
        # Rounding changes each slope by at most `now.value`, so a short way toward the atoms hides little.
        if now.allows((gain - share * now.value) / _INNER_NOISE):
            return None
        expected += f", at least as good as {point_text(now.reached + way)}"
        return Lack(gain, expected, f"a residual of {gain:.6g} in the inner problem")

    def lack_of_inexact(self, atoms: Matrix, vertex: Vector, kept: Matrix) -> Lack | None:
        """`atoms` are certainly in the code's list, and `kept` holds all that may be."""
        now, gained = self._now, self._gained
        found = f"a gain of {gained:.6g}"
        due = self.due_toward(vertex, kept)
        if due > gained + self.slack:
            expected = (
                f"a gain of at least {due:.6g} in {self._name}, from a short step to {point_text(vertex)}"
            )
            return Lack(due - gained, expected, found)

        older = np.vstack([atoms, vertex])
        due, way, _ = self._best_move(now.x, older, self._drag(kept, _STEPS_TO_OLDER))
        if due > gained + self.slack:
            better = point_text(now.x + way)
            expected = (
                f"a gain of at least {due:.6g} in {self._name}, which its older vertices give at {better}"
            )
            return Lack(due - gained, expected, found)

        if self._is_toward(vertex):
            due, way, _ = self._best_move(now.reached, older, self._drag(kept, _STEPS_TO_LEAVE))
            due -= self._best_move(now.reached, np.vstack([now.x, vertex]))[0]  # which needs none of them
            if due > _WORTHWHILE * gained + self.slack:
                better = point_text(now.reached + way)
                expected = f"a use of its older vertices, which gain a further {due:.6g} at {better}"
                return Lack(due, expected, f"{found} on the segment to {point_text(vertex)} alone")
        return None

    def due_toward(self, vertex: Vector, kept: Matrix) -> float:
        """What a short step to the vertex gains, less what a solver's slowness may cost."""
        now = self._now
        slope = float(now.gradient @ (vertex - now.x))
        curvature = now.trace.beta * norm_sq(vertex - now.x) + self._drag(kept, _STEPS_TO_NEW)
        step = parabola_minimum(slope, curvature, 1.0)
        return float(-step * (slope + step * curvature / 2))

    def asks_for_a_gain(self, atoms: Matrix, vertex: Vector, kept: Matrix) -> bool:
        """Whether an inexact solver would have failed by standing still."""
        drag = self._drag(kept, _STEPS_TO_NEW)
        return self._best_move(self._now.x, np.vstack([atoms, vertex]), drag)[0] > self.slack

    @property
    def slack(self) -> float:
        now = self._now
        scale = max(now.trace.first_gap, now.trace.beta * now.trace.tolerance.diameter**2)
        return float(_NEGLECTED * scale + _INNER_NOISE * (now.value + now.noise))

    @property
    def _gained(self) -> float:
        now = self._now
        if self._of_model:
            return -float(now.gradient @ now.moved + now.trace.beta * norm_sq(now.moved) / 2)
        return -now.change(now.moved, 1.0)

    def _is_toward(self, vertex: Vector) -> bool:
        now = self._now
        way = vertex - now.x
        step = parabola_minimum(-float(now.moved @ way), norm_sq(way), 1.0)
        return norm(now.moved - step * way) <= now.length

    def _drag(self, kept: Matrix, steps: int) -> float:
        """Curvature to add for a solver that is only as good as so many projected-gradient steps.

        From the weights w, N steps of size 1/L end within L‖u − w‖²/(2N) of the value at any weights u.
        Here L = β‖kept‖², and moving a share s of the weight has ‖u − w‖² ≤ 2s².
        """
        return 2 * self._now.trace.beta * float(np.linalg.norm(kept, 2)) ** 2 / steps

    def _best_move(self, origin: Vector, ends: Matrix, drag: float = 0.0) -> tuple[float, Vector, float]:
        """From `origin` into the hull of `ends`: a certain gain, its move, and the share of weight moved."""
        now = self._now
        offsets = np.vstack([origin, ends]) - origin
        if self._of_model:
            slopes = offsets @ (now.gradient + now.trace.beta * (origin - now.x))
            curved = now.trace.beta * offsets
        else:
            slopes = offsets @ now.objective.gradient(origin)
            curved = np.array([now.objective.curvature(offset) for offset in offsets])
        if -slopes.min() <= now.value:
            return 0.0, offsets[0], 0.0
        hessian = offsets @ curved.T
        hessian[1:, 1:] += drag
        size = np.abs(hessian).max() + np.abs(slopes).max()
        weights = np.maximum(minimise_on_simplex(hessian / size, slopes / size, np.eye(len(slopes))[0]), 0)
        weights /= weights.sum()
        gain = -float(weights @ slopes + weights @ hessian @ weights / 2)
        return gain, weights @ offsets, float(1 - weights[0])

"""The moves of conjugate Frank-Wolfe, whose target is inferred from its steps.

Let u lead from x to the oracle's answer, and ℓw to the last target, with ‖w‖ = 1. A weight α on that target
gives the direction (1 − α)u + αℓw. It is parallel to u + mw, where the *blend* m is ℓ times the odds of α.
The blend −wᵀHu/wᵀHw is conjugate to w whatever ℓ is, so ℓ matters only where the weight is clipped.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Vector
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.traces.moves.base import Move, Moves, Taken
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Shown, Trace
from fwtheory.traces.transition import CLEAR, Transition

# A code clips the weight at a value of its own, from 0.9 to about 1 − 10⁻⁶. These are its odds.
_LEAST_CLIP, _MOST_CLIP = 9.0, 1e6
_LARGEST_ANGLE = 0.05
_LONGEST_JAM = 20


class _Target(NamedTuple):
    """It lies between `near` and `far` from x, along the unit vector `way`, which may be off by `angle`."""

    way: Vector
    angle: float
    near: float
    far: float


class _Mixture(NamedTuple):
    """Ranges of the blend and of the weight's odds."""

    blends: tuple[float, float]
    odds: tuple[float, float]


_RESTART = _Mixture((0.0, 0.0), (0.0, 0.0))


class ConjugateMoves(Moves):
    has_memory = True

    def __init__(self, trace: Trace) -> None:
        super().__init__(trace)
        self._target = _Target(np.zeros(trace.points.shape[1]), 0.0, 0.0, 0.0)
        self._has_rested = False
        # By the `source` of each move that was offered: the oracle's answer, and the target before the step.
        self._offered: list[tuple[Vector | None, _Target]] = []

    def legal(self, now: Transition) -> Iterator[Move]:
        self._offered = []
        for vertex in now.answers(now.gradient):
            for mixture in self._mixtures(now, vertex - now.x):
                yield from self._moves_of(now, vertex, mixture)

    def conceivable(self, now: Transition) -> Iterator[Move]:
        """The target is somewhere along the move."""
        way, diameter = now.moved / norm(now.moved), self.trace.tolerance.diameter
        self._offered = [(None, _Target(way, 2 * now.length / norm(now.moved), 0.0, diameter))]
        yield Move(diameter * way, None)

    def shown(self, now: Transition, explanations: list[Taken]) -> Shown:
        steps = []
        answers: list[Vector] = []
        for move, step, error in explanations:
            steps += [max(step - error, 0.0), min((step + error) / (move.least_cap or math.ulp(1)), 1.0)]
            answers.append(self._offered[move.source][0])
        is_known = all(np.array_equal(answers[0], answer) for answer in answers)
        return Shown(step=(min(steps), max(steps)), vertex=answers[0] if is_known else None)

    def remember(self, now: Transition, explanations: list[Taken]) -> None:
        """Keeps one target that covers all those which fit the step."""
        targets, gone = [self._offered[taken.move.source][1] for taken in explanations], norm(now.moved)
        way = targets[0].way
        angle = max(target.angle + norm(target.way - way) for target in targets)
        if 2 * now.length < angle * gone:
            way, angle = now.moved / gone, 2 * now.length / gone
        near = min(target.near for target in targets) - gone - now.length
        far = max(target.far for target in targets) - gone + now.length
        if angle > _LARGEST_ANGLE:
            raise Undecided(Cause.FEW_DIGITS, "the iterates have too few digits to follow the target")
        self._target = _Target(way, angle, max(near, 0.0), max(far, now.length))
        self._has_rested = now.is_still

    def void_steps(self, now: Transition) -> float:
        """A weight near 1 leaves the target so near that x only creeps."""
        return math.inf if now.moved.any() else _LONGEST_JAM

    def _mixtures(self, now: Transition, ahead: Vector) -> Iterator[_Mixture]:
        """The weight is the conjugate one, or 0 where that is negative, or the clip where it is above it."""
        way, angle, near, far = self._target
        if not far:  # the first step
            yield _RESTART
            return
        clipped = _Mixture((_LEAST_CLIP * near, _MOST_CLIP * far), (_LEAST_CLIP, _MOST_CLIP))
        if far <= CLEAR * now.length:  # x is at the target, and a code's ratio is 0/0 or a rounding error
            yield from (_RESTART, clipped)
            return
        if not now.objective.is_quadratic:  # codes differ in what they take for the Hessian
            yield from (_RESTART, _Mixture((0.0, _MOST_CLIP * far), (0.0, _MOST_CLIP)))
            return

        bent, steepest = now.objective.curvature(way), self.trace.sizes.curvature
        angle += now.length / max(near, now.length)  # the code's own target − x is rounded too
        cross, own = float(bent @ ahead), float(bent @ way)
        cross_error = steepest * (angle * norm(ahead) + self._answer_error(now))
        own_error = steepest * angle * (2 + angle)
        least, most = _quotients(-cross, cross_error, own, own_error)

        found = []
        if cross <= cross_error and least <= _MOST_CLIP * far:
            found.append(_Mixture((least, min(most, _MOST_CLIP * far)), (0.0, _MOST_CLIP)))
        if steepest and cross + cross_error >= near * (own - own_error):  # the ratio is above 1
            found.append(clipped)
        elif cross <= cross_error and most >= _LEAST_CLIP * near:
            found.append(clipped._replace(blends=(_LEAST_CLIP * near, min(most, _MOST_CLIP * far))))
        is_negative = -cross_error <= cross <= far * (own + own_error) + cross_error
        # After an inexact search the mixture may lead uphill, and codes then begin anew.
        slope = float(now.gradient @ way) + angle * norm(now.gradient)
        is_uphill = any(each.blends[1] * slope >= now.gap - now.value for each in found)
        if is_negative or is_uphill or self._has_rested:
            yield _RESTART
        yield from found

    def _answer_error(self, now: Transition) -> float:
        """On a curved set, the rounding of the gradient moves the oracle's answer."""
        if self.trace.problem.feasible_set.is_polytope:
            return now.length
        return now.length + CLEAR * now.value / max(norm(now.gradient), math.ulp(0))

    def _moves_of(self, now: Transition, vertex: Vector, mixture: _Mixture) -> Iterator[Move]:
        """With the blend that is nearest to the step, and with the largest that rounding allows."""
        ahead, way, (least, most) = vertex - now.x, self._target.way, mixture.blends
        low, best, high = self._blends_shown(now, ahead)
        if low <= most and least <= high:
            least, most = max(least, low), min(most, high)
        else:
            least = most = min(max(best, least), most)
        target = self._target_of(now, ahead, _Mixture((least, most), mixture.odds))
        for blend in dict.fromkeys((min(max(best, least), most), most)):
            unit = _unit(ahead + blend * way)
            direction = target.far * self._turned_to_the_step(now, unit, ahead, blend)
            self._offered.append((vertex, target))
            end = now.x + direction if blend else vertex
            yield Move(direction, end, None, target.near / target.far, 1.0, len(self._offered) - 1)

    def _blends_shown(self, now: Transition, ahead: Vector) -> tuple[float, float, float]:
        """The least blend that fits the step, the best, and the largest."""
        way, gone = self._target.way, norm(now.moved)
        along = float(ahead @ way)
        across = ahead - along * way
        width, blur = norm(across), self._target.angle * norm(ahead) + self._answer_error(now)
        if width <= CLEAR * blur or now.is_still:
            return 0.0, 0.0, math.inf
        # The step is share · (ahead + blend · way).
        share, forward = float(now.moved @ across) / width**2, float(now.moved @ way)
        error = 2 * (now.length + self._target.angle * gone + abs(share) * blur)
        if share + error / width <= 0:
            return 0.0, 0.0, 0.0
        shares = (max(share - error / width, math.ulp(1) ** 2), share + error / width)
        ends = [(forward + sign * error) / each - along for each in shares for sign in (-1, 1)]
        return min(ends), forward / max(share, shares[0]) - along, max(ends)

    def _target_of(self, now: Transition, ahead: Vector, mixture: _Mixture) -> _Target:
        """The new target's offset is linear in the weight and in ℓ, so its extremes are at their ends."""
        way, angle, near, far = self._target
        (least, most), (least_odds, most_odds) = mixture
        if most:
            least_odds = min(max(least_odds, least / far), most_odds)
            most_odds = max(min(most_odds, most / max(near, math.ulp(far))), least_odds)
        else:
            least_odds = most_odds = 0.0
        corners = itertools.product((least_odds, most_odds), (near, far))
        offsets = [(ahead + odds * length * way) / (1 + odds) for odds, length in corners]
        first, last = ahead + least * way, ahead + most * way
        unit, answer_error = _unit(first), self._answer_error(now)
        error = answer_error / (1 + least_odds) + angle * far * most_odds / (1 + most_odds)
        spread = norm(_unit(last) - unit) + (most * angle + answer_error) / max(norm(last), now.length)
        nearest = min(float(offset @ unit) for offset in offsets) - error
        return _Target(unit, spread, max(nearest, 0.0), max(map(norm, offsets)) + error)

    def _turned_to_the_step(self, now: Transition, unit: Vector, ahead: Vector, blend: float) -> Vector:
        """By no more than is needed, and than the doubt about the last target allows."""
        forward = float(now.moved @ unit)
        aside = now.moved - forward * unit
        if forward <= 0 or norm(aside) <= now.length / 2:
            return unit
        size = max(norm(ahead + blend * self._target.way), now.length)
        allowed = 2 * (blend * self._target.angle + self._answer_error(now)) / size
        needed = (norm(aside) - now.length / 2) / forward
        return _unit(unit + min(needed, allowed) * _unit(aside))


def _quotients(above: float, above_error: float, below: float, below_error: float) -> tuple[float, float]:
    """The ends of the quotient's non-negative part, where the true divisor is not negative."""
    least = max(above - above_error, 0.0) / max(below + below_error, math.ulp(0))
    if below <= below_error:
        return least, math.inf
    return least, max(above + above_error, 0.0) / (below - below_error)


def _unit(vector: Vector) -> Vector:
    return vector / (norm(vector) or 1.0)

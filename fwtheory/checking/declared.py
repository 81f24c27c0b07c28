"""Tests what a user's own objective and set declare, so that their faults are never blamed on a theorem.

Passing proves nothing: the constants stay on trust. A contradiction raises InputError, and names its cause.
"""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.linalg import norm

from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.given import NotFinite, point_text
from fwtheory.sets.own import OWN, far_pairs

# Nothing is known of how the code rounds, so this is generous even for single precision.
_GENEROUS = 1e-5
# This is below the tolerance of any claim, so that a fault which could break a claim exceeds it.
_STRICT = 2.0**-42
_DIFFERENCE_STEPS = (2.0**-4, 2.0**-7, 2.0**-10)
_MOST_DIFFERENCES = 12
_PROBING_STEPS = 20


# A point, and what a message calls it.
_Point: TypeAlias = tuple[str, Vector]


class _Seen(NamedTuple):
    name: str
    x: Vector
    value: float
    gradient: Vector


def trusted(problem: Problem) -> dict[str, float | bool]:
    """What the verdicts take on trust, by the names under which the user declared it."""
    found: dict[str, float | bool] = {}
    if "beta" in problem.objective.declared:
        found["beta"] = float(problem.objective.declared["beta"])
    if "diameter_sq" in problem.feasible_set.declared:
        found["diameter"] = math.sqrt(problem.feasible_set.declared["diameter_sq"])
    if problem.objective.is_own and problem.objective.is_convex:
        found["convex"] = True
    return found


def trust_note(problem: Problem) -> str:
    found = trusted(problem)
    parts = [f"{name} = {found[name]:.6g}" for name in ("beta", "diameter") if name in found]
    if "convex" in found:
        parts.append("that f is convex")
    if problem.feasible_set.family == OWN:
        parts.append("that lmo minimises over a convex set")
    return f"Taken on trust: {'; '.join(parts)}." if parts else ""


def confirm_declared(problem: Problem, where: str) -> None:
    """On points of the set that need no run of the user's."""
    examiner = _Examiner(problem, where, _GENEROUS)
    if problem.feasible_set.family == OWN:
        examiner.test_oracle()
    if problem.objective.is_own:
        examiner.test_objective([(point_text(x), x) for x in _probes(problem)])


def confirm_on_run(problem: Problem, rows: Matrix, where: str) -> None:
    if problem.has_own_parts:
        _Examiner(problem, where, _GENEROUS).test_within_set(_named(rows))


def confirm_violation(problem: Problem, rows: Matrix, optimum: Vector | None) -> None:
    """Raises Undecided where a fault of the objects, however slight, may be what broke a claim.

    A proof compares each iterate with the next one and with the optimum, and so does this.
    """
    points = _named(rows)
    if optimum is not None:
        points += [point for row in _named(rows) for point in (("the optimum", optimum), row)]
    try:
        _Examiner(problem, "a failure is not confirmed", _STRICT).test_within_set(points)
    except InputError as fault:
        raise Undecided(Cause.UNCONFIRMED, f"{fault}; or else the code rounds coarsely") from None


def _named(rows: Matrix) -> list[_Point]:
    return [(f"row {number} of the run", x) for number, x in enumerate(rows, 1) if np.isfinite(x).all()]


def _probes(problem: Problem) -> Iterator[Vector]:
    """A short run of Frank-Wolfe, and some long chords with their midpoints."""
    x = floats(problem.start)
    with suppress(NotFinite):
        for t in range(1, _PROBING_STEPS):
            yield x
            x = x + 2 / (t + 2) * (problem.feasible_set.lmo(problem.objective.gradient(x)) - x)
    for low, high in far_pairs(problem.feasible_set):
        yield from (low, (low + high) / 2, high)


class _Examiner:
    """`slack` is the relative error that passes as rounding."""

    def __init__(self, problem: Problem, where: str, slack: float) -> None:
        self._f, self._set = problem.objective, problem.feasible_set
        self._where, self._slack = where, slack

    def test_within_set(self, points: list[_Point]) -> None:
        """A point outside the set says nothing about what was declared."""
        try:
            self._test_at(points)
        except InputError:
            # The test of membership is costly, and so comes only now.
            self._test_at([(name, x) for name, x in points if self._set.excess(x) <= 1e-9 * norm(x)])

    def _test_at(self, points: list[_Point]) -> None:
        if self._f.is_own:
            self.test_objective(points)
        if "diameter_sq" in self._set.declared:
            for name, x in points:
                with suppress(NotFinite):
                    answer = self._set.lmo(self._f.gradient(x))
                    self._test_diameter(x, answer, f"{name} and the oracle's answer there")

    def test_oracle(self) -> None:
        pairs = far_pairs(self._set)
        extremes = np.array([point for pair in pairs for point in pair])
        reach = float(norm(extremes, axis=1).max())
        for direction in np.random.default_rng(1).normal(size=extremes.shape):
            answer, lowest = self._set.lmo(direction), extremes[np.argmin(extremes @ direction)]
            if (answer - lowest) @ direction > self._slack * norm(direction) * reach:
                raise InputError(
                    f"{self._where}: set: lmo does not minimise: for the direction {point_text(direction)} it"
                    f" gave {point_text(answer)}, and {point_text(lowest)}, another of its answers, is lower"
                )
        if "diameter_sq" in self._set.declared:
            for low, high in pairs:
                self._test_diameter(low, high, f"{point_text(low)} and {point_text(high)}")

    def _test_diameter(self, x: Vector, y: Vector, named: str) -> None:
        diameter = math.sqrt(self._set.declared["diameter_sq"])
        if norm(x - y) > diameter + self._slack * (diameter + norm(x)):
            raise InputError(
                f"{self._where}: set: the declared diameter {diameter:.12g} is too small:"
                f" {named} lie {norm(x - y):.12g} apart"
            )

    def test_objective(self, points: list[_Point]) -> None:
        """Compares each point with the next. A wrong gradient would also seem to refute β, so it is first."""
        seen = []
        for name, x in points:
            with suppress(NotFinite):
                seen.append(_Seen(name, x, self._f.value(x), self._f.gradient(x)))
        moves = [(one, other) for one, other in itertools.pairwise(seen) if (one.x != other.x).any()]
        for one, other in moves[:: 1 + len(moves) // _MOST_DIFFERENCES]:
            self._test_gradient(one, other)
        # A value near 0 may be the difference of terms that are as large as any other value.
        height = max((abs(each.value) for each in seen), default=0.0)
        steepest = max((float(norm(each.gradient)) for each in seen), default=0.0)
        for one, other in moves:
            if cause := self._contradiction(one, other, height, steepest):
                self._test_gradient(one, other)
                raise InputError(f"{self._where}: objective: {cause}, between {one.name} and {other.name}")

    def _test_gradient(self, one: _Seen, other: _Seen) -> None:
        """An error of rounding or truncation changes with the length of a difference. A wrong slope stays."""
        f, middle, way = self._f, (one.x + other.x) / 2, other.x - one.x
        errors = []
        try:
            slope = f.gradient(middle) @ way
            for step in _DIFFERENCE_STEPS:
                behind, ahead = middle - step * way, middle + step * way
                quotient = (f.value(ahead) - f.value(behind)) / (2 * step)
                if not quotient:  # the values have too few digits to show the change
                    return
                simpson = ((f.gradient(behind) + f.gradient(ahead)) @ way + 4 * slope) / 6
                errors.append(quotient - simpson)
        except NotFinite:
            return
        noise = self._slack * norm(way) * max(norm(one.gradient), norm(other.gradient))
        noise += 1e-14 * (abs(one.value) + norm(one.gradient) * norm(middle)) / _DIFFERENCE_STEPS[-1]
        if abs(errors[-1]) > noise and np.ptp(errors) < abs(errors[-1]) / 4:
            raise InputError(
                f"{self._where}: objective: the gradient disagrees with the value: at {point_text(middle)},"
                f" along {point_text(way)}, it gives the slope {slope:.9g}, and the values {quotient:.9g}"
            )

    def _contradiction(self, one: _Seen, other: _Seen, height: float, steepest: float) -> str:
        """What these two points refute, of convexity and β."""
        f, way = self._f, other.x - one.x
        length_sq, beta = float(way @ way), float(f.declared.get("beta", 0))
        slope_noise = self._slack * (steepest + beta * max(norm(one.x), norm(other.x))) * norm(way)
        value_noise = slope_noise + self._slack * (height + steepest * norm(one.x))
        # Each is a mean of the second derivative along the way, times its squared length.
        by_gradients = (other.gradient - one.gradient) @ way
        by_values = 2 * (other.value - one.value - one.gradient @ way)
        for bend, noise in ((by_gradients, slope_noise), (by_values, value_noise)):
            curvature = f"f has the curvature {bend / length_sq:.12g}"
            if f.is_convex and bend < -noise:
                return f"f is not convex, so it needs `convex = False`: {curvature}"
            if "beta" in f.declared and abs(bend) > beta * length_sq + noise:
                return f"the declared β (beta = {beta:.12g}) is too small: {curvature}"
        return ""

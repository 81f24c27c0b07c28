"""Tests what a user's own objective and set declare, so that their faults are never blamed on a theorem.

Passing proves nothing: the constants stay on trust. A contradiction raises InputError, and names its cause.
"""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.linalg import norm

from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError
from fwtheory.sets.given import NotFinite, point_text
from fwtheory.sets.own import OWN, far_pairs

# Nothing is known of how the code rounds, so this is generous even for single precision.
_SLACK = 1e-5
_DIFFERENCE_STEPS = (2.0**-4, 2.0**-7, 2.0**-10)
_MOST_DIFFERENCES = 12
_PROBING_STEPS = 20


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
    if problem.feasible_set.family == OWN:
        _confirm_oracles(problem, where)
    if problem.objective.is_own:
        points = [(point_text(x), x) for x in _probes(problem)]
        _confirm_objective(problem, points, where)


def confirm_on_run(problem: Problem, rows: Matrix, where: str) -> None:
    """On the rows of a run. One that lies outside the set says nothing about what was declared."""
    if not problem.has_own_parts:
        return
    points = [(f"row {number} of the run", x) for number, x in enumerate(rows, 1) if np.isfinite(x).all()]
    try:
        _confirm_points(problem, points, where)
    except InputError:
        # The test of membership is costly, and so comes only now.
        excess = problem.feasible_set.excess
        _confirm_points(problem, [(name, x) for name, x in points if excess(x) <= 1e-9 * norm(x)], where)


def _confirm_points(problem: Problem, points: list[tuple[str, Vector]], where: str) -> None:
    if problem.objective.is_own:
        _confirm_objective(problem, points, where)
    if problem.feasible_set.family == OWN:
        for name, x in points:
            with suppress(NotFinite):
                answer = problem.feasible_set.lmo(problem.objective.gradient(x))
                _confirm_diameter(problem, x, answer, f"{name} and the oracle's answer there", where)


def _confirm_oracles(problem: Problem, where: str) -> None:
    feasible_set = problem.feasible_set
    pairs = far_pairs(feasible_set)
    extremes = np.array([point for pair in pairs for point in pair])
    reach = float(norm(extremes, axis=1).max())
    for direction in np.random.default_rng(1).normal(size=extremes.shape):
        answer = feasible_set.lmo(direction)
        better = extremes[np.argmin(extremes @ direction)]
        if (answer - better) @ direction > _SLACK * norm(direction) * reach:
            raise InputError(
                f"{where}: set: lmo does not minimise: for the direction {point_text(direction)} it gave"
                f" {point_text(answer)}, and {point_text(better)}, another of its answers, is lower"
            )
    for low, high in pairs:
        _confirm_diameter(problem, low, high, f"{point_text(low)} and {point_text(high)}", where)


def _confirm_diameter(problem: Problem, x: Vector, y: Vector, named: str, where: str) -> None:
    if "diameter_sq" not in problem.feasible_set.declared:
        return
    diameter = math.sqrt(problem.feasible_set.declared["diameter_sq"])
    if norm(x - y) > diameter + _SLACK * (diameter + norm(x)):
        raise InputError(
            f"{where}: set: the declared diameter {diameter:.6g} is too small:"
            f" {named} lie {norm(x - y):.6g} apart"
        )


def _probes(problem: Problem) -> Iterator[Vector]:
    """A short run of Frank-Wolfe, and some long chords with their midpoints."""
    x = floats(problem.start)
    with suppress(NotFinite):
        for t in range(1, _PROBING_STEPS):
            yield x
            x = x + 2 / (t + 2) * (problem.feasible_set.lmo(problem.objective.gradient(x)) - x)
    for low, high in far_pairs(problem.feasible_set):
        yield from (low, (low + high) / 2, high)


def _confirm_objective(problem: Problem, points: list[tuple[str, Vector]], where: str) -> None:
    """The gradient comes first, since a wrong one would also seem to contradict β and convexity."""
    f, seen = problem.objective, []
    for name, x in points:
        with suppress(NotFinite):
            seen.append(_Seen(name, x, f.value(x), f.gradient(x)))
    moves = [(one, other) for one, other in itertools.pairwise(seen) if (one.x != other.x).any()]
    for one, other in moves[:: 1 + len(moves) // _MOST_DIFFERENCES]:
        _confirm_gradient(problem, one, other, where)
    # A value near 0 may be the difference of terms that are as large as any other value.
    height = max((abs(each.value) for each in seen), default=0.0)
    steepest = max((float(norm(each.gradient)) for each in seen), default=0.0)
    for one, other in moves:
        if cause := _contradiction(problem, one, other, height, steepest):
            _confirm_gradient(problem, one, other, where)
            raise InputError(f"{where}: objective: {cause}, between {one.name} and {other.name}")


def _confirm_gradient(problem: Problem, one: _Seen, other: _Seen, where: str) -> None:
    """An error of rounding or of truncation changes with the length of a difference. A wrong slope stays."""
    f, middle, way = problem.objective, (one.x + other.x) / 2, other.x - one.x
    errors = []
    with suppress(NotFinite):
        slope = f.gradient(middle) @ way
        for step in _DIFFERENCE_STEPS:
            behind, ahead = middle - step * way, middle + step * way
            quotient = (f.value(ahead) - f.value(behind)) / (2 * step)
            if not quotient:  # the values have too few digits to show the change
                return
            simpson = ((f.gradient(behind) + f.gradient(ahead)) @ way + 4 * slope) / 6
            errors.append(quotient - simpson)
        noise = _SLACK * norm(way) * max(norm(one.gradient), norm(other.gradient))
        noise += 1e-14 * (abs(one.value) + norm(one.gradient) * norm(middle)) / _DIFFERENCE_STEPS[-1]
        if abs(errors[-1]) > noise and np.ptp(errors) < abs(errors[-1]) / 4:
            raise InputError(
                f"{where}: objective: the gradient disagrees with the value: at {point_text(middle)}, along"
                f" {point_text(way)}, the gradient gives the slope {slope:.6g}, and the values {quotient:.6g}"
            )


def _contradiction(problem: Problem, one: _Seen, other: _Seen, height: float, steepest: float) -> str:
    """What these two points refute, of convexity and β."""
    f, way = problem.objective, other.x - one.x
    length_sq = float(way @ way)
    beta = float(f.declared.get("beta", 0))
    slope_noise = _SLACK * (steepest + beta * max(norm(one.x), norm(other.x))) * norm(way)
    value_noise = slope_noise + _SLACK * (height + steepest * norm(one.x))
    # Each is a mean of the second derivative along the way, times its squared length.
    by_gradients = (other.gradient - one.gradient) @ way
    by_values = 2 * (other.value - one.value - one.gradient @ way)
    for bend, noise in ((by_gradients, slope_noise), (by_values, value_noise)):
        curvature = f"f has the curvature {bend / length_sq:.6g}"
        if f.is_convex and bend < -noise:
            return f"f is not convex, so it needs `convex = False`: {curvature}"
        if "beta" in f.declared and abs(bend) > beta * length_sq + noise:
            return f"the declared β (beta = {beta:.6g}) is too small: {curvature}"
    return ""

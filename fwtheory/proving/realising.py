"""Rounds a solution of the program to a rational problem, in few dimensions and with few digits."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import (
    ONE,
    Matrix,
    Vector,
    exact,
    floats,
    fraction,
    identity,
    norm_sq,
    rational,
    zeros,
)
from fwtheory.objectives.interpolating import Interpolating
from fwtheory.problem import Problem
from fwtheory.proving.model import DIAMETERS, Model
from fwtheory.proving.program import Program
from fwtheory.sets.polytope import Hull

_GRIDS = (1, 2, 4, 10, 20, 50, 100, 200, 500, *(10**digits for digits in range(3, 10)))
_ROUNDING = 1e-12


class Sketch(NamedTuple):
    """The model's vectors as rows, and its numbers, all times `grid` or its square, which makes them whole.

    With no `tilt`, the slopes at x* need one more dimension, along which f is steep and the set is thin.
    """

    grid: int
    points: Matrix
    changes: Matrix
    tilt: Vector | None
    slopes: Vector
    rises: Vector
    edge: int  # of the simplex around x*, over √2


def realised(program: Program, solution: Vector, ratio: float) -> Problem | None:
    """One on which the model's run is taken, with actual/bound above `ratio`."""
    for sketch in _sketches(program.model, solution):
        if (margin := _margin(program, sketch, ratio)) > _ROUNDING:
            problem = _problem(program.model, sketch, margin)
            if problem is not None:
                return problem
    return None


def _sketches(model: Model, solution: Vector) -> Iterator[Sketch]:
    count, gram = len(model.points), model.gram(solution)
    unit = gram.diagonal()[:count].max()
    gram, numbers = gram / unit, solution[-len(model.numbers) :] / unit
    slopes, rises = numbers[:count], numbers[count : model.size]
    cover, edge = model.plan.cover, 0.0
    if cover > 1:
        spread = max(numbers[model.numbers.index("nonnegative spread")], 0)
        edge = math.sqrt(spread * cover / (cover - 1))
    heights, directions = np.linalg.eigh(gram[:count, :count])
    for rank in range(1, int((heights > 0).sum()) + 1):
        # What of a gradient is normal to the set plays no part. A rotation then clears half the coordinates.
        vectors = gram[:, :count] @ directions[:, -rank:] / np.sqrt(heights[-rank:])
        vectors = np.linalg.qr(vectors.T).R.T
        for is_tilted in (True, False):
            for grid in _GRIDS:
                points, changes = np.split(np.rint(vectors * grid), [count])
                tilt = np.rint(np.linalg.lstsq(points, slopes * grid**2)[0]) if is_tilted else None
                along = np.rint(slopes * grid**2) if tilt is None else points @ tilt
                yield Sketch(grid, points, changes, tilt, along, np.rint(rises * grid**2), round(edge * grid))


def _margin(program: Program, sketch: Sketch, ratio: float) -> float:
    """The least slack of any row, with the diameters that the rounded points have."""
    model = program.model
    vectors, cover = np.vstack([sketch.points, sketch.changes]), model.plan.cover
    spread = sketch.edge**2 * (cover - 1) / cover
    numbers = np.concatenate([sketch.slopes, sketch.rises, np.zeros(len(DIAMETERS)), [spread, 0]])
    rounded = model.solution(vectors @ vectors.T, numbers) / sketch.grid**2
    is_limit = np.ones(len(program.rows), dtype=bool)
    for name in (*DIAMETERS, "best_gap"):
        column = model.quantity(name).argmax()
        sign = -1 if name == "best_gap" else 1
        settling = (sign * program.rows[:, column] > 0) & ~program.is_assumed
        values = -sign * (program.rows[settling] @ rounded)
        rounded[column] = values.min(initial=1e9) if name == "best_gap" else values.max(initial=0)
        is_limit &= ~settling
    slacks = program.rows @ rounded + 2 * _ROUNDING * program.is_assumed
    excess = (program.actual - ratio * program.bound) @ rounded
    margin = min(slacks[is_limit].min(initial=1), excess, sketch.slopes.min() / sketch.grid**2)
    # Equations are met afterwards, by a change that must fit within the margin.
    return float(margin - 20 * np.abs(program.equations @ rounded).max(initial=0))


def _problem(model: Model, sketch: Sketch, margin: float) -> Problem | None:
    grid, cover = sketch.grid, model.plan.cover if sketch.edge else 0
    points, changes = (exact(part.astype(int)) / grid for part in (sketch.points, sketch.changes))
    if sketch.tilt is None:
        slopes = exact(sketch.slopes.astype(int)) / grid**2
        steepness = 10 ** max(0, math.ceil(math.log10(float(slopes.max()) * 2 / math.sqrt(margin))))
        points, changes = np.column_stack([points, slopes / steepness]), _widened(changes, 1)
        tilt = identity(points.shape[1])[-1] * steepness
    else:
        tilt = exact(sketch.tilt.astype(int)) / grid
    points, changes, tilt = _widened(points, cover), _widened(changes, cover), np.append(tilt, zeros(cover))
    around = zeros((max(cover, 1), len(tilt)))
    if cover:
        around[:, -cover:] = (identity(cover) - ONE / cover) * fmpq(sketch.edge, grid)
    at = model.placed(dict(zip(model.points, points, strict=True)), _planned_steps(model), rational)
    _set_steps(model, at, changes, tilt)
    seen = np.array([zeros(len(tilt)), *(at(name) for name in model.gradients)])
    rises = exact([0, *sketch.rises.astype(int)]) / grid**2
    objective = Interpolating(seen, np.vstack([0 * tilt, changes]) + tilt, rises + seen @ tilt, ONE)
    hull = Hull.of_points(np.vstack([around, points]))
    if objective.conflict() or (model.is_nep and hull.vertex_count < len(around) + len(points)):
        return None
    return Problem(hull, objective, at("x1"), beta=ONE, planted=seen[0])


def _widened(matrix: Matrix, columns: int) -> Matrix:
    return np.hstack([matrix, zeros((len(matrix), columns))])


def _planned_steps(model: Model) -> dict[int, fmpq]:
    steps = {}
    for t, step in model.steps.items():
        if step == model.eta[t]:
            steps[t] = model.subject.eta(t)
        else:
            steps[t] = rational(fraction(rational(step)).limit_denominator())
    return steps


def _set_steps(model: Model, at: Callable[[str], Vector], changes: Matrix, tilt: Vector) -> None:
    """Where a gradient sets a step, `changes` is moved to set just the planned one."""
    if model.subject.rule not in ("line-search", "short"):
        return
    is_short = model.subject.rule == "short"
    for t, step in _planned_steps(model).items():
        way = at(f"v{t}") - at(f"x{t}")
        if step < 1 and way.any():
            change = changes[model.gradients.index(model.probed_as(f"x{t if is_short else t + 1}"))]
            axis = np.abs(floats(way)).argmax()
            change[axis] -= ((change + tilt) @ way + int(is_short) * step * norm_sq(way)) / way[axis]

"""The least β for which f is β-smooth on the set."""

import itertools

import numpy as np
from flint import fmpq

from fwtheory.constants.solution import Solution
from fwtheory.constants.spectrum import MOST_EXACT_DIMENSION, characteristic, largest_eigenvalue, on_simplex
from fwtheory.exact.algebraic import Root, exceeds, largest, largest_root
from fwtheory.exact.arrays import ONE, ZERO, Matrix, Vector, exact, norm_sq, zeros
from fwtheory.exact.linalg import product, rank
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.exact.real import Number, Real, Value, between, enclose, maximum
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.interpolating import Interpolating
from fwtheory.sets.box import Box
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.simplices import SimplexProduct

# How many sets of Huber residuals each effort examines.
_NODES = (0, 50, 400, 3000)
_SAMPLED_DIRECTIONS = 3


def least_beta(solution: Solution) -> Value:
    polytope, f, diagonal = solution.problem.polytope, solution.objective, solution.diagonal
    if polytope.dim == 0:
        return ZERO
    if isinstance(f, Huber):
        return _huber(polytope, f, solution.problem.start)
    if isinstance(f, Interpolating):
        return _interpolating(solution, f)
    if diagonal is not None:
        if (diagonal == diagonal[0]).all():
            return fmpq(diagonal[0])
        if isinstance(polytope, Box):
            return fmpq(diagonal[polytope.free].max())
        if isinstance(polytope, SimplexProduct):
            parts = [diagonal[group] for group in polytope.groups if len(group) > 1]
            return Real(lambda effort: maximum(*(on_simplex(part, effort, largest=True) for part in parts)))
    return largest_eigenvalue(solution.hessian, polytope.directions)


def _sample_points(solution: Solution) -> list[Vector]:
    polytope, start, x_star = solution.problem.polytope, solution.problem.start, solution.x_star
    slopes = [*polytope.directions[:_SAMPLED_DIRECTIONS], solution.objective.gradient(start)]
    corners = [polytope.lmo(sign * slope) for slope in slopes for sign in (1, -1)]
    return [start, x_star, *corners, *((corner + 7 * x_star) / 8 for corner in corners)]


def secant_curvatures(solution: Solution) -> list[fmpq]:
    """Between some points of the set. Each lies between σ and β."""
    points = [(x, solution.objective.gradient(x)) for x in _sample_points(solution)]
    pairs = itertools.combinations(points, 2)
    return [(g - h) @ (x - y) / norm_sq(x - y) for (x, g), (y, h) in pairs if (x != y).any()]


def _interpolating(solution: Solution, f: Interpolating) -> Value:
    """f has its full curvature across the centres of the bowls that make it up at a point.

    The bowls that make it up at nearby points are among those.
    """
    directions = solution.problem.polytope.directions
    for x in _sample_points(solution):
        heights = f.heights(x, f.gradient(x))
        centres = f.bowls.centres[heights == heights.min()]
        if rank(product(centres - centres[0], directions.T)) < len(directions):
            return f.smoothness
    return between(max(secant_curvatures(solution)), f.smoothness)


def curved_somewhere(polytope: Polytope, f: Huber) -> list[int]:
    """The residuals that are strictly within the threshold at some point of the set."""
    return [
        index
        for index, (row, target) in enumerate(zip(f.matrix.entries, f.target, strict=True))
        if row @ polytope.lmo(row) - target < f.threshold and row @ polytope.lmo(-row) - target > -f.threshold
    ]


def _huber(polytope: Polytope, f: Huber, start: Vector) -> Value:
    """The Hessian at x sums aaᵀ over the residuals that are strictly within the threshold there."""
    rows = curved_somewhere(polytope, f)
    curved = np.flatnonzero(np.abs(f.matrix @ start - f.target) < f.threshold).tolist()
    if polytope.dim > MOST_EXACT_DIMENSION or not polytope.has_few_facets:
        low, high = (
            largest_eigenvalue(huber_hessian(f, part), polytope.directions) for part in (curved, rows)
        )
        return Real(lambda effort: between(enclose(low, effort)[0], enclose(high, effort)[1]))
    floor, ceiling = _curvature(polytope, f, curved), _curvature(polytope, f, rows)
    if not exceeds(ceiling, floor):
        return ceiling
    return Real(lambda effort: _search(polytope, f, rows, floor, effort))


def _search(polytope: Polytope, f: Huber, rows: list[int], best: Root, effort: int) -> Number:
    """Branches on each residual. A node holds those required within the threshold, and those still open."""
    stack: list[tuple[list[int], list[int]]] = [([], rows)]
    for _ in range(_NODES[effort]):
        if not stack:
            break
        chosen, open_rows = stack.pop()
        bound = _curvature(polytope, f, chosen + open_rows)
        if not exceeds(bound, best) or not _within_together(polytope, f, chosen):
            continue
        if _within_together(polytope, f, chosen + open_rows):
            best = bound
        else:
            stack += [(chosen, open_rows[1:]), ([*chosen, open_rows[0]], open_rows[1:])]
    ceiling = largest([best, *(_curvature(polytope, f, chosen + open_rows) for chosen, open_rows in stack)])
    return between(enclose(best, effort)[0], enclose(ceiling, effort)[1])


def huber_hessian(f: Huber, rows: list[int]) -> Matrix:
    return product(f.matrix.entries[rows].T, f.matrix.entries[rows])


def _curvature(polytope: Polytope, f: Huber, rows: list[int]) -> Root:
    return largest_root(characteristic(huber_hessian(f, rows), polytope.directions))


def _within_together(polytope: Polytope, f: Huber, rows: list[int]) -> bool:
    """Whether one point of the set has all these residuals strictly within the threshold."""
    if not rows:
        return True
    matrix, target = f.matrix.entries[rows], f.target[rows]
    # The last variable bounds the residuals' size.
    normals = np.vstack(
        [_widened(polytope.inequalities.normals, ZERO), _widened(np.vstack([matrix, -matrix]), -ONE)]
    )
    offsets = np.concatenate([polytope.inequalities.offsets, target, -target])
    equalities = Rows(_widened(polytope.equalities.normals, ZERO), polytope.equalities.offsets)
    best = maximise(exact([0] * polytope.ambient_dim + [-1]), Rows(normals, offsets), equalities)
    return best is not None and best[-1] < f.threshold


def _widened(matrix: Matrix, entry: fmpq) -> Matrix:
    return np.hstack([matrix, zeros((len(matrix), 1)) + entry])

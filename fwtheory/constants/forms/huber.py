"""The exact constants of a Huber objective.

Its Hessian at x sums aaᵀ over the rows a whose residual is strictly within the threshold there.
"""

from collections.abc import Iterator

import numpy as np
from flint import fmpq

from fwtheory.constants import curvature
from fwtheory.constants.forms.base import Form
from fwtheory.constants.pieces import Piece, halves_at_kink
from fwtheory.constants.refining import narrowing
from fwtheory.constants.solver import minimise, newton_guesses
from fwtheory.exact.algebraic import Root, exceeds, largest, largest_root
from fwtheory.exact.arrays import ONE, ZERO, Matrix, Vector, exact, zeros
from fwtheory.exact.linalg import product
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.exact.real import Number, Real, Value, between, enclose, minimum
from fwtheory.exact.short import round_down
from fwtheory.exact.spectrum import (
    MOST_EXACT_DIMENSION,
    characteristic,
    largest_eigenvalue,
    least_eigenvalue,
    restricted,
)
from fwtheory.objectives.huber import Huber
from fwtheory.sets.polytope import Polytope

# At each effort: how many sets of residuals are examined for β, and how many cells of the set for σ.
_NODES = (0, 50, 400, 3000)
MOST_CELLS = (0, 40, 400, 2000)
_SHARE_BITS = 8


class HuberForm(Form):
    f: Huber

    def _residuals(self, x: Vector) -> Vector:
        return self.f.matrix @ x - self.f.target

    def _curved_at(self, x: Vector) -> list[int]:
        return list(np.flatnonzero(np.abs(self._residuals(x)) < self.f.threshold).tolist())

    def _curved_somewhere(self) -> list[int]:
        """The residuals that are strictly within the threshold at some point of the set."""
        lmo, threshold, curved = self.polytope.lmo, self.f.threshold, []
        for index, (row, target) in enumerate(zip(self.f.matrix.entries, self.f.target, strict=True)):
            if row @ lmo(row) - target < threshold and row @ lmo(-row) - target > -threshold:
                curved.append(index)
        return curved

    def minimiser(self) -> Vector:
        return minimise(self.polytope, self.f, newton_guesses(self))

    def lower_hessian(self) -> Matrix:
        rows = zip(self.f.matrix.entries, self._residuals(self.solution.x_star), strict=True)
        shares = exact([self._least_curvature(row, residual) for row, residual in rows])
        return restricted(shares, self.f.matrix.entries.T)

    def _least_curvature(self, row: Vector, residual: fmpq) -> fmpq:
        """The largest parabola under one term that touches it at `residual` meets it at an end."""
        if abs(residual) >= self.f.threshold:
            return ZERO
        least = ONE
        for sign in (1, -1):
            reach = sign * row @ (self.polytope.lmo(-sign * row) - self.solution.x_star)
            room = self.f.threshold - sign * residual
            if reach > room:
                least = min(least, room * (2 * reach - room) / reach**2)
        if least.height_bits() > _SHARE_BITS:
            return round_down(least, _SHARE_BITS)
        return least

    def upper_hessian(self) -> Matrix:
        return _hessian(self.f, self._curved_somewhere())

    def linear_zones(self) -> Rows:
        """A residual that is beyond the threshold at one optimum is so at all of them."""
        f, residuals = self.f, self._residuals(self.solution.x_star)
        beyond = np.flatnonzero(np.abs(residuals) >= f.threshold)
        signs = exact([-1 if residual > 0 else 1 for residual in residuals[beyond]])
        return Rows(f.matrix.entries[beyond] * signs[:, None], f.target[beyond] * signs - f.threshold)

    def least_beta(self) -> Value:
        polytope, f = self.polytope, self.f
        at_start, anywhere = self._curved_at(self.solution.problem.start), self._curved_somewhere()
        if polytope.dim > MOST_EXACT_DIMENSION or not polytope.has_few_facets:
            low = largest_eigenvalue(_hessian(f, at_start), polytope.directions)
            high = largest_eigenvalue(_hessian(f, anywhere), polytope.directions)
            return Real(lambda effort: between(enclose(low, effort)[0], enclose(high, effort)[1]))
        floor, ceiling = _curvature(polytope, f, at_start), _curvature(polytope, f, anywhere)
        if not exceeds(ceiling, floor):
            return ceiling
        return Real(lambda effort: _search(polytope, f, anywhere, floor, effort))

    def strong_convexity(self) -> Value:
        """Next to a point, only the residuals within the threshold there can curve f."""
        if not self.solution.unique:
            return ZERO
        polytope, f = self.polytope, self.f

        def within(x: Vector) -> frozenset[int]:
            return frozenset(np.flatnonzero(np.abs(self._residuals(x)) <= f.threshold).tolist())

        def least(sets: set[frozenset[int]]) -> Real:
            minimal = [rows for rows in sets if not any(other < rows for other in sets)]
            values = [least_eigenvalue(_hessian(f, sorted(rows)), polytope.directions) for rows in minimal]
            return Real(lambda effort: minimum(*(between(*enclose(value, effort)) for value in values)))

        extremes = {within(polytope.lmo(sign * row)) for row in f.matrix.entries for sign in (1, -1)}
        floor, ceiling = least({frozenset.intersection(*extremes)}), least(extremes)

        def enclosure(effort: int) -> Number:
            if effort and (centres := self._cell_centres(effort)):
                return least(set(map(within, centres))).at(effort)
            return between(enclose(floor, effort)[0], enclose(ceiling, effort)[1])

        return narrowing(enclosure)

    def _cell_centres(self, effort: int) -> list[Vector] | None:
        """A point inside each piece of the set on which f is quadratic. None where they are too many."""
        polytope = self.polytope
        if not polytope.has_few_facets or not polytope.has_at_most(curvature.MOST_VERTICES[0]):
            return None
        stack, centres = [Piece(polytope.inequalities, polytope.vertices, None, None)], list[Vector]()
        while stack and len(centres) < MOST_CELLS[effort]:
            piece = stack.pop()
            if halves := halves_at_kink(self.solution, piece):
                stack += halves
            else:
                centres.append(piece.vertices.sum(axis=0) / len(piece.vertices))
        return None if stack else centres

    def probes(self) -> Iterator[Vector]:
        for row in self.f.matrix.entries:
            yield self.polytope.lmo(row)
            yield self.polytope.lmo(-row)

    def same_gradient(self, x: Vector) -> tuple[Matrix, Rows]:
        rows, residuals, threshold = self.f.matrix.entries, self._residuals(x), self.f.threshold
        above, below = residuals >= threshold, residuals <= -threshold
        normals = np.vstack([-rows[above], rows[below]])
        room = np.append(residuals[above], -residuals[below]) - threshold
        return rows[~above & ~below], Rows(normals, room)

    def kinks(self) -> Iterator[tuple[Vector, fmpq]]:
        for row, target in zip(self.f.matrix.entries, self.f.target, strict=True):
            yield row, target - self.f.threshold
            yield row, target + self.f.threshold

    def bend_among(self, block: Matrix, near: Vector) -> Matrix:
        images = product(block, self.f.matrix.entries[self._curved_at(near)].T)
        return product(images, images.T)

    def why_no_growth(self) -> str:
        if len(self.solution.linear_zones.offsets):
            return "a Huber residual at x* is beyond the threshold"
        return super().why_no_growth()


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


def _hessian(f: Huber, rows: list[int]) -> Matrix:
    return product(f.matrix.entries[rows].T, f.matrix.entries[rows])


def _curvature(polytope: Polytope, f: Huber, rows: list[int]) -> Root:
    return largest_root(characteristic(_hessian(f, rows), polytope.directions))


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

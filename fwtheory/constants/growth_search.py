"""The largest α, by an exact search over faces.

The set splits into polytopes on which both 2(f − f*) and dist(·, X*)² are quadratic. α is valid when their
difference, which need not be convex, is nowhere negative. Its minimum is attained at the one stationary
point of some face, so each face either has that point inside it, or passes the question to its facets.
"""

from collections.abc import Iterator

import numpy as np
from flint import fmpq, fmpq_mat

from fwtheory.constants.pieces import Piece, halves_at_kink, regions
from fwtheory.constants.solution import Solution
from fwtheory.exact.arrays import LinearMap, Matrix, Vector, exact, to_flint
from fwtheory.exact.faces import affine_basis, facets_of, masks, members
from fwtheory.exact.linalg import product
from fwtheory.exact.polyhedra import hull_of
from fwtheory.exact.short import simplest_between
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.runtime.progress import progress_bar
from fwtheory.sets.rows import slack_table

# At each effort: the most vertices that the set or a piece of it may have, and the most faces examined.
MOST_VERTICES = (8, 64, 300, 600)
MOST_NODES = (100, 1_000, 15_000, 100_000)
MOST_DIMENSION = 12
TOLERANCE = fmpq(1, 2**64)


def narrow(solution: Solution, lo: fmpq, hi: fmpq, effort: int) -> tuple[fmpq, fmpq]:
    """Narrows an enclosure of the largest α. An α that the problem gives ends up on one side of it."""
    polytope = solution.problem.polytope
    if polytope.dim > MOST_DIMENSION or not polytope.has_at_most(MOST_VERTICES[effort]):
        return lo, hi
    if not solution.form.has_known_pieces:
        return lo, hi
    search = _Search(solution, hi, MOST_VERTICES[effort])
    budget = MOST_NODES[effort]
    try:
        with progress_bar("searching faces for α", budget, "node") as bar:
            for cost in search.nodes():
                budget -= cost
                if budget < 0 or search.trial <= lo:
                    return lo, search.hi
                bar.update(cost)
    except (InputError, Undecided):  # a piece has too many vertices or facets
        return lo, search.hi
    return max(lo, search.trial), search.hi


class _Search:
    """`trial` is valid on the faces seen so far, and no α above `hi` is valid."""

    def __init__(self, solution: Solution, hi: fmpq, most_vertices: int) -> None:
        self.solution, self.most_vertices = solution, most_vertices
        self.trial = self.hi = hi

    def nodes(self) -> Iterator[int]:
        """Does the search, and yields the cost of each part."""
        pieces = regions(self.solution)
        stack: list[Piece] = []
        while (piece := stack.pop() if stack else next(pieces, None)) is not None:
            yield len(piece.vertices)
            if len(piece.vertices) > self.most_vertices:
                raise Undecided(Cause.TOO_COSTLY, "a piece has too many vertices")
            if halves := halves_at_kink(self.solution, piece):
                stack += halves
            elif self.solution.objective.is_quadratic:
                yield from self._rays(piece)
            else:
                yield from self._faces(piece, None)

    def _excess(self, vertices: Matrix) -> Matrix:
        """The matrix N with 2(f(λ @ vertices) − f*) = λᵀNλ for weights λ that sum to 1."""
        f = self.solution.objective
        gram = self.solution.form.bend_among(vertices, vertices.sum(axis=0) / len(vertices))
        rest = exact([f.value(vertex) - self.solution.f_star for vertex in vertices]) - gram.diagonal() / 2
        return gram + rest[:, None] + rest

    def _rays(self, piece: Piece) -> Iterator[int]:
        """For a quadratic, only the offset from the nearest optimum counts, and a longer one is worse."""
        x_star = self.solution.x_star
        if not self.solution.unique:
            vertices, rows, _ = hull_of(x_star + product(piece.vertices - piece.origin, piece.across))
            piece = Piece(rows, vertices, x_star, piece.across)
        yield from self._faces(piece, LinearMap(piece.rows.normals) @ x_star < piece.rows.offsets)

    def _faces(self, piece: Piece, facets: Vector | None) -> Iterator[int]:
        """Searches the whole piece, or only the facets marked."""
        residuals = product(piece.vertices - piece.origin, piece.across)
        excess, distance = self._excess(piece.vertices), product(residuals, residuals.T)
        for rise, distance_sq in zip(excess.diagonal(), distance.diagonal(), strict=True):
            if rise < self.hi * distance_sq:
                self.hi = rise / distance_sq
                self.trial = min(self.trial, self.hi)
        slacks = slack_table(piece.rows, piece.vertices)
        tight = set(masks(slacks == 0))
        tops = [(1 << len(excess)) - 1] if facets is None else masks(slacks[facets] == 0)
        settled: set[int] = set()
        tried = None
        # A face passes the question on for one trial value only: a lower one can move the minimum inside it.
        while tried != self.trial:
            tried, stack, seen = self.trial, list(tops), set(settled)
            negative = masks(excess < tried * distance)
            while stack:
                face = stack.pop()
                if face in seen or not any(negative[index] & face for index in members(face)):
                    continue
                seen.add(face)
                basis = affine_basis(face, tight)
                yield 1 + len(basis) ** 2 // 40
                block = np.ix_(basis, basis)
                if self._settle(to_flint(excess[block]), to_flint(distance[block]), slacks[:, basis]):
                    settled.add(face)
                else:
                    stack += facets_of(face, tight)

    def _settle(self, excess: fmpq_mat, distance: fmpq_mat, slacks: Matrix) -> bool:
        """Lowers `trial` as this face's interior demands. Says whether it then holds on the whole face."""
        while True:
            form = excess - distance * self.trial
            weights = _stationary_weights(form)
            if weights is None:
                return _is_semidefinite(form)
            rise, distance_sq = ((weights.transpose() * part * weights)[0, 0] for part in (excess, distance))
            holds = rise >= self.trial * distance_sq
            if rise >= self.hi * distance_sq or min((to_flint(slacks) * weights).entries()) < 0:
                return bool(holds)
            self.hi = rise / distance_sq
            if holds:
                return True
            # Dinkelbach's step. The simplest trial value is the best α itself, if that is a short rational.
            floor, given = self.hi * (1 - TOLERANCE), self.solution.problem.alpha
            self.trial = (
                given if given is not None and floor <= given <= self.hi else simplest_between(floor, self.hi)
            )


def _stationary_weights(form: fmpq_mat) -> fmpq_mat | None:
    """The weights of sum 1 that minimise the form. None unless it is strictly convex on such weights."""
    size = form.nrows()
    corner = fmpq_mat(size, 1, [1] + [0] * (size - 1))
    if size == 1:
        return corner
    edges = fmpq_mat([[-1] + [int(i == j) for j in range(1, size)] for i in range(1, size)])
    slopes = edges * form
    hessian = slopes * edges.transpose()
    if not (_is_semidefinite(hessian) and hessian.det() != 0):
        return None
    return corner - edges.transpose() * hessian.solve(slopes * corner)


def _is_semidefinite(symmetric: fmpq_mat) -> bool:
    return all(coefficient >= 0 for coefficient in (-symmetric).charpoly().coeffs())

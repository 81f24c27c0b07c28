"""The largest α, by an exact search over faces.

The set splits into polytopes on which both 2(f − f*) and dist(·, X*)² are quadratic. α is valid when their
difference, which need not be convex, is nowhere negative. Its minimum is attained at the one stationary
point of some face, so each face either has that point inside it, or passes the question to its facets.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat

from fwtheory.constants.solution import Solution
from fwtheory.constants.spectrum import restricted
from fwtheory.errors import InputError, Undecided
from fwtheory.exact.arrays import ONE, LinearMap, Matrix, Vector, exact, from_flint, identity, to_flint, zeros
from fwtheory.exact.faces import faces_of, facets_of, masks, members
from fwtheory.exact.linalg import product, rank, row_basis
from fwtheory.exact.polyhedra import Rows, hull_of, vertices_of
from fwtheory.exact.short import simplest_between
from fwtheory.objectives.huber import Huber
from fwtheory.progress import progress_bar
from fwtheory.sets.rows import slack_table

# At each effort: the most vertices that the set or a piece of it may have, and the most faces examined.
MOST_VERTICES = (8, 64, 300, 600)
MOST_NODES = (100, 1_000, 15_000, 100_000)
MOST_DIMENSION = 12
TOLERANCE = fmpq(1, 2**64)


class _Piece(NamedTuple):
    rows: Rows
    vertices: Matrix
    # From the nearest optimum to x is `(x - origin) @ across`.
    origin: Vector
    across: Matrix


def narrow(solution: Solution, lo: fmpq, hi: fmpq, effort: int) -> tuple[fmpq, fmpq]:
    """Narrows an enclosure of the largest α. An α that the problem gives ends up on one side of it."""
    polytope = solution.problem.polytope
    if polytope.dim > MOST_DIMENSION or polytope.vertex_count > MOST_VERTICES[effort]:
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
        self.polytope = solution.problem.polytope
        self.trial = self.hi = hi

    def nodes(self) -> Iterator[int]:
        """Does the search, and yields the cost of each part."""
        pieces = self._regions()
        stack: list[_Piece] = []
        while (piece := stack.pop() if stack else next(pieces, None)) is not None:
            yield len(piece.vertices)
            if len(piece.vertices) > self.most_vertices:
                raise Undecided("a piece has too many vertices")
            if rank(piece.vertices - piece.vertices[0]) < self.polytope.dim:
                continue
            if halves := self._split(piece):
                stack += halves
            else:
                yield from self._faces(piece)

    def _regions(self) -> Iterator[_Piece]:
        """For each face of X*, the points whose nearest optimum lies in it."""
        polytope, x_star = self.polytope, self.solution.x_star
        if self.solution.unique:
            yield _Piece(polytope.inequalities, polytope.vertices, x_star, identity(len(x_star)))
            return
        corners, (normals, offsets), _ = hull_of(self.solution.optimal_set.vertices)
        tight = masks(slack_table(Rows(normals, offsets), corners) == 0)
        for face in faces_of(tight, len(corners)):
            origin = corners[members(face)[0]]
            along = _projector(corners[members(face)] - origin)
            across = identity(len(origin)) - along
            within, outward = product(normals, along), product(corners - origin, across)
            limits = np.concatenate([offsets - product(normals, across) @ origin, outward @ origin])
            rows = polytope.inequalities.joined(Rows(np.vstack([within, outward]), limits))
            vertices = vertices_of(rows, polytope.equalities)
            yield _Piece(rows, vertices, origin, across)

    def _split(self, piece: _Piece) -> list[_Piece]:
        """The two sides of a kink of a Huber objective that passes through the piece."""
        f = self.solution.objective
        if not isinstance(f, Huber):
            return []
        for row, target in zip(f.matrix.entries, f.target, strict=True):
            heights = LinearMap(piece.vertices) @ row
            for kink in (target - f.threshold, target + f.threshold):
                if heights.min() < kink < heights.max():
                    return [
                        self._part(piece, Rows(side * row[None, :], exact([side * kink]))) for side in (1, -1)
                    ]
        return []

    def _part(self, piece: _Piece, cut: Rows) -> _Piece:
        rows = piece.rows.joined(cut)
        return piece._replace(rows=rows, vertices=vertices_of(rows, self.polytope.equalities))

    def _excess(self, vertices: Matrix) -> Matrix:
        """The matrix N with 2(f(λ @ vertices) − f*) = λᵀNλ for weights λ that sum to 1."""
        f = self.solution.objective
        if isinstance(f, Huber):
            residuals = f.matrix @ (vertices.sum(axis=0) / len(vertices)) - f.target
            images = product(vertices, f.matrix.entries[np.abs(residuals) < f.threshold].T)
            gram = product(images, images.T)
        else:
            gram = restricted(self.solution.hessian, vertices)
        rest = exact([f.value(vertex) - self.solution.f_star for vertex in vertices]) - gram.diagonal() / 2
        return gram + rest[:, None] + rest

    def _faces(self, piece: _Piece) -> Iterator[int]:
        residuals = product(piece.vertices - piece.origin, piece.across)
        excess, distance = self._excess(piece.vertices), product(residuals, residuals.T)
        for rise, distance_sq in zip(excess.diagonal(), distance.diagonal(), strict=True):
            if rise < self.hi * distance_sq:
                self.hi = rise / distance_sq
                self.trial = min(self.trial, self.hi)
        negative = masks(excess < self.trial * distance)
        slacks = slack_table(piece.rows, piece.vertices)
        tight = set(masks(slacks == 0))
        stack, seen = [(1 << len(excess)) - 1], set()
        while stack:
            face = stack.pop()
            if face in seen or not any(negative[index] & face for index in members(face)):
                continue
            seen.add(face)
            basis = _affine_basis(piece.vertices, members(face))
            yield 1 + len(basis) ** 2 // 40
            block = np.ix_(basis, basis)
            if not self._settle(to_flint(excess[block]), to_flint(distance[block]), slacks[:, basis]):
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


def _projector(vectors: Matrix) -> Matrix:
    """Onto the span of the rows."""
    if not len(basis := row_basis(vectors)):
        return zeros((vectors.shape[1], vectors.shape[1]))
    rows = to_flint(basis)
    return from_flint(rows.transpose() * (rows * rows.transpose()).solve(rows))


def _affine_basis(vertices: Matrix, indices: list[int]) -> list[int]:
    lifted = fmpq_mat([[*vertices[index].tolist(), ONE] for index in indices])
    reduced, count = lifted.transpose().rref()
    if count == len(indices):
        return indices
    return [
        next(i for i, entry in zip(indices, row, strict=True) if entry) for row in reduced.tolist()[:count]
    ]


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

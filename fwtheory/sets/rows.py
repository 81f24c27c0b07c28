"""Chooses the inequalities that describe a polytope, since ξ and ψ depend on that choice."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fwtheory.exact.arrays import ONE, Matrix, Vector, identity, zeros
from fwtheory.exact.distances import Screen
from fwtheory.exact.linalg import product
from fwtheory.exact.polyhedra import Rows, maximise

_SMALL_TABLE = 100_000


def slack_table(rows: Rows, vertices: Matrix) -> Matrix:
    """The slack of each inequality (row) at each vertex (column)."""
    return rows.offsets[:, None] - product(rows.normals, vertices.T)


def _tight_vertices(rows: Rows, vertices: Matrix) -> Iterator[list[int]]:
    """For each row, the vertices on it. In a large table, floats first rule out those clearly off."""
    if len(rows.offsets) * len(vertices) <= _SMALL_TABLE:
        yield from (np.flatnonzero(slacks == 0).tolist() for slacks in slack_table(rows, vertices))
        return
    screen = Screen(vertices)
    for normal, offset in zip(*rows, strict=True):
        near, axes = screen.maybe_on(normal, offset), np.flatnonzero(normal)
        yield near[vertices[np.ix_(near, axes)] @ normal[axes] == offset].tolist()


def facets_among(rows: Rows, vertices: Matrix) -> Rows:
    """The first row for each facet. A facet is a proper face that lies in no other."""
    first_row: dict[frozenset[int], int] = {}
    for index, tight in enumerate(_tight_vertices(rows, vertices)):
        if 0 < len(tight) < len(vertices):
            first_row.setdefault(frozenset(tight), index)
    faces_at = defaultdict(list)
    for face in first_row:
        for vertex in face:
            faces_at[vertex].append(face)
    return rows.take(
        [index for face, index in first_row.items() if not any(face < other for other in faces_at[min(face)])]
    )


def normalised(vertices: Matrix, facets: Rows, equalities: Rows) -> Rows:
    """Scales each facet so that its least positive slack at a vertex is 1, which makes μ least.

    Where there are equalities, a normal is fixed only up to them, and the one of least ℓ₁ norm is taken.
    """
    slacks = slack_table(facets, vertices)
    # A single point has no facets, whatever rows the enumeration wrote for it.
    proper = np.asarray((slacks == 0).any(axis=1) & (slacks > 0).any(axis=1), dtype=bool)
    normals, slacks = facets.normals[proper], slacks[proper]
    if len(equalities.offsets):
        for normal in normals:
            normal[:] = _sparsest(normal, equalities.normals)
    offsets = product(normals, vertices[:1].T)[:, 0] + slacks[:, 0]
    scales = np.array([row[row > 0].min() for row in slacks], dtype=object)
    return Rows(normals / scales[:, None], offsets / scales)


def _sparsest(normal: Vector, equalities: Matrix) -> Vector:
    # The result is p − q with p, q ≥ 0, and it differs from `normal` by (r − s) @ equalities.
    dim = len(normal)
    system = np.hstack([identity(dim), -identity(dim), equalities.T, -equalities.T])
    cost = zeros(system.shape[1])
    cost[: 2 * dim] = -ONE
    parts = maximise(cost, Rows.none(len(cost)), Rows(system, normal), non_negative=True)
    assert parts is not None
    return parts[:dim] - parts[dim : 2 * dim]

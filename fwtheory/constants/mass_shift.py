"""The least mass that must leave a decomposition for it to reach the optimum, as in Lemma 2."""

import numpy as np

from fwtheory.exact.arrays import ONE, Matrix, Vector, exact, identity, zeros
from fwtheory.exact.linalg import product
from fwtheory.exact.polyhedra import Rows, maximise
from fwtheory.sets.polytope import Polytope


def least_mass_shift(polytope: Polytope, atoms: Matrix, weights: Vector, x_star: Vector) -> Vector:
    """The Δᵢ in [0, λᵢ] of least sum with x* = Σ (λᵢ − Δᵢ) vᵢ + (Σ Δᵢ) z for some z in the polytope.

    Such a z exists exactly when the kept weights use no more of each slack than x* has.
    """
    if not polytope.has_few_facets:
        return _by_vertices(polytope.face_containing([x_star]), atoms, weights, x_star)
    room = polytope.slacks(x_star)
    tight = room == 0
    slacks = {index: polytope.slacks(atoms[index]) for index in np.flatnonzero(weights)}
    staying = [index for index, own in slacks.items() if not own[tight].any()]
    removed = weights.copy()
    if staying:
        usage = np.array([slacks[index][~tight] for index in staying]).T
        removed[staying] -= _pack(usage, room[~tight], weights[staying])
    return removed


def _by_vertices(face: Polytope, atoms: Matrix, weights: Vector, x_star: Vector) -> Vector:
    """The kept weights, and further ones on the vertices of the face, combine to x*."""
    staying = [index for index in np.flatnonzero(weights) if face.contains(atoms[index])]
    points = np.vstack([atoms[staying], face.vertices])
    kept = exact(np.eye(len(staying), len(points), dtype=int))
    balance = Rows(np.vstack([points.T, zeros(len(points)) + ONE]), exact([*x_star, ONE]))
    best = maximise(kept.sum(axis=0) + zeros(1), Rows(kept, weights[staying]), balance, non_negative=True)
    assert best is not None, "x* lies in its own face"
    removed = weights.copy()
    removed[staying] -= best[: len(staying)]
    return removed


def _pack(usage: Matrix, room: Vector, most: Vector) -> Vector:
    """Maximises Σ w over 0 ≤ w ≤ most with usage @ w ≤ room. All the data are non-negative."""
    binding = _overfull(usage, room, most)
    if not binding.any():
        return most
    usage, room, most = usage[binding], room[binding], most.copy()
    for row, column in zip(*np.nonzero(usage), strict=True):
        most[column] = min(most[column], room[row] / usage[row, column])
    binding = _overfull(usage, room, most)
    if binding.any():
        shared = np.flatnonzero((usage[binding] != 0).any(axis=0))
        normals = np.vstack([usage[binding][:, shared], identity(len(shared))])
        limits = Rows(normals, np.concatenate([room[binding], most[shared]]))
        most[shared] = maximise(zeros(len(shared)) + ONE, limits, non_negative=True)
    return most


def _overfull(usage: Matrix, room: Vector, weights: Vector) -> Vector:
    return product(usage, weights[:, None])[:, 0] > room

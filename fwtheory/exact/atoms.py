"""The convex hull of a growing list of points, with the Gram matrix that a QP over it needs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, is_exact, zeros


@dataclass(frozen=True)
class AtomHull:
    """`gram[i, j]` is `atoms[i] @ metric(atoms[j])`. Exact products skip each atom's zeros."""

    metric: Callable[[Vector], Vector]
    atoms: Matrix
    supports: tuple[Vector, ...]
    gram: Matrix

    @staticmethod
    def of(atom: Vector, metric: Callable[[Vector], Vector]) -> AtomHull:
        gram = zeros((1, 1), like=atom) + atom @ metric(atom)
        return AtomHull(metric, atom[None, :], (np.flatnonzero(atom),), gram)

    def including(self, atom: Vector) -> AtomHull:
        support = np.flatnonzero(atom)
        if self._holds(atom, support):
            return self
        image = self.metric(atom)
        size = len(self.atoms)
        gram = zeros((size + 1, size + 1), like=atom)
        gram[:size, :size] = self.gram
        gram[size, :size] = gram[:size, size] = self.scores(image)
        gram[size, size] += atom[support] @ image[support]
        return AtomHull(self.metric, np.vstack([self.atoms, atom]), (*self.supports, support), gram)

    def scores(self, vector: Vector) -> Vector:
        """The inner product of each atom with `vector`."""
        if not is_exact(vector):
            return self.atoms @ vector
        products = [
            atom[support] @ vector[support] for atom, support in zip(self.atoms, self.supports, strict=True)
        ]
        return zeros(len(products)) + np.array(products, dtype=object)

    def combine(self, weights: Vector) -> Vector:
        if not is_exact(weights):
            return weights @ self.atoms
        point = zeros(self.atoms.shape[1])
        for index in np.flatnonzero(weights):
            support = self.supports[index]
            point[support] += weights[index] * self.atoms[index, support]
        return point

    def padded(self, weights: Vector) -> Vector:
        """Weights for an earlier hull, with zeros for the atoms added since."""
        return np.concatenate([weights, zeros(len(self.atoms) - len(weights), like=weights)])

    def _holds(self, atom: Vector, support: Vector) -> bool:
        matching = np.flatnonzero((self.atoms[:, support] == atom[support]).all(axis=1))
        return any(len(self.supports[index]) == len(support) for index in matching)

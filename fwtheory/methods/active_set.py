"""x as a convex combination of vertices, and the three ways to shift its weights."""

from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, Scalar, Vector, ratio, zeros
from fwtheory.methods.base import Iterate, Kind, Oracle, StepSize
from fwtheory.sets.base import TieBreak, first, pick


def alone(x: Vector) -> Iterate:
    return Iterate(x, atoms=x[None, :], weights=zeros(1, like=x) + 1)


class ActiveSet(NamedTuple):
    """An iterate, with what a step from it needs: the oracle's `vertex`, and the index of the worst atom."""

    step_size: StepSize
    x: Vector
    atoms: Matrix
    weights: Vector
    gradient: Vector
    vertex: Vector
    worst: int

    @property
    def away(self) -> Vector:
        return self.atoms[self.worst]

    def frank_wolfe_step(self) -> Iterate:
        direction = self.vertex - self.x
        step = self._step(direction, ratio(1, 1, like=self.x))
        atoms, weights = _added(self.atoms, (1 - step) * self.weights, self.vertex, step)
        return self._reached(self.x + step * direction, step, atoms, weights, "frank-wolfe")

    def away_step(self) -> Iterate:
        # The others' sum stands for 1 − weight, which loses its digits in floats.
        others = np.delete(self.weights, self.worst).sum()
        direction, largest = self.x - self.away, self.weights[self.worst] / others
        step = self._step(direction, largest)
        weights = (1 + step) * self.weights
        weights[self.worst] = (largest - step) * others
        # In floats a long step would magnify the error in x, and a drop would leave a trace of the atom.
        x = self.x + step * direction if step < min(largest, 1) else weights @ self.atoms
        return self._reached(x, step, self.atoms, weights, "drop" if step == largest else "away")

    def pairwise_step(self, toward: Vector) -> Iterate:
        direction = toward - self.away
        step = self._step(direction, self.weights[self.worst])
        atoms, weights = _added(self.atoms, self.weights, toward, step)
        weights[self.worst] -= step
        emptied: Kind = "swap" if len(atoms) > len(self.atoms) else "drop"
        kind = "pairwise" if weights[self.worst] > 0 else emptied
        return self._reached(self.x + step * direction, step, atoms, weights, kind)

    def _step(self, direction: Vector, largest: Scalar) -> Scalar:
        return self.step_size(self.x, self.gradient, direction, largest=largest)

    def _reached(self, x: Vector, step: Scalar, atoms: Matrix, weights: Vector, kind: Kind) -> Iterate:
        if not (used := weights > 0).all():
            atoms, weights = atoms[used], weights[used]
        return Iterate(x, self.vertex, step=step, atoms=atoms, weights=weights, away=self.away, kind=kind)


def active_set(current: Iterate, grad: Oracle, lmo: Oracle, step_size: StepSize, ties: TieBreak) -> ActiveSet:
    gradient = grad(current.x)
    vertex = lmo(gradient)
    worst = greatest(current.atoms @ gradient, ties)
    return ActiveSet(step_size, current.x, current.atoms, current.weights, gradient, vertex, worst)


def greatest(scores: Vector, ties: TieBreak) -> int:
    return int(scores.argmax() if ties is first else pick(np.flatnonzero(scores == scores.max()), ties))


def _added(atoms: Matrix, weights: Vector, vertex: Vector, weight: Scalar) -> tuple[Matrix, Vector]:
    """Gives `vertex` more weight. The weights come back as a new array."""
    known = np.flatnonzero((atoms == vertex).all(axis=1))
    if not len(known):
        return np.vstack([atoms, vertex]), np.append(weights, weight)
    weights = weights.copy()
    weights[known[0]] += weight
    return atoms, weights

"""Away-step and pairwise Frank-Wolfe, which keep x as a convex combination of vertices."""

from collections.abc import Iterator

import numpy as np

from fwtheory.exact.arrays import Matrix, Scalar, Vector, ratio, zeros
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.rules import Segment
from fwtheory.objectives.base import Objective
from fwtheory.sets.base import FeasibleSet, TieBreak, first, pick


def away_frank_wolfe(f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
    one = ratio(1, 1, like=x)
    atoms, weights = x[None, :], zeros(1, like=x) + one
    yield Iterate(x, atoms=atoms, weights=weights)
    while True:
        gradient = f.gradient(x)
        vertex, away = feasible_set.lmo(gradient, tuning.ties), _worst(atoms, gradient, tuning.ties)
        forward, backward = vertex - x, x - atoms[away]
        if len(atoms) == 1 or gradient @ forward <= gradient @ backward:
            step = tuning.rule(Segment(f, x, gradient, forward, one, None, tuning.beta))
            atoms, weights = _added(atoms, (1 - step) * weights, vertex, step)
            x = x + step * forward
        else:
            # The others' sum stands for 1 − weight, which loses its digits in floats.
            others = np.delete(weights, away).sum()
            largest = weights[away] / others
            step = tuning.rule(Segment(f, x, gradient, backward, largest, None, tuning.beta))
            weights = (1 + step) * weights
            weights[away] = (largest - step) * others
            # In floats a long step would magnify the error in x, and a drop would leave a trace of the atom.
            x = x + step * backward if step < min(largest, one) else weights @ atoms
        atoms, weights = _without_zeros(atoms, weights)
        yield Iterate(x, vertex, step=step, atoms=atoms, weights=weights)


def pairwise_frank_wolfe(
    f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning
) -> Iterator[Iterate]:
    atoms, weights = x[None, :], zeros(1, like=x) + 1
    yield Iterate(x, atoms=atoms, weights=weights)
    while True:
        gradient = f.gradient(x)
        vertex, away = feasible_set.lmo(gradient, tuning.ties), _worst(atoms, gradient, tuning.ties)
        direction = vertex - atoms[away]
        step = tuning.rule(Segment(f, x, gradient, direction, weights[away], None, tuning.beta))
        atoms, weights = _added(atoms, weights, vertex, step)
        weights[away] -= step
        atoms, weights = _without_zeros(atoms, weights)
        x = x + step * direction
        yield Iterate(x, vertex, step=step, atoms=atoms, weights=weights)


def _worst(atoms: Matrix, gradient: Vector, ties: TieBreak) -> int:
    scores = atoms @ gradient
    return int(scores.argmax() if ties is first else pick(np.flatnonzero(scores == scores.max()), ties))


def _added(atoms: Matrix, weights: Vector, vertex: Vector, weight: Scalar) -> tuple[Matrix, Vector]:
    """Gives `vertex` more weight. The weights come back as a new array."""
    known = np.flatnonzero((atoms == vertex).all(axis=1))
    if not len(known):
        return np.vstack([atoms, vertex]), np.append(weights, weight)
    weights = weights.copy()
    weights[known[0]] += weight
    return atoms, weights


def _without_zeros(atoms: Matrix, weights: Vector) -> tuple[Matrix, Vector]:
    used = weights > 0
    return (atoms, weights) if used.all() else (atoms[used], weights[used])


DESCENT_RULES = ("line-search", "short", "descent")
METHODS = (
    Method("away-fw", "away-step Frank-Wolfe", DESCENT_RULES, away_frank_wolfe),
    Method("pairwise-fw", "pairwise Frank-Wolfe", DESCENT_RULES, pairwise_frank_wolfe),
)

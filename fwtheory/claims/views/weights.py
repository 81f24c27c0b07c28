"""An iterate as a convex combination of vertices, for the quantities that need one."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, is_exact, same, zeros
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided

if TYPE_CHECKING:
    from fwtheory.claims.frames import Run, Step

_UNKNOWN = "it needs the decomposition of each iterate into vertices"


def decomposition(run: Run, t: int) -> tuple[Matrix, Vector]:
    """The vertices and weights that the method keeps, once they are seen to make up x_t."""
    iterate = run.iterate(t)
    if iterate.atoms is not None and iterate.weights is not None:
        atoms, weights = iterate.atoms, iterate.weights
    else:
        atoms, weights = run.step(t).accumulated("decomposition", _after_step)
    atoms, weights = atoms[weights != 0], weights[weights != 0]
    if not is_exact(iterate.x):
        return atoms, weights
    if not all(map(run.problem.polytope.is_vertex, atoms)):
        raise NotApplicable("it needs a decomposition into vertices, and so a start at one")
    if (weights < 0).any() or weights.sum() != 1 or not same(weights @ atoms, iterate.x):
        raise Undecided(Cause.UNCONFIRMED, f"the method's weights do not make up its iterate at step {t}")
    return atoms, weights


def _after_step(before: tuple[Matrix, Vector] | None, step: Step) -> tuple[Matrix, Vector]:
    """For a method that only ever moves toward a vertex."""
    iterate = step.run.iterate(step.t)
    if before is None:
        return iterate.x[None, :], zeros(1, like=iterate.x) + 1
    if iterate.vertex is None or iterate.step is None or iterate.away is not None:
        raise NotApplicable(_UNKNOWN)
    atoms, weights = before[0], (1 - iterate.step) * before[1]
    rows = np.flatnonzero((atoms == iterate.vertex).all(axis=1))
    if not len(rows):
        return np.vstack([atoms, iterate.vertex]), np.append(weights, iterate.step)
    weights[rows[0]] += iterate.step
    return atoms, weights

"""An iterate as a convex combination of vertices, for the quantities that need one."""

from typing import Any

import numpy as np

from fwtheory.claims.quantities import StepValues
from fwtheory.exact.arrays import Matrix, Vector, is_exact, same, zeros
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided

_UNKNOWN = "it needs the decomposition of each iterate into vertices"


def decomposition(step: StepValues) -> tuple[Matrix, Vector]:
    """The vertices and weights that the method keeps, once they are seen to make up x_t."""
    iterate = step.run.iterate(step.t)
    if iterate.atoms is not None and iterate.weights is not None:
        atoms, weights = iterate.atoms, iterate.weights
    else:
        atoms, weights = step.accumulated("decomposition", _after_step)
    atoms, weights = atoms[weights != 0], weights[weights != 0]
    if not is_exact(step.x):
        return atoms, weights
    if not all(map(step.run.problem.polytope.is_vertex, atoms)):
        raise NotApplicable("it needs a decomposition into vertices, and so a start at one")
    if (weights < 0).any() or weights.sum() != 1 or not same(weights @ atoms, iterate.x):
        raise Undecided(
            Cause.UNCONFIRMED, f"the method's weights do not make up its iterate at step {step.t}"
        )
    return atoms, weights


def _after_step(before: tuple[Matrix, Vector] | None, step: StepValues) -> tuple[Matrix, Vector]:
    """For a method that only ever moves toward a vertex."""
    iterate = step.run.iterate(step.t)
    if before is None:
        return iterate.x[None, :], zeros(1, like=iterate.x) + 1
    if iterate.vertex is None or iterate.step is None or iterate.away is not None:
        raise NotApplicable(_UNKNOWN)
    atoms, weights = before[0], (1 - iterate.step) * before[1]
    if not len(known := np.flatnonzero((atoms == iterate.vertex).all(axis=1))):
        return np.vstack([atoms, iterate.vertex]), np.append(weights, iterate.step)
    weights[known[0]] += iterate.step
    return atoms, weights


def pair_gap(step: StepValues) -> Any:
    """A method that keeps no decomposition names its away vertex itself."""
    keeps_none = step.run.iterate(step.t).atoms is None
    away = step.move.away if keeps_none else None
    atoms = step["decomposition"][0] if away is None else away[None, :]
    return ((atoms - step.x) @ step["gradient"]).max() + step["gap"]


def good_steps(step: StepValues) -> Any:
    def counted(before: int | None, reached: StepValues) -> int:
        if before is None:
            return 0
        return before + (reached.run.step(reached.t - 1).move.kind not in ("drop", "swap"))

    return step.run.number(step.accumulated("good steps", counted))

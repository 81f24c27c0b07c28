"""Follows a fully corrective method: does each iterate solve the inner problem over the right vertices?"""

from collections.abc import Iterator

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, floats, norm_sq
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.methods.registry import traits_of
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.traces.checks import AFTER_A_FAULT, CORRECTION, ORACLE, point_text
from fwtheory.traces.moves.base import Correction
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

# An inner solver stops within this multiple of the rounding of f.
_INNER_NOISE = 2


class CorrectionFollower:
    """A code may keep or drop vertices without weight, so its own list lies between two known ones.

    An iterate must lie in the hull of the longer list, and be as good as all of the shorter one's hull.
    """

    has_memory = True
    idle_steps = 0

    def __init__(self, trace: Trace, correction: Correction) -> None:
        self._of_model = correction.of_model
        self._possible = self._needed = floats(trace.problem.start)[None, :]

    def follow(self, now: Transition) -> None:
        """Raises Fault."""
        answers = _answers(now)
        reaching = [v for v in answers if _holds(now, np.vstack([self._possible, v]))]
        if not reaching:
            named = " or ".join(map(point_text, answers[:3]))
            raise now.fault(ORACLE, f"a point in the hull of the earlier vertices and {named}")
        shortfalls = [
            _shortfall(now, np.vstack([self._needed, now.x, vertex]), self._of_model) for vertex in reaching
        ]
        if min(shortfalls) > 0:
            added = point_text(reaching[int(np.argmin(shortfalls))])
            found = f"a point that is worse by {min(shortfalls):.6g}"
            raise now.fault(CORRECTION, f"the minimiser over the vertices in use and {added}", found)
        fitting = [vertex for vertex, loss in zip(reaching, shortfalls, strict=True) if not loss]
        new = [vertex for vertex in fitting if not (self._possible == vertex).all(axis=1).any()]
        self._possible = np.vstack([self._possible, *new])
        self._needed = _indispensable(now, self._possible)

    def recover(self, now: Transition) -> None:
        """Takes a step with a fault as it was made. Raises Undecided if its vertex is not known."""
        if not _holds(now, self._possible):
            reaching = [v for v in _answers(now) if _holds(now, np.vstack([self._possible, v]))]
            if not reaching:
                raise Undecided(*AFTER_A_FAULT)
            self._possible = np.vstack([self._possible, *reaching])
        self._needed = _indispensable(now, self._possible)


def _answers(now: Transition) -> Matrix:
    trace = now.trace
    if not traits_of(trace.method).takes_rho:
        return now.answers(now.gradient)
    if trace.rho is not None:
        return now.answers(now.gradient, trace.beta * trace.rho[now.t - 1])
    weights = [0.0, *_breakpoints(now), trace.beta]
    return np.unique(np.vstack([now.answers(now.gradient, weight) for weight in weights]), axis=0)


def _breakpoints(now: Transition) -> Iterator[float]:
    """The weights βρ in [0, β] at which the oracle's answer changes. Each vertex's score is a line in βρ."""

    def line(weight: float) -> tuple[float, float]:
        offset = now.trace.problem.feasible_set.regularised(now.gradient, weight, now.x) - now.x
        return offset @ now.gradient, norm_sq(offset)

    spans = [(line(0.0), line(now.trace.beta))]
    while spans:
        (low, low_slope), (high, high_slope) = left, right = spans.pop()
        if (
            low_slope > high_slope
            and 0 < (crossing := (high - low) / (low_slope - high_slope)) <= now.trace.beta
        ):
            yield crossing
            if high_slope < (middle := line(crossing))[1] < low_slope:
                spans += [(left, middle), (middle, right)]


def _nearest(now: Transition, atoms: Matrix) -> tuple[Vector, float]:
    """Weights for the point of the hull that is nearest to x_{t+1}, and its distance."""
    from scipy.optimize import nnls  # slow to import, and no other method needs it

    offsets = (atoms - now.reached) / now.trace.tolerance.diameter
    system, target = np.vstack([offsets.T, np.ones(len(atoms))]), np.append(0 * now.x, 1)
    try:
        weights = nnls(system, target, maxiter=100 * len(atoms))[0]
    except (RuntimeError, np.linalg.LinAlgError) as error:
        raise Undecided(Cause.TOO_CLOSE, "the distance to a hull could not be computed") from error
    weights /= weights.sum()
    return weights, norm(weights @ offsets) * now.trace.tolerance.diameter


def _holds(now: Transition, atoms: Matrix) -> bool:
    return len(atoms) > 0 and _nearest(now, atoms)[1] <= now.length


def _indispensable(now: Transition, atoms: Matrix) -> Matrix:
    """The atoms that have weight in every decomposition of x_{t+1}."""
    used = np.flatnonzero(_nearest(now, atoms)[0])
    return atoms[[index for index in used if not _holds(now, np.delete(atoms, index, axis=0))]]


def _shortfall(now: Transition, atoms: Matrix, of_model: bool) -> float:
    """A decrease of the inner objective that is certainly to be had between x_{t+1} and `atoms`.

    Zero where rounding explains it.
    """
    offsets = np.vstack([now.reached, atoms]) - now.reached
    if of_model:
        slopes = offsets @ (now.gradient + now.trace.beta * now.moved)
        curved = now.trace.beta * offsets
    else:
        slopes = offsets @ now.objective.gradient(now.reached)
        curved = np.array([now.objective.curvature(offset) for offset in offsets])
    if -slopes.min() <= now.value:
        return 0.0
    hessian = offsets @ curved.T
    size = np.abs(hessian).max() + np.abs(slopes).max()
    weights = np.maximum(minimise_on_simplex(hessian / size, slopes / size, np.eye(len(slopes))[0]), 0)
    weights /= weights.sum()
    fall, curvature = -float(weights @ slopes), float(weights @ hessian @ weights)
    # Rounding changes each slope by at most `now.value`, so a short way toward the atoms hides little.
    if now.allows((fall - curvature / 2 - (1 - weights[0]) * now.value) / _INNER_NOISE):
        return 0.0
    return fall - curvature / 2

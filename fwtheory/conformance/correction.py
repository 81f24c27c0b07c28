"""Follows a fully corrective method: does each iterate solve the inner problem over the right vertices?"""

import itertools
from collections.abc import Iterator

import numpy as np

from fwtheory.conformance.inner_problem import InnerProblem, Lack
from fwtheory.conformance.scores import Rival, workings
from fwtheory.exact.arrays import Matrix, Vector, floats, norm_sq
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.traces.checks import AFTER_A_FAULT, CORRECTION, ORACLE, Fault, point_text
from fwtheory.traces.moves.base import Correction, Query
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

_NOTHING_DUE = "an inexact inner solver may neglect all that the step could gain"
_RIVALS_TRIED = 200


class CorrectionFollower:
    """A code may keep or drop vertices without weight, so its own list lies between two known ones.

    An iterate must lie in the hull of the longer list, and be as good as all of the shorter one's hull.
    """

    has_memory = True
    idle_steps = 0

    def __init__(self, trace: Trace, correction: Correction) -> None:
        self._of_model, self._is_inexact = correction.of_model, trace.habits.inexact_correction
        self._possible = self._needed = floats(trace.problem.start)[None, :]
        # The steps that did not show their vertex, and the answers that were tried there.
        self._silent: list[tuple[Transition, Matrix]] = []

    def follow(self, now: Transition) -> None:
        """Raises Fault."""
        answers, inner = _answers(now), InnerProblem(now, of_model=self._of_model)
        reaching = [v for v in answers if _holds(now, np.vstack([self._possible, v]))]
        if not reaching:
            named = " or ".join(map(point_text, answers[:3]))
            raise self._fault(now, ORACLE, f"a point in the hull of the earlier vertices and {named}")
        lacks = [self._lack(inner, vertex) for vertex in reaching]
        fitting = [vertex for vertex, lack in zip(reaching, lacks, strict=True) if lack is None]
        if not fitting:
            least = min(filter(None, lacks))
            raise self._fault(now, CORRECTION, least.expected, least.found)
        if self._is_inexact and not any(
            inner.asks_for_a_gain(self._needed, v, np.vstack([self._possible, v])) for v in fitting
        ):
            now.excuses[CORRECTION] = _NOTHING_DUE
        if now.trace.vertices is None and _holds(now, self._possible):
            self._silent.append((now, answers))
        new = [vertex for vertex in fitting if not (self._possible == vertex).all(axis=1).any()]
        self._possible = np.vstack([self._possible, *new])
        self._needed = _indispensable(now, self._possible)

    def _lack(self, inner: InnerProblem, vertex: Vector) -> Lack | None:
        if self._is_inexact:
            return inner.lack_of_inexact(self._needed, vertex, np.vstack([self._possible, vertex]))
        return inner.residual(self._needed, vertex)

    def is_certain(self, now: Transition, fault: Fault) -> bool:
        """Whether no tied answer of the oracle that was not tried could explain the step."""
        if now.trace.vertices is not None:
            return True
        # A residual among the earlier vertices is one whatever the oracle answers now.
        inner = InnerProblem(now, of_model=self._of_model)
        is_own = fault.check == CORRECTION and not self._is_inexact and inner.residual(self._needed)
        if not is_own:
            tied = now.tied_answers()
            if tied is None or any(self._fits(now, inner, vertex) for vertex in tied):
                return False
        for step, tried in self._silent:
            tied = step.tied_answers()
            if tied is None or not all((tried == vertex).all(axis=1).any() for vertex in tied):
                return False
        return True

    def _fits(self, now: Transition, inner: InnerProblem, vertex: Vector) -> bool:
        return _holds(now, np.vstack([self._possible, vertex])) and self._lack(inner, vertex) is None

    def _fault(self, now: Transition, check: str, expected: str, found: str = "") -> Fault:
        fault = now.fault(check, expected, found)
        if (query := _query(now)) is not None:
            fault.workings = workings(now, query, self._rival(now, query))
        else:
            gradient = f"∇f(x_{now.t}) = {point_text(now.gradient)}"
            fault.workings = {"given": f"β = {now.trace.beta:.10g}, and any ρ in [0, 1]; g = {gradient}"}
        return fault

    def _rival(self, now: Transition, query: Query) -> Rival | None:
        """Of the vertices that would put x_{t+1} in the hull, the one with the best score."""
        is_old, feasible_set = _holds(now, self._possible), now.trace.problem.feasible_set
        if is_old:
            candidates = self._possible
        elif now.trace.vertices is not None:
            candidates = now.trace.vertices
        else:
            penalties = (query.weight * factor for factor in (0, 1 / 4, 1 / 2, 1, 2, 4))
            candidates = np.array([feasible_set.regularised(query.cost, each, now.x) for each in penalties])
        scores = candidates @ query.cost + query.weight * ((candidates - now.x) ** 2).sum(axis=1)
        for vertex in candidates[np.argsort(scores)[:_RIVALS_TRIED]]:
            if is_old:
                return Rival(vertex, "the best of the earlier vertices, beyond which the move does not go")
            if _holds(now, np.vstack([self._possible, vertex])):
                return Rival(vertex, "which explains the move")
        return None

    def recover(self, now: Transition) -> None:
        """Takes a step with a fault as it was made. Raises Undecided if its vertex is not known."""
        if not _holds(now, self._possible):
            reaching = [v for v in _answers(now) if _holds(now, np.vstack([self._possible, v]))]
            if not reaching:
                raise Undecided(*AFTER_A_FAULT)
            self._possible = np.vstack([self._possible, *reaching])
        self._needed = _indispensable(now, self._possible)


def _query(now: Transition) -> Query | None:
    """None where ρ is not known."""
    trace, t = now.trace, now.t
    if not trace.traits.takes_rho:
        return Query(now.gradient)
    if trace.rho is None:
        return None
    origin = f"β = {trace.beta:.10g} and ρ_{t} = {trace.rho[t - 1]:.10g}, and the penalty is β·ρ_{t}"
    return Query(now.gradient, trace.beta * trace.rho[t - 1], origin)


def _answers(now: Transition) -> Matrix:
    if (query := _query(now)) is not None:
        return now.answers(query.cost, query.weight)
    weights = [0.0, *sorted(_breakpoints(now)), now.trace.beta]
    if now.trace.vertices is None:  # only one of the answers that tie at a breakpoint would come
        weights += [(low + high) / 2 for low, high in itertools.pairwise(weights)]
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

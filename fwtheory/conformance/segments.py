"""Follows a method that moves along segments: is each step on a legal one, and of a legal size?"""

import math
from typing import NamedTuple

from fwtheory.conformance.estimate import Estimate
from fwtheory.conformance.scores import Rival, workings
from fwtheory.conformance.step_sizes import descends, excess_over, wanted_step
from fwtheory.runtime.errors import Undecided
from fwtheory.traces.checks import AFTER_A_FAULT, DESCENT, ORACLE, STALL, STEP, WEIGHTS, Fault
from fwtheory.traces.moves.base import Move, Moves, Taken, headed_for, toward
from fwtheory.traces.tolerance import norm
from fwtheory.traces.transition import Transition

# A search for a descent step may fail this many times in a row.
FAILED_SEARCHES = 20
_MOVES_NAMED = 3


class _Objection(NamedTuple):
    """Of several, the one with the highest `rank` came nearest to explaining the step."""

    rank: int
    check: str
    expected: str
    found: str


class SegmentFollower:
    def __init__(self, moves: Moves) -> None:
        self._moves, self.has_memory = moves, moves.has_memory
        self._estimate = Estimate(moves.trace.beta) if moves.trace.habits.own_estimate else None
        self.idle_steps = 0

    def follow(self, now: Transition) -> None:
        """Raises Fault."""
        moves = list(self._moves.legal(now))
        ceiling = self._estimate.ceiling if self._estimate else 0.0
        outcomes = [explain(now, move, ceiling) for move in moves]
        explanations = [outcome for outcome in outcomes if isinstance(outcome, Taken)]
        if not explanations:
            fault = _fault(now, moves, [outcome for outcome in outcomes if isinstance(outcome, _Objection)])
            if query := self._moves.query(now):
                fault.workings = workings(now, query, _used(now))
            raise fault
        self._watch_for_stall(now, moves, explanations)
        if self._estimate:
            self._estimate.follow(now, explanations)
        now.trace.shown[now.t] = self._moves.shown(now, explanations)
        self._moves.remember(now, explanations)

    def is_certain(self, now: Transition, fault: Fault) -> bool:
        """Whether no tied answer of the oracle that was not tried could explain the step."""
        return now.knows_all_answers

    def recover(self, now: Transition) -> None:
        """Takes a step with a fault as it was made. Raises Undecided if that leaves the state unknown."""
        self.idle_steps = 0
        if not self.has_memory or now.is_still:
            return
        fits = [_fitted(now, move) for move in self._moves.conceivable(now)]
        explanations = [taken for taken in fits if isinstance(taken, Taken)]
        if not explanations:
            raise Undecided(*AFTER_A_FAULT)
        self._moves.remember(now, explanations)

    def _watch_for_stall(self, now: Transition, moves: list[Move], explanations: list[Taken]) -> None:
        """Only `descent` and a vertex without weight make a void step legal, and neither does so for ever."""
        if not now.is_still or now.from_optimum:
            self.idle_steps = 0
            return
        searches = now.trace.rule == "descent"
        if not searches and not all(taken.move.may_be_void for taken in explanations):
            return
        real = [move for move in moves if not move.may_be_void]
        if not real or not all(lowers_f(now, move) for move in real):
            return
        allowed = self._moves.void_steps(now)
        if searches:
            allowed += FAILED_SEARCHES
        if math.isinf(allowed):
            return
        self.idle_steps += 1
        if self.idle_steps > allowed:
            found = f"{self.idle_steps} steps without a move, at a gap of {now.gap:.6g}"
            raise now.fault(STALL, f"a move {real[0]}, which lowers f", found)


def lowers_f(now: Transition, move: Move) -> bool:
    """Under `descent` a code may try η alone. Every other rule finds a step where there is one."""
    step = min(now.eta, move.least_cap)
    if now.trace.rule != "descent":
        step = now.objective.line_minimum(now.x, now.gradient, move.direction, step)
    return now.change(move.direction, step) < -(step * now.value + now.noise)


def _used(now: Transition) -> Rival | None:
    """The vertex that the move went toward, if there is one."""
    if now.trace.vertices is None and not now.trace.problem.feasible_set.has_nep:
        return None
    for move in toward(now, headed_for(now)):
        is_shown = not now.is_still or norm(move.direction) <= now.length
        if is_shown and isinstance(_fitted(now, move), Taken):
            return Rival(move.toward, "which the move used")
    return None


def _fault(now: Transition, moves: list[Move], objections: list[_Objection]) -> Fault:
    if not objections:
        named = list(dict.fromkeys(map(str, moves)))
        more = " or …" if len(named) > _MOVES_NAMED else ""
        return now.fault(ORACLE, f"a move {' or '.join(named[:_MOVES_NAMED])}{more}")
    _, check, expected, found = max(objections, key=lambda objection: objection.rank)
    if now.is_still:
        return now.fault(STALL, expected, f"no move, at a gap of {now.gap:.6g}")
    return now.fault(check, expected, found)


def _fitted(now: Transition, move: Move) -> Taken | _Objection | None:
    """None where the transition does not even lie on the move's line."""
    size = norm(move.direction)
    if size <= now.length:
        return Taken(move, 0.0, 0.0) if norm(now.moved) <= 2 * now.length else None
    step, error = float(now.moved @ move.direction) / size**2, now.length / size
    if norm(now.moved - step * move.direction) > now.length * (1 + abs(step)):
        return None
    if not -error <= step <= move.cap + error * (1 + move.cap):
        check = WEIGHTS if step > 0 and move.away is not None else STEP
        return _Objection(0, check, f"a step between 0 and {move.cap:.10g} {move}", f"a step of {step:.10g}")
    return Taken(move, min(max(step, 0.0), move.cap), error)


def explain(now: Transition, move: Move, estimate: float = 0.0) -> Taken | _Objection | None:
    """As `_fitted`, and the step must also be one that the rule allows."""
    taken = _fitted(now, move)
    if not isinstance(taken, Taken) or norm(move.direction) <= now.length:
        return taken
    step = taken.step
    if descends(now.trace.rule) and not now.allows(excess_over(now, taken, 0.0)):
        rise = now.change(move.direction, step)
        return _Objection(1, DESCENT, "no rise in f", f"a rise of {rise:.6g} by a step of {step:.10g} {move}")
    wanted = wanted_step(now, taken, estimate)
    return taken if wanted is None else _Objection(2, STEP, f"{wanted} {move}", f"a step of {step:.10g}")

"""Follows a trace with a user's own method: is there a legal run of its generator with these iterates?

One run goes along with the trace. Where the two part, other runs are tried: with other answers where an
oracle's were tied, and with errors of the size of rounding in f and its gradient, which turn a comparison
that was too close to call. A step is a fault only if no such run comes near it.
"""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from fwtheory.conformance.rerun import Place, Rerun, Script, nearest_to_move
from fwtheory.conformance.step_sizes import leaves_a_choice
from fwtheory.conformance.walk import AT_OPTIMUM, is_sharp, lost_in_rounding, suspicion
from fwtheory.exact.arrays import Vector, floats
from fwtheory.methods.registry import examined_method, tuning_for
from fwtheory.runtime.errors import Cause, NotApplicable, Reason, Undecided
from fwtheory.traces.checks import AFTER_A_FAULT, METHOD, TOO_COARSE, Fault, point_text
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Shown, Trace
from fwtheory.traces.transition import CLEAR, Transition

# Nudges begin so many steps back. Each is tried with both signs.
_NUDGED_STEPS = (1, 1, 2, 1, 2, 1, 3, 1, 2, 8, 32, math.inf)
# A wrong guess at a tie mostly shows within so many steps.
_RECENT_STEPS = 2
# Other runs may take so many steps in all, and so many more for each step of the trace.
_SPARE_STEPS, _SPARE_STEPS_A_STEP = 5000, 60
# A step is judged only if rounding moves its end by less than this share of its length.
_COARSE_SHARE = 1 / 20
_KEPT_TRANSITIONS, _REPETITIONS = 64, 4

_TOO_MANY_TIES = "too many ways of breaking the method's ties remain to be tried"
_UNLISTED_TIE = "the oracle's answer is tied, among too many vertices to list"
_SENSITIVE = "the method's step depends on the rounding of f or of its gradient"
_HIDDEN_STEP = "the rule leaves a choice of step, and the iterates do not show which was taken"
_STATE_UNKNOWN = "an earlier step left the method's own variables unknown"
_RANDOM = Reason(Cause.OUTSIDE_MODEL, "the method takes other steps when it is run again")


class _Outcome(NamedTuple):
    """A run that followed the trace up to x_t, and its own x_{t+1}."""

    run: Rerun
    point: Vector


class _OutOfSteps(Exception):
    """The other runs have taken all the steps that they may."""


class OwnMethodWalk:
    """As `Walk`. After a step that it cannot explain, it still confirms steps, but raises no more alarms."""

    idle_steps = 0

    def __init__(self, trace: Trace, *, is_astray: bool = False) -> None:
        self._trace = trace
        self._transition = lru_cache(_KEPT_TRANSITIONS)(partial(Transition, trace))
        self._heads_for: dict[int, bool] = {}
        self._spare_steps = _SPARE_STEPS + _SPARE_STEPS_A_STEP * len(trace.points)
        # For each step taken, how far from the trace a run may be. Infinite where the step was not explained.
        self._allowed: dict[int, float] = {}
        self._is_state_known, self._has_searched = True, False
        self._lost: Reason | None = AFTER_A_FAULT if is_astray else None
        self._run: Rerun | None = None

    def follow(self, now: Transition) -> None:
        """Raises Fault, or Undecided, or NotApplicable where the step tests nothing."""
        if self._lost:
            raise Undecided(*self._lost)
        if self._run is None:
            self._run = Rerun(self._trace, self._transition, Script(), self._heads_for)
            if self._run.failure:
                raise self._run.failure
        self._allowed[now.t] = now.length
        point = self._run.advance()
        try:
            if point is None or not _miss(point, now) <= now.length:
                self._explain(now, self._run, point)
        except (Undecided, NotApplicable):
            self._allowed[now.t], self._is_state_known = math.inf, False
            raise
        finally:
            if not self._run.has_ended:
                self._run.continue_from(now.reached)
        self._show(now.t)
        if not self._trace.tolerance.resolves(now.t, now.radius):
            raise Undecided(*TOO_COARSE)
        says_little = norm(now.moved) <= CLEAR * now.length or leaves_a_choice(self._trace.rule)
        if says_little and _is_spent(now):
            raise _without_gain(now)

    def recover(self, now: Transition) -> None:
        """After a step with a fault."""
        self._allowed[now.t], self._is_state_known = math.inf, False

    def ends_here(self) -> bool:
        """Whether the method itself yields no iterate after the trace's last."""
        points, t = self._trace.points, len(self._trace.points)
        if self._lost:
            return False
        # The step that is not taken has its tolerances from a rest at the last point.
        longer = replace(self._trace, points=np.vstack([points, points[-1]]), exact=None)
        walk = OwnMethodWalk(longer)
        walk._allowed = self._allowed
        script = Script()
        if self._run is not None:
            script = Script(self._run.calls, (t, -1), self._run.script.nudges)
        run = walk._rerun(script, t)
        if run.t < t or run.has_ended:
            return False
        others = itertools.chain([run], (walk._rerun(each, t) for each in _nudged_scripts(run, t)))
        return any(_ends_after(other, t) for other in others)

    def _show(self, t: int) -> None:
        assert self._run is not None
        if not self._is_state_known:
            return
        calls = self._run.oracle_calls(t)
        is_sure = len(calls) == 1 and len(calls[0].legal) == 1
        vertex = calls[0].answer if is_sure else None
        self._trace.shown[t] = Shown(vertex=vertex, own=self._run.iterates[t].own)

    def _explain(self, now: Transition, run: Rerun, point: Vector | None) -> None:
        """Changes over to a run that reaches the trace's point. Otherwise it raises, as `follow` does."""
        if _gains_nothing(now, now.reached) and (point is None or _gains_nothing(now, point)):
            raise _without_gain(now)  # many moves tie here, and a method may well divide 0 by 0
        if run.t < now.t:
            raise self._after_the_end(run)
        exact = []  # the outcomes of the runs that differ from this one in their ties alone
        if point is not None:
            exact.append(_Outcome(run, point))
        if exact and not self._has_searched:
            self._has_searched = True
            self._require_repeatable(exact[0], now.t)
        nudged: list[_Outcome] = []
        recent = (now.t - _RECENT_STEPS + 1, 0)
        searches = (
            (exact, self._with_other_answers(run, recent, (now.t + 1, 0), now.t)),
            (nudged, self._with_nudges(run, now.t)),
            (exact, self._with_other_answers(run, (1, 0), recent, now.t)),
        )
        try:
            for outcomes, search in searches:
                for outcome in search:
                    if _miss(outcome.point, now) <= now.length:
                        self._change_to(outcome.run, now)
                        return
                    outcomes.append(outcome)
        except _OutOfSteps:
            raise Undecided(suspicion(self._trace), _TOO_MANY_TIES) from None
        if not exact:
            if run.failure and self._is_state_known and not nudged:
                raise run.failure
            raise self._after_the_end(run)
        self._weigh(now, exact, nudged)

    def _weigh(self, now: Transition, exact: list[_Outcome], nudged: list[_Outcome]) -> None:
        """No run has the trace's point. The method may magnify rounding, and the nudges tell how much."""
        nearest = min(exact, key=lambda outcome: _miss(outcome.point, now))
        spread = max((min(norm(one.point - other.point) for other in exact) for one in nudged), default=0.0)
        allowed = now.length + CLEAR * spread
        if _miss(nearest.point, now) <= allowed:
            if allowed > _COARSE_SHARE * norm(now.moved) + CLEAR * now.length:
                raise Undecided(suspicion(self._trace), _SENSITIVE)
            self._allowed[now.t] = allowed
            self._change_to(nearest.run, now)
            return
        if not self._is_state_known:
            raise Undecided(suspicion(self._trace), _STATE_UNKNOWN)
        if nearest.run.hides_a_step:
            raise Undecided(suspicion(self._trace), _HIDDEN_STEP)
        self._require_repeatable(nearest, now.t)
        if self._has_unlisted_tie(nearest.run, now.t):
            raise Undecided(suspicion(self._trace), _UNLISTED_TIE)
        raise self._fault(now, nearest, len(exact) > 1)

    def _fault(self, now: Transition, nearest: _Outcome, has_ties: bool) -> Fault:
        expected = f"x_{now.t + 1} = {point_text(nearest.point)}, as {self._trace.method} has it"
        answers = [point_text(call.answer) for call in nearest.run.oracle_calls(now.t)]
        if answers:
            expected += f" when its oracle answers {' and then '.join(answers[:3])}"
        if has_ties:
            expected += ", or what another tie-break gives"
        return now.fault(METHOD, expected)

    def _after_the_end(self, run: Rerun) -> Undecided:
        if run.failure is None and self._is_state_known:
            return Undecided(suspicion(self._trace), "the iterates go on where the method ends")
        return Undecided(suspicion(self._trace), _STATE_UNKNOWN)

    def _change_to(self, run: Rerun, now: Transition) -> None:
        """Learns from it which guess at a tie is the better one for each call of a step."""
        for (t, number), call in run.calls.items():
            if t == now.t and call.cost is not None and len(call.legal) > 1:
                self._heads_for[number] = bool((call.answer == nearest_to_move(now, call.legal)).all())
        self._run = run
        for t in range(max(run.script.settled[0], 1), now.t):
            self._show(t)

    def _with_other_answers(self, run: Rerun, first: Place, end: Place, t: int) -> Iterator[_Outcome]:
        """Of each run that first differs from this one at a tie from `first` to before `end`."""
        pending = [_other_scripts(run, first, end)]
        while pending:
            if (script := next(pending[-1], None)) is None:
                pending.pop()
                continue
            other = self._paid_rerun(script, t)
            yield from _outcome_of(other, t)
            step, number = script.settled
            pending.append(_other_scripts(other, (step, number + 1), (t + 1, 0)))

    def _with_nudges(self, run: Rerun, t: int) -> Iterator[_Outcome]:
        for script in _nudged_scripts(run, t):
            yield from _outcome_of(self._paid_rerun(script, t), t)

    def _paid_rerun(self, script: Script, t: int) -> Rerun:
        if self._spare_steps < t:
            raise _OutOfSteps
        run = self._rerun(script, t)
        self._spare_steps -= run.t + 1
        return run

    def _rerun(self, script: Script, t: int) -> Rerun:
        """Up to x_t. A run that parts from the trace before that is ended there."""
        run = Rerun(self._trace, self._transition, script, self._heads_for)
        while run.t < t and (point := run.advance()) is not None:
            reached = self._trace.points[run.t - 1]
            if not norm(point - reached) <= self._allowed.get(run.t - 1, math.inf):
                run.has_ended = True
                break
            run.continue_from(reached)
        return run

    def _require_repeatable(self, outcome: _Outcome, t: int) -> None:
        """The same answers must give the same run again. For a random method they do not."""
        script = Script(outcome.run.calls, (t + 1, 0), outcome.run.script.nudges)
        for _ in range(_REPETITIONS):
            again = next(_outcome_of(self._rerun(script, t), t), None)
            if again is None or norm(again.point - outcome.point) > self._transition(t).length:
                self._lost = _RANDOM
                raise Undecided(*_RANDOM)

    def _has_unlisted_tie(self, run: Rerun, t: int) -> bool:
        if self._trace.vertices is not None:
            return False
        for step in range(max(t + 1 - _RECENT_STEPS, 1), t + 1):
            now = self._transition(step)
            if any(now.is_tied(call.cost, call.weight) for call in run.oracle_calls(step)):
                return True
        return False


def require_sound_method(trace: Trace, steps: int) -> None:
    """Before a code is blamed: raises the method's own error, if it fails or leaves the set by itself."""
    problem, tuning = trace.problem, tuning_for(trace.rule, trace.beta)
    method = examined_method(trace.method)
    run = method.run(problem.objective, problem.feasible_set, floats(problem.start), tuning)
    with suppress(Undecided), np.errstate(all="ignore"):
        list(itertools.islice(run, steps + 1))


def _other_scripts(run: Rerun, first: Place, end: Place) -> Iterator[Script]:
    """The latest ties come first."""
    for place, call in reversed(list(run.calls.items())):
        if first <= place < end and len(call.legal) > 1:
            for answer in call.legal:
                if (answer != call.answer).any():
                    yield run.answering(place, answer)


def _nudged_scripts(run: Rerun, t: int) -> Iterator[Script]:
    for index, back in enumerate(_NUDGED_STEPS, start=1):
        steps = range(int(max(t + 1 - back, 1)), t + 1)
        seed = index + t * len(_NUDGED_STEPS)
        yield run.nudged(steps, seed)
        yield run.nudged(steps, -seed)


def _ends_after(run: Rerun, t: int) -> bool:
    """Whether the method returns, once it has yielded x_t."""
    return run.t == t and not run.has_ended and run.advance() is None and run.failure is None


def _outcome_of(run: Rerun, t: int) -> Iterator[_Outcome]:
    """Takes step t, if the run has come so far."""
    if run.t == t and (point := run.advance()) is not None:
        yield _Outcome(run, point)


def _miss(point: Vector, now: Transition) -> float:
    return norm(point - now.reached)


def _is_spent(now: Transition) -> bool:
    """Whether no step from x_t could lower f by more than rounding."""
    return now.from_optimum or now.gain <= now.noise


def _gains_nothing(now: Transition, point: Vector) -> bool:
    """Whether x_t is spent, and f is no different at this point."""
    return _is_spent(now) and abs(now.change(point - now.x, 1.0)) <= CLEAR * (now.noise + now.value)


def _without_gain(now: Transition) -> NotApplicable | Undecided:
    """For a step from a spent iterate. Either the run has converged, or it has too few digits."""
    if not now.from_optimum and is_sharp(now, now.noise):
        return NotApplicable(AT_OPTIMUM)
    return lost_in_rounding(now)

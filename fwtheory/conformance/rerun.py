"""Runs a method's own generator in floats beside a trace, with chosen answers where its oracles tie."""

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fwtheory.conformance.segments import FAILED_SEARCHES, explain, lowers_f
from fwtheory.conformance.step_sizes import leaves_a_choice
from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.methods.base import Iterate
from fwtheory.methods.own_runs import MethodError, OwnRun
from fwtheory.methods.registry import examined_method, step_rule
from fwtheory.methods.rules import Segment
from fwtheory.runtime.errors import Undecided
from fwtheory.traces.moves.base import Move, Taken
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

# The step, and the number within it of a call of an oracle or of the rule.
Place: TypeAlias = tuple[int, int]


class Call(NamedTuple):
    """An answer that the method got, and all that were legal. A step of the rule is a vector of length 1.

    An oracle's answers minimise ⟨v, cost⟩ + weight · ‖v − x_t‖². A step has no cost.
    """

    answer: Vector
    legal: Matrix
    cost: Vector | None = None
    weight: float = 0.0


@dataclass(frozen=True)
class Script:
    """What fixes a run, since a generator can only be copied by running it again.

    calls: those of an earlier run. They stand as they are up to `settled`, and after it where still legal.
    nudges: by step, a seed for errors of the size of rounding in f and its gradient. Its sign is theirs.
    """

    calls: Mapping[Place, Call] = field(default_factory=dict)
    settled: Place = (0, 0)
    nudges: Mapping[int, int] = field(default_factory=dict)


class Rerun:
    """The generator stands at x_t, and `iterates` are x₁ to x_t. `failure` is what ended it, if anything did.

    transition: gives each step of the trace, for its tolerances.
    heads_for: by its number within a step, whether a call's answer is usually where the move heads.
    """

    def __init__(
        self,
        trace: Trace,
        transition: Callable[[int], Transition],
        script: Script,
        heads_for: Mapping[int, bool],
    ) -> None:
        self._trace, self._transition, self._heads_for = trace, transition, heads_for
        self.script = script
        self.calls: dict[Place, Call] = {}
        self.iterates: list[Iterate] = []
        self.failure: MethodError | Undecided | None = None
        self.has_ended = False
        # Whether it has taken a step of the rule's choice that is not the move from one iterate to the next.
        self.hides_a_step = False

        self._step = self._calls_made = 0
        self._random: np.random.Generator | None = None
        self._stepped_to: list[Vector] = []
        self._steepest = 0.0
        self._gains: dict[int, float] = {}
        offered = {
            "start": floats(trace.problem.start),
            "f": self._value,
            "grad": self._gradient,
            "lmo": self._lmo,
            "nep": self._nep,
            "beta": trace.beta,
            "eta": trace.eta,
            "step_size": self._step_size,
        }
        self._run = OwnRun(examined_method(trace.method), offered)
        self._generator = self._run.iterates()
        self._begin_step(1)  # a method may call its oracles before it yields x₁
        self._take_iterate()

    @property
    def t(self) -> int:
        return len(self.iterates)

    def advance(self) -> Vector | None:
        """Takes step t, and returns x_{t+1}. None where the method ends or fails."""
        if self.has_ended:
            return None
        if self.t > 1:
            self._begin_step(self.t)
        return self._take_iterate()

    def continue_from(self, point: Vector) -> None:
        """From the trace's point. A method that does not keep the array that it yields keeps its own."""
        self._run.continue_from(point)

    def oracle_calls(self, t: int) -> list[Call]:
        calls: list[Call] = []
        while (t, len(calls)) in self.calls:
            calls.append(self.calls[t, len(calls)])
        return [call for call in calls if call.cost is not None]

    def answering(self, place: Place, answer: Vector) -> Script:
        """The script of this run with another answer at one call."""
        changed = self.calls[place]._replace(answer=answer)
        return replace(self.script, calls={**self.calls, place: changed}, settled=place)

    def nudged(self, steps: range, seed: int) -> Script:
        """The script of this run with other errors of rounding in these steps."""
        return Script(self.calls, (steps.start, -1), {**self.script.nudges, **dict.fromkeys(steps, seed)})

    def _begin_step(self, t: int) -> None:
        self._step, self._calls_made = t, 0
        self._stepped_to.clear()
        self._random = None
        if seed := self.script.nudges.get(t):
            self._random = np.random.default_rng([abs(seed), t])

    def _take_iterate(self) -> Vector | None:
        try:
            iterate = next(self._generator)
        except (MethodError, Undecided) as error:
            self.failure = error
        except StopIteration:
            pass
        else:
            self.iterates.append(iterate)
            self.hides_a_step |= any(self._is_hidden(point, iterate.x) for point in self._stepped_to)
            return iterate.x
        self.has_ended = True
        return None

    def _is_hidden(self, stepped_to: Vector, yielded: Vector) -> bool:
        return norm(stepped_to - yielded) > self._transition(self._step).length

    def _nudge(self, size: int | None = None) -> Any:
        assert self._random is not None
        return math.copysign(1, self.script.nudges[self._step]) * self._random.uniform(-1, 1, size)

    def _value(self, x: Vector) -> Any:
        value = self._trace.problem.objective.value(x)
        if self._random is None:
            return value
        now = self._transition(self._step)
        return value + (now.noise + now.value) * self._nudge()

    def _gradient(self, x: Vector) -> Vector:
        gradient = self._trace.problem.objective.gradient(x)
        self._steepest = max(self._steepest, norm(gradient))
        if self._random is None:
            return gradient
        size = self._transition(self._step).value / self._trace.tolerance.diameter
        return gradient + size * self._nudge(len(gradient))

    def _lmo(self, direction: Vector) -> Vector:
        return self._answer(direction / (self._gain(direction) or 1.0), 0.0)

    def _nep(self, point: Vector) -> Vector:
        """‖v − point‖² is 2⟨v, x − point⟩ + ‖v − x‖², up to a constant."""
        pull = self._trace.points[self._step - 1] - point
        gain = self._gain(pull) or 1 / (self._trace.beta or 1.0)
        return self._answer(pull / gain, 1 / (2 * gain))

    def _gain(self, query: Vector) -> float:
        """By how much this call's queries magnify gradients, and with them the errors of gradients."""
        number = self._calls_made
        if self._steepest:
            self._gains[number] = max(self._gains.get(number, 0.0), norm(query) / self._steepest)
        return self._gains.get(number, 0.0)

    def _next_place(self) -> Place:
        self._calls_made += 1
        return self._step, self._calls_made - 1

    def _step_size(self, x: Vector, gradient: Vector, direction: Vector, eta: float) -> float:
        trace = self._trace
        segment = Segment(trace.problem.objective, x, gradient, direction, 1.0, eta, trace.beta)
        if not leaves_a_choice(trace.rule):
            return float(step_rule(trace.rule)(segment))
        place = self._next_place()
        call = self.script.calls.get(place)
        if call is None or call.cost is not None or place > self.script.settled:
            legal = np.array(_legal_steps(self._transition(self._step), segment))[:, None]
            call = Call(legal[0], legal)
        self.calls[place] = call
        step = float(call.answer[0])
        self._stepped_to.append(x + step * direction)
        return step

    def _answer(self, cost: Vector, weight: float) -> Vector:
        place = self._next_place()
        call = self.script.calls.get(place)
        if call is not None and call.cost is None:  # the earlier run took another branch
            call = None
        if call is None or place > self.script.settled:
            now = self._transition(self._step)
            legal = _legal_answers(now, cost, weight)
            if call is not None and (legal == call.answer).all(axis=1).any():
                answer = call.answer
            elif self._heads_for.get(place[1], True):
                answer = nearest_to_move(now, legal)
            else:
                answer = legal[0]
            call = Call(answer, legal, cost, weight)
        self.calls[place] = call
        return call.answer


def _legal_steps(now: Transition, segment: Segment) -> list[float]:
    """The step that the trace takes along the segment, if the rule allows it, and the rule's usual one."""
    usual = float(step_rule(now.trace.rule)(segment))
    along, move = copy.copy(now), Move(segment.direction, None)
    along.x, along.moved = segment.x, now.reached - segment.x
    along.gradient, along.eta = segment.gradient, float(segment.eta or now.eta)
    taken = explain(along, move)
    if not isinstance(taken, Taken) or (_has_long_rested(now) and lowers_f(along, move)):
        return [usual]
    if abs(taken.step - usual) <= taken.error:
        return [taken.step]
    return [taken.step, usual]


def _has_long_rested(now: Transition) -> bool:
    """A rule may allow a step of 0, but not for ever."""
    if not now.is_still or now.t <= FAILED_SEARCHES:
        return False
    earlier = now.trace.points[now.t - 1 - FAILED_SEARCHES : now.t]
    return bool(np.linalg.norm(earlier - now.reached, axis=1).max() <= now.length)


def _legal_answers(now: Transition, cost: Vector, weight: float) -> Matrix:
    """To a zero direction, a linear oracle may also answer with a point that is not extreme."""
    answers = now.answers(cost, weight)
    if weight or norm(cost) * now.trace.tolerance.diameter > now.value:
        return answers
    inner = [now.x, 0 * now.x, now.reached]
    if now.eta:
        inner.append(now.x + now.moved / now.eta)
    for point in inner:
        is_new = np.linalg.norm(answers - point, axis=1).min() > now.length
        if is_new and now.trace.problem.feasible_set.excess(point) <= 2 * now.length / (now.eta or 1):
            answers = np.vstack([answers, point])
    return answers


def nearest_to_move(now: Transition, answers: Matrix) -> Vector:
    """The one toward which the trace moves, or most nearly so."""
    if len(answers) == 1:
        return answers[0]
    offsets = answers - now.x
    steps = offsets @ now.moved / np.maximum(np.einsum("ij,ij->i", offsets, offsets), now.length**2)
    misses = np.linalg.norm(now.moved - steps.clip(0, 1)[:, None] * offsets, axis=1)
    on_the_way = np.flatnonzero(misses <= misses.min() + now.length)
    return answers[on_the_way[np.abs(steps[on_the_way] - now.eta).argmin()]]

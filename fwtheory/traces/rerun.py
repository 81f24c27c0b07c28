"""Runs a method's own generator in floats beside a trace, with chosen answers where its oracles tie."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.methods.base import Iterate
from fwtheory.methods.registry import examined_method, tuning_for
from fwtheory.runtime.errors import InputError
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

# The step, and the number of the oracle call within it.
Place: TypeAlias = tuple[int, int]

# A search that compares nudged values of f may never end.
_MOST_VALUES_A_STEP = 10_000


class Call(NamedTuple):
    """An oracle's answer, and all that were legal. They minimise ⟨v, cost⟩ + weight · ‖v − x_t‖²."""

    answer: Vector
    legal: Matrix
    cost: Vector
    weight: float


@dataclass(frozen=True)
class Script:
    """What fixes a run, since a generator can only be copied by running it again.

    calls: those of an earlier run. They stand as they are up to `settled`, and after it where still legal.
    nudges: by step, a seed for errors of the size of rounding in f and its gradient. Its sign is theirs.
    """

    calls: Mapping[Place, Call] = field(default_factory=dict)
    settled: Place = (0, 0)
    nudges: Mapping[int, int] = field(default_factory=dict)


class _Endless(BaseException):
    """Leaves a step that does not end, past any `except Exception` of the method's."""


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
        self.failure: InputError | None = None
        self.has_ended = False

        self._step, self._calls_made, self._values_given = 1, 0, 0
        self._random: np.random.Generator | None = None
        self._steepest = 0.0
        self._gains: dict[int, float] = {}
        self._start = floats(trace.problem.start).copy()
        tuning = tuning_for(trace.rule, trace.beta)
        offered = {
            "start": self._start,
            "f": self._value,
            "grad": self._gradient,
            "lmo": self._lmo,
            "nep": self._nep,
            "beta": trace.beta,
            "eta": partial(tuning.eta, x=self._start),
        }
        self._generator = examined_method(trace.method).started(offered)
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
        """Writes the trace's point into the array that the method yielded, so that rounding does not gather.

        A method that keeps no such array just goes on from its own point.
        """
        held = self.iterates[-1].x
        if held.flags.writeable and held.dtype == float and np.isfinite(point).all():
            held[:] = point

    def answering(self, place: Place, answer: Vector) -> Script:
        """The script of this run with another answer at one call."""
        changed = self.calls[place]._replace(answer=answer)
        return replace(self.script, calls={**self.calls, place: changed}, settled=place)

    def nudged(self, steps: range, seed: int) -> Script:
        """The script of this run with other errors of rounding in these steps."""
        return Script(self.calls, (steps.start, -1), {**self.script.nudges, **dict.fromkeys(steps, seed)})

    def _begin_step(self, t: int) -> None:
        self._step, self._calls_made, self._values_given = t, 0, 0
        self._random = None
        if seed := self.script.nudges.get(t):
            self._random = np.random.default_rng([abs(seed), t])

    def _take_iterate(self) -> Vector | None:
        try:
            iterate = next(self._generator)
        except InputError as error:
            self.failure = error
        except (StopIteration, _Endless):
            pass
        else:
            self.iterates.append(iterate)
            return iterate.x.copy()
        self.has_ended = True
        return None

    def _nudge(self, size: int | None = None) -> Any:
        assert self._random is not None
        return math.copysign(1, self.script.nudges[self._step]) * self._random.uniform(-1, 1, size)

    def _value(self, x: Vector) -> Any:
        self._values_given += 1
        if self._values_given > _MOST_VALUES_A_STEP:
            raise _Endless
        value = np.float64(self._trace.problem.objective.value(np.asarray(x, dtype=float)))
        if self._random is None:
            return value
        now = self._transition(self._step)
        return value + (now.noise + now.value) * self._nudge()

    def _gradient(self, x: Vector) -> Vector:
        gradient = np.array(self._trace.problem.objective.gradient(np.asarray(x, dtype=float)))
        self._steepest = max(self._steepest, norm(gradient))
        if self._random is None:
            return gradient
        size = self._transition(self._step).value / self._trace.tolerance.diameter
        return gradient + size * self._nudge(len(gradient))

    def _lmo(self, direction: Vector) -> Vector:
        direction = np.asarray(direction, dtype=float)
        return self._answer(direction / (self._gain(direction) or 1.0), 0.0)

    def _nep(self, point: Vector) -> Vector:
        """‖v − point‖² is 2⟨v, x − point⟩ + ‖v − x‖², up to a constant."""
        pull = self._trace.points[self._step - 1] - np.asarray(point, dtype=float)
        gain = self._gain(pull) or 1 / (self._trace.beta or 1.0)
        return self._answer(pull / gain, 1 / (2 * gain))

    def _gain(self, query: Vector) -> float:
        """By how much this call's queries magnify gradients, and with them the errors of gradients."""
        if not math.isfinite(length := norm(query)):
            raise _Endless
        number = self._calls_made
        ratio = length / self._steepest if self._steepest else 0.0
        self._gains[number] = max(self._gains.get(number, 0.0), ratio)
        return self._gains[number]

    def _answer(self, cost: Vector, weight: float) -> Vector:
        place = self._step, self._calls_made
        self._calls_made += 1
        call = self.script.calls.get(place)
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
        return call.answer.copy()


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

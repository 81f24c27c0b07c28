"""Sequences that obey a lemma's recurrence. They grow term by term, exactly, so that none is filtered out.

Each term goes to an end of the range that the recurrence leaves it, or to a drawn share of that range.
"""

import itertools
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

import sympy
from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.definitions import last_iterate, used
from fwtheory.claims.frames import Run
from fwtheory.claims.history import EndOfRun, MissingValue
from fwtheory.claims.recurrence import FURTHER_TERMS, Recurrence, Rule, recurrence_of
from fwtheory.claims.symbols import t
from fwtheory.exact.arrays import HALF, ONE, ZERO
from fwtheory.exact.real import ends
from fwtheory.exact.short import simplest_between
from fwtheory.formulas.compiling import comparison
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.sets.choices import Choices
from fwtheory.strategies.choices import made_by

LONGEST = 256
_USUAL_LENGTHS = (*[3] * 10, *[8] * 8, *[30] * 4)
_MOST_BITS = 3000
_SCALES = (ONE, ONE, ONE, ONE, fmpq(1, 10), fmpq(10), fmpq(1, 1000), fmpq(1000))
# Where a step has no legal term, the step before is taken again with its choices times one of these.
_NUDGES = (HALF, fmpq(1, 8), fmpq(1, 256), fmpq(16), ZERO)
_POWERS = range(-40, 41)
_GRID = tuple(fmpq(4) ** power for power in (-12, -6, -3, -2, -1, 0, 1, 2, 3, 6, 12))


class _Choice(NamedTuple):
    """A number goes this `share` of the way up its range, or `size` above the start of one without end."""

    share: fmpq
    size: fmpq

    def times(self, factor: fmpq) -> "_Choice":
        return _Choice(min(self.share * factor, ONE), self.size * factor)


class _Habit(NamedTuple):
    """Of one sequence. Its sizes go as t to the `power`, and with a `seed` each step chooses afresh."""

    usual: _Choice
    power: int
    seed: int
    exceptions: tuple[tuple[int, _Choice], ...]

    def at(self, step: int) -> _Choice:
        if exception := dict(self.exceptions).get(step):
            return exception
        share, size = self.usual
        if self.seed:
            random = Random(self.seed * 100_003 + step)
            share = random.choice([ONE, ONE, ONE, share, fmpq(random.randint(0, 8), 8)])
            size *= random.choice([ZERO, ONE, fmpq(random.randint(1, 8), 4)])
        return _Choice(share, size * fmpq(step) ** self.power)


class _Plan(NamedTuple):
    """All that was drawn for one case."""

    judged: int
    starts_high: bool
    tolerance: fmpq
    free: tuple[fmpq, ...]
    constants: tuple[_Choice, ...]
    habits: tuple[_Habit, ...]


def sequences(lemma: Claim, longest: int = LONGEST) -> st.SearchStrategy[Case]:
    """Cases for a `sequence_lemma`, on which up to `longest` steps are judged, from the first asserted."""
    recurrence = recurrence_of(lemma) if isinstance(lemma, Claim) else None
    if recurrence is None:
        raise InputError("sequences: expected a claim that sequence_lemma made")
    formulas = (*recurrence.formulas, *lemma.relations, *lemma.definitions.values())
    powers = (each for part in formulas if isinstance(part, sympy.Basic) for each in part.atoms(sympy.Pow))
    exponents = used([power.exp for power in powers], lemma.definitions)
    least = _least_length(lemma, recurrence)

    @lru_cache(maxsize=32)  # shrinking often changes a choice that nothing uses
    def grown(plan: _Plan) -> Case:
        growth = _Growth(lemma, recurrence, plan.tolerance)
        for (name, free), share in zip(lemma.free.items(), plan.free, strict=True):
            growth.inputs[name] = free.least + (free.most - free.least) * share
        for symbol, choice in zip(recurrence.parameters, plan.constants, strict=True):
            growth.choose(symbol.name, None, choice)
        habits = dict(zip((symbol.name for symbol in recurrence.sequences), plan.habits, strict=True))
        if plan.starts_high:
            habits = growth.with_highest_start(habits)
        growth.grow(habits, lemma.steps_for(plan.judged) + FURTHER_TERMS)
        return Case(inputs=growth.inputs)

    def make(choices: Choices) -> Case:
        most = choices.pick([*_USUAL_LENGTHS, longest // 3, longest])
        judged = least - 1 + choices.integer(1, max(min(most, longest), 1))
        plan = _Plan(
            judged,
            starts_high=choices.pick([False, True, True]),
            tolerance=fmpq(1, 2 ** choices.pick([5, 12, 12, 30])),
            free=tuple(_choice(choices).share for _ in lemma.free),
            constants=tuple(_choice(choices, is_modest=each in exponents) for each in recurrence.parameters),
            habits=tuple(_habit(choices, judged) for _ in recurrence.sequences),
        )
        return grown(plan)

    return made_by(make)


def _least_length(lemma: Claim, recurrence: Recurrence) -> int:
    """The first step at which the conclusion is asserted, or the last fixed one that the recurrence names."""
    on_t = [comparison(each) for each in lemma.conditions if each.free_symbols == {t}]

    def is_asserted(step: int) -> bool:
        try:
            return all(each.truth({"t": fmpq(step)}) for each in on_t)
        except (NotApplicable, Undecided):
            return False

    first = next(filter(is_asserted, range(max(map(lemma.first_step_of, lemma.relations)), 10_000)), 1)
    return max(first, last_iterate(recurrence.formulas, lemma.definitions, 1) - FURTHER_TERMS)


def _choice(choices: Choices, *, is_modest: bool = False) -> _Choice:
    share = choices.pick([ONE, ONE, ONE, ONE, ZERO, HALF, None, None])
    fine = 1 - fmpq(choices.integer(0, 64), 64)
    size = fmpq(choices.integer(1, 8), choices.integer(1, 8))
    scale = choices.pick(_SCALES)
    return _Choice(fine if share is None else share, size if is_modest else size * scale)


def _habit(choices: Choices, length: int) -> _Habit:
    usual, first = _choice(choices), _choice(choices)
    power, seed = choices.pick([0, 0, 0, -1, -2, 1]), choices.pick([0, 0, 1]) * choices.integer(1, 1000)
    # The second term is often as free as the first, where a recurrence starts late or looks two steps back.
    step = choices.pick([choices.integer(1, length + 1), 2])
    exception = _choice(choices)
    exceptions = [(step, exception)] if choices.pick([False, True]) else []
    return _Habit(usual, power, seed, ((1, first), *exceptions))


class _Trial(NamedTuple):
    """What one value does to the relations that it completes. `due` is where each rule then stands."""

    is_legal: bool
    slacks: dict[tuple[int, int], fmpq]
    due: list[int]


class _Growth:
    """A chosen number may lie the share `tolerance` from its target, which keeps it short."""

    def __init__(self, claim: Claim, recurrence: Recurrence, tolerance: fmpq) -> None:
        self.inputs: dict[str, object] = {}
        self._terms: dict[str, list[fmpq]] = {symbol.name: [] for symbol in recurrence.sequences}
        self.inputs |= self._terms
        self._run, self._tolerance = Run(claim, Case(inputs=self.inputs)), tolerance
        lines = [*map(Line, claim.hypotheses), *recurrence.lines]
        self._rules, self._hypotheses = [Rule(line, claim) for line in lines], len(claim.hypotheses)
        # For each rule, the first step at which it has not been met yet.
        self._due = [1] * len(lines)

    def with_highest_start(self, habits: dict[str, _Habit]) -> dict[str, _Habit]:
        """Where large first terms leave no second ones, a bound is tight just below that size."""
        due = self._due

        def is_too_large(power: int) -> bool:
            goes_on = self._add(habits, 1, fmpq(2) ** power) and self._add(habits, 2, ONE)
            self._due = due
            return not goes_on

        if not is_too_large(_POWERS[-1]):
            return habits
        factor = fmpq(2) ** _POWERS[max(bisect_left(_POWERS, True, key=is_too_large) - 1, 0)]
        return {
            name: habit._replace(exceptions=(*habit.exceptions, (1, habit.at(1).times(factor))))
            for name, habit in habits.items()
        }

    def grow(self, habits: dict[str, _Habit], length: int) -> None:
        """It stops short where no legal term is found."""
        earlier = self._due
        for step in range(1, length + 1):
            now = self._due
            if not self._add(habits, step, ONE):
                for nudge in _NUDGES if step > 1 else ():
                    self._due = earlier
                    if self._add(habits, step - 1, nudge):
                        now = self._due
                        if self._add(habits, step, ONE):
                            break
                else:
                    self._keep(max(step - 2, 0))
                    return
            earlier = now

    def _keep(self, length: int) -> None:
        for terms in self._terms.values():
            del terms[length:]

    def _add(self, habits: dict[str, _Habit], step: int, nudge: fmpq) -> bool:
        self._keep(step - 1)
        return all(self.choose(name, step, habit.at(step).times(nudge)) for name, habit in habits.items())

    def choose(self, name: str, step: int | None, choice: _Choice) -> bool:
        """Gives a value to a constant, or to the term at `step`. Says whether a legal one was found."""
        trials: dict[fmpq, _Trial] = {}

        def trial(value: fmpq) -> _Trial:
            if value not in trials:
                trials[value] = self._try(name, step, value)
            return trials[value]

        scale = (self._terms[name][step - 2] if step and step > 1 else ONE) or ONE
        for value in _Range(trial, scale, self._tolerance).candidates(choice):
            if value.height_bits() <= _MOST_BITS and trial(value).is_legal:
                self._put(name, step, value)
                self._due = trial(value).due
                return True
        return False

    def _put(self, name: str, step: int | None, value: fmpq) -> None:
        if step is None:
            self.inputs[name] = value
        else:
            self._terms[name][step - 1 :] = [value]
        self._run.forget(max((step or 0) - FURTHER_TERMS, 0))

    def _try(self, name: str, step: int | None, value: fmpq) -> _Trial:
        self._put(name, step, value)
        is_legal, due = True, list(self._due)
        slacks: dict[tuple[int, int], Any] = {}
        for number, rule in enumerate(self._rules):
            last = 1 if number < self._hypotheses else step or 1
            while due[number] <= last:
                frame = self._run.step(due[number])
                try:
                    if rule.is_asserted_at(frame):
                        smaller, larger = rule.relation.sides(frame, 0)
                        slacks[number, frame.t] = sum(ends(larger - smaller)) / 2
                        is_legal &= bool(rule.relation.truth_of(smaller, larger))
                except (EndOfRun, MissingValue):
                    break
                except (NotApplicable, Undecided):
                    is_legal = False
                due[number] += 1
        return _Trial(is_legal, slacks, due)


class _Range:
    """Where one number is legal, found from trials. `scale` is a likely size of it."""

    def __init__(self, trial: Callable[[fmpq], _Trial], scale: fmpq, tolerance: fmpq) -> None:
        self._trial, self._scale, self._tolerance = trial, scale, tolerance

    def candidates(self, choice: _Choice) -> Iterator[fmpq]:
        """Best first."""
        marks = sorted({ZERO, *(mark for mark in self._marks() if mark > 0)})
        beyond = 2 * marks[-1] or self._scale
        between = [(low, high) for low, high in itertools.pairwise(marks) if self._is_legal((low + high) / 2)]
        legal_ends = [end for pair in between for end in pair]
        if self._is_legal(beyond):
            target = min([*legal_ends, marks[-1]]) + choice.size * bool(choice.share)
        else:
            legal_ends = legal_ends or [mark for mark in marks if self._is_legal(mark)]
            if not legal_ends:
                return
            target = min(legal_ends) + choice.share * (max(legal_ends) - min(legal_ends))
        if 2 ** target.height_bits() * self._tolerance**2 <= 1:
            yield target
        room = target * self._tolerance
        yield simplest_between(target - room, target - room / 8)
        yield simplest_between(target + room / 8, target + room)
        yield target  # an equation leaves no room
        yield from (simplest_between((3 * low + high) / 4, (low + 3 * high) / 4) for low, high in between)
        yield from (beyond, ZERO)

    def _is_legal(self, value: fmpq) -> bool:
        return self._trial(value).is_legal

    def _marks(self) -> Iterator[fmpq]:
        """The values at which it may turn from legal to illegal: exact ones, where the slacks are linear."""
        at_0, at_1, at_2 = (self._trial(times * self._scale).slacks for times in (0, 1, 2))
        is_linear = at_0.keys() == at_1.keys() == at_2.keys()
        for key in at_0.keys() & at_1.keys() & at_2.keys():
            rise, next_rise = at_1[key] - at_0[key], at_2[key] - at_1[key]
            if abs(next_rise - rise) * 10**12 > abs(rise):
                is_linear = False
            elif rise:
                yield -at_0[key] / rise * self._scale
        if not is_linear:
            grid = (factor * self._scale for factor in _GRID)
            for low, high in itertools.pairwise(grid):
                if self._is_legal(low) != self._is_legal(high):
                    yield self._edge(low, high)

    def _edge(self, low: fmpq, high: fmpq) -> fmpq:
        """By bisection, on its legal side."""
        legal, illegal = (low, high) if self._is_legal(low) else (high, low)
        while abs(legal - illegal) > self._tolerance * legal:
            middle = (legal + illegal) / 2
            legal, illegal = (middle, illegal) if self._is_legal(middle) else (legal, middle)
        return legal

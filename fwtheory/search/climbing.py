"""The search in floats: it draws hard shapes, races the most promising, and lengthens the slowest runs."""

import contextlib
import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from random import Random
from typing import NamedTuple

import numpy as np

from fwtheory.search.examiner import SHORT_RUN
from fwtheory.search.mutation import mutated, neighbourhood
from fwtheory.search.scoring import APPROACH, VIOLATION, Goal, Score, last_step_of
from fwtheory.search.space import LONGEST_RUN, Space
from fwtheory.strategies.draft import Draft

# A lap draws so many drafts. Then each heat of its race has so many runners, with so many trials each.
_DRAWS = 400
_HEATS = ((12, 15), (6, 35), (3, 80))
_LONG_RUNS = ((8, 32), (3, 128), (1, LONGEST_RUN))
_STEPS_A_TRIAL, _LONGEST_STREAK = 4, 8
# Long runs give way to short ones once they have cost about this share of the budget.
_LONG_SHARE = 0.3
# Each better draft for the same goal lowers a draft's standing by this factor.
_CROWDING, _TIGHT = 0.85, 0.99
# A violation by this share survives rounding. A smaller one gets a few more trials in which to grow.
_AMPLE, _GRACE = 0.02, 100
_MOST_FALSE_ALARMS = 3


class Niche(NamedTuple):
    """The best draft of each is kept, lest a broad low summit hide a narrow high one."""

    goal: Goal
    shape: str
    dim: int
    face_dim: int | None
    stays_at_first: bool


class Elite(NamedTuple):
    value: float
    draft: Draft


class _Finished(Exception):
    """The budget is spent, or a violation is confirmed."""


class Climb:
    """`confirm` is given each draft that violates the claim in floats, and says whether that settles it.

    The budget is in trials, of which a long run counts as several. `deadline` is on the monotonic clock.
    """

    def __init__(
        self,
        space: Space,
        score: Callable[[Draft], Score],
        confirm: Callable[[Draft], bool],
        random: Random,
        deadline: float = math.inf,
    ) -> None:
        self._space, self._score, self._confirm, self._random = space, score, confirm, random
        self.deadline, self._left, self._false_alarms = deadline, 0.0, 0
        self._surplus = 0.0  # what runs beyond a few steps may still cost
        self._raced: dict[Niche, float] = defaultdict(float)
        self.elites: dict[Niche, Elite] = {}
        self.trials = self.applied = self._measured = 0

    def run(self, budget: int, starts: Iterable[Draft] = (), *, evolve: bool = False) -> None:
        """With `evolve`, CMA-ES ends each lap. It follows the narrow ridges on which the oracle is tied."""
        self._left, self._surplus = budget, _LONG_SHARE * budget / 2
        with contextlib.suppress(_Finished):
            for draft in starts:
                self._try(draft)
            for lap in range(budget):
                until = self._left - min(_DRAWS, budget / 3)
                while self._left > until:
                    self._try(self._space.draw(self._random))
                if not (self.elites or self.applied):
                    return  # floats do not reach this claim
                if lap == 0:
                    self._lengthen()
                winners = self._race()
                if evolve and winners:
                    self._evolve(winners[0])

    def _try(self, draft: Draft) -> Score:
        if self._left <= 0 or time.monotonic() > self.deadline:
            raise _Finished
        score = self._score(draft)
        self.trials += 1
        self.applied += score.applies
        self._measured += score.applies and APPROACH not in score.values
        self._left -= (cost := max(1, score.steps / _STEPS_A_TRIAL))
        self._surplus += _LONG_SHARE - (cost - 1)
        if VIOLATION in score.values:
            self._follow_up(draft, score.values[VIOLATION])
            return score
        place = draft.shape, len(draft.linear), draft.face_dim, score.stays_at_first
        for goal, value in score.values.items():
            known = self.elites.get((goal, *place))  # type: ignore[call-overload]
            if known is None or value >= known.value:
                self.elites[Niche(goal, *place)] = Elite(value, draft)
        return score

    def _follow_up(self, draft: Draft, margin: float) -> None:
        for _ in range(_GRACE):
            if margin < _AMPLE:
                other = mutated(draft, self._random)
                if (wider := self._score(other).values.get(VIOLATION, 0)) > margin:
                    draft, margin = other, wider
        self._false_alarms += 1
        if self._confirm(draft) or self._false_alarms >= _MOST_FALSE_ALARMS:
            raise _Finished

    def _lengthen(self) -> None:
        for count, steps in _LONG_RUNS if self._space.has_long_runs else ():
            tight = [niche for niche in self.elites if niche.goal[0] == 0]
            for niche in sorted(tight, key=lambda niche: (niche.goal[1], self.elites[niche].value))[-count:]:
                self._try(self.elites[niche].draft._replace(steps=max(steps, self.elites[niche].draft.steps)))

    def _race(self) -> list[Niche]:
        """Successive halving. What gained little, as a case that is tight already does, drops out."""
        runners = self.field()
        for count, trials in _HEATS:
            prospects = {niche: self._improve(niche, trials) for niche in runners[:count]}
            worth = self._worth_of_approach()
            runners = sorted(
                prospects, key=lambda each: -prospects[each] * (worth if each.goal == APPROACH else 1)
            )
        return runners

    def field(self) -> list[Niche]:
        """Best first. Each range of t has a goal of its own, so a tight step cannot hide a later one."""
        ahead: Counter[Goal | None] = Counter()
        standing, worth = {}, self._worth_of_approach()
        for niche in sorted(
            self.elites, key=lambda niche: (-min(self.elites[niche].value, _TIGHT), niche.goal[1])
        ):
            value = self.elites[niche].value * (worth if niche.goal == APPROACH else 1)
            # What is tight already is false nearby, or else a dead end. Long runs are costly.
            rivals = None if value > _TIGHT else niche.goal
            handicap = ahead[rivals] + self._raced[niche] + max(niche.goal[1] - 5, 0)
            standing[niche] = value * _CROWDING**handicap * (1 if self._may_afford(niche) else 1e-6)
            ahead[rivals] += 1
        return sorted(filter(standing.get, standing), key=standing.__getitem__, reverse=True)

    def _may_afford(self, niche: Niche) -> bool:
        return self._surplus > 0 or niche.goal == APPROACH or last_step_of(niche.goal) <= SHORT_RUN

    def _worth_of_approach(self) -> float:
        """Coming near the hypotheses matters where few drafts meet them, and less than the best that does."""
        best = max((elite.value for niche, elite in self.elites.items() if niche.goal != APPROACH), default=1)
        return best / 2 * (20 * self._measured < self.trials)

    def _improve(self, niche: Niche, trials: int) -> float:
        """Says how far it may yet get."""
        first, until = self.elites[niche].value, self._left - trials
        while self._left > until:
            self._follow(niche, self._random.getrandbits(32), until - trials)
        last = self.elites[niche].value
        has_gained = last > first * (1 + 1e-3)
        self._raced[niche] += 0.5 if has_gained else 2
        if not has_gained or last > 1 - 1e-3:
            return last / 2
        return last + min(last - first, last / 2)

    def _follow(self, niche: Niche, change: int, until: float) -> None:
        """Makes one change, or its opposite, for as long as that gains. A last small one nears the edge."""
        power, has_gained = 1.0, False
        for _ in range(_LONGEST_STREAK):
            if self._left < until:
                return
            value, draft = self.elites[niche]
            steps = (
                max(draft.steps, 4) if niche.goal == APPROACH else min(draft.steps, last_step_of(niche.goal))
            )
            draft = draft._replace(steps=draft.steps and steps)
            reached = self._try(self._space.varied(draft, Random(change), power)).values.get(niche.goal, 0)
            if self.elites[niche].value > value * (1 + 1e-4):
                power, has_gained = 2 * power, True
            elif has_gained and abs(power) > 0.5:
                power /= 4
            elif power == 1 and not has_gained and 0.5 * value < reached < value * (1 - 1e-9):
                power = -1
            else:
                return

    def _evolve(self, niche: Niche) -> None:
        from cmaes import CMA  # only here, since it is slow to import

        size, draft_at = neighbourhood(self.elites[niche].draft)
        optimiser = CMA(
            np.zeros(size), 10 ** self._random.uniform(-1.5, -0.5), seed=self._random.getrandbits(32)
        )
        record, idle = 0.0, 0
        while idle * optimiser.population_size < 25 * size and not optimiser.should_stop():
            genes = [optimiser.ask() for _ in range(optimiser.population_size)]
            values = [self._try(draft_at(each)).values.get(niche.goal, 0.0) for each in genes]
            optimiser.tell([(each, -value) for each, value in zip(genes, values, strict=True)])
            record, idle = (good, 0) if (good := sorted(values)[-2]) > 1.005 * record else (record, idle + 1)

"""The search in floats, which goes in laps.

A lap draws some hundreds of hard problems, called drafts, and scores each by how near it comes to refuting
the claim. The most promising then race: each is changed a little at a time, and a change that gains is kept.
"""

import contextlib
import math
import time
from collections.abc import Callable, Iterable
from random import Random

import numpy as np

from fwtheory.search.examiner import SHORT_RUN
from fwtheory.search.mutation import mutated, neighbourhood
from fwtheory.search.niches import Elites, Niche
from fwtheory.search.scoring import APPROACH, TIGHTNESS, VIOLATION, Score
from fwtheory.search.space import LONGEST_RUN, Space
from fwtheory.strategies.draft import Draft

_DRAWS_A_LAP = 400
# Each heat of a race has so many runners, with so many trials each.
_HEATS = ((12, 15), (6, 35), (3, 80))
# In the first lap, so many of the slowest runs go on to so many steps.
_LONG_RUNS = ((8, 32), (3, 128), (1, LONGEST_RUN))
_STEPS_A_TRIAL = 4
# Long runs give way to short ones once they have cost about this share of the budget.
_LONG_SHARE = 0.3
# A change is repeated at most so often. One step, or a whole heat, has gained if it adds this share.
_LONGEST_STREAK, _GAIN_OF_A_STEP, _GAIN_OF_A_HEAT = 8, 1e-4, 1e-3
# A violation by this share survives rounding. A smaller one gets a few more trials in which to grow.
_AMPLE, _GRACE = 0.02, 100
_MOST_FALSE_ALARMS = 3
# CMA-ES stops after so many trials a coordinate in which it has not gained this share.
_IDLE_TRIALS, _GAIN_OF_EVOLUTION = 25, 0.005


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
        self.deadline = deadline
        self.elites = Elites()
        self.trials = 0
        self.applied = 0  # the trials in which the claim's hypotheses were met
        self._budget = 0.0
        self._budget_for_long_runs = 0.0
        self._false_alarms = 0

    def run(self, budget: int, starts: Iterable[Draft] = (), *, evolve: bool = False) -> None:
        """With `evolve`, CMA-ES ends each lap. It follows the narrow ridges on which the oracle is tied."""
        self._budget = budget
        self._budget_for_long_runs = _LONG_SHARE * budget / 2
        with contextlib.suppress(_Finished):
            for draft in starts:
                self._try(draft)
            for lap in range(budget):
                self._draw(min(_DRAWS_A_LAP, budget / 3))
                if not (self.elites or self.applied):
                    return  # floats do not reach this claim
                if lap == 0 and self._space.has_long_runs:
                    self._lengthen()
                winners = self._race()
                if evolve and winners:
                    self._evolve(winners[0])

    def field(self) -> list[Niche]:
        """Those that deserve more trials, best first."""
        return self.elites.ranked(self._is_affordable)

    def _is_affordable(self, niche: Niche) -> bool:
        return self._budget_for_long_runs > 0 or niche.goal == APPROACH or niche.goal.last_step <= SHORT_RUN

    # One trial.

    def _try(self, draft: Draft) -> Score:
        if self._budget <= 0 or time.monotonic() > self.deadline:
            raise _Finished
        score = self._score(draft)
        self.trials += 1
        self.applied += score.applies
        cost = max(1, score.steps / _STEPS_A_TRIAL)
        self._budget -= cost
        self._budget_for_long_runs += _LONG_SHARE - (cost - 1)
        if VIOLATION in score.values:
            self._follow_up(draft, score.values[VIOLATION])
        else:
            self.elites.offer(draft, score)
        return score

    def _follow_up(self, draft: Draft, margin: float) -> None:
        """Widens a violation, and has it decided exactly."""
        for _ in range(_GRACE):
            if margin >= _AMPLE:
                break
            other = mutated(draft, self._random)
            other_margin = self._score(other).values.get(VIOLATION, 0)
            if other_margin > margin:
                draft, margin = other, other_margin
        if self._confirm(draft):
            raise _Finished
        self._false_alarms += 1
        if self._false_alarms >= _MOST_FALSE_ALARMS:
            raise _Finished

    # The parts of a lap.

    def _draw(self, trials: float) -> None:
        until = self._budget - trials
        while self._budget > until:
            self._try(self._space.draw(self._random))

    def _lengthen(self) -> None:
        """Runs on the drafts that were still near the bound at the latest steps."""

        def latest_and_tightest(niche: Niche) -> tuple[int, float]:
            return niche.goal.step_range, self.elites[niche].value

        for count, steps in _LONG_RUNS:
            measured = [niche for niche in self.elites if niche.goal.measure == TIGHTNESS]
            for niche in sorted(measured, key=latest_and_tightest)[-count:]:
                draft = self.elites[niche].draft
                self._try(draft._replace(steps=max(steps, draft.steps)))

    def _race(self) -> list[Niche]:
        """Successive halving. What gained little, as a case that is tight already does, drops out."""
        runners = self.field()
        for count, trials in _HEATS:
            prospects = {niche: self._improve(niche, trials) for niche in runners[:count]}
            best_first = sorted(self.elites.weighed(prospects), key=lambda pair: -pair[1])
            runners = [niche for niche, _ in best_first]
        return runners

    def _improve(self, niche: Niche, trials: int) -> float:
        """Says how far it may yet get."""
        before, until = self.elites[niche].value, self._budget - trials
        while self._budget > until:
            # A streak of gains may take as many trials again.
            self._follow(niche, self._random.getrandbits(32), until - trials)
        after = self.elites[niche].value
        has_gained = after > before * (1 + _GAIN_OF_A_HEAT)
        self.elites.note_race(niche, has_gained=has_gained)
        if not has_gained or after > 1 - _GAIN_OF_A_HEAT:
            return after / 2
        return after + min(after - before, after / 2)

    def _follow(self, niche: Niche, change: int, until: float) -> None:
        """Makes one change, of which `change` is the seed, for as long as that gains."""
        power, has_gained = 1.0, False
        for _ in range(_LONGEST_STREAK):
            if self._budget < until:
                return
            value = self.elites[niche].value
            varied = self._space.varied(self._as_long_as_needed(niche), Random(change), power)
            reached = self._try(varied).values.get(niche.goal, 0)
            if self.elites[niche].value > value * (1 + _GAIN_OF_A_STEP):
                power, has_gained = 2 * power, True  # go on, with a longer stride
            elif has_gained and abs(power) > 0.5:
                power /= 4  # it overshot, and a short stride may yet come nearer to the edge
            elif power == 1 and not has_gained and value / 2 < reached < value * (1 - 1e-9):
                power = -1  # it lost a little, so the opposite may gain
            else:
                return

    def _as_long_as_needed(self, niche: Niche) -> Draft:
        """The niche's best draft, with a run that ends where its goal does."""
        draft = self.elites[niche].draft
        if not draft.steps:  # the claim is about no run
            return draft
        if niche.goal == APPROACH:
            return draft._replace(steps=max(draft.steps, _STEPS_A_TRIAL))
        return draft._replace(steps=min(draft.steps, niche.goal.last_step))

    def _evolve(self, niche: Niche) -> None:
        from cmaes import CMA  # only here, since it is slow to import

        size, draft_at = neighbourhood(self.elites[niche].draft)
        spread = 10 ** self._random.uniform(-1.5, -0.5)
        optimiser = CMA(np.zeros(size), spread, seed=self._random.getrandbits(32))
        record, idle_trials = 0.0, 0
        while idle_trials < _IDLE_TRIALS * size and not optimiser.should_stop():
            genes = [optimiser.ask() for _ in range(optimiser.population_size)]
            values = [self._try(draft_at(each)).values.get(niche.goal, 0.0) for each in genes]
            optimiser.tell([(each, -value) for each, value in zip(genes, values, strict=True)])
            second_best = sorted(values)[-2]  # the best may be mere luck
            if second_best > record * (1 + _GAIN_OF_EVOLUTION):
                record, idle_trials = second_best, 0
            else:
                idle_trials += len(genes)

"""Looks for a rate of the wrong order, which may fail only after thousands of steps.

Runs in floats show where the method is slower than the claim. Such a run is followed to the step at which it
crosses the bound, and that step is decided exactly. There are three places to look:

- tame problems, which soon show the order of the method;
- for a linear rate, the problems on which the measured exponent is least beside the claimed one;
- for a power of t, a sequence of problems that are each the worst for their t.
"""

import itertools
import json
import math
import time
from contextlib import suppress
from functools import partial
from random import Random

import numpy as np

from fwtheory.search.climbing import Climb
from fwtheory.search.decay import LEAST_GAP, Rate
from fwtheory.search.examiner import Examiner
from fwtheory.search.guided import Search, fitted, ladder
from fwtheory.search.long_runs import REACH, LongRun
from fwtheory.search.scoring import VIOLATION, Goal, Score
from fwtheory.search.shrinking import checked_problem, descend
from fwtheory.search.simplifying import moves_for
from fwtheory.search.space import Space
from fwtheory.strategies.draft import Draft, meant
from fwtheory.strategies.tame import valley_drafts

# A doubt needs a run that kept to its power for so long.
_LONG_ENOUGH = 2**12
_FIRST_LOOK, _TAME_LOOK, _MOST_FOLLOWED = 16, 64, 3
# In the search, a run is followed only if it would cross so soon.
_SOON = 256
# The steps that may go into bringing a crossing forward, and the latest at which its problem is shrunk too.
_HASTENING_STEPS, _LATEST_SHRUNK = 40_000, 128
_MOST_DECISIONS, _MOST_CHANGES, _EFFORT_FOR_ALL_PLAYERS = 4, 40, 25
_TRIALS_AN_EXAMPLE = 26
_MOST_MAGNIFIED = 2**32
_SLOWNESS, _SOONNESS, _LATE_TIGHTNESS = Goal(1), Goal(2), Goal(3)


class _Settled(Exception):
    """The claim is refuted, or there is no time or no exact decision left."""


class Follower:
    """`patience` is as for a `Search`. `doubt` says why the claim seems false."""

    def __init__(
        self, examiner: Examiner, space: Space, seed: object, *, patience: int, deadline: float = math.inf
    ) -> None:
        self._examiner, self._space, self._rate = examiner, space, Rate(space.claim)
        self._random, self._patience, self._deadline = Random(repr(("following", seed))), patience, deadline
        self._decisions = 0
        self.doubt = ""

    def run(self, effort: int) -> None:
        """`effort` is in examples. Under 25 of them, one method, rule and input stand for the others."""
        players = self._space.players
        inputs: list[dict[str, float]] = [{}]
        for name, free in self._rate.claim.free.items():
            inputs += [{name: float(end)} for end in (free.least, free.most) if end != free.default]
        if effort < _EFFORT_FOR_ALL_PLAYERS:
            players, inputs = [self._random.choice(players)], [self._random.choice(inputs)]
        steps = 4 * REACH if effort >= _EFFORT_FOR_ALL_PLAYERS else REACH // 16
        drafts = [
            draft._replace(method=method, rule=rule, inputs=chosen)
            for (method, rule), chosen in itertools.product(players, inputs)
            for draft in self._space.tame_drafts()
        ]
        with suppress(_Settled):
            tame = [self._trial(draft).until(_TAME_LOOK) for draft in drafts]
            if self._rate.claim.is_linear_rate:
                self._follow_tame(tame, steps)
                self._seek_slow_runs(effort, drafts)
            else:  # the worst problems cross far sooner than the tame ones
                self._seek_slow_families(effort, players)
                self._follow_tame(tame, steps)

    def _trial(self, draft: Draft) -> LongRun:
        if time.monotonic() > self._deadline:
            raise _Settled
        return LongRun(self._examiner, self._rate, draft)

    # Tame problems.

    def _follow_tame(self, trials: list[LongRun], steps: int) -> None:
        """The run that would cross soonest goes on, until it crosses or shows that it will not."""
        crossings = {trial: trial.crossing for trial in trials}
        followed = 0
        while crossings and steps > 0 and followed < _MOST_FOLLOWED:
            trial = min(crossings, key=crossings.__getitem__)
            if (crossing := crossings.pop(trial)) == math.inf:
                return
            if trial.has_crossed or trial.has_ended:
                followed += 1
                self._settle(trial)
            elif trial.steps < (REACH if crossing <= REACH else _LONG_ENOUGH):
                steps -= trial.steps
                decay = trial.until(2 * trial.steps).decay
                if (
                    trial.has_crossed
                    or trial.crossing <= REACH
                    or decay.crossing(decay.power() + LEAST_GAP) < math.inf
                ):
                    crossings[trial] = trial.crossing
            else:
                followed += 1
                if doubt := trial.decay.doubt():
                    self.doubt = self.doubt or f"{doubt}{self._on(trial.draft)}"
                    return

    def _on(self, draft: Draft) -> str:
        problem = draft.exact_problem(meant).describe()
        player = " ".join(filter(None, (draft.method, draft.rule)))
        return f" ({player} on {json.dumps(problem)})"

    # A linear rate.

    def _seek_slow_runs(self, effort: int, starts: list[Draft]) -> None:
        def confirm(draft: Draft) -> bool:
            self._settle(self._trial(draft).until(_FIRST_LOOK).followed(_SOON))
            return False

        climb = Climb(self._space, self._score, confirm, self._random, self._deadline)
        climb.run(_TRIALS_AN_EXAMPLE * effort, starts)
        soonest = [elite for niche, elite in climb.elites.items() if niche.goal == _SOONNESS]
        for _, draft in sorted(soonest, key=lambda elite: -elite.value)[:1]:
            self._settle(self._trial(draft).until(_FIRST_LOOK).followed(min(REACH, 64 * effort)))

    def _score(self, draft: Draft) -> Score:
        trial = self._trial(draft).until(_FIRST_LOOK).followed(_SOON)
        crossing = trial.crossing
        if trial.has_crossed or (trial.has_ended and crossing <= _SOON):
            return Score({VIOLATION: 1.0}, applies=True, steps=trial.steps)
        slowness = trial.decay.slowness
        values = {
            # A run that is slower, and yet will not cross, was only slow to start.
            _SLOWNESS: slowness if slowness <= 1 else 0.0,
            _SOONNESS: math.log(_SOON) / math.log(max(crossing, _SOON)),
            _LATE_TIGHTNESS: min(trial.last_tightness, 1.0) if trial.steps > 2 else 0.0,
        }
        return Score(
            {goal: value for goal, value in values.items() if value > 0}, bool(trial.points), trial.steps
        )

    # A power of t.

    def _seek_slow_families(self, effort: int, players: list[tuple[str, str | None]]) -> None:
        """Under an open-loop rule a quadratic ends as 1/t², and only ever harder ones show the order 1/t."""
        changes = min(effort // 8, _MOST_CHANGES)
        for method, rule in players:
            self._scale_up(next(valley_drafts(_FIRST_LOOK))._replace(method=method, rule=rule), changes)
        drawn = [self._trial(self._space.draw(self._random)).until(_FIRST_LOOK) for _ in range(effort // 2)]
        drawn.sort(key=lambda trial: -trial.decay.nearness(_FIRST_LOOK))
        for trial in drawn[: effort // 100]:
            self._scale_up(trial.draft, changes)

    def _scale_up(self, draft: Draft, changes: int) -> None:
        """Doubles t, and adapts the problem to it, for as long as that brings the run nearer to its bound."""
        earlier, nearness = draft, []
        for doublings in range(int(math.log2(REACH / _FIRST_LOOK)) + 1):
            last = _FIRST_LOOK << doublings
            valleys = [each.run_as(draft.case_on(None)) for each in valley_drafts(last)]
            starts = [*valleys, draft, _further(earlier, draft)]
            best = self._worst_at(last, starts, changes * 128 // max(last, 128))
            earlier, draft = draft, best.draft
            nearness.append(best.decay.nearness())
            if best.has_crossed:
                self._settle(best)
                return
            if len(nearness) < 3:
                continue
            # In the exponent of t, over the last two doublings.
            gain = (nearness[-1] - nearness[-3]) / math.log(4)
            power = best.decay.power(side=2) - gain
            if not gain > LEAST_GAP or (crossing := best.decay.crossing(power + LEAST_GAP)) == math.inf:
                return
            if last >= _LONG_ENOUGH and (last == REACH or crossing > 4 * REACH):
                self.doubt = self.doubt or best.decay.doubt(power)
                return

    def _worst_at(self, last: int, starts: list[Draft], changes: int) -> LongRun:
        def nearness(trial: LongRun) -> float:
            return math.inf if trial.has_crossed else trial.decay.nearness(last)

        best = self._trial(starts[0]).until(last)
        for draft in starts[1:]:
            if not best.has_crossed:
                best = max(best, self._trial(draft).until(last), key=nearness)
        varied = partial(self._space.varied, random=self._random, power=1)
        for change in [*_RESCALINGS, *[varied] * changes][:changes]:
            if not best.has_crossed:
                best = max(best, self._trial(change(best.draft)).until(last), key=nearness)
        return best

    # The exact decision.

    def _settle(self, trial: LongRun) -> None:
        """Of a run that crossed, or would below the floor. Raises _Settled if that refutes the claim."""
        if not (trial.has_crossed or (trial.has_ended and trial.crossing <= REACH)):
            return
        self._decisions += 1
        if trial.has_crossed and (self._patience or trial.steps > _LONG_ENOUGH):
            trial = self._hastened(trial)
        if self._shrinks(trial) or self._refutes(trial) or self._decisions >= _MOST_DECISIONS:
            raise _Settled

    def _hastened(self, trial: LongRun) -> LongRun:
        """A problem nearby, on which the run crosses sooner."""
        left = _HASTENING_STEPS
        while left > 0 and trial.steps > _LATEST_SHRUNK // 2:
            other = self._trial(self._space.varied(trial.draft, self._random, 1)).until(0.9 * trial.steps)
            left -= max(other.steps, _FIRST_LOOK)
            trial = other if other.has_crossed else trial
        return trial

    def _shrinks(self, trial: LongRun) -> bool:
        """An early crossing goes the usual way, which ends with small numbers."""
        draft = trial.draft._replace(steps=trial.steps)
        if trial.steps > _LATEST_SHRUNK or VIOLATION not in self._examiner.score(draft).values:
            return False
        seed = self._random.random()
        search = Search(self._examiner, self._space, seed, patience=self._patience, deadline=self._deadline)
        return search.refutes(draft)

    def _refutes(self, trial: LongRun) -> bool:
        claim, latest = self._rate.claim, 1.2 * trial.crossing
        for rung in itertools.chain([trial.draft] * _is_short(trial.draft), ladder(trial.draft)):
            rounded = self._trial(fitted(rung, claim, 1 / 64)).until(latest)
            if rounded.crossing > latest or not (rounded.has_crossed or rounded.has_ended):
                continue
            if not checked_problem(rounded.draft, meant):
                continue
            if self._patience and rounded.has_crossed:
                rounded = self._smaller(rounded)
            rounded = self._with_whole_vertices(rounded)
            problem = checked_problem(rounded.draft, meant)
            # The exact run may part from the one in floats, and it ends at a violation anyway.
            steps = math.ceil(rounded.crossing * (1.5 if rounded.has_crossed else 2))
            outcome = self._examiner.decide(rounded.draft._replace(steps=steps).case_on(problem, meant))
            if outcome.verdict == "violated":
                self._examiner.record(outcome)
            elif rounded.has_crossed and outcome.open_reason:
                seen = f"it fails in floats at t = {rounded.steps:,}"
                self.doubt = f"{seen}, but {outcome.reason}{self._on(rounded.draft)}"
            return outcome.is_refuted
        return False

    def _with_whole_vertices(self, trial: LongRun) -> LongRun:
        """Magnified, if it then still crosses. A vertex's denominator enters the iterates at every step."""
        draft = trial.draft
        factor = math.lcm(*(int(meant(entry).q) for entry in draft.points.ravel().tolist()))
        if trial.steps <= _LATEST_SHRUNK or not 1 < factor < _MOST_MAGNIFIED:
            return trial
        larger = draft._replace(points=(draft.points * factor).round(), linear=draft.linear * factor)
        other = self._trial(larger).until(1.2 * trial.steps)
        return other if other.has_crossed and checked_problem(larger, meant) else trial

    def _smaller(self, trial: LongRun) -> LongRun:
        """With fewer points and shorter numbers, and a crossing that is little later."""

        def passes(draft: Draft) -> Draft | None:
            other = self._trial(fitted(draft, self._rate.claim, 1 / 16)).until(1.5 * trial.steps)
            if other.has_crossed and checked_problem(other.draft, meant):
                return other.draft._replace(steps=other.steps)
            return None

        start = trial.draft._replace(shape="hull", steps=trial.steps)
        moves = [move for moves in moves_for(start) for move in moves]
        best = descend(start, passes, meant, self._random, moves, 2 * _HASTENING_STEPS // trial.steps)
        return self._trial(best).until(best.steps)


def _is_short(draft: Draft) -> bool:
    return all(meant(number).height_bits() <= 6 for number in draft.numbers())


def _further(earlier: Draft, later: Draft) -> Draft:
    """With each axis, and the slope, scaled once more as they were from one to the other."""
    if earlier.points.shape != later.points.shape:
        return later
    with np.errstate(all="ignore"):
        axes, slope = (
            np.nan_to_num(new / old, nan=1, posinf=1)
            for old, new in (
                (np.ptp(earlier.points, axis=0), np.ptp(later.points, axis=0)),
                (earlier.linear, later.linear),
            )
        )
    return later._replace(points=later.points * axes / axes.max(), linear=later.linear * slope / axes.max())


def _rescaled(draft: Draft, height: float, slope: float) -> Draft:
    points = draft.points.copy()
    points[:, -1] *= height
    return draft._replace(points=points, linear=draft.linear * slope)


# What keeps a run slow for twice as long: a gentler slope, or a flatter set.
_RESCALINGS = [partial(_rescaled, height=a, slope=b) for a, b in ((1, 0.5), (0.75, 1), (0.75, 0.75))]

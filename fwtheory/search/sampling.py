"""Decides cases that Hypothesis draws, exactly."""

import contextlib
import math
import time
from collections.abc import Hashable
from dataclasses import replace

from hypothesis.strategies import SearchStrategy

from fwtheory.claims.case import Case
from fwtheory.claims.judge import Outcome, judge
from fwtheory.claims.symbols import t
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.search.examiner import Examiner
from fwtheory.search.shrinking import shrink
from fwtheory.search.space import LONGEST_RUN, Space
from fwtheory.search.steering import steer
from fwtheory.strategies.drawing import Refuted, digest, explore, stream

# Steering toward tight cases dwells on a few families, so these shares of each phase are drawn without it.
_BROAD_SHARE, _INDEPENDENT_SHARE = 0.7, 0.3
_ATTEMPTS_AN_INSTANCE = 9
_SHRINKING_TRIES = 300
# Of a sublinear rate's runs, so often one goes on to the longest length.
_LENGTHENED_EVERY = 125
_LARGEST_LENGTHENED = 8


class _Done(Exception):
    """Ends a run of Hypothesis."""


class Sampler:
    """Stops at the first violation. A repeat, or a step of shrinking, is not an instance."""

    def __init__(
        self, examiner: Examiner, space: Space, *, shrinks: bool, deadline: float = math.inf
    ) -> None:
        self._examiner, self._space, self._shrinks, self._deadline = examiner, space, shrinks, deadline
        self._tightness_of: dict[bytes, float] = {}
        self._missing = self._tries = 0
        self.violated: Outcome | None = None
        claim = space.claim
        is_rate = space.is_plain and t in claim.plotted.free_symbols and not claim.is_linear_rate
        self._until_long = 1 if is_rate and space.has_long_runs and not claim.typed else math.inf

    def draw(self, cases: SearchStrategy[Case], instances: int, seed: Hashable, steered: int = 0) -> None:
        """Where the search in floats does not reach the claim, `steered` more instances stand in for it."""
        self._missing, attempts, space = instances, _ATTEMPTS_AN_INSTANCE * max(instances, 10), self._space
        with contextlib.suppress(_Done):
            if space.searchable:
                for case in stream(cases, seed, attempts):
                    self._tightness(case)
            else:
                explore(
                    self._tightness, cases, math.ceil(_BROAD_SHARE * instances), (seed, space.claim.id, 0)
                )
        if not (space.searchable or self.violated):
            self._missing += steered  # this also makes up for repeats, and for failed hypotheses
            starts = max(math.ceil(self._missing * _INDEPENDENT_SHARE), 5)
            with contextlib.suppress(_Done):
                steer(self._tightness, cases, attempts + 3 * steered, (seed, space.claim.id), starts=starts)
        # Where a claim is about the problems of its own strategy, only that knows which they are.
        if (
            self.violated
            and self.violated.violation
            and self._shrinks
            and space.is_plain
            and not space.is_confined
        ):
            case, step = self.violated.run.case, self.violated.violation.step
            case = replace(case, steps=case.steps and step)
            shrink(case, self._still_fails, keep_family=not space.searchable, tries=100)

    def _tightness(self, case: Case) -> float:
        if time.monotonic() > self._deadline or self._tries > _SHRINKING_TRIES:
            raise _Done
        if self.violated:
            self._tries += 1
            if self._still_fails(case):
                raise Refuted
            return 0.0
        if (key := digest(case)) not in self._tightness_of:
            if self._missing <= 0:
                raise _Done
            outcome = self._lengthened(self._examiner.decide(case))
            self._examiner.record(outcome)
            self._missing -= outcome.verdict in ("holds", "violated")
            self._tightness_of[key] = outcome.tightness or 0.0
            if outcome.verdict == "violated":
                self.violated, is_as_drawn = outcome, outcome.run.case.steps == case.steps
                raise Refuted if self._shrinks and is_as_drawn and not self._space.searchable else _Done
        return self._tightness_of[key]

    def _lengthened(self, outcome: Outcome) -> Outcome:
        """Only the statement is judged on the further steps, and not its proof."""
        self._until_long -= 1
        if self._until_long > 0 or not _may_go_on(outcome):
            return outcome
        run = self._examiner.affordable_run(replace(outcome.run.case, steps=LONGEST_RUN))
        # Under some rules the digits grow too fast, and another run soon gets its turn.
        self._until_long = _LENGTHENED_EVERY * run.step_count / LONGEST_RUN
        if run.step_count <= outcome.run.step_count:
            return outcome
        longer = judge(run, proof=False)
        return outcome if longer.verdict == "undecided" else replace(longer, lines=outcome.lines)

    def _still_fails(self, case: Case) -> bool:
        assert self.violated is not None
        if time.monotonic() > self._deadline:
            return False
        outcome = self._examiner.decide(case)
        fails = outcome.verdict == "violated" and outcome.is_refuted >= self.violated.is_refuted
        if fails:
            self.violated = outcome
            self._examiner.improve(outcome)
        return fails


def _may_go_on(outcome: Outcome) -> bool:
    """Whether it has not reached the optimum, and its steps are cheap."""
    if outcome.verdict != "holds" or outcome.run.is_recorded or len(outcome.curve) <= 4:
        return False
    problem = outcome.run.problem
    is_cheap = isinstance(problem.objective, Quadratic) and len(problem.start) <= _LARGEST_LENGTHENED
    return is_cheap and all(outcome.curve[-1])

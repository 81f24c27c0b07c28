"""Runs a claim's property under `@given`, and decides each drawn case exactly."""

import contextlib
import math
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial

from hypothesis import reject

from fwtheory.claims.case import Case
from fwtheory.claims.judge import Outcome, judge
from fwtheory.claims.symbols import t
from fwtheory.search.asserting import Violated, assert_holds, deciding
from fwtheory.search.examiner import Examiner
from fwtheory.search.shrinking import shrink
from fwtheory.search.space import LONGEST_RUN, Space
from fwtheory.search.steering import Quota, Steering
from fwtheory.strategies.drawing import Refuted, digest, explore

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
        self._seen: set[bytes] = set()
        self._failing: dict[bytes, Outcome] = {}
        self._tries = 0
        self.violated: Outcome | None = None
        claim = space.claim
        is_rate = space.is_plain and t in claim.plotted.free_symbols and not claim.is_linear_rate
        is_rate = is_rate and not claim.has_irrational_steps
        self._until_long = 1 if is_rate and space.has_long_runs and not claim.typed else math.inf

    def draw(
        self, quotas: Sequence[Quota], seed: Hashable, body: Callable[[Case], object] | None = None
    ) -> None:
        """`body` is that of the property, which by default only asserts the claim."""
        space, claim = self._space, self._space.claim
        body = body or partial(assert_holds, claim)
        # Where the search in floats reaches the claim, it does the steering and the shrinking.
        steers = not space.searchable or space.goes_beyond_search
        steering = Steering(quotas, (seed, claim.id), steers=steers, nudges=space.goes_beyond_search)
        shrinks_in_strategy = self._shrinks and steers

        def visit(case: Case) -> None:
            if self.violated is None and steering.is_spent:
                raise _Done
            try:
                body(case)
            except Violated:
                if self.violated is None:
                    raise  # the body asserts some other claim too
                raise Refuted from None

        with deciding(claim, partial(self._decide, steering)), contextlib.suppress(_Done):
            explore(
                visit, steering.cases, steering.wanted, seed, chooser=steering, shrink=shrinks_in_strategy
            )
        # Where a claim is about the problems of its own strategy, only that knows which they are.
        if self._shrinks and space.is_plain and not space.is_confined:
            self._shrink_freely()

    def _decide(self, steering: Steering, case: Case) -> Outcome:
        key = digest(case)
        if key in self._failing:
            return self._failing[key]
        if time.monotonic() > self._deadline or self._tries > _SHRINKING_TRIES:
            raise _Done
        if self.violated:
            self._tries += 1
            if not self._still_fails(case):
                reject()
            self._failing[key] = self.violated
            return self.violated
        if key in self._seen or not steering.has_begun:
            reject()
        self._seen.add(key)
        outcome = self._lengthened(self._examiner.decide(case))
        self._examiner.record(outcome)
        if outcome.verdict == "holds":
            steering.count(outcome.tightness or 0.0)
        if outcome.verdict == "violated":
            self.violated = self._failing[key] = outcome
            if outcome.run.case.steps != case.steps:
                raise _Done  # it failed only when lengthened, which no simpler draw would be
        return outcome

    def _shrink_freely(self) -> None:
        if self.violated is None or self.violated.violation is None:
            return
        case = self.violated.run.case
        if case.steps:
            case = replace(case, steps=self._space.claim.steps_for(self.violated.violation.step))
        shrink(case, self._still_fails, keep_family=not self._space.searchable, tries=100)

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
    is_cheap = problem.objective.is_quadratic and len(problem.start) <= _LARGEST_LENGTHENED
    return is_cheap and all(outcome.curve[-1])

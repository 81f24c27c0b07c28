"""Looks for a rate of the wrong order on a claim's own problems, where the search in floats cannot go."""

import math
from dataclasses import replace

from fwtheory.claims.case import Case
from fwtheory.claims.judge import Outcome
from fwtheory.search.decay import LEAST_GAP, Decay, Rate
from fwtheory.search.examiner import Examiner

_KEPT, _FIRST_LOOK, _LONG_ENOUGH = 24, 32, 2**11
_STEPS_AN_EXAMPLE = 80
# In floats, a value below this share of the run's largest may be rounding, which looks like a stall.
_FLOOR = 1e-7


def _goes_on(outcome: Outcome) -> bool:
    """Whether it held, and neither side has vanished."""
    if outcome.verdict != "holds" or not outcome.curve:
        return False
    floor = _FLOOR if outcome.run.rounding else 0
    _, *sides = zip(*outcome.curve, strict=True)
    return all(abs(side[-1]) > floor * max(map(abs, side)) for side in sides)


class Lengthener:
    """Keeps the drawn cases that were still far from the optimum at their end, and runs them on."""

    def __init__(self, examiner: Examiner) -> None:
        self._examiner, self._rate = examiner, Rate(examiner.claim)
        self._kept: list[tuple[float, Case]] = []
        self.doubt = ""

    def offer(self, outcome: Outcome) -> None:
        if _goes_on(outcome):
            self._kept.append((self._decay(outcome).nearness(), outcome.run.case))
            self._kept = sorted(self._kept, key=lambda pair: -pair[0])[:_KEPT]

    def run(self, effort: int) -> None:
        """The run that would cross soonest goes twice as far, for as long as there are steps left."""
        left = _STEPS_AN_EXAMPLE * effort
        cases = [case for _, case in self._kept][: left // (8 * _FIRST_LOOK)]
        pending = [(0.0, replace(case, steps=max(_FIRST_LOOK, 2 * (case.steps or 0)))) for case in cases]
        while pending:
            pending.sort(key=lambda pair: pair[0])
            _, case = pending.pop(0)
            steps = case.steps or 0
            if (left := left - steps) < 0:
                return
            outcome = self._examiner.decide(case)
            if outcome.verdict == "violated":
                self._examiner.record(outcome)
                return
            decay = self._decay(outcome)
            if not _goes_on(outcome) or decay.last < steps / 2:
                continue
            if steps >= _LONG_ENOUGH:
                self.doubt = self.doubt or decay.doubt()
            crossing = decay.crossing()
            if decay.is_power_law and decay.crossing(decay.power() + LEAST_GAP) == math.inf:
                continue
            if crossing < math.inf and (steps < _LONG_ENOUGH or crossing < left):
                further = 2 * steps if crossing > min(8 * steps, left) else math.ceil(1.25 * crossing)
                pending.append((crossing, replace(case, steps=further)))

    def _decay(self, outcome: Outcome) -> Decay:
        """The bound is extrapolated, since an exact power with a huge exponent would take long."""
        if self._rate.sides.is_reversed:
            return Decay(self._rate, [(t, right, left) for t, left, right in outcome.curve])
        return Decay(self._rate, outcome.curve)

"""A draft's run in floats, which goes on for as long as it seems about to cross its bound."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from fwtheory.claims.frames import EndOfRun, Run, Step
from fwtheory.claims.judge import require_hypotheses
from fwtheory.formulas.compiling import APPROXIMATE, comparison, compiled
from fwtheory.methods.own_runs import MethodError
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.search.decay import Decay, Point, Rate
from fwtheory.search.examiner import Examiner
from fwtheory.search.scoring import estimates_of
from fwtheory.strategies.draft import Draft

# No run goes further. Under a line search, balls need some bits for each step.
REACH = 2**14
# A crossing counts from this ratio on, so that it survives the rounding of the problem's numbers.
_CLEARLY = 1.02
# Below these shares of its range, f shows only rounding. Near an optimum at the origin, a parabola has none.
_FLOOR, _FLOOR_OF_A_PARABOLA = 1e-13, 1e-24
_OPEN = (NotApplicable, Undecided, ArithmeticError, EndOfRun)


class LongRun:
    """It takes steps only as it is asked to, and stops where it has converged or crossed."""

    def __init__(self, examiner: Examiner, rate: Rate, draft: Draft) -> None:
        self.draft, self._examiner, self._rate = draft, examiner, rate
        self.points: list[Point] = []
        self.steps, self.has_ended, self.has_crossed = 0, False, False
        self._upcoming = self._steps()
        self._run: Run | None = None
        self._last: Step | None = None

    def _steps(self) -> Iterator[None]:
        claim, draft, estimates = self._rate.claim, self.draft, estimates_of(self.draft)
        self._run = run = self._examiner.float_run(draft._replace(steps=2 * REACH), estimates)
        require_hypotheses(run)
        share = _FLOOR_OF_A_PARABOLA if estimates.convexity and not estimates.slope else _FLOOR
        floor = share * estimates.values(draft.points).max()
        conditions = [comparison(each, APPROXIMATE) for each in claim.conditions]
        actual, bound = (
            compiled(side, APPROXIMATE) for side in (self._rate.sides.smaller, self._rate.sides.larger)
        )
        idle = 0
        for step in run.steps():
            # An open-loop run may pass through the optimum, and go on.
            idle = idle + 1 if step["h"] <= floor else 0
            if idle > 1:
                return
            with suppress(NotApplicable, ArithmeticError):
                if not (idle or any(each.failure(step)[0] for each in conditions)):
                    point = step.t, float(actual(step, 0)), float(bound(step, 0))
                    self.points.append(point)
                    self.has_crossed, self._last = point[1] > _CLEARLY * point[2] >= 0, step
            yield

    def until(self, last: float) -> "LongRun":
        try:
            with np.errstate(all="ignore"):
                while self.steps < last and not (self.has_ended or self.has_crossed):
                    next(self._upcoming)
                    self.steps += 1
        except InputError as error:
            if not isinstance(error, MethodError):  # which counts only on an exact run
                raise
            self.has_ended = True
        except Exception:  # it has converged, or a claim's own functions need rationals
            self.has_ended = True
        return self

    def followed(self, reach: float) -> "LongRun":
        """For as long as it seems about to cross within reach."""
        while not (self.has_ended or self.has_crossed) and self.steps < reach and self.crossing <= reach:
            self.until(min(2 * self.steps, reach))
        return self

    @property
    def decay(self) -> Decay:
        return Decay(self._rate, self.points, self._run)

    @property
    def crossing(self) -> float:
        """Seen, or else foreseen. A run that ended at the floor may still cross, below what floats show."""
        if self.has_crossed:
            return self.steps
        decay = self.decay
        return math.inf if self.has_ended and not self._has_sunk(decay) else decay.crossing()

    def _has_sunk(self, decay: Decay) -> bool:
        """Whether it fell steadily to the floor, and did not jump to the optimum."""
        return bool(self.points) and self.points[-1][1] < 1e-8 * self.points[0][1] and not decay.is_power_law

    @property
    def last_tightness(self) -> float:
        with suppress(*_OPEN):
            if self._last is not None and (formula := self._rate.claim.tightness_formula) is not None:
                return float(self._last.evaluate(formula))
        return 0.0

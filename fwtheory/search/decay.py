"""How fast a run falls beside its bound, and where the two would cross. It proposes, and decides nothing."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import sympy

from fwtheory.claims.claim import Claim
from fwtheory.claims.definitions import used, varies
from fwtheory.claims.frames import Run, Step
from fwtheory.claims.lines import all_true
from fwtheory.claims.symbols import eta, t
from fwtheory.exact.real import midpoint
from fwtheory.formulas.compiling import EXACT, comparison
from fwtheory.formulas.notation import key_of
from fwtheory.runtime.errors import NotApplicable, Undecided

# A step, and the two sides there: the actual value, and its bound.
Point = tuple[int, float, float]

FARTHEST = 1e60
# A fall that grows by more than this from one doubling of t to the next is taken to be geometric.
_SPEEDING_UP = 1.3
# Two powers of t are told apart from this difference on.
LEAST_GAP = 0.05
_STEADY, _STEADY_DOUBLINGS = 0.1, 3
_FEWEST_POINTS = 4


class Rate:
    """What a claim's formulas say of later steps, without a run that goes so far."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.sides = claim, comparison(claim.plotted)
        self.knows_bound = self._is_foreseen(self.sides.larger)
        self.knows_conditions = all(map(self._is_foreseen, claim.conditions))

    @property
    def exists(self) -> bool:
        """Whether the claim bounds a quantity of the run by something that falls with t."""
        claim, sides = self.claim, self.sides
        if not claim.methods or sides.is_equation or self._is_foreseen(sides.smaller):
            return False
        counts_steps = bool({t, eta} & used([claim.plotted], claim.definitions))
        is_of_one_step = claim.is_about_next_step and not self.knows_bound
        return (counts_steps or claim.is_linear_rate) and not is_of_one_step

    def _is_foreseen(self, formula: Any) -> bool:
        definitions = self.claim.definitions

        def needs_iterates(symbol: Any) -> bool:
            definition = definitions.get(key_of(symbol))
            if isinstance(definition, sympy.Basic) or (symbol in (t, eta) and definition is None):
                return False
            return varies(symbol, definitions)

        return not any(map(needs_iterates, used([formula], definitions)))

    def bound_at(self, run: Run, step: int) -> float:
        """Infinite where the claim asserts nothing."""
        frame, conditions = Step(run, step), self.claim.conditions if self.knows_conditions else ()
        with suppress(NotApplicable, Undecided, ArithmeticError):
            if all_true([comparison(each, run.arithmetic) for each in conditions], frame):
                bound = frame.evaluate(self.sides.larger)
                return float(midpoint(bound) if run.arithmetic is EXACT else bound)
        return math.inf


class Decay:
    """Of the points of one run. `run` gives the bound at later steps, and without it that is extrapolated."""

    def __init__(self, rate: Rate, points: Sequence[Point], run: Run | None = None) -> None:
        self._rate, self._run = rate, run if rate.knows_bound else None
        self._points = [point for point in points if point[1] >= 0 and 0 < point[2] < math.inf]
        self._times = [point[0] for point in self._points]
        self.last = self._times[-1] if self._times else 0

    def _between(self, after: float, until: float) -> Sequence[Point]:
        return self._points[bisect_right(self._times, after) : bisect_right(self._times, until)]

    def nearness(self, until: float | None = None) -> float:
        """The logarithm of the greatest ratio of actual to bound, over the second half of the run."""
        until = until or self.last
        return _log(max((actual / bound for _, actual, bound in self._between(until / 2, until)), default=0))

    def power(self, side: int = 1, doublings_ago: int = 0) -> float:
        """The p with which a side fell as t^−p over one doubling of t. Means even out a jagged run."""
        end = self.last / 2**doublings_ago
        earlier, later = (
            [point[side] for point in self._between(until / 2, until)] for until in (end / 2, end)
        )
        if not (any(earlier) and any(later)):
            return math.nan
        return (_log(sum(earlier) / len(earlier)) - _log(sum(later) / len(later))) / math.log(2)

    @property
    def is_power_law(self) -> bool:
        return self.power() <= _SPEEDING_UP * max(self.power(doublings_ago=1), 0) + 2 * LEAST_GAP

    @property
    def is_steady(self) -> bool:
        """Whether it has kept to one power of t for some time."""
        latest = self.power()
        earlier = [self.power(doublings_ago=count) for count in range(1, _STEADY_DOUBLINGS)]
        return all(abs(each - latest) <= _STEADY * max(abs(latest), 0.5) for each in earlier)

    def _falls(self) -> tuple[float, float]:
        """Of the logarithms of the actual value and of the bound, in one step, after the first quarter."""
        points = self._between(self.last / 4, self.last)
        if len(points) < _FEWEST_POINTS:
            return math.nan, math.nan
        half = len(points) // 2
        (first, *early), (second, *late) = (
            max(part, key=lambda point: point[1] / point[2]) for part in (points[:half], points[half:])
        )
        if 4 * (second - first) < len(points):  # two neighbours say little
            (first, *early), (second, *late) = points[0], points[-1]
        actual, bound = ((_log(a) - _log(b)) / (second - first) for a, b in zip(early, late, strict=True))
        return actual, bound

    @property
    def slowness(self) -> float:
        """The fall that was promised, over the one that came. Above 1, the run is gaining on its bound."""
        actual, bound = self._falls()
        if not bound > 0:
            return 0.0
        return bound / actual if actual > 0 else math.inf

    def crossing(self, power: float | None = None) -> float:
        """The step at which the run would pass its bound, if it went on as it does, or with this power."""
        if len(self._points) < _FEWEST_POINTS:
            return math.inf
        if power is None and not self.is_power_law:
            actual, bound = self._falls()
            if not (self._rate.claim.is_linear_rate and bound > actual):
                return math.inf
            return self.last + max(-self.nearness(), 0) / (bound - actual)
        power = self.power() if power is None else power
        height = max(
            _log(actual) + power * math.log(step)
            for step, actual, _ in self._between(self.last / 2, self.last)
        )

        def has_crossed(step: float) -> bool:
            return height - power * math.log(step) > self._log_of_bound(step)

        late = 2.0 * self.last
        while late < FARTHEST and not has_crossed(late):
            late *= 4
        if late >= FARTHEST:
            return math.inf
        early = max(late / 4, self.last)
        for _ in range(5):
            middle = math.sqrt(early * late)
            early, late = (early, middle) if has_crossed(middle) else (middle, late)
        return late

    def _log_of_bound(self, step: float) -> float:
        if self._run is not None:
            return _log(self._rate.bound_at(self._run, round(step)))
        now = _log(self._points[-1][2])
        if self._rate.claim.is_linear_rate:
            return now - self._falls()[1] * (step - self.last)
        return now - self.power(side=2) * math.log(step / self.last)

    def doubt(self, power: float | None = None) -> str:
        """Why a run that was followed as far as can be speaks against the claim. Empty, where it does not.

        `power` is that of the worst problem for each t, in place of this run's own.
        """
        if power is None and not self.is_steady:
            return ""
        power = self.power() if power is None else power
        is_slower = self._rate.claim.is_linear_rate or power + LEAST_GAP < self.power(side=2)
        if not (is_slower and self._rate.knows_conditions) or self.crossing(power + LEAST_GAP) == math.inf:
            return ""
        return (
            f"it seems false: up to t = {self.last:,} the run goes as t^{-power:.2f}, which is slower than"
            f" the bound, and would cross it near t = {self.crossing(power):.1e}, too late to be decided"
        )


def _log(number: float) -> float:
    return math.log(number) if number > 0 else -math.inf

"""A claim over all its runs: the spread of their tightness at each step, and a rate's slope."""

import math
from collections import defaultdict
from functools import lru_cache
from statistics import median
from typing import Any

import numpy as np

from fwtheory.claims.claim import Claim
from fwtheory.claims.curve import actual_and_bound
from fwtheory.claims.judge import Outcome
from fwtheory.claims.symbols import t
from fwtheory.claims.tightness import written_out
from fwtheory.formulas.compiling import comparison

# Every step is kept up to here. Later ones are pooled, this many to a doubling, by their greatest tightness.
SINGLE_STEPS, _POOLS_A_DOUBLING = 32, 8
_SHORTEST_FOR_SLOPE = 8


class Band:
    def __init__(self, claim: Claim) -> None:
        self._claim = claim
        has_t = t in written_out(comparison(claim.plotted).larger, claim.definitions).free_symbols
        self._is_rate = (
            (has_t or claim.is_linear_rate)
            and claim.sense == "upper"
            and not claim.is_about_next_step
            and claim.scales != "linear"
        )
        self._tightnesses: dict[int, list[float]] = defaultdict(list)
        self._slopes: list[tuple[int, float, float]] = []

    def add(self, outcome: Outcome) -> None:
        """For a run on which the claim held."""
        for step, tightness in _pooled(outcome).items():
            self._tightnesses[step].append(tightness)
        points = actual_and_bound(outcome) if self._is_rate else ()
        live = [point for point in points if 0 < point[1] < math.inf and 0 < point[2] < math.inf]
        if len(live) >= _SHORTEST_FOR_SLOPE:
            steps, *sides = np.array(live[len(live) // 4 :]).T
            across = np.log(steps) if self._claim.scales == "log-log" else steps
            measured, proven = np.polyfit(across, np.log(sides).T, 1)[0]
            self._slopes.append((len(live), float(measured), float(proven)))

    def summary(self, shown: Outcome) -> dict[str, list[Any]] | None:
        """With the run that is shown. None, where the claim has no axis to draw it on."""
        own = _pooled(shown)
        steps = sorted({*self._tightnesses, *own})
        if not (steps and self._claim.axis_label):
            return None
        found = [self._tightnesses.get(step, []) for step in steps]
        spread = {
            name: [pick(values) if values else None for values in found]
            for name, pick in (("low", min), ("middle", median), ("high", max))
        }
        return {"t": steps, **spread, "tightest": list(map(own.get, steps)), "runs": list(map(len, found))}

    def slope(self) -> dict[str, Any] | None:
        """Medians over the longer half of the runs, each fitted without its first quarter."""
        longer = sorted(self._slopes)[len(self._slopes) // 2 :]
        if not longer:
            return None
        _, measured, proven = map(median, zip(*longer, strict=True))
        return {"measured": measured, "proven": proven, "axes": self._claim.scales, "runs": len(longer)}


def _pooled(outcome: Outcome) -> dict[int, float]:
    """The step of a violation is pooled with no other, so that it is drawn where it is."""
    failed = outcome.violation.step if outcome.violation else None
    greatest: dict[int, float] = {}
    is_pooled = len(outcome.tightnesses) > 1
    for step, tightness in outcome.tightnesses.items():
        if is_pooled and step > SINGLE_STEPS and step != failed:
            step = _pool_of(step)
        if step not in greatest or tightness > greatest[step]:
            greatest[step] = max(tightness, 0.0)
    return greatest


@lru_cache(maxsize=2**14)
def _pool_of(step: int) -> int:
    return round(math.pow(2, math.floor(_POOLS_A_DOUBLING * math.log2(step)) / _POOLS_A_DOUBLING))

"""Actual against bound over all the runs of a claim: their spread at each step, and a rate's slope."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any

import numpy as np

from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import t
from fwtheory.claims.tightness import written_out
from fwtheory.formulas.compiling import comparison

Curve = Sequence[tuple[int, float, float]]

# Every step is kept up to here. Later ones are pooled, this many to a doubling, by their worst ratio.
_SINGLE_STEPS, _POOLS_A_DOUBLING = 32, 8
_SHORTEST_FOR_SLOPE = 8


class Band:
    def __init__(self, claim: Claim) -> None:
        self._sides = comparison(claim.plotted)
        self.axes = "semi-log" if claim.axes == "log-log" and claim.is_linear_rate else claim.axes
        has_t = t in written_out(self._sides.larger, claim.definitions).free_symbols
        self._is_rate = (
            (has_t or claim.is_linear_rate) and not claim.is_about_next_step and self.axes != "linear"
        )
        self._ratios: dict[int, list[float]] = defaultdict(list)
        self._slopes: list[tuple[int, float, float]] = []

    def _points(self, curve: Curve) -> Iterator[tuple[int, float, float]]:
        for step, left, right in () if self._sides.is_equation else curve:
            actual, bound = (right, left) if self._sides.is_reversed else (left, right)
            if actual >= 0 and 0 < bound < math.inf and actual / bound < math.inf:
                yield step, actual, bound

    def _pooled(self, curve: Curve) -> dict[int, float]:
        worst: dict[int, float] = {}
        for step, actual, bound in self._points(curve):
            if step > _SINGLE_STEPS:
                step = round(2 ** (math.floor(_POOLS_A_DOUBLING * math.log2(step)) / _POOLS_A_DOUBLING))
            worst[step] = max(actual / bound, worst.get(step, 0.0))
        return worst

    def add(self, curve: Curve) -> None:
        for step, ratio in self._pooled(curve).items():
            self._ratios[step].append(ratio)
        live = [point for point in self._points(curve) if point[1] > 0] if self._is_rate else []
        if len(live) >= _SHORTEST_FOR_SLOPE:
            steps, *sides = np.array(live[len(live) // 4 :]).T
            measured, proven = np.polyfit(
                np.log(steps) if self.axes == "log-log" else steps, np.log(sides).T, 1
            )[0]
            self._slopes.append((len(live), float(measured), float(proven)))

    def summary(self, tightest: Curve) -> dict[str, list[Any]] | None:
        steps, shown = sorted(self._ratios), self._pooled(tightest)
        spread = {
            name: [pick(self._ratios[step]) for step in steps]
            for name, pick in (("low", min), ("middle", median), ("high", max))
        }
        return {"t": steps, **spread, "tightest": [shown.get(step) for step in steps]} if steps else None

    def slope(self) -> dict[str, Any] | None:
        """Medians over the longer half of the runs, each fitted without its first quarter."""
        longer = sorted(self._slopes)[len(self._slopes) // 2 :]
        if not longer:
            return None
        _, measured, proven = map(median, zip(*longer, strict=True))
        return {"measured": measured, "proven": proven, "axes": self.axes, "runs": len(longer)}

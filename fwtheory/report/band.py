"""Actual over bound against t: the band of all runs, and a tile's small picture of it."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from fwtheory.claims.results import Result

# Beyond these, a linear axis would show the runs, or the bound, as a flat line.
_FAR_BELOW, _FAR_ABOVE = 0.05, 100
# A tile's picture spans 0 to 100 each way, and this ratio is at its top.
_TILE_CEILING = 1.3


class Band(NamedTuple):
    """Each but `t` is actual over bound, or None where no run gave one."""

    t: list[float]
    low: list[float | None]
    middle: list[float | None]
    high: list[float | None]
    tightest: list[float | None]

    @property
    def peak(self) -> float:
        return max(filter(None, (*self.high, *self.tightest)), default=0.0)

    @property
    def has_width(self) -> bool:
        return self.low != self.high

    @property
    def is_far_from_the_bound(self) -> bool:
        """At most steps. A counterexample that barely crosses the bound must still be seen to."""
        heights = sorted(filter(None, self.high)) or [1.0]
        return self.peak > _FAR_ABOVE or (self.peak <= 1 and heights[len(heights) // 2] < _FAR_BELOW)


def is_lower_bound(result: Result) -> bool:
    return bool(result.statement) and ">" in result.statement[0].get("text", "")


def is_equation(result: Result) -> bool:
    return bool(result.statement) and "==" in result.statement[0].get("text", "")


def band_of(result: Result) -> Band | None:
    """Older results, which have no band, give the one run that they kept."""
    if result.band:
        rows = list(zip(*(result.band[name] for name in Band._fields), strict=False))
    elif result.curve and not is_equation(result):
        sides = (result.curve["actual"], result.curve["bound"])[:: -1 if is_lower_bound(result) else 1]
        rows = [
            (t, *[actual / bound] * 4)
            for t, actual, bound in zip(result.curve["t"], *sides, strict=False)
            if actual is not None and bound is not None and actual >= 0 < bound
        ]
    else:
        return None
    rows = [row for row in rows if row[0] and row[0] > 0 and all(0 <= (each or 0) < 1e290 for each in row)]
    return Band(*map(list, zip(*rows, strict=True))) if rows else None


def thumbnail(results: Sequence[Result]) -> dict[str, Any] | None:
    """The band of the first result that has one, and a run that crosses its bound, as SVG points."""
    bands = [(result.verdict == "violated", band) for result in results if (band := band_of(result))]
    held = next((band for is_violated, band in bands if not is_violated and band.peak), None)
    crossing = next((band for is_violated, band in bands if is_violated and band.peak > 1), None)
    steps = [math.log(t) for band in (held, crossing) if band for t in band.t]
    if not steps:
        return None
    first, span = min(steps), max(steps) - min(steps)

    def points(band: Band, ratios: list[float | None]) -> list[tuple[float, float]]:
        return [
            (round(100 * (math.log(t) - first) / span, 1) if span else 50, _height(ratio))
            for t, ratio in zip(band.t, ratios, strict=True)
            if ratio is not None
        ]

    shapes: dict[str, Any] = {"bound": _height(1)}
    if held:
        high, low = points(held, held.high), points(held, held.low)
        if len(held.t) == 1:
            high, low = ([(x, y) for _, y in edge for x in (0.0, 100.0)] for edge in (high, low))
        shapes |= {"high": high, "area": high + low[::-1]}
    if crossing and (run := points(crossing, crossing.tightest)):
        shapes |= {"run": run, "worst": min(run, key=lambda point: point[1])}
    return shapes


def _height(ratio: float) -> float:
    return round(100 * (1 - min(ratio / _TILE_CEILING, 0.95)), 1)

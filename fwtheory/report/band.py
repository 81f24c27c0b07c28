"""Tightness against the step: the band of all runs, and a tile's small picture of it."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from fwtheory.claims.results import Result

# Beyond these, a linear axis would show the runs, or the bound, as a flat line.
_FAR_BELOW, _FAR_ABOVE = 0.05, 100
# A tile's picture spans 0 to 100 each way, and this tightness is at its top.
_TILE_CEILING = 1.3

Point = tuple[float, float]


class Band(NamedTuple):
    """The columns of `Result.band`. A value is None where no run gave one. The releases kept no `runs`."""

    t: list[float]
    low: list[float | None]
    middle: list[float | None]
    high: list[float | None]
    tightest: list[float | None]
    runs: list[int | None]

    @property
    def peak(self) -> float:
        return max(filter(None, (*self.high, *self.tightest)), default=0.0)

    @property
    def quantity(self) -> str:
        """The releases kept the ratio of the sides, which is not always the tightness."""
        return "smaller side ÷ larger side" if None in self.runs else "tightness"

    @property
    def has_other_runs(self) -> bool:
        return any(
            high is not None and not low == high == own
            for low, high, own in zip(self.low, self.high, self.tightest, strict=True)
        )

    @property
    def is_judged_once(self) -> bool:
        """Then no line may join two steps, since they belong to different runs."""
        is_one_point = sum(each is not None for each in self.tightest) == 1
        return len(self.t) == 1 or (is_one_point and self.t[0] > 2)

    @property
    def is_far_from_the_bound(self) -> bool:
        """At most steps. A counterexample that barely crosses the bound must still be seen to."""
        heights = sorted(filter(None, self.high)) or [1.0]
        return self.peak > _FAR_ABOVE or (self.peak <= 1 and heights[len(heights) // 2] < _FAR_BELOW)


def band_of(result: Result) -> Band | None:
    if not result.band:
        return None
    columns = {"runs": [None] * len(result.band["t"])} | result.band
    rows = zip(*(columns[name] for name in Band._fields), strict=False)
    kept = [row for row in rows if row[0] and row[0] > 0 and all(0 <= (each or 0) < 1e290 for each in row)]
    band = Band(*map(list, zip(*kept, strict=True))) if kept else None
    return band if band and band.peak else None


def thumbnail(results: Sequence[Result]) -> dict[str, Any] | None:
    """One statement as SVG points: a counterexample with the runs of its repair, or else the first band.

    `drawn` gives each result that the picture shows, with its greatest value.
    """
    bands = [(result, band) for result in results if (band := band_of(result))]
    crossing = next((each for each in bands if each[0].verdict == "violated" and each[1].peak >= 1), None)
    holding = [each for each in bands if each[0].verdict == "holds"]
    if crossing:
        holding = [each for each in holding if f"{each[0].claim}-printed" == crossing[0].claim]
    if not (drawn := holding[:1] + ([crossing] if crossing else [])):
        return None
    steps = [t for result, band in drawn for t, _ in _known(band, _shown_column(result, band))]
    if not steps:
        return None
    first, span = math.log(min(steps)), math.log(max(steps) / min(steps))

    def points(band: Band, values: list[float | None]) -> list[Point]:
        return [
            (round(100 * (math.log(t) - first) / span, 1) if span else 50, _height(value))
            for t, value in _known(band, values)
        ]

    peaks = [(result, max(filter(None, _shown_column(result, band)), default=0.0)) for result, band in drawn]
    shapes: dict[str, Any] = {"bound": _height(1), "drawn": peaks, "quantity": drawn[0][1].quantity}
    for _, band in holding[:1]:
        high, low = points(band, band.high), points(band, band.low)
        if band.is_judged_once:
            shapes["ranges"] = list(zip(high, low, strict=False))
        else:
            shapes |= {"high": high, "area": high + low[::-1]}
    if crossing and (run := points(crossing[1], crossing[1].tightest)):
        shapes |= {"run": run, "worst": min(run, key=lambda point: point[1])}
    return shapes


def _shown_column(result: Result, band: Band) -> list[float | None]:
    return band.tightest if result.verdict == "violated" else band.high


def _known(band: Band, values: list[float | None]) -> list[Point]:
    return [(t, value) for t, value in zip(band.t, values, strict=True) if value is not None]


def _height(tightness: float) -> float:
    return round(100 * (1 - min(tightness / _TILE_CEILING, 0.95)), 1)

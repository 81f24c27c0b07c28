"""Actual over bound against t: the band of all runs, as a result's main plot and as a tile's picture."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from fwtheory.claims.results import Result
from fwtheory.report.axes import Axis, axis_for
from fwtheory.report.canvas import COLOURS, INK, MARKERS, RED, RING, Canvas, Drawing, Frame, Pen
from fwtheory.report.plots import marked

_BOUND, _ALL_RUNS = Pen(INK, 1.4, "7 4"), Pen("#a9cfe8", 1, fill="#d4e7f4")
_MEDIAN = Pen("#5b9bc5", 1.3, "2 2")
# Below this, a linear axis would show the runs as a flat line.
_FAR_FROM_THE_BOUND = 0.1
_TILE, _TILE_CEILING = Frame(5, 5, 170, 62), 1.3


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


def is_lower_bound(result: Result) -> bool:
    return bool(result.statement) and ">" in result.statement[0].get("text", "")


def band_of(result: Result) -> Band | None:
    """Older results, which have no band, give the one run that they kept."""
    if result.band:
        rows = list(zip(*(result.band[name] for name in Band._fields), strict=False))
    elif result.curve and not any("==" in each.get("text", "") for each in result.statement[:1]):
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


def draw_band(band: Band, result: Result) -> Drawing:
    is_violated = result.verdict == "violated"
    if 0 < band.peak < _FAR_FROM_THE_BOUND or band.peak > 1 / _FAR_FROM_THE_BOUND**2:
        y = Axis(math.log10(min(band.peak, 1)) - 3, math.log10(max(band.peak, 1)) + 0.25, is_log=True)
    else:
        y = Axis(0, 1.08 * max(band.peak, 1))
    canvas = Canvas(axis_for(band.t, "log"), y)
    floor = 10**y.low if y.is_log else 0.0
    band = Band(band.t, *([None if v is None else max(v, floor) for v in column] for column in band[1:]))
    if band.low != band.high:
        _shade(canvas, band, f"all {result.instances:,} runs")
        canvas.line(zip(band.t, band.middle, strict=True), _MEDIAN, "their median")
    _draw_bound(canvas, "the bound")
    name = "the counterexample" if is_violated else "the tightest run" if band.low != band.high else "the run"
    _draw_run(canvas, band, RED if is_violated else COLOURS[0], name)
    ratio = "bound ÷ actual" if is_lower_bound(result) else "actual ÷ bound"
    return canvas.drawing("step t", ratio, "The floor stands for all that is smaller." if y.is_log else "")


def thumbnail(results: Sequence[Result]) -> Markup:
    """The band of the first result that has one, and in red each run that crosses its bound."""
    bands = [(result.verdict == "violated", band) for result in results if (band := band_of(result))]
    held = [band for is_violated, band in bands if not is_violated and band.peak][:1]
    crossing = [band for is_violated, band in bands if is_violated and band.peak > 1][:1]
    if not (held or crossing):
        return Markup()
    steps = [t for band in (*held, *crossing) for t in band.t]
    canvas = Canvas(axis_for(steps, "log"), Axis(0, _TILE_CEILING), _TILE)
    for band in held:
        band = _capped(band)
        _shade(canvas, band)
        canvas.line(_across(canvas, band.t, band.high), Pen(COLOURS[0], 1.6))
    _draw_bound(canvas)
    canvas.write(_TILE.left + 0.7 * _TILE.width, 15, "bound")
    for band in crossing:
        _draw_run(canvas, _capped(band), RED)
    opening = '<svg viewBox="0 0 180 70" font-size="10" role="img" aria-label="Actual over bound, by step">'
    return Markup(f"{opening}{''.join(canvas.shapes)}</svg>")


def _capped(band: Band) -> Band:
    top = _TILE_CEILING - 0.06
    return Band(band.t, *([None if v is None else min(v, top) for v in column] for column in band[1:]))


def _ends(canvas: Canvas) -> list[float]:
    return [10**end if canvas.x.is_log else end for end in (canvas.x.low, canvas.x.high)]


def _across(
    canvas: Canvas, steps: list[float], ratios: list[float | None]
) -> list[tuple[float, float | None]]:
    """A claim that is judged once a run has a single step, which is drawn over the whole width."""
    if len(steps) == 1:
        return [(end, ratios[0]) for end in _ends(canvas)]
    return list(zip(steps, ratios, strict=True))


def _shade(canvas: Canvas, band: Band, name: str = "") -> None:
    outline = _across(canvas, band.t, band.high) + _across(canvas, band.t, band.low)[::-1]
    canvas.line(outline, _ALL_RUNS, name, is_closed=True)


def _draw_bound(canvas: Canvas, name: str = "") -> None:
    canvas.line([(end, 1) for end in _ends(canvas)], _BOUND, name)


def _draw_run(canvas: Canvas, band: Band, colour: str, name: str = "") -> None:
    run = [(t, ratio) for t, ratio in zip(band.t, band.tightest, strict=True) if ratio is not None]
    pen = Pen(colour, 2, marker=MARKERS[0], fill=colour)
    canvas.line(run, pen, name)
    worst = sorted(run, key=lambda point: point[1])[-1:]
    canvas.mark([*marked(canvas, run), *worst] if name else worst, pen)
    if colour == RED:
        canvas.mark([point for point in worst if point[1] >= 1], Pen(RED, marker=RING))

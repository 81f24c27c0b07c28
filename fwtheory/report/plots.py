"""Line plots. Series differ in marker and dashes as well as in colour."""

import itertools
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from fwtheory.exact.arrays import Vector
from fwtheory.report.band import Band
from fwtheory.report.drawing import COLOURS, INK, RED, Drawing, finish, new_axes, set_ticks
from fwtheory.runtime.exhibits import Figure

MARKERS = "os^Dv<P>X*"
DASHES = ((5, 2.5), (1, 1.8), (6, 2, 1, 2), (3, 1.5, 1, 1.5, 1, 1.5))
_FEW_POINTS = 16
_LARGEST = 1e300
# A violation by such a share gets an axis of its own. Floats cannot draw a smaller one.
_LEAST_EXCESS, _SMALL_EXCESS = 1e-12, 0.05
_FEW_RUNS, _MOST_COUNTS = 3, 10


def draw_figure(figure: Figure) -> Drawing:
    series = figure["series"]
    tables = [np.array([*zip(one["x"], one["y"], strict=False)], float).reshape(-1, 2) for one in series]
    tables = [np.where(abs(table) < _LARGEST, table, np.nan) for table in tables]
    xs, ys = np.vstack([*tables, np.empty((0, 2))]).T
    x_log, y_log = _suits_log(figure["x_scale"], xs), _suits_log(figure["y_scale"], ys)
    runs, bounds = itertools.count(), itertools.count()
    count = sum(one.get("role") != "bound" for one in series)
    colour_of: dict[str, str] = {}
    legend: list[tuple[Artist, str]] = []
    with new_axes() as axes:
        for one, table in zip(series, tables, strict=True):
            x, y = _placed(table[:, 0], x_log), _placed(table[:, 1], y_log)
            if one.get("role") == "bound":
                colour = colour_of.get(one.get("of", ""), INK)
                look = _bound_look(colour, next(bounds), x + y)
            else:
                place = next(runs)
                look = _run_look(one.get("colour", place), x, y, place / count)
                if count > 1:  # where runs coincide, each shows around the later ones
                    size = 1 - place / (count - 1)
                    look |= {"linewidth": 1 + 1.6 * size, "markersize": 3.5 + 3 * size}
                colour_of[one["name"]] = look["color"]
            legend.append((axes.plot(x, y, **look)[0], one["name"]))
        axes.grid(visible=True)
        set_ticks(axes.xaxis, is_log=x_log, is_whole=_are_whole(xs))
        set_ticks(axes.yaxis, is_log=y_log, is_whole=_are_whole(ys))
        is_cut = (x_log and (xs <= 0).any()) or (y_log and (ys <= 0).any())
        remark = "Values of zero or less do not appear on a logarithmic axis." if is_cut else ""
        return finish(axes, (figure["x_label"], figure["y_label"]), legend, remark=remark)


def draw_band(band: Band, axis: str, run_name: str, *, is_violated: bool) -> Drawing:
    t, is_log = np.array(band.t, float), band.is_far_from_the_bound
    x_log = _suits_log("log", t)
    x, columns = _placed(t, x_log), np.array(band[1:5], float)
    limits, remark = _band_limits(band)
    legend: list[tuple[Artist, str]] = []
    with new_axes() as axes:
        low, middle, high, run = np.maximum(np.log10(columns), limits[0]) if is_log else columns
        shown = np.isfinite(run)
        if shown.any():
            look = _run_look(0, x[shown], run[shown])
            look |= {"color": RED if is_violated else COLOURS[0], "zorder": 3}
            look["clip_on"] = bool(run[shown].min() < limits[0])
            legend.append((axes.plot(x[shown], run[shown], **look)[0], run_name))
        if is_violated and shown.any() and run[worst := np.nanargmax(run)] >= (not is_log):
            axes.plot(x[worst], run[worst], "o", color=RED, markersize=12, markerfacecolor="none")
        legend.append((axes.axhline(not is_log, color=INK, linewidth=1.3, dashes=DASHES[0]), "bound"))
        if band.has_other_runs:
            legend += _draw_spread(axes, band, x, (low, middle, high))
            _write_counts(axes, band, x)
        if len(x) == 1:
            axes.set_xlim(x[0] - 0.9, x[0] + 0.9)
        axes.set_ylim(limits)
        axes.grid(visible=True)
        set_ticks(axes.xaxis, is_log=x_log, is_whole=True)
        set_ticks(axes.yaxis, is_log=is_log)
        return finish(axes, (axis, band.quantity), legend, remark=remark)


def _band_limits(band: Band) -> tuple[tuple[float, float], str]:
    """Those of the upright axis, and what a reader must know of them."""
    if band.is_far_from_the_bound:
        top, least = np.log10(min(band.peak, 1)), np.log10(min(filter(None, band.high), default=1))
        limits = np.clip(least - 1, top - 8, top - 3), np.log10(max(band.peak, 1)) + 0.3
        return limits, "The floor stands for all that is smaller."
    if _LEAST_EXCESS < (excess := band.peak - 1) < _SMALL_EXCESS:
        return (
            1 - 3 * excess,
            1 + 2 * excess,
        ), "The axis shows only what is near 1, where the bound is crossed."
    return (0.0, 1.08 * max(band.peak, 1)), ""


def _draw_spread(axes: Axes, band: Band, x: Vector, columns: tuple[Vector, ...]) -> list[tuple[Artist, str]]:
    low, middle, high = columns
    # Fewer runs have no median worth the name.
    middle = np.where([(count or _FEW_RUNS) >= _FEW_RUNS for count in band.runs], middle, np.nan)
    name = "range of the runs"
    look: dict[str, Any] = {"color": "#5b9bc5", "linewidth": 1.2}
    if band.is_judged_once:
        area: Artist = axes.vlines(x, low, high, color="#a9cfe8", linewidth=6, capstyle="round", zorder=1)
        (median,) = axes.plot(x, middle, "_", markersize=10, **look)
    else:
        known = np.isfinite(high)
        fill: dict[str, Any] = {"facecolor": "#d4e7f4", "edgecolor": "#a9cfe8", "zorder": 1}
        area = axes.fill_between(x[known], low[known], high[known], **fill)
        (median,) = axes.plot(x, middle, dashes=(1.5, 1.5), **look)
    return [(area, name), (median, "median")] if np.isfinite(middle).any() else [(area, name)]


def _write_counts(axes: Axes, band: Band, x: Vector) -> None:
    """Above the plot, at steps far enough apart to be read."""
    room, last = np.ptp(x) / _MOST_COUNTS, np.inf
    look: dict[str, Any] = {"va": "bottom", "size": 8.5, "color": COLOURS[0]}
    if any(band.runs):
        axes.text(-0.04, 1.01, "runs", ha="right", transform=axes.transAxes, **look)
    for place, count in zip(x[::-1], band.runs[::-1], strict=True):
        if count and last - place > room:
            axes.text(place, 1.01, f"{count:,}", ha="center", transform=axes.get_xaxis_transform(), **look)
            last = place


def _suits_log(scale: str, values: Vector) -> bool:
    """Not for a narrow range, nor for a run that reaches zero at once and would hardly show."""
    positive = values[values > 0]
    is_wide = scale == "log" and len(positive) > 0 and positive.max() > 3 * positive.min()
    return bool(is_wide and (len(positive) > 8 or not (values <= 0).any()))


def _are_whole(values: Vector) -> bool:
    known = values[np.isfinite(values)]
    return bool(known.any() and (known % 1 == 0).all())


def _placed(values: Vector, is_log: bool) -> Vector:
    return np.log10(np.where(values > 0, values, np.nan)) if is_log else values


def _run_look(index: int, x: Vector, y: Vector, offset: float = 0) -> dict[str, Any]:
    colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
    marked = _marked(x, y, offset)
    return {"color": colour, "linewidth": 1.4, "marker": marker, "markersize": 4, "markevery": marked}


def _bound_look(colour: str, index: int, values: Vector) -> dict[str, Any]:
    look = {"color": colour, "linewidth": 1.3, "dashes": DASHES[index % len(DASHES)], "zorder": 3}
    if np.isfinite(values).sum() <= _FEW_POINTS:
        look |= {"marker": "_", "markersize": 9, "markeredgewidth": 1.4}
    return look


def _marked(x: Vector, y: Vector, offset: float) -> list[int]:
    """All points, or about eight spread along the line together with those that no line joins.

    `offset` shifts them by a share of their spacing, so that those of two runs do not fall together.
    """
    is_shown = np.isfinite(x + y)
    shown = np.flatnonzero(is_shown)
    if len(shown) <= _FEW_POINTS:
        return list(shown)
    lonely = np.flatnonzero(is_shown & ~np.r_[False, is_shown[:-1]] & ~np.r_[is_shown[1:], False])
    places = np.linspace(x[shown].min(), x[shown].max(), 8)
    places += offset * (places[1] - places[0])
    return sorted({*shown[abs(x[shown, None] - places).argmin(axis=0)], *lonely[:100]})

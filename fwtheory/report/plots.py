"""Line plots. Series differ in marker and dashes as well as in colour."""

import itertools
from typing import Any

import numpy as np
from matplotlib.artist import Artist

from fwtheory.exact.arrays import Vector
from fwtheory.report.band import Band
from fwtheory.report.drawing import COLOURS, INK, RED, Drawing, finish, new_axes, set_ticks
from fwtheory.runtime.exhibits import Figure

MARKERS = "os^Dv<P>X*"
DASHES = ((5, 2.5), (1, 1.8), (6, 2, 1, 2), (3, 1.5, 1, 1.5, 1, 1.5))
_FEW_POINTS = 16
_LARGEST = 1e300


def draw_figure(figure: Figure) -> Drawing:
    series = figure["series"]
    tables = [np.array([*zip(one["x"], one["y"], strict=False)], float).reshape(-1, 2) for one in series]
    tables = [np.where(abs(table) < _LARGEST, table, np.nan) for table in tables]
    xs, ys = np.vstack([*tables, np.empty((0, 2))]).T
    x_log, y_log = _suits_log(figure["x_scale"], xs), _suits_log(figure["y_scale"], ys)
    runs, bounds = itertools.count(), itertools.count()
    colour_of: dict[str, str] = {}
    legend: list[tuple[Artist, str]] = []
    with new_axes() as axes:
        for one, table in zip(series, tables, strict=True):
            x, y = _placed(table[:, 0], x_log), _placed(table[:, 1], y_log)
            if one.get("role") == "bound":
                colour = colour_of.get(one.get("of", ""), INK)
                look = _bound_look(colour, next(bounds) if colour == INK else 0, x + y)
            else:
                look = _run_look(next(runs), x, y)
                colour_of[one["name"]] = look["color"]
            legend.append((axes.plot(x, y, **look)[0], one["name"]))
        axes.grid(visible=True)
        set_ticks(axes.xaxis, is_log=x_log, is_whole=_are_whole(xs))
        set_ticks(axes.yaxis, is_log=y_log, is_whole=_are_whole(ys))
        is_cut = (x_log and (xs <= 0).any()) or (y_log and (ys <= 0).any())
        remark = "Values of zero or less do not appear on a logarithmic axis." if is_cut else ""
        return finish(axes, (figure["x_label"], figure["y_label"]), legend, remark=remark)


def draw_band(band: Band, ratio: str, runs: int, *, is_violated: bool) -> Drawing:
    """`ratio` names what is divided by what."""
    t, is_log = np.array(band.t, float), band.is_far_from_the_bound
    x_log = _suits_log("log", t)
    x, columns = _placed(t, x_log), np.array(band[1:], float)
    limits = 0.0, 1.08 * max(band.peak, 1)
    if is_log:
        top, least = np.log10(min(band.peak, 1)), np.log10(min(filter(None, band.high), default=1))
        limits = np.clip(least - 1, top - 8, top - 3), np.log10(max(band.peak, 1)) + 0.3
    legend: list[tuple[Artist, str]] = []
    with new_axes() as axes:
        low, middle, high, run = np.maximum(np.log10(columns), limits[0]) if is_log else columns
        name = "counterexample" if is_violated else "tightest run" if band.has_width else "the run"
        shown = np.isfinite(run)
        if shown.any():
            look = _run_look(0, x[shown], run[shown])
            look |= {"color": RED if is_violated else COLOURS[0], "zorder": 3, "clip_on": False}
            legend.append((axes.plot(x[shown], run[shown], **look)[0], name))
        if is_violated and shown.any() and run[worst := np.nanargmax(run)] >= (not is_log):
            axes.plot(x[worst], run[worst], "o", color=RED, markersize=12, markerfacecolor="none")
        legend.append((axes.axhline(not is_log, color=INK, linewidth=1.3, dashes=DASHES[0]), "bound"))
        if band.has_width:
            # A claim that is judged once a run has a single step, which is given some width.
            across = x if len(x) > 1 else x + np.array([-0.4, 0.4])
            low, middle, high = np.broadcast_arrays(low, middle, high, across)[:3]
            area = axes.fill_between(across, low, high, facecolor="#d4e7f4", edgecolor="#a9cfe8", zorder=1)
            (median,) = axes.plot(across, middle, color="#5b9bc5", linewidth=1.2, dashes=(1.5, 1.5))
            legend += [(area, f"all {runs:,} runs"), (median, "median")]
        axes.set_ylim(limits)
        axes.grid(visible=True)
        set_ticks(axes.xaxis, is_log=x_log, is_whole=True)
        set_ticks(axes.yaxis, is_log=is_log)
        remark = "The floor stands for all that is smaller." if is_log else ""
        return finish(axes, ("step t", ratio), legend, remark=remark)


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


def _run_look(index: int, x: Vector, y: Vector) -> dict[str, Any]:
    colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
    return {"color": colour, "linewidth": 1.4, "marker": marker, "markersize": 4, "markevery": _marked(x, y)}


def _bound_look(colour: str, index: int, values: Vector) -> dict[str, Any]:
    look = {"color": colour, "linewidth": 1.3, "dashes": DASHES[index % len(DASHES)]}
    if np.isfinite(values).sum() <= _FEW_POINTS:
        look |= {"marker": "_", "markersize": 9, "markeredgewidth": 1.4}
    return look


def _marked(x: Vector, y: Vector) -> list[int]:
    """All points, or about eight spread along the line together with those that no line joins."""
    is_shown = np.isfinite(x + y)
    shown = np.flatnonzero(is_shown)
    if len(shown) <= _FEW_POINTS:
        return list(shown)
    lonely = np.flatnonzero(is_shown & ~np.r_[False, is_shown[:-1]] & ~np.r_[is_shown[1:], False])
    places = np.linspace(x[shown].min(), x[shown].max(), 8)
    return sorted({*shown[abs(x[shown, None] - places).argmin(axis=0)], *lonely[:100]})

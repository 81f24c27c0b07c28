"""Line plots. Series differ in marker and dashes as well as in colour."""

import itertools
import math
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from fwtheory.exact.arrays import Vector
from fwtheory.report.canvas import COLOURS, INK, Drawing, finish, label, new_axes, style
from fwtheory.support.exhibits import Figure

_MARKERS = "os^Dv<P>X*"
_DASHES = ((5, 2.5), (1, 1.8), (6, 2, 1, 2), (3, 1.5, 1, 1.5, 1, 1.5))
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_FEW_POINTS = 16
_LARGEST = 1e300


def draw_figure(figure: Figure) -> Drawing:
    series = figure["series"]
    tables = [
        np.array(list(zip(one["x"], one["y"], strict=False)), dtype=float).reshape(-1, 2) for one in series
    ]
    tables = [np.where(abs(table) < _LARGEST, table, np.nan) for table in tables]
    points = np.vstack([*tables, np.empty((0, 2))])
    x_log, y_log = _suits_log(figure["x_scale"], points[:, 0]), _suits_log(figure["y_scale"], points[:, 1])
    hidden = (x_log and (points[:, 0] <= 0).any()) or (y_log and (points[:, 1] <= 0).any())
    with style():
        axes = new_axes()
        legend = []
        actual, bounds = itertools.count(), itertools.count()
        for one, table in zip(series, tables, strict=True):
            x, y = _placed(table[:, 0], x_log), _placed(table[:, 1], y_log)
            look = (
                _bound_look(next(bounds), x + y) if one.get("role") == "bound" else _look(next(actual), x + y)
            )
            legend.append((axes.plot(x, y, **look)[0], one["name"]))
        axes.grid(visible=True)
        _set_ticks(axes.xaxis, x_log, points[:, 0])
        _set_ticks(axes.yaxis, y_log, points[:, 1])
        axes.set_xlabel(label(figure["x_label"], lines=1))
        axes.set_ylabel(label(figure["y_label"], 40, lines=1))
        remark = "Values of zero or less do not appear on a logarithmic axis." if hidden else ""
        return finish(axes, legend, remark=remark)


def _suits_log(scale: str, values: Vector) -> bool:
    """Not for a narrow range, nor for a run that reaches zero at once and would hardly show."""
    positive, others = values[values > 0], (values <= 0).sum()
    if scale != "log" or not len(positive) or positive.max() <= 3 * positive.min():
        return False
    return not (others and len(positive) <= 8)


def _placed(values: Vector, log: bool) -> Vector:
    """Logarithms on a linear axis draw much faster than Matplotlib's own scale, and span any range."""
    return np.log10(np.where(values > 0, values, np.nan)) if log else values


def _look(index: int, values: Vector) -> dict[str, Any]:
    few = np.isfinite(values).sum() <= _FEW_POINTS
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linewidth": 1.4,
        "marker": _MARKERS[index % len(_MARKERS)],
        "markersize": 4.5,
        "markevery": _marked(values, None if few else index),
    }


def _bound_look(index: int, values: Vector) -> dict[str, Any]:
    look = {"color": INK, "linewidth": 1.3, "dashes": _DASHES[index % len(_DASHES)]}
    if np.isfinite(values).sum() <= _FEW_POINTS:
        look |= {"marker": "_", "markersize": 10, "markeredgewidth": 1.5}
    return look


def _marked(values: Vector, stagger: int | None) -> list[int]:
    """All points, or about eight spread along the line together with those that no line joins."""
    shown = np.isfinite(values)
    indices = np.flatnonzero(shown)
    if stagger is None:
        return list(indices)
    lonely = np.flatnonzero(shown & ~np.r_[False, shown[:-1]] & ~np.r_[shown[1:], False])
    spread = indices[((np.arange(8) + stagger * 0.37 % 1) / 8 * len(indices)).astype(int)]
    return sorted({*spread, *lonely[:100]})


def _set_ticks(axis: Axis, log: bool, values: Vector) -> None:
    if not log:
        whole = bool((values[np.isfinite(values)] % 1 == 0).all() and values[np.isfinite(values)].any())
        axis.set_major_locator(
            MaxNLocator(5, integer=whole, steps=[1, 2, 5, 10], min_n_ticks=1 if whole else 2)
        )
        return
    low, high = axis.get_view_interval()
    if high - low >= 2:
        powers = MaxNLocator(6, integer=True, steps=[1, 2, 3, 4, 5, 10]).tick_values(low, high)
        ticks = {power: _power_of_ten(int(power), low, high) for power in powers}
    else:
        decades = range(math.floor(low), math.ceil(high) + 1)
        digits = (1, 2, 5) if high - low > 1 else (1, 2, 3, 5, 7)
        numbers = [digit * 10.0**power for power in decades for digit in digits]
        ticks = {
            math.log10(number): f"{number:.0e}" if abs(low) > 3 else f"{number:g}"
            for number in numbers
            if number > 0
        }
    inside = {place: text for place, text in ticks.items() if low <= place <= high}
    axis.set_ticks(list(inside), list(inside.values()))


def _power_of_ten(power: int, low: float, high: float) -> str:
    return f"{10.0**power:g}" if low > -3 and high < 5 else "10" + str(power).translate(_SUPERSCRIPTS)

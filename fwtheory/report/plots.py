"""Line plots and bar charts. Series differ in marker and dashes as well as in colour."""

import itertools
from collections.abc import Sequence

from fwtheory.report.axes import Axis, axis_for
from fwtheory.report.canvas import COLOURS, DASH, INK, MARKERS, Canvas, Drawing, Frame, Pen, Point
from fwtheory.support.exhibits import Figure

_DASHES = ("7 4", "2 3", "9 3 2 3", "5 2 2 2 2 2")
_FEW_POINTS = 16


def draw_figure(figure: Figure) -> Drawing:
    series = figure["series"]
    lines = [list(zip(one["x"], one["y"], strict=False)) for one in series]
    points = [point for line in lines for point in line]
    canvas = Canvas(
        axis_for((x for x, _ in points), figure["x_scale"]),
        axis_for((y for _, y in points), figure["y_scale"]),
    )
    runs, bounds = itertools.count(), itertools.count()
    colour_of: dict[str, str] = {}
    for one, line in zip(series, lines, strict=True):
        if one.get("role") == "bound":
            colour = colour_of.get(one.get("of", ""), INK)
            dashes = _DASHES[next(bounds) % len(_DASHES) if colour == INK else 0]
            pen = Pen(colour, 1.4, dashes, DASH if len(line) <= _FEW_POINTS else "")
        else:
            index = next(runs)
            colour = colour_of[one["name"]] = COLOURS[index % len(COLOURS)]
            pen = Pen(colour, marker=MARKERS[index % len(MARKERS)], fill=colour)
        canvas.line(line, pen, one["name"] or " ")
        canvas.mark(marked(canvas, line) if pen.marker else [], pen)
    is_cut = any(None not in point and canvas.place(point) is None for point in points)
    remark = "Values of zero or less do not appear on a logarithmic axis." if is_cut else ""
    return canvas.drawing(figure["x_label"], figure["y_label"], remark)


def marked(canvas: Canvas, line: Sequence[Point]) -> list[Point]:
    """All points, or about eight spread along the line together with those that no line joins."""
    places = [None, *map(canvas.place, line), None]
    if sum(map(bool, places)) <= _FEW_POINTS:
        return list(line)
    kept, last = [], -1e9
    for point, before, place, after in zip(line, places, places[1:], places[2:], strict=False):
        if place and (not (before or after) or abs(place[0] - last) > canvas.frame.width / 8):
            kept.append(point)
            last = place[0]
    return kept


def draw_spread(counts: list[int]) -> Drawing:
    """A histogram over [0, 1]."""
    canvas = Canvas(Axis(0, 1), Axis(0, 1.15 * max(1, *counts), is_whole=True), Frame(height=150))
    for index, count in enumerate(counts):
        start, end = (index + 0.06) / len(counts), (index + 0.94) / len(counts)
        if count > 0 and (top := canvas.place(((start + end) / 2, count))):
            bar = [(start, 0), (start, count), (end, count), (end, 0)]
            canvas.line(bar, Pen(COLOURS[0], 1, fill=COLOURS[0]), is_closed=True)
            canvas.write(top[0], top[1] - 5, str(count))
    return canvas.drawing("tightness", "instances", grid=False)


def draw_comparison(actual: float, bound: float) -> Drawing:
    """Two bars from a common zero."""
    canvas = Canvas(Axis(0.1, 0.9, is_whole=True), axis_for([0, 1.12 * actual, 1.12 * bound]))
    bars = (
        (0.2, actual, "actual", Pen(COLOURS[0], 1, fill=COLOURS[0])),
        (0.55, bound, "bound", Pen(INK, 1.4, _DASHES[0], fill="#f5f7f9")),
    )
    for start, value, name, pen in bars:
        canvas.line(
            [(start, 0), (start, value), (start + 0.25, value), (start + 0.25, 0)], pen, is_closed=True
        )
        if top := canvas.place((start + 0.125, max(value, 0))):
            canvas.write(top[0], top[1] - 6, f"{name}: {value:.6g}")
    return canvas.drawing("", "value")

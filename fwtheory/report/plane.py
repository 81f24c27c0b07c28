"""The picture of a case in one or two dimensions: the set, the objective, the optimum and the iterates."""

from typing import Any, NamedTuple

import contourpy
import numpy as np

from fwtheory.exact.arrays import Matrix, floats
from fwtheory.objectives.base import Objective
from fwtheory.report.axes import Axis, axis_for
from fwtheory.report.canvas import COLOURS, INK, MARKERS, STAR, Canvas, Drawing, Frame, Pen
from fwtheory.report.solved import Solved

_FRAME = Frame(height=230)
_GRID = 32
_LABELLED_ITERATES = 6
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Scene(NamedTuple):
    """On a line, the second coordinate is the value of f."""

    vertices: Matrix
    optimal_face: Matrix
    optima: Matrix
    iterates: Matrix
    first: int
    objective: Objective
    is_line: bool

    def rows(self) -> list[list[Any]]:
        names = "vertex", "optimal face", "optimum", "iterate"
        return [
            [name, number, *point]
            for name, points in zip(
                names, (self.vertices, self.optimal_face, self.optima, self.iterates), strict=True
            )
            for number, point in enumerate(points.tolist(), start=1)
        ]


def scene_of(case: Solved) -> Scene | None:
    objective, dimension = case.problem.objective, len(case.x_star)
    if dimension > 2:
        return None
    try:
        parts = [
            *map(floats, (case.problem.polytope.vertices, case.optimal_face, case.optima, case.iterates))
        ]
        with np.errstate(all="ignore"):
            parts = [_on_graph(objective, part) for part in parts] if dimension == 1 else parts
    except OverflowError:
        return None
    if not all((abs(part) < 1e100).all() for part in parts):
        return None
    vertices, face, optima = map(_in_turn, parts[:3])
    return Scene(vertices, face, optima, parts[3], case.first, objective, dimension == 1)


def draw_scene(scene: Scene) -> Drawing:
    remark = ""
    if scene.is_line:
        graph = _on_graph(scene.objective, np.linspace(*np.sort(scene.vertices[:, 0])[[0, -1]], 60)[:, None])
        xs, ys = np.vstack([graph, scene.iterates]).T
        canvas = Canvas(
            axis_for(xs)._replace(is_whole=False), axis_for([*ys, ys.max() + np.ptp(ys) / 10]), _FRAME
        )
        canvas.line(graph.tolist(), Pen(INK), "f on the set")
    else:
        low, high, same_scale = _window(np.vstack([scene.vertices, scene.iterates]))
        canvas = Canvas(Axis(low[0], high[0]), Axis(low[1], high[1]), _FRAME)
        canvas.line(scene.vertices.tolist(), Pen(INK, 1.3, fill="#e8f0f7"), "the set", is_closed=True)
        _draw_levels(canvas, scene.objective, low, high)
        _draw(
            canvas,
            scene.optimal_face,
            Pen(COLOURS[4], 5, marker="m-5-5h10v10h-10z", fill=COLOURS[4]),
            "optimal face",
        )
        remark = "" if same_scale else "The axes have different scales."
    _draw(canvas, scene.optima, Pen(INK, 1.2, "5 3", STAR, INK), "optimum")
    path = Pen(COLOURS[0], 1.6, "1 4" if scene.is_line else "", MARKERS[0], "#fff")
    canvas.line(scene.iterates.tolist(), path, "iterates")
    canvas.mark(scene.iterates.tolist(), path)
    _number_iterates(canvas, scene)
    return canvas.drawing(*(("u", "f(u)") if scene.is_line else ("u₁", "u₂")), remark, grid=False)


def _on_graph(objective: Objective, points: Matrix) -> Matrix:
    return np.array([[point[0], objective.value(point)] for point in points], dtype=float)


def _draw(canvas: Canvas, corners: Matrix, pen: Pen, name: str) -> None:
    canvas.line(corners.tolist(), pen, name, is_closed=len(corners) > 2)
    canvas.mark(corners.tolist() if len(corners) <= 2 else [], pen)


def _in_turn(points: Matrix) -> Matrix:
    offsets = (points - points.mean(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    return points[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]


def _window(points: Matrix) -> tuple[Matrix, Matrix, bool]:
    """Its corners, and whether the axes share a scale, which they do unless that flattens the polytope."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    frame = np.array([_FRAME.width, _FRAME.height])
    scales = np.maximum(np.ptp(points, axis=0), 1e-9 * abs(centre)) / frame
    same_scale = bool(np.ptp(points, axis=0).min() == 0 or scales.max() <= 4 * scales.min())
    half = 0.61 * frame * np.maximum((scales.max() or 1) if same_scale else scales, 1e-280)
    return centre - half, centre + half, same_scale


def _draw_levels(canvas: Canvas, objective: Objective, low: Matrix, high: Matrix) -> None:
    xs, ys = np.linspace(low, high, _GRID).T
    with np.errstate(all="ignore"):
        values = np.array([[objective.value(np.array([x, y])) for x in xs] for y in ys], dtype=float)
    if not np.isfinite(values).all() or not np.ptp(values):
        return
    contours = contourpy.contour_generator(xs, ys, values, line_type="Separate")
    levels = np.unique(np.quantile(values, np.linspace(0.22, 0.97, 8) ** 1.7))
    lines = (np.asarray(line).tolist() for level in levels for line in contours.lines(level))
    points = [point for line in lines for point in (*line, (None, None))]
    canvas.line(points, Pen("#56616d", 0.9, "1.5 3"), "level sets of f")


def _number_iterates(canvas: Canvas, scene: Scene) -> None:
    """Iterates that would print over each other share a label."""
    count = len(scene.iterates)
    labels: dict[tuple[float, float], list[str]] = {}
    for index in sorted({*range(min(count, _LABELLED_ITERATES)), count - 1}):
        x, y = canvas.place(scene.iterates[index].tolist()) or (0, 0)
        near = next((place for place in labels if abs(place[0] - x) < 34 and abs(place[1] - y) < 15), (x, y))
        labels.setdefault(near, []).append("x" + str(index + scene.first).translate(_SUBSCRIPTS))
    for (x, y), names in labels.items():
        text = ", ".join(names if len(names) <= 3 else [names[0], "…", names[-1]])
        canvas.write(x, y - 12, text, colour=COLOURS[0])

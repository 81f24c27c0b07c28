"""The picture of a case in one or two dimensions: the set, the objective, the optimum and the iterates."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fwtheory.exact.arrays import Matrix, floats
from fwtheory.objectives.base import Objective
from fwtheory.report.drawing import COLOURS, INK, PLOT_WIDTH, Drawing, finish, new_axes, set_ticks
from fwtheory.report.solved import Solved

_PLOT_HEIGHT = 2.4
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
    legend: list[tuple[Artist, str]] = []
    remark = ""
    with new_axes() as axes:
        if scene.is_line:
            ends = scene.vertices[:, 0].min(), scene.vertices[:, 0].max()
            graph = _on_graph(scene.objective, np.linspace(*ends, 60)[:, None])
            legend.append((axes.plot(*graph.T, color=INK, linewidth=1.4)[0], "f on the set"))
            axes.margins(0.08, 0.15)
        else:
            low, high, same_scale = _window(np.vstack([scene.vertices, scene.iterates]))
            (body,) = axes.fill(*scene.vertices.T, facecolor="#e8f0f7", edgecolor=INK, linewidth=1.2)
            levels = _draw_levels(axes, scene.objective, low, high)
            (face,) = axes.plot(*_closed(scene.optimal_face), "s-", color=COLOURS[4], markersize=8, lw=4)
            legend += [(body, "the set"), (levels, "level sets of f"), (face, "optimal face")]
            axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
            remark = "" if same_scale else "The axes have different scales."
        (optima,) = axes.plot(*_closed(scene.optima), "*--", color=INK, markersize=12, linewidth=1.2)
        style = "o:" if scene.is_line else "o-"
        (path,) = axes.plot(*scene.iterates.T, style, color=COLOURS[0], markerfacecolor="white", ms=5)
        legend += [(optima, "optimum"), (path, "iterates")]
        _number_iterates(axes, scene)
        set_ticks(axes.xaxis)
        set_ticks(axes.yaxis)
        labels = ("u", "f(u)") if scene.is_line else ("u₁", "u₂")
        return finish(axes, labels, legend, plot_height=_PLOT_HEIGHT, remark=remark)


def _on_graph(objective: Objective, points: Matrix) -> Matrix:
    return np.array([[point[0], objective.value(point)] for point in points], dtype=float)


def _closed(corners: Matrix) -> Matrix:
    return (np.vstack([corners, corners[:1]]) if len(corners) > 2 else corners).T


def _in_turn(points: Matrix) -> Matrix:
    offsets = (points - points.mean(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    return points[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]


def _window(points: Matrix) -> tuple[Matrix, Matrix, bool]:
    """Its corners, and whether the axes share a scale, which they do unless that flattens the polytope."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    frame = np.array([PLOT_WIDTH, _PLOT_HEIGHT])
    scales = np.maximum(np.ptp(points, axis=0), 1e-9 * abs(centre)) / frame
    same_scale = bool(np.ptp(points, axis=0).min() == 0 or scales.max() <= 4 * scales.min())
    half = 0.64 * frame * np.maximum((scales.max() or 1) if same_scale else scales, 1e-280)
    return centre - half, centre + half, same_scale


def _draw_levels(axes: Axes, objective: Objective, low: Matrix, high: Matrix) -> Artist:
    """Gives their entry in the legend."""
    xs, ys = np.linspace(low, high, _GRID).T
    values = np.array([[objective.value(np.array([x, y])) for x in xs] for y in ys], dtype=float)
    if np.isfinite(values).all() and np.ptp(values):
        levels = np.unique(np.quantile(values, np.linspace(0.22, 0.97, 8) ** 1.7))
        axes.contour(xs, ys, values, levels, colors="#56616d", linewidths=0.8, linestyles=":")
    return Line2D([], [], color="#56616d", linewidth=0.8, linestyle=":")


def _number_iterates(axes: Axes, scene: Scene) -> None:
    """Iterates that would print over each other share a label."""
    points = scene.iterates
    reach = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1) / (10, 14)
    labels: dict[int, list[str]] = {}
    for index in sorted({*range(min(len(points), _LABELLED_ITERATES)), len(points) - 1}):
        near = next((other for other in labels if (abs(points[other] - points[index]) < reach).all()), index)
        labels.setdefault(near, []).append("x" + str(index + scene.first).translate(_SUBSCRIPTS))
    backing = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
    look: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "color": COLOURS[0], "size": 10.5}
    for index, names in labels.items():
        text = ", ".join(names if len(names) <= 3 else [names[0], "…", names[-1]])
        axes.annotate(text, tuple(points[index]), (0, 10), bbox=backing, **look)

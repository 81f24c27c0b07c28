"""The picture of a case in two dimensions: the polytope, level sets, the optimal face and the iterates."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from fwtheory.constants import Constants
from fwtheory.exact.arrays import Matrix, floats
from fwtheory.files.numbers import parse_matrix
from fwtheory.files.problem import parse_problem
from fwtheory.objectives.base import Objective
from fwtheory.report.canvas import COLOURS, INK, PLOT_WIDTH, Drawing, finish, new_axes, style
from fwtheory.support.errors import InputError, NotApplicable, Undecided

_PLOT_HEIGHT = 3.0
_GRID = 48
_LABELLED_ITERATES = 6
_LEVEL_COLOUR = "#56616d"


class Scene(NamedTuple):
    vertices: Matrix
    optimal_face: Matrix
    optima: Matrix
    iterates: Matrix
    objective: Objective

    def rows(self) -> list[list[Any]]:
        parts = {
            "vertex": self.vertices,
            "optimal face": self.optimal_face,
            "optimum": self.optima,
            "iterate": self.iterates,
        }
        return [
            [name, number, *point]
            for name, points in parts.items()
            for number, point in enumerate(points.tolist(), start=1)
        ]


def scene_of(case: dict[str, Any]) -> Scene | None:
    """None unless the case holds a readable problem on a polytope in the plane."""
    data = case.get("problem")
    if not isinstance(data, dict) or not isinstance(data.get("start"), list) or len(data["start"]) != 2:
        return None
    if not isinstance(data.get("set"), dict) or "file" in data["set"]:  # a report reads no other file
        return None
    try:
        problem = parse_problem(data, "problem")
        iterates = floats(parse_matrix(case.get("iterates") or [problem.start], "iterates"))
        solution = Constants(problem)
        parts = problem.polytope, solution.face, solution.optimal_set
        vertices, face, optima = (_in_turn(floats(part.vertices)) for part in parts)
        problem.objective.value(vertices[0])
    except (InputError, NotApplicable, Undecided, OverflowError):
        return None
    if iterates.shape[1] != 2 or max(abs(vertices).max(), abs(iterates).max()) > 1e100:
        return None
    return Scene(vertices, face, optima, iterates, problem.objective)


def draw_scene(scene: Scene) -> Drawing:
    low, high, same_scale = _window(np.vstack([scene.vertices, scene.iterates]))
    with style(), np.errstate(all="ignore"):
        axes = new_axes()
        (body,) = axes.fill(*scene.vertices.T, facecolor="#e8f0f7", edgecolor=INK, linewidth=1.2, zorder=1)
        axes.plot(*scene.vertices.T, ".", color=INK, markersize=5)
        _draw_levels(axes, scene.objective, low, high)
        ring = np.vstack([scene.optimal_face, scene.optimal_face[:1]]).T
        (face,) = axes.plot(*ring, "s-", color=COLOURS[4], markersize=8, linewidth=4.5, zorder=2.5)
        ring = np.vstack([scene.optima, scene.optima[:1]]).T
        (optima,) = axes.plot(*ring, "*--", color=INK, markersize=12, linewidth=1.2, zorder=3)
        (path,) = axes.plot(
            *scene.iterates.T, "o-", color=COLOURS[0], markerfacecolor="white", markersize=5, zorder=4
        )
        _number_iterates(axes, scene.iterates, high - low)
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        axes.set(xlabel="first coordinate", ylabel="second coordinate")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        levels = Line2D([], [], color=_LEVEL_COLOUR, linewidth=0.8, linestyle=":")
        legend = [
            (body, "polytope"),
            (levels, "level sets of f"),
            (face, "optimal face"),
            (optima, "optimal set"),
            (path, "iterates"),
        ]
        remark = "" if same_scale else "The axes have different scales."
        return finish(axes, legend, plot_height=_PLOT_HEIGHT, remark=remark)


def _in_turn(points: Matrix) -> Matrix:
    offsets = (points - points.mean(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    return points[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]


def _window(points: Matrix) -> tuple[Matrix, Matrix, bool]:
    """Its corners, and whether the axes share a scale, which they do unless that flattens the polytope."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    frame = np.array([PLOT_WIDTH, _PLOT_HEIGHT])
    scales = np.maximum(np.ptp(points, axis=0), 1e-9 * abs(centre)) / frame
    same_scale = bool(np.ptp(points, axis=0).min() == 0 or scales.max() <= 4 * scales.min())
    half = 0.6 * frame * ((scales.max() or 1) if same_scale else scales)
    return centre - half, centre + half, same_scale


def _draw_levels(axes: Axes, objective: Objective, low: Matrix, high: Matrix) -> None:
    xs, ys = np.linspace(low, high, _GRID).T
    values = np.array([[objective.value(np.array([x, y])) for x in xs] for y in ys], dtype=float)
    if np.isfinite(values).all():
        levels = np.unique(np.quantile(values, np.linspace(0.22, 0.97, 8) ** 1.7))
        if len(levels) > 1:
            axes.contour(
                xs, ys, values, levels, colors=_LEVEL_COLOUR, linewidths=0.8, linestyles=":", zorder=2
            )


def _number_iterates(axes: Axes, iterates: Matrix, extent: Matrix) -> None:
    """Iterates that would print over each other share a label."""
    groups: list[list[int]] = []
    for index in sorted({*range(min(len(iterates), _LABELLED_ITERATES)), len(iterates) - 1}):
        near = (group for group in groups if (abs(iterates[group[0]] - iterates[index]) < extent / 14).all())
        if group := next(near, None):
            group.append(index)
        else:
            groups.append([index])
    backing = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
    for group in groups:
        text = "t = " + ", ".join(str(index + 1) for index in group)
        point = tuple(iterates[group[0]])
        axes.annotate(text, point, (0, 9), textcoords="offset points", ha="center", bbox=backing, zorder=5)

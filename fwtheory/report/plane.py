"""The picture of a small case: the set, the objective, the optimum and the iterates."""

import itertools
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.report.drawing import COLOURS, INK, PLOT_WIDTH, RED, Drawing, finish, new_axes, set_ticks
from fwtheory.report.solved import Solved

_PLOT_HEIGHT = 2.4
_GRID = 32
_LABELLED_ITERATES = 6
_MOST_PROJECTED_VERTICES = 20
# Where the first coordinates point in a projection: a cube looks like one, and no two corners meet.
_SHADOWS = np.array([[1, -0.12], [0.45, 0.38], [0, 1], [-0.62, 0.55], [0.83, 0.97], [-0.9, 0.21]])
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Scene(NamedTuple):
    """Points as they are drawn. On a graph the second coordinate is f, and a projection has `edges`."""

    view: Literal["graph", "plane", "projection"]
    vertices: Matrix
    optimal_face: Matrix
    optima: Matrix
    iterates: Matrix
    first: int
    f: Callable[[Vector], Any]
    edges: list[Matrix]
    cover: Matrix

    def rows(self) -> list[list[Any]]:
        names = "vertex", "optimal face", "optimum", "iterate", "vertex that attains D*"
        return [
            [name, number, *point]
            for name, points in zip(names, (*self[1:5], self.cover), strict=True)
            for number, point in enumerate(points.tolist(), start=1)
        ]


def scene_of(case: Solved) -> Scene | None:
    polytope, f, dimension = case.problem.polytope, case.problem.objective.value, len(case.x_star)
    if dimension > 2 and not polytope.has_at_most(_MOST_PROJECTED_VERTICES):
        return None
    cover = case.optima[:0] if case.cover is None else case.cover
    try:
        parts = [*map(floats, (polytope.vertices, case.optimal_face, case.optima, case.iterates, cover))]
        with np.errstate(all="ignore"):
            if dimension == 1:
                parts = [_on_graph(f, part) for part in parts]
            elif dimension > 2:
                parts = [part @ _SHADOWS[:dimension] for part in parts]
    except OverflowError:
        return None
    if not all((abs(part) < 1e100).all() for part in parts):
        return None
    edges = [parts[0][pair] for pair in _edges(polytope.incidence)] if dimension > 2 else []
    vertices, face, optima = map(_in_turn, parts[:3])
    view: Any = {1: "graph", 2: "plane"}.get(dimension, "projection")
    return Scene(view, vertices, face, optima, parts[3], case.first, f, edges, parts[4])


def draw_scene(scene: Scene) -> Drawing:
    labels, remark = ("u", "f(u)"), ""
    with new_axes() as axes:
        if scene.view == "graph":
            ends = scene.vertices[:, 0].min(), scene.vertices[:, 0].max()
            graph = _on_graph(scene.f, np.linspace(*ends, 60)[:, None])
            legend: list[tuple[Artist, str]] = [(axes.plot(*graph.T, color=INK)[0], "f on the set")]
            axes.margins(0.08, 0.15)
        else:
            low, high, same_scale = _window(np.vstack([scene.vertices, scene.iterates]))
            axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
            if scene.view == "plane":
                legend = _draw_plane(axes, scene, low, high)
                labels, remark = ("u₁", "u₂"), "" if same_scale else "The axes have different scales."
            else:
                legend = [(axes.add_collection(LineCollection(scene.edges, colors=INK, lw=0.9)), "edges")]
                axes.set_axis_off()
                remark = "A projection, which does not keep lengths."
            # In a projection, the outline of a larger face would not follow its edges.
            style = "s" if scene.edges and len(scene.optimal_face) > 3 else "s-"
            (face,) = axes.plot(*_outline(scene.optimal_face), style, color=COLOURS[4], ms=8, lw=4)
            legend.append((face, "optimal face"))
            legend += _draw_cover(axes, scene.cover) if len(scene.cover) else []
        (optima,) = axes.plot(*_outline(scene.optima), "*--", color=INK, markersize=12, linewidth=1.2)
        style = "o:" if scene.view == "graph" else "o-"
        (path,) = axes.plot(*scene.iterates.T, style, color=COLOURS[0], markerfacecolor="white", ms=5)
        legend += [(optima, "optimum"), (path, "iterates")]
        _number_iterates(axes, scene)
        set_ticks(axes.xaxis)
        set_ticks(axes.yaxis)
        return finish(axes, labels, legend, plot_height=_PLOT_HEIGHT, remark=remark)


def _draw_cover(axes: Axes, cover: Matrix) -> list[tuple[Artist, str]]:
    """Each two of its vertices are joined, since D* is the longest of those distances."""
    pairs = [np.array(pair) for pair in itertools.combinations(cover, 2)]
    axes.add_collection(LineCollection(pairs, colors=RED, lw=1.4))
    (corners,) = axes.plot(*cover.T, "o", color=RED, markerfacecolor="none", ms=15, markeredgewidth=2)
    return [(corners, f"the {len(cover)} vertices that attain D*")]


def _on_graph(f: Callable[[Vector], Any], points: Matrix) -> Matrix:
    return np.array([[point[0], f(point)] for point in points], dtype=float)


def _edges(incidence: Matrix) -> list[list[int]]:
    """Two vertices are joined if no third lies on all the facets that they share."""
    return [
        [first, second]
        for first, second in itertools.combinations(range(incidence.shape[1]), 2)
        if incidence[incidence[:, first] & incidence[:, second]].all(axis=0).sum() == 2
    ]


def _outline(corners: Matrix) -> Matrix:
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


def _draw_plane(axes: Axes, scene: Scene, low: Matrix, high: Matrix) -> list[tuple[Artist, str]]:
    """The set and the level sets of f. Gives their entries in the legend."""
    (body,) = axes.fill(*scene.vertices.T, facecolor="#e8f0f7", edgecolor=INK, linewidth=1.2)
    xs, ys = np.linspace(low, high, _GRID).T
    values = np.array([[scene.f(np.array([x, y])) for x in xs] for y in ys], dtype=float)
    if not (np.isfinite(values).all() and np.ptp(values)):
        return [(body, "the set")]
    levels = np.unique(np.quantile(values, np.linspace(0.22, 0.97, 8) ** 1.7))
    axes.contour(xs, ys, values, levels, colors="#56616d", linewidths=0.8, linestyles=":")
    return [(body, "the set"), (Line2D([], [], color="#56616d", lw=0.8, linestyle=":"), "level sets of f")]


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

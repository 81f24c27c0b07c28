"""The pictures of one result."""

from typing import Any

from fwtheory.claims.results import Result
from fwtheory.report.assets import Assets, Picture
from fwtheory.report.bars import draw_comparison, draw_spread
from fwtheory.report.plane import draw_scene, scene_of
from fwtheory.support.exhibits import Figure


def pictures_of(result: Result, case: dict[str, Any] | None, assets: Assets) -> list[Picture]:
    """`case` is drawn if it lies in the plane."""
    pictures = []
    if case and (scene := scene_of(case)):
        title = "The polytope, level sets, optimal face and iterates"
        columns = "part", "number", "x1", "x2"
        pictures.append(
            assets.add_picture(f"{result.claim}-plane", title, draw_scene(scene), columns, scene.rows())
        )
    # Where both sides are zero throughout, there is nothing to draw.
    if result.curve and any([*result.curve["actual"], *result.curve["bound"]]):
        pictures.append(_curve(result, result.curve, assets))
    if result.instances > 1 and any(result.tightness_spread):
        pictures.append(_spread(result, assets))
    return pictures


def _curve(result: Result, curve: dict[str, Any], assets: Assets) -> Picture:
    instance = "the counterexample" if result.verdict == "violated" else "one instance"
    subject = " of the first relation," if len(result.statement) > 1 else ""
    title = f"Bound and actual value{subject} on {instance}"
    points = list(zip(curve["t"], curve["actual"], curve["bound"], strict=False))
    if len(points) == 1 and None not in points[0]:
        drawing = draw_comparison(*points[0][1:])
        return assets.add_picture(result.claim, title, drawing, ("step t", "actual", "bound"), points)
    figure: Figure = {
        "id": result.claim,
        "title": title,
        "x_label": "step t",
        "y_label": "value",
        "x_scale": curve["x_scale"],
        "y_scale": curve["y_scale"],
        "series": [
            {"name": "actual", "x": curve["t"], "y": curve["actual"]},
            {"name": "bound", "x": curve["t"], "y": curve["bound"], "role": "bound"},
        ],
    }
    return assets.add_figure(figure)


def _spread(result: Result, assets: Assets) -> Picture:
    counts = result.tightness_spread
    rows = [(index / len(counts), (index + 1) / len(counts), count) for index, count in enumerate(counts)]
    title, columns = "Instances by tightness", ("from", "to", "instances")
    return assets.add_picture(f"{result.claim}-tightness", title, draw_spread(counts), columns, rows)

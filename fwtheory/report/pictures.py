"""The pictures of one result."""

from typing import Any

from fwtheory.claims.results import Result
from fwtheory.report.assets import Assets, Picture
from fwtheory.report.band import Band, band_of, draw_band
from fwtheory.report.plane import draw_scene, scene_of
from fwtheory.report.plots import draw_comparison, draw_spread
from fwtheory.report.solved import Solved
from fwtheory.support.exhibits import Figure


def scene_picture(result: Result, case: Solved | None, assets: Assets) -> Picture | None:
    if case is None or (scene := scene_of(case)) is None:
        return None
    title = "The objective and the iterates" if scene.is_line else "The set, the optimum and the iterates"
    columns = "part", "number", *(("u", "f") if scene.is_line else ("u1", "u2"))
    return assets.add_picture(f"{result.claim}-plane", title, draw_scene(scene), columns, scene.rows())


def band_picture(result: Result, assets: Assets) -> Picture | None:
    band = band_of(result) if result.band else None
    if band is None or not band.peak or (len(band.t) == 1 and band.low == band.high):
        return None
    title = f"Actual over bound on {'all runs' if band.low != band.high else 'the run'}"
    picture = assets.add_picture(
        f"{result.claim}-band", title, draw_band(band, result), Band._fields, zip(*band, strict=True)
    )
    return picture._replace(caption="Above the dashed line, the claim is false.")


def curve_picture(result: Result, assets: Assets) -> Picture | None:
    curve: dict[str, Any] | None = result.curve
    # Where both sides are zero throughout, there is nothing to draw.
    if not (curve and any([*curve["actual"], *curve["bound"]])):
        return None
    instance = "the counterexample" if result.verdict == "violated" else "one run"
    subject = " of one relation," if len(result.statement) > 1 else ""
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


def spread_picture(result: Result, assets: Assets) -> Picture | None:
    counts = result.tightness_spread
    if result.instances <= 1 or not any(counts):
        return None
    rows = [(index / len(counts), (index + 1) / len(counts), count) for index, count in enumerate(counts)]
    title, columns = "Instances by tightness", ("from", "to", "instances")
    return assets.add_picture(f"{result.claim}-tightness", title, draw_spread(counts), columns, rows)

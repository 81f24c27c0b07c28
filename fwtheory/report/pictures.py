"""The pictures of one result."""

from typing import Any

from fwtheory.claims.results import Result
from fwtheory.report.assets import Assets, Picture
from fwtheory.report.band import Band, band_of, is_equation, is_lower_bound
from fwtheory.report.plane import draw_scene, scene_of
from fwtheory.report.plots import draw_band
from fwtheory.report.solved import Solved
from fwtheory.runtime.exhibits import Series, log_figure


def scene_picture(result: Result, case: Solved | None, assets: Assets) -> Picture | None:
    if case is None or (scene := scene_of(case)) is None:
        return None
    title = f"The {'objective' if scene.view == 'graph' else 'set'}, the optimum and the iterates"
    coordinates = {"graph": ("u", "f"), "plane": ("u1", "u2"), "projection": ("across", "up")}
    columns = "part", "number", *coordinates[scene.view]
    return assets.add_picture(f"{result.claim}-plane", title, draw_scene(scene), columns, scene.rows())


def band_picture(result: Result, assets: Assets) -> Picture | None:
    band = band_of(result) if result.band else None
    if band is None or not band.peak or (len(band.t) == 1 and not band.has_width):
        return None
    ratio = "bound ÷ actual" if is_lower_bound(result) else "actual ÷ bound"
    drawing = draw_band(band, ratio, result.instances, is_violated=result.verdict == "violated")
    title = f"{ratio.capitalize()} on {'all runs' if band.has_width else 'the run'}"
    picture = assets.add_picture(
        f"{result.claim}-band", title, drawing, Band._fields, zip(*band, strict=True)
    )
    caption = "Above the dashed line, the claim is false."
    if (
        band.has_width
        and result.verdict != "violated"
        and max(filter(None, band.tightest), default=0) < band.peak
    ):
        caption += " The tightest run is so by the claim's own measure, which is not this ratio."
    return picture._replace(caption=caption)


def curve_picture(result: Result, assets: Assets) -> Picture | None:
    curve: dict[str, Any] | None = result.curve
    # Where both sides are zero throughout, there is nothing to draw. One step is shown as two bars.
    if not (curve and len(curve["t"]) > 1 and any([*curve["actual"], *curve["bound"]])):
        return None
    instance = "the counterexample" if result.verdict == "violated" else "one run"
    subject = " of one relation," if len(result.statement) > 1 else ""
    title = f"Bound and actual value{subject} on {instance}"
    actual = Series(name="actual", x=curve["t"], y=curve["actual"])
    bound = Series(name="bound", x=curve["t"], y=curve["bound"], role="bound")
    figure = log_figure(result.claim, title, "step t", "value", [actual, bound])
    if None not in curve["t"] and curve["t"][-1] - curve["t"][0] >= len(curve["t"]):
        figure["caption"] = "The plot and its CSV hold only some of the steps."
    return assets.add_figure(figure | {"x_scale": curve["x_scale"], "y_scale": curve["y_scale"]})


def bars_of(result: Result) -> list[tuple[str, float, float]]:
    """For a claim that was judged at one step: the name, value and relative length of each side."""
    curve = result.curve
    if (
        not curve
        or is_equation(result)
        or not len(curve["t"]) == len(curve["actual"]) == len(curve["bound"]) == 1
    ):
        return []
    sides = {name: curve[name][0] for name in ("actual", "bound")}
    if None in sides.values() or min(sides.values()) < 0 or not (longest := max(sides.values())):
        return []
    return [(name, value, value / longest) for name, value in sides.items()]

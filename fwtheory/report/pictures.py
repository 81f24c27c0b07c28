"""The pictures of one result."""

from collections.abc import Iterator
from typing import Any

from fwtheory.claims.band import SINGLE_STEPS
from fwtheory.claims.results import Result
from fwtheory.report.assets import Assets, Picture
from fwtheory.report.band import Band, band_of
from fwtheory.report.plane import draw_scene, scene_of
from fwtheory.report.plots import draw_band
from fwtheory.report.saved import mapping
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
    band, is_violated = band_of(result), result.verdict == "violated"
    if band is None or not (len(band.t) > 1 or band.has_other_runs or is_violated):
        return None
    run = "the counterexample" if is_violated else "the tightest run" if band.has_other_runs else "the run"
    drawing = draw_band(band, (result.curve or {}).get("axis", "t"), run, is_violated=is_violated)
    title = f"{band.quantity.capitalize()} on {'all runs' if band.has_other_runs else run}"
    sentences = []
    if band.quantity == "tightness" and result.measure:
        sentences.append(f"Here it is {result.measure}.")
    sentences.append("Above the dashed line, the claim is false.")
    if band.has_other_runs and None not in band.runs:
        sentences.append("The numbers on top count the runs that held and have a value at that step.")
    if len(band.t) > 1 and band.t[-1] > SINGLE_STEPS:
        sentences.append(f"After step {SINGLE_STEPS}, a point is the greatest value up to the next point.")
    rows = zip(*band, strict=True)
    picture = assets.add_picture(f"{result.claim}-band", title, drawing, Band._fields, rows)
    return picture._replace(caption=" ".join(sentences))


def curve_picture(result: Result, assets: Assets) -> Picture | None:
    curve: dict[str, Any] | None = result.curve
    # Where both sides are zero throughout, there is nothing to draw. One step is shown as two bars.
    if not (curve and len(curve["t"]) > 1 and any([*curve["actual"], *curve["bound"]])):
        return None
    if not (axis := curve.get("axis", "t")):
        return None
    names = side_names(curve)
    relation = f" of relation {curve['link']}" if len(result.statement) > 1 and "link" in curve else ""
    title = f"{names[0].capitalize()} and {names[1]}{relation} on {curve.get('run', 'one run')}"
    actual = Series(name=names[0], x=curve["t"], y=curve["actual"])
    bound = Series(name=names[1], x=curve["t"], y=curve["bound"], role="bound")
    caption = " ".join(_remarks_on(curve, result))
    figure = log_figure(result.claim, title, axis, "value", [actual, bound], caption)
    return assets.add_figure(figure | {"x_scale": curve["x_scale"], "y_scale": curve["y_scale"]})


def side_names(curve: dict[str, Any]) -> tuple[str, str]:
    """Of its `actual` and `bound`. The releases kept the left and the right side, whichever was the bound."""
    names = {"upper": ("actual", "bound"), "lower": ("actual", "lower bound")}
    return names.get(curve.get("sense", ""), ("left side", "right side"))


def _remarks_on(curve: dict[str, Any], result: Result) -> Iterator[str]:
    violation = mapping(mapping(result.witness).get("violation"))
    if "link" in curve and violation.get("link", curve["link"]) != curve["link"]:
        yield f"What fails is relation {violation['link']}, which is not drawn."
    if result.weakness and result.measure and curve["t"][0] == 1:
        yield f"The sides may start close together even where tightness is low: it is {result.measure}."
    if result.evidence == "statistical":
        yield "An estimate is drawn at the middle of its confidence interval. Tightness takes the lower end."
    if curve.get("is_cut"):
        yield "The actual value is left out where it cannot be told from 0 at this precision."
    if None not in curve["t"] and curve["t"][-1] - curve["t"][0] >= len(curve["t"]):
        yield "The plot and its CSV hold only some of the steps."


def bars_of(result: Result) -> list[tuple[str, float, float]]:
    """For a claim that was judged at one step: the name, value and relative length of each side."""
    curve = result.curve
    if not curve or not len(curve["t"]) == len(curve["actual"]) == len(curve["bound"]) == 1:
        return []
    values = curve["actual"][0], curve["bound"][0]
    if None in values or min(values) < 0 or not (longest := max(values)):
        return []
    return [(name, value, value / longest) for name, value in zip(side_names(curve), values, strict=True)]

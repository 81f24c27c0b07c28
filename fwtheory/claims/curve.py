"""The two sides of a claim on one run, as a result keeps them."""

import math
from collections.abc import Iterator
from typing import Any

from fwtheory.claims.claim import Claim
from fwtheory.claims.judge import Outcome

_MOST_POINTS = 200
_SCALES = {"log-log": ("log", "log"), "semi-log": ("linear", "log"), "linear": ("linear", "linear")}


def actual_and_bound(outcome: Outcome) -> Iterator[tuple[int, float, float]]:
    """With the step first. An actual value that cannot be told from 0 is NaN."""
    is_bound_first = outcome.run.claim.side_of_bound == "left"
    for step, left, right in outcome.curve:
        actual, bound = (right, left) if is_bound_first else (left, right)
        yield step, math.nan if step in outcome.blurred else actual, bound


def curve_of(outcome: Outcome, name: str, *, keeps_every_step: bool = False) -> dict[str, Any] | None:
    """`name` says which run it is. A thinned curve keeps its last step and its tightest."""
    points = list(actual_and_bound(outcome))
    if not points:
        return None
    stride = 1 if keeps_every_step else math.ceil(len(points) / _MOST_POINTS)
    kept = {points[-1][0], max(outcome.tightnesses, key=outcome.tightnesses.__getitem__, default=None)}
    if stride > 1:
        points = [point for index, point in enumerate(points) if index % stride == 0 or point[0] in kept]
    columns = [
        [entry if math.isfinite(entry) else None for entry in column] for column in zip(*points, strict=True)
    ]
    sides = dict(zip(("t", "actual", "bound"), columns, strict=True))
    return sides | labels_of(outcome.run.claim) | {"run": name, "is_cut": bool(outcome.blurred)}


def labels_of(claim: Claim) -> dict[str, Any]:
    """What a plot must know of the claim. `link` is the number of the plotted relation."""
    x_scale, y_scale = _SCALES[claim.scales]
    return {
        "x_scale": x_scale,
        "y_scale": y_scale,
        "axis": claim.axis_label,
        "sense": claim.sense,
        "link": claim.relations.index(claim.plotted) + 1,
    }

"""The rows of a model. Each has the name under which the checker knows it, if a proof may use it."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.proving.model import Model

Named: TypeAlias = Iterator[tuple[str, Vector]]


class Constraints(NamedTuple):
    """`rows` are at least 0, and `equations` are 0."""

    names: list[str]
    rows: Matrix
    equations: Matrix


def constraints_of(model: Model) -> Constraints:
    parts = (_function, _oracles, _diameters, _real_steps if model.is_real else _any_steps)
    found = {name: row for part in parts for name, row in part(model) if row.any()}
    width = len(model.form({}))
    equations = [found.pop(name) for name in list(found) if name.startswith("exactly")]
    return Constraints(
        list(found), np.reshape([*found.values()], (-1, width)), np.reshape(equations, (-1, width))
    )


def _function(model: Model) -> Named:
    errors = {name: model.error(name) for name in ("x*", *model.gradients)}
    for one, other in itertools.permutations(errors, 2):
        change = model.change(one) - model.change(other)
        above_tangent = errors[one] - errors[other] - model.slope(other, other, one)
        yield f"smooth {one} {other}", above_tangent - model.dot(change, change) / 2
    for number, condition in enumerate(model.goal.conditions, start=1):
        yield f"assumed {number}", model.form(condition)
    for t in range(1, model.goal.step + 1) if "best_gap" in model.goal.quantities else ():
        yield f"least {t}", model.quantity(f"gap{t}") - model.quantity("best_gap")


def _oracles(model: Model) -> Named:
    gap_steps = {call.answer: t for t, call in model.gap_calls.items()}
    vertices = [point for point in model.points if model.is_vertex(point)]
    for call in sorted(model.calls, key=lambda call: call.weight is not None):
        label = call.answer[1:]
        if call.weight is None:
            name = f"linear {gap_steps[call.answer]}" if call.answer in gap_steps else f"lmo {label}"
            for point in ("x*", *model.points):
                yield f"{name} {point}", model.score_above_answer(call, point)
            continue
        for point in vertices:
            yield f"nearest {label} {point}", model.score_above_answer(call, point)
        yield f"cover {label}", model.score_above_answer(call, "x*") + float(call.weight) * _spread(model)


def _spread(model: Model) -> Vector:
    """It is 0 in a real run whose x* is itself a vertex."""
    if model.is_real and (not model.is_nep or model.plan.cover == 1):
        return model.form({})
    return model.quantity("spread")


def _diameters(model: Model) -> Named:
    whole, level, cover = model.quantity("D_K"), model.quantity("D_L"), model.plan.cover
    pairs = list(itertools.combinations(model.points, 2))
    for one, other in pairs:
        yield f"diameter {one} {other}", whole - model.distance_sq(one, other)
    for point in model.points:
        yield f"reach {point}", whole - _spread(model) - model.distance_sq(point, "x*")
    # The vertices of a regular simplex spread less than D*²/2 about its centre.
    yield "spread", model.quantity("D_star") - 2 * _spread(model) * (cover / (cover - 1) if cover > 1 else 1)
    for smaller, larger in (("D_star", "D_F"), ("D_F", "D_K"), ("D_L", "D_K")):
        yield f"order {smaller} {larger}", model.quantity(larger) - model.quantity(smaller)
    iterates = [f"x{t}" for t in range(model.plan.first, model.last + 1)]
    inside = [name for name in iterates if name == "x1" or not model.subject.is_open_loop]
    if model.is_real and model.goal.slack.get("D_L", 0) > 0:
        # The level set of a rounded run is known only to lie within the whole set.
        inside = model.points
        yield "level of the cover", level - model.quantity("D_star")
        for point in inside:
            yield f"level of {point}", level - _spread(model) - model.distance_sq(point, "x*")
    for one, other in itertools.combinations(("x*", *inside), 2):
        yield f"level {one} {other}", level - model.distance_sq(one, other)


def _any_steps(model: Model) -> Named:
    """What holds of each step that a rule may choose. The rules' own rows are left to the detailed model."""
    rule = model.subject.rule
    for t in () if model.subject.is_open_loop else model.moves:
        x, v, y, following = f"x{t}", f"v{t}", f"y{t}", f"x{t + 1}"
        moved, gain = model.place(following) - model.place(x), model.error(x) - model.error(following)
        yield f"segment {t}", model.dot(moved, model.place(v) - model.place(following))
        yield f"descent {t}", gain
        yield f"model {t}", gain + model.slope(x, x, y) + model.distance_sq(x, y) / 2
        if y in model.gradients:
            yield f"scheduled {t}", model.error(y) - model.error(following)
        for end in (x, v) if model.plan.is_detailed and rule != "safeguarded" else ():
            yield f"stationary {t} {end}", _merit_slope(model, t, following, end)


def _merit_slope(model: Model, t: int, start: str, end: str) -> Vector:
    """At x_{t+1}, of what the rule minimises: f, or for the short step the upper model."""
    x, following = f"x{t}", f"x{t + 1}"
    if model.subject.rule == "line-search":
        return model.slope(following, start, end)
    moved = model.place(following) - model.place(x)
    return model.slope(x, start, end) + model.dot(moved, model.place(end) - model.place(start))


def _real_steps(model: Model) -> Named:
    """What makes the reference rule choose the planned step."""
    for t in () if model.subject.is_open_loop else model.moves:
        x, step = f"x{t}", model.steps[t]
        if model.is_refused(t):
            yield f"refused {t}", model.error(f"y{t}") - model.error(x)
        elif model.subject.rule == "safeguarded":
            yield f"taken {t}", model.error(x) - model.error(f"x{t + 1}")
        else:
            slope = _merit_slope(model, t, x, f"v{t}")
            yield (f"whole {t}", -slope) if step == 1 else (f"exactly {t}", slope)

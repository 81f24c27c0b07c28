"""Words the numbers behind a step's oracle call, so that a fault can be checked by hand."""

from typing import NamedTuple

from fwtheory.exact.arrays import Vector, norm_sq
from fwtheory.traces.checks import point_text
from fwtheory.traces.moves.base import Query
from fwtheory.traces.transition import Transition


class Rival(NamedTuple):
    """A vertex to set beside the oracle's answer, and why."""

    vertex: Vector
    role: str


def workings(now: Transition, query: Query, rival: Rival | None) -> dict[str, str]:
    """Under `given`, what the oracle had to be asked. Under `scores`, what it had to compare."""
    best = now.trace.problem.feasible_set.regularised(query.cost, query.weight, now.x)
    formula = "⟨g, v⟩"
    if query.weight:
        formula += f" + {query.weight:.10g}·‖v − x_{now.t}‖²"

    def score(vertex: Vector) -> str:
        value = vertex @ query.cost + query.weight * norm_sq(vertex - now.x)
        return f"{value + 0.0:.12g} at v = {point_text(vertex)}"

    scores = f"{formula} is {score(best)}, the least"
    if rival is not None and (rival.vertex != best).any():
        scores += f", and {score(rival.vertex)}, {rival.role}"
    return {"given": "; ".join(filter(None, (query.origin, _gradient_text(now, query)))), "scores": scores}


def _gradient_text(now: Transition, query: Query) -> str:
    exact = f"∇f(x_{now.t}) = {point_text(now.gradient)}"
    if not now.trace.traits.is_stochastic:
        return f"g = {exact}"
    noise = f"noise = {point_text(query.cost - now.gradient)}"
    if size := now.trace.habits.batch_at(now.t):
        noise += f", the mean of a batch of {size}"
    return f"{exact}; {noise}; the gradient seen is g = {point_text(query.cost)}"

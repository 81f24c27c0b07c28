"""How far a step is from what the pseudocode of Algorithms 1 and 2 asks."""

from typing import Any

from fwtheory.claims.frames import Step
from fwtheory.claims.symbols import quantity
from fwtheory.claims.views.base import error_of
from fwtheory.exact.arrays import Vector, norm_sq, same
from fwtheory.objectives.base import parabola_minimum

regret = quantity("regret", "how far the oracle's answer is from being a best vertex")
stray = quantity("astray", "the squared distance from x_{t+1} to where the method may go")
allowed = quantity("allowed", "the most that line 5 allows for the next error")
inner_gap = quantity("inner_gap", "the Frank-Wolfe gap of x_{t+1} in the inner problem")
_BRUTE_FORCE_VERTICES = 32


def _regret(step: Step, weight: Any) -> Any:
    polytope, answer = step.run.problem.polytope, step.move.vertex

    def score(vertex: Vector) -> Any:
        return vertex @ step["gradient"] + weight * norm_sq(vertex - step.x)

    small = polytope.vertex_count <= _BRUTE_FORCE_VERTICES
    rivals = polytope.vertices if small else [polytope.regularised(step["gradient"], weight, step.x)]
    return abs(score(answer) - min(map(score, rivals))) + norm_sq(answer - polytope.nep(answer))


def _off_segment(step: Step) -> Any:
    direction, moved = step.move.vertex - step.x, step.move.x - step.x
    along = parabola_minimum(-moved @ direction, norm_sq(direction), step.run.number(1))
    return norm_sq(moved - along * direction)


def _line_5(step: Step) -> Any:
    full_step = step.x + step["eta"] * (step.move.vertex - step.x)
    return min(step["h"], error_of(step.run, step.run.problem.objective.value(full_step)))


def _reachable(step: Step) -> list[Vector]:
    atoms, _ = step["decomposition"]
    return [*atoms, step.move.vertex]


def _off_hull(step: Step) -> Any:
    """How far x_{t+1} is from the method's own combination of the vertices that it has been given."""
    found = [step.run.problem.start, *(step.run.iterate(k + 1).vertex for k in range(1, step.t + 1))]
    pairs = zip(step.move.atoms, step.move.weights, strict=True)  # type: ignore[arg-type]
    legal = [
        (atom, weight) for atom, weight in pairs if weight > 0 and any(same(atom, other) for other in found)
    ]
    return norm_sq(step.move.x - sum(w * atom for atom, w in legal)) + (1 - sum(w for _, w in legal)) ** 2


def _inner_gap(step: Step) -> Any:
    reached = step.move.x
    if step.run.method_name == "nep-fc-model":
        gradient = step["gradient"] + step["beta"] * (reached - step.x)
    else:
        gradient = step.run.problem.objective.gradient(reached)
    return max(gradient @ (reached - atom) for atom in (*_reachable(step), reached))


FIRST_ALGORITHM = {
    allowed: _line_5,
    regret: lambda step: _regret(step, step["beta"] * step["eta"] / 2),
    stray: _off_segment,
}
SECOND_ALGORITHM = {
    inner_gap: _inner_gap,
    regret: lambda step: _regret(step, step["beta"] * step["rho"]),
    stray: _off_hull,
}

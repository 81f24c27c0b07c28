"""The decomposition-invariant pairwise method of Garber and Meshi.

It is defined on {x ≥ 0, Ax = b} with 0-1 vertices. Bounds x ≤ 1, as the hypercube has them, are
non-negativity of the slacks 1 − x, and are treated so.
"""

from collections.abc import Iterator

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, ratio
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.moves import NEGLIGIBLE_WEIGHT, VOID_STEPS_A_VERTEX, Move, Moves
from fwtheory.methods.rules import DESCENT_RULES, Segment
from fwtheory.objectives.base import Objective
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet, TieBreak
from fwtheory.sets.box import Box
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.simplices import SimplexProduct
from fwtheory.sets.zero_one import ZeroOnePolytope
from fwtheory.traces.checks import Traits
from fwtheory.traces.transition import Transition


def dicg(f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
    if not suits_dicg(feasible_set):
        raise NotApplicable("dicg needs a set {x : Ax = b, 0 ≤ x ≤ 1} whose vertices are all 0-1")
    return _iterates(f, feasible_set, x, tuning)


def _iterates(f: Objective, feasible_set: FeasibleSet, x: Vector, tuning: Tuning) -> Iterator[Iterate]:
    one = ratio(1, 1, like=x)
    yield Iterate(x)
    while True:
        gradient = f.gradient(x)
        vertex = feasible_set.lmo(gradient, tuning.ties)
        away = _worst_on_face(feasible_set, x, gradient, tuning.ties)
        direction = vertex - away
        largest = min(x[direction < 0].min(initial=one), 1 - x[direction > 0].max(initial=0 * one))
        step = tuning.rule(Segment(f, x, gradient, direction, largest, None, tuning.beta))
        x = x + step * direction
        yield Iterate(x, vertex, step=step, away=away, kind="drop" if step == largest else "pairwise")


def _worst_on_face(feasible_set: FeasibleSet, x: Vector, gradient: Vector, ties: TieBreak) -> Vector:
    """Among the vertices of the least face that holds x, one on which the gradient is greatest."""
    # The paper writes an infinite cost. This one exceeds every difference between two vertices.
    barrier = 2 * np.abs(gradient).sum() or ratio(1, 1, like=x)
    costs = -gradient
    costs[x <= 0], costs[x >= 1] = barrier, -barrier
    return feasible_set.lmo(costs, ties)


def suits_dicg(feasible_set: FeasibleSet) -> bool:
    """Whether the vertices are 0-1, and each facet is where some coordinate is 0, or is 1."""
    if isinstance(feasible_set, Box):
        return is_zero_one(np.array([feasible_set.lower, feasible_set.upper]))
    if isinstance(feasible_set, SimplexProduct):
        return True
    if isinstance(feasible_set, ZeroOnePolytope) and feasible_set.is_cube_section:
        return True
    if not isinstance(feasible_set, Polytope) or not is_zero_one(feasible_set.vertices):
        return False
    bounds = {tuple(column == end) for column in feasible_set.vertices.T for end in (0, 1)}
    return all(tuple(facet) in bounds for facet in feasible_set.incidence)


def is_zero_one(points: Matrix) -> bool:
    return bool(((points == 0) | (points == 1)).all())


class DicgMoves(Moves):
    def legal(self, now: Transition) -> Iterator[Move]:
        x, has_residue = now.x, _count_residues(now) > 0
        barrier = 2 * np.abs(now.gradient).sum()
        left = 0.5 - np.sign(now.moved) * (np.abs(now.moved) > now.length) / 2
        for margin in (now.length + NEGLIGIBLE_WEIGHT, 0.0) if has_residue else (0.0,):
            cost = np.where(x <= margin, barrier, np.where(x >= 1 - margin, -barrier, -now.gradient))
            for away in now.answers(cost, near=left):
                for vertex in now.answers(now.gradient, near=now.heading(away)):
                    direction = vertex - away
                    cap = np.where(direction < 0, x, np.where(direction > 0, 1 - x, 1)).min()
                    yield Move(direction, vertex, away, max(cap - now.length, 0.0), cap + now.length)
        if has_residue:
            yield Move(0 * x, None, least_cap=0.0, cap=0.0)

    def void_steps(self, now: Transition) -> float:
        return VOID_STEPS_A_VERTEX * _count_residues(now)


def _count_residues(now: Transition) -> int:
    """How many coordinates may be off their bound by rounding alone."""
    room = np.abs(np.minimum(now.x, 1 - now.x))
    return int(((room <= now.length + NEGLIGIBLE_WEIGHT) & (room + now.trace.radius > 0)).sum())


METHODS = (
    Method(
        "dicg",
        "decomposition-invariant pairwise Frank-Wolfe",
        DESCENT_RULES,
        dicg,
        DicgMoves,
        needs_vertex_start=False,
        traits=Traits(keeps_weights=True),
        suits=suits_dicg,
    ),
)

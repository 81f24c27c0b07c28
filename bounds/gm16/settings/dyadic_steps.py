"""DICG with the steps of its analysis, which are powers of ½, and what its guarantees measure."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.claims.claim import Setting
from fwtheory.claims.frames import Run, Step
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import ONE, Vector, exact
from fwtheory.exact.real import EFFORTS, enclose
from fwtheory.methods.base import Iterate
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.sets.polytope import Polytope

step_limit_sq = quantity(
    "step_limit", "the step is the largest power of ½ whose square is at most this", display="γ_max^2"
)
slacks = quantity("slacks", "1 where the bounds x ≤ 1 need slack variables, and 0 where Ax = b implies them")
room = quantity("room", "the least positive distance from a coordinate of x_t to 0 or 1", display="m_t")


@lru_cache(maxsize=16)
def _needs_slacks(polytope: Polytope) -> bool:
    """Whether some facet is not where a coordinate is 0, so that x ≥ 0 and Ax = b do not give the set."""
    if not getattr(polytope, "is_capped", True):  # a section of the cube may know that it needs none
        return False
    support = _support(polytope)
    for normal in polytope.inequalities.normals:
        is_sign = np.count_nonzero(normal != 0) == 1 and normal.sum() < 0
        if not is_sign and (_support(polytope.exposed_face(-normal)) == support).all():
            return True
    return False


def _support(polytope: Polytope) -> Vector:
    """The coordinates that are 1 at some vertex. The oracle finds them, so no vertices are listed."""
    seen = np.zeros(polytope.ambient_dim, dtype=bool)
    while True:
        ones = polytope.lmo(exact(seen.astype(int) - 1)) != 0
        if not (ones & ~seen).any():
            return seen
        seen |= ones


def _slacks(step: Step) -> Any:
    return step.run.number(int(_needs_slacks(step.run.problem.polytope)))


def _room(step: Step) -> Any:
    """0 on a trace with rounded digits, where a coordinate that shows as 0 may not be."""
    if getattr(getattr(step.run, "trace", None), "radius", 0):
        return step.run.number(0)
    distances = (min(abs(entry), abs(1 - entry)) for entry in step.x)
    return step.run.number(min(filter(None, distances), default=1))


MEASURES = {slacks: _slacks, room: _room}


class DyadicSteps(Setting):
    """x₂ is the oracle's first answer. No step is clipped, so a step that leaves the set shows."""

    def iterates(self, run: Run) -> Iterator[Iterate]:
        problem, tuning, count = run.problem, run.tuning(), itertools.count(2)
        vertex = problem.feasible_set.lmo(problem.objective.gradient(problem.start), tuning.ties)
        yield from (Iterate(problem.start), Iterate(vertex, vertex, step=ONE, kind="frank-wolfe"))
        dyadic = replace(tuning, rule=lambda segment: _power_of_half(run.step(next(count))["step_limit"]))
        yield from itertools.islice(
            run.method.run(problem.objective, problem.feasible_set, vertex, dyadic), 1, None
        )


def _power_of_half(limit_sq: Any) -> fmpq:
    for effort in EFFORTS:
        (lo, hi), step = enclose(limit_sq, effort), ONE
        while step**2 > hi:
            step /= 2
        if step**2 <= lo:
            return step
    raise Undecided(Cause.TOO_CLOSE, "σ is not known closely enough to settle the step")

"""Frank-Wolfe with a linear oracle that is as wrong as the claim's `oracle_error` allows."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from fwtheory.claims.claim import Setting
from fwtheory.claims.frames import Run
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import Vector
from fwtheory.exact.real import enclose
from fwtheory.methods.base import Iterate
from fwtheory.sets.base import FeasibleSet, TieBreak, first, pick

from ...shared.few_vertices import few_vertices

oracle_error = quantity(
    "oracle_error", "by how much the oracle's answer may miss the least value", display="e_t"
)


class InexactOracle(Setting):
    def iterates(self, run: Run) -> Iterator[Iterate]:
        return run.method.run(run.problem.objective, _WorstAllowed(run), run.problem.start, run.tuning())


class _WorstAllowed(FeasibleSet):
    """The t-th question gets the worst vertex that is within the error of step t."""

    def __init__(self, run: Run) -> None:
        self._exact, self._vertices = run.problem.feasible_set, few_vertices(run.problem)
        self._errors = (enclose(run.step(t)["oracle_error"])[0] for t in itertools.count(1))

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        scores = self._vertices @ direction
        worst = scores[scores <= scores.min() + next(self._errors)].max()
        return self._vertices[pick(np.flatnonzero(scores == worst), ties)]

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return self._exact.nep(point, ties)

    def describe(self) -> dict[str, Any]:
        return self._exact.describe()

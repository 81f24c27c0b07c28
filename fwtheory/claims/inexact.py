"""A linear oracle that may miss the least value by the claim's `oracle_error`.

Every extreme point within that error counts as tied. So a case's `ties` choose the answers, the search varies
them, and a witness records them. The worst answer comes first.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fwtheory.claims.families import in_family
from fwtheory.exact.arrays import Matrix, Scalar, Vector, exact, floats, is_exact
from fwtheory.exact.real import enclose
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import FeasibleSet, TieBreak, cycling, first, pick

if TYPE_CHECKING:
    from fwtheory.claims.frames import Run

_MOST_LISTED = 128
# A direction is tilted by up to 2 to this power times its own size, and by no less than the inverse.
_WIDEST_TILT, _HALVINGS = 40.0, 36


class InexactOracle(FeasibleSet):
    """Stands for the problem's set, before the method alone. The claim's quantities see the true one."""

    def __init__(self, run: Run) -> None:
        self._run, self._set = run, run.problem.feasible_set
        self.family, self.ambient_dim = self._set.family, self._set.ambient_dim
        self._ties, self._vertices = cycling(run.case.ties), _few_vertices(self._set)
        if self._vertices is not None and not is_exact(run.problem.start):
            self._vertices = floats(self._vertices)

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        error = self._allowed_error()
        if self._vertices is None:
            return self._tilted(direction, error)
        scores = self._vertices @ direction
        worst_first = np.argsort(-scores, kind="stable")
        allowed = worst_first[scores[worst_first] <= scores.min() + error]
        return self._vertices[pick(allowed, self._ties)]

    def _allowed_error(self) -> Scalar:
        """That of the step which is being taken. Of an enclosure, only the lower end is surely allowed."""
        t = max(len(self._run.iterates_so_far), 1)
        error = enclose(self._run.step(t)["oracle_error"])[0]
        return max(error, 0 * error)

    def _tilted(self, direction: Vector, error: Scalar) -> Vector:
        """The exact answer for a direction that is tilted along one axis, as far as the error allows."""
        size, best = self.ambient_dim, self._set.lmo(direction)
        choice = pick(range(2 * size + 1), self._ties)
        if choice == 2 * size or not error:
            return best
        limit = direction @ best + error
        if direction @ (worst := self._set.lmo(-direction)) <= limit:
            return worst
        tilt = np.eye(1, size, choice // 2)[0] * (-1) ** choice * float(abs(direction).max())
        as_given = exact if is_exact(direction) else floats
        low, high = -_WIDEST_TILT, _WIDEST_TILT
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            answer = self._set.lmo(direction + as_given(tilt * 2**middle))
            if direction @ answer <= limit:
                best, low = answer, middle
            else:
                high = middle
        return best

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        raise NotApplicable("only the linear oracle can be inexact")

    def describe(self) -> dict[str, Any]:
        return self._set.describe()


def _few_vertices(feasible_set: Any) -> Matrix | None:
    """The search's hulls in floats have theirs too."""
    if not in_family(feasible_set, "hull"):
        return None
    if feasible_set.is_polytope and not feasible_set.has_at_most(_MOST_LISTED):
        return None
    return feasible_set.vertices

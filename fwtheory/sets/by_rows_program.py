"""Linear programs over fixed rows, in floats. An answer counts only where a dual bound confirms it."""

from typing import Any

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, floats
from fwtheory.exact.polyhedra import Rows
from fwtheory.support.errors import InputError

# An answer may be off by this much, relative to the sizes of the direction and of the set.
_ROUNDING = 2.0**-46
# HiGHS's tolerances are absolute, and go no lower than these. Larger costs make them finer.
_OPTIONS = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_COST_SCALE = 2.0**14
_PROPAGATIONS = 3
_ROOM = 1e-6


class LinearProgram:
    """`normals` have length 1, and the first `count` are those of the inequalities."""

    def __init__(self, inequalities: Rows, equalities: Rows) -> None:
        from scipy.sparse import csr_array

        self.count = len(inequalities.offsets)
        normals, offsets = map(floats, inequalities.joined(equalities))
        lengths = np.linalg.norm(normals, axis=1)
        lengths[lengths == 0] = 1
        self.normals, self.offsets = normals / lengths[:, None], offsets / lengths
        is_inequality = np.arange(len(offsets)) < self.count
        is_bound = is_inequality & (np.count_nonzero(normals, axis=1) == 1)
        self._upper, self._equal = is_inequality & ~is_bound, ~is_inequality
        self._bounds = _implied(self.normals[is_bound], self.offsets[is_bound], _everywhere(normals.shape[1]))
        self._unit = 2.0 ** np.round(np.log2(abs(self.offsets).max() or 1))
        self._system = {
            "A_ub": csr_array(self.normals[self._upper]),
            "b_ub": self.offsets[self._upper] / self._unit,
            "A_eq": csr_array(self.normals[self._equal]),
            "b_eq": self.offsets[self._equal] / self._unit,
            "bounds": self._bounds.T / self._unit,
        }
        self.box = self._enclosing_box()
        self.reach = float(np.linalg.norm(abs(self.box).max(axis=0)))

    def slacks(self, point: Vector) -> Vector:
        return self.offsets - self.normals @ point

    def excess(self, point: Vector) -> float:
        slacks = self.slacks(point)
        return float(max(-slacks.min(), slacks[self.count :].max(initial=0)))

    def minimiser(self, direction: Vector) -> Vector | None:
        """A vertex. None where the solver's answer is not confirmed."""
        direction = direction / (abs(direction).max() or 1)
        found = self._solve(direction * _COST_SCALE)
        if not found.success:
            return None
        vertex, weights = found.x * self._unit, np.zeros(len(self.offsets))
        weights[self._upper] = np.minimum(found.ineqlin.marginals, 0) / _COST_SCALE
        weights[self._equal] = found.eqlin.marginals / _COST_SCALE
        reduced = direction - weights @ self.normals
        least = weights @ self.offsets + (reduced * self.box).min(axis=0).sum()
        allowed = _ROUNDING * self.reach
        is_best = direction @ vertex - least <= allowed * np.linalg.norm(direction)
        return vertex if is_best and self.excess(vertex) <= allowed else None

    def _solve(self, costs: Vector) -> Any:
        from scipy.optimize import linprog

        return linprog(costs, **self._system, method="highs-ds", options=_OPTIONS)

    def _enclosing_box(self) -> Matrix:
        """Its two rows are the least and the greatest corner."""
        both = np.vstack([self.normals, -self.normals[self._equal]])
        offsets, box = np.append(self.offsets, -self.offsets[self._equal]), self._bounds
        for _ in range(_PROPAGATIONS):
            box = _implied(both, offsets, box)
        for side, axis in np.argwhere(np.isinf(box)):
            found = self._solve(np.eye(1, box.shape[1], axis)[0] * (1 - 2 * side))
            if not found.success:
                raise InputError("the set is unbounded, as far as floats can tell")
            box[side, axis] = found.x[axis] * self._unit
        # An end that was worked out, and not given, gets room for the error in that.
        return np.where(box == self._bounds, box, box + _ROOM * abs(box).max() * np.array([[-1], [1]]))


def _everywhere(dim: int) -> Matrix:
    return np.array([[-np.inf], [np.inf]]).repeat(dim, axis=1)


def _implied(normals: Matrix, offsets: Vector, box: Matrix) -> Matrix:
    """The part of the box that each inequality leaves, taken alone."""
    box = box.copy()
    for normal, offset in zip(normals, offsets, strict=True):
        axes = np.flatnonzero(normal)
        sides = (normal[axes] < 0).astype(int)
        terms = normal[axes] * box[sides, axes]
        is_open = np.isinf(terms)
        finite = np.where(is_open, 0, terms)
        ends = (offset - (finite.sum() - finite)) / normal[axes] if len(axes) > 1 else offset / normal[axes]
        tighter = np.where(sides, np.maximum(box[0, axes], ends), np.minimum(box[1, axes], ends))
        known = is_open.sum() == is_open
        box[1 - sides[known], axes[known]] = tighter[known]
    return box

"""Linear programs over fixed rows, in floats. An answer counts only where a dual bound confirms it.

HiGHS's tolerances are absolute. So it sees the set from a point nearby and in units of the set's own size,
which the offsets do not tell: a row may lie at any distance from the set.
"""

from typing import Any

import numpy as np

from fwtheory.exact.arrays import ONE, LinearMap, Matrix, Vector, exact, floats, rational, to_float
from fwtheory.exact.polyhedra import EMPTY, Rows, maximise
from fwtheory.runtime.errors import InputError

# An answer may be off by this much, relative to the sizes of the direction and of the set.
_ROUNDING = 2.0**-46
# The tolerances go no lower than these. Larger costs make them finer.
_OPTIONS = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_COST_SCALE = 2.0**14
_UNBOUNDED = 3  # a status of linprog
# The solver is not shown a row that is this many units away. One look shrinks the unit by `_ZOOM` at most.
_FAR, _ZOOM = 2.0**24, 2.0**-16
_LARGEST, _SMALLEST = 2.0**1000, 2.0**-1000
_PROPAGATIONS = 3
_ROOM = 1e-6
# Up to this dimension the box is the least one. Beyond it, an end within `_NEAR` units is kept as it is.
_MOST_FOR_LEAST_BOX, _NEAR = 100, 16


class LinearProgram:
    """`normals` have length 1, and the first `count` are those of the inequalities.

    `box` holds the set. Its two rows are the least and the greatest corner.
    """

    def __init__(self, inequalities: Rows, equalities: Rows) -> None:
        self._inequalities, self._equalities = inequalities, equalities
        self.count = len(inequalities.offsets)
        rows = inequalities.joined(equalities)
        self.exact_normals, self._exact_offsets = LinearMap(rows.normals), rows.offsets
        self.normals, self._lengths = _unit_normals(rows.normals)
        self._origin = np.zeros(self.normals.shape[1])
        self.offsets = self._offsets_from(self._origin)
        self._local_box = self._enclosing_box(self._zoom_in())
        self.box = self._origin + self._local_box * self._unit
        if self._origin.any():
            self.box = np.nextafter(self.box, [[-np.inf], [np.inf]])
        size = abs(self.box).max() or 1
        self.reach = float(size * np.linalg.norm(abs(self.box).max(axis=0) / size))

    def slacks(self, point: Vector) -> Vector:
        return self.offsets - self.normals @ point

    def exact_slacks(self, point: Vector) -> Vector:
        """Of the rows as they were given."""
        return self._exact_offsets - self.exact_normals @ point

    def excess(self, point: Vector) -> float:
        return self._excess(self.slacks(point))

    def minimiser(self, direction: Vector) -> Vector | None:
        """A vertex. None where the solver's answer is not confirmed."""
        direction = direction / (abs(direction).max() or 1)
        found = self._solve(direction * _COST_SCALE)
        if not found.success:
            return None
        weights = np.zeros(len(self.offsets))
        weights[self._upper] = np.minimum(found.ineqlin.marginals, 0) / _COST_SCALE
        weights[self.count :] = found.eqlin.marginals / _COST_SCALE
        reduced = direction - weights @ self.normals
        least = weights @ self._local_offsets + (reduced * self._local_box).min(axis=0).sum()
        allowed = _ROUNDING * self.reach / self._unit
        is_best = direction @ found.x - least <= allowed * np.linalg.norm(direction)
        is_inside = self._excess(self._local_offsets - self.normals @ found.x) <= allowed
        return self._origin + found.x * self._unit if is_best and is_inside else None

    def _excess(self, slacks: Vector) -> float:
        return float(max(-slacks.min(), slacks[self.count :].max(initial=0)))

    def _offsets_from(self, origin: Vector) -> Vector:
        """In rationals, since floats would lose the shape of a small set that is far away."""
        slacks = self.exact_slacks(exact(origin)) if origin.any() else self._exact_offsets
        return np.clip([to_float(slack) for slack in slacks / self._lengths], -_LARGEST, _LARGEST)

    def _zoom_in(self) -> Matrix:
        """Moves the solver's view until the set fills it. Returns two far points, as the solver sees them."""
        direction = np.random.default_rng(0).normal(size=len(self._origin))
        sizes = abs(self.offsets)
        self._look_from(self._origin, sizes[sizes < _LARGEST].max(initial=0) or 1)
        while True:
            ends = np.array([self._extreme(direction), self._extreme(-direction)])
            spread = np.ptp(ends, axis=0).max()
            middle = self._origin + ends.mean(axis=0) * self._unit
            unit = self._unit * max(spread, _ZOOM)
            if unit < max(_ROUNDING * abs(middle).max(), _SMALLEST):  # a point, for all that floats can tell
                return ends
            # On a coarse grid, so that a set near the origin stays there, and its zeros stay zeros.
            grid = 4 * _power_of_two(unit)
            origin = np.round(middle / grid) * grid
            ends = (ends * self._unit + (self._origin - origin)) / _power_of_two(unit)
            self._look_from(origin, unit)
            if spread > _ZOOM:
                return ends

    def _look_from(self, origin: Vector, unit: float) -> None:
        """The solver's point z stands for origin + unit · z."""
        from scipy.sparse import csr_array

        self._origin, self._unit = origin, _power_of_two(unit)
        with np.errstate(over="ignore"):
            offsets = np.clip(self._offsets_from(origin) / self._unit, -_LARGEST, _LARGEST)
        self._local_offsets = offsets
        is_shown = (np.arange(len(offsets)) < self.count) & (offsets < _FAR)
        is_bound = is_shown & (np.count_nonzero(self.normals, axis=1) == 1)
        self._upper = is_shown & ~is_bound
        self._bounds = _implied(self.normals[is_bound], offsets[is_bound], _everywhere(len(origin)))
        self._system = {
            "A_ub": csr_array(self.normals[self._upper]),
            "b_ub": offsets[self._upper],
            "A_eq": csr_array(self.normals[self.count :]),
            "b_eq": offsets[self.count :],
            "bounds": self._bounds.T,
        }

    def _solve(self, costs: Vector) -> Any:
        from scipy.optimize import linprog

        return linprog(costs, **self._system, method="highs-ds", options=_OPTIONS)

    def _extreme(self, direction: Vector) -> Vector:
        """A minimiser as the solver sees it. Where the solver finds no point, rationals decide."""
        found = self._solve(direction)
        if found.success:
            return found.x
        if found.status == _UNBOUNDED:
            raise InputError("the set is unbounded, as far as floats can tell")
        point = maximise(-exact(direction), self._inequalities, self._equalities)
        if point is None:
            raise InputError(EMPTY)
        return floats(point - exact(self._origin)) / self._unit

    def _enclosing_box(self, seen: Matrix) -> Matrix:
        """As the solver sees it. An end that a point of the set has reached needs no program of its own."""
        equal, offsets, box = slice(self.count, None), self._local_offsets, self._bounds
        normals = np.vstack([self.normals[self._upper], self.normals[equal], -self.normals[equal]])
        offsets = np.concatenate([offsets[self._upper], offsets[equal], -offsets[equal]])
        for _ in range(_PROPAGATIONS):
            box = _implied(normals, offsets, box)
        dim, reached = box.shape[1], np.array([seen.min(axis=0), seen.max(axis=0)])
        close_enough = _ROOM if dim <= _MOST_FOR_LEAST_BOX else _NEAR
        for side, axis in np.ndindex(box.shape):
            if abs(box[side, axis] - reached[side, axis]) > close_enough:
                point = self._extreme(np.eye(1, dim, axis)[0] * (1 - 2 * side))
                box[side, axis] = point[axis]
                reached = np.array([np.minimum(reached[0], point), np.maximum(reached[1], point)])
        # An end that was worked out, and not given, gets room for the error in that.
        return np.where(box == self._bounds, box, box + _ROOM * np.array([[-1], [1]]))


def _power_of_two(size: float) -> float:
    return float(2.0 ** np.round(np.log2(size)))


def _unit_normals(normals: Matrix) -> tuple[Matrix, Vector]:
    """In floats, and the rationals that they were divided by. A row may be too large or small for floats."""
    units, lengths = np.zeros(normals.shape), np.full(len(normals), ONE)
    for index, normal in enumerate(normals):
        if len(axes := np.flatnonzero(normal)):
            largest = abs(normal[axes]).max()
            scaled = floats(normal[axes] / largest)
            length = np.linalg.norm(scaled)
            units[index, axes], lengths[index] = scaled / length, largest * rational(length)
    return units, lengths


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

"""A polytope with too many vertices to list, which is known by its rows and through linear programs."""

from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import (
    Matrix,
    Vector,
    exact,
    floats,
    is_exact,
    norm_sq,
    rational,
    to_json,
)
from fwtheory.exact.linalg import null_space, rank, row_basis
from fwtheory.exact.polyhedra import EMPTY, Rows, maximise
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.sets.base import TieBreak, first
from fwtheory.sets.by_rows_program import LinearProgram
from fwtheory.sets.polytope import Polytope

# A slack above this share of the set's size is not 0, whatever the rounding.
_CLEAR = 1e-9
_ON_A_ROW = 2.0**-44
_ASCENTS, _ASCENT_STEPS = 4, 4
# Of 10,000 vertices or fewer, this many draws hit one twice, in all but one of 3,000 tries.
_DRAWS = 400


class RowPolytope(Polytope):
    """Its linear oracle has one way of breaking ties, and it has no NEP oracle."""

    family = "inequalities"
    has_nep = False
    is_kept_as_rows = True

    def __init__(self, inequalities: Rows, equalities: Rows) -> None:
        self.ambient_dim = inequalities.normals.shape[1]
        self._inequalities, self._stated = inequalities, equalities
        self._rows = inequalities.joined(equalities)
        try:
            self._program = LinearProgram(inequalities, equalities)
        except OverflowError:
            raise InputError(
                "the set has too many vertices to list, and a number too large for floats"
            ) from None
        self.some_vertex = self.vertex_for(np.ones(self.ambient_dim))

    def list_vertices(self) -> Matrix:
        raise Undecided(Cause.TOO_COSTLY, "the set has too many vertices to list")

    def has_at_most(self, vertices: int) -> bool:
        return False

    @property
    def has_few_facets(self) -> bool:
        return False

    def seems_to_have_many_vertices(self) -> bool:
        """Whether random directions never lead to the same vertex twice."""
        seen = set()
        for direction in np.random.default_rng(0).normal(size=(_DRAWS, self.ambient_dim)):
            if (rows := self._near(self.lmo(direction), 0).tobytes()) in seen:
                return False
            seen.add(rows)
        return True

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        if not is_exact(direction):
            vertex = self._program.minimiser(direction)
            return floats(self.lmo(exact(direction))) if vertex is None else vertex
        # A minimiser can lie inside a face. Leaning on its rows one by one ends at a vertex.
        point = maximise(-direction, self._inequalities, self._stated)
        if point is None:
            raise InputError(EMPTY)
        while len(free := null_space(self._rows.normals[self._program.exact_slacks(point) == 0])):
            rates = self._program.exact_normals @ free[0]
            point = point + free[0] * (self._program.exact_slacks(point)[rates > 0] / rates[rates > 0]).min()
        return point

    def vertex_for(self, direction: Vector) -> Vector:
        """An exact vertex that is least in a float direction up to rounding, without an exact LP."""
        vertex = self.settled(exact(self.lmo(direction)), 0)
        return vertex if vertex is not None and self.is_vertex(vertex) else self.lmo(exact(direction))

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        raise Undecided(Cause.TOO_COSTLY, "the nearest vertex is not known, among too many to list")

    def contains(self, point: Vector) -> bool:
        slacks = self._program.exact_slacks(point)
        return bool((slacks >= 0).all() and (slacks[self._program.count :] == 0).all())

    def excess(self, point: Vector) -> float:
        return self._program.excess(point)

    def is_vertex(self, point: Vector) -> bool:
        tight = self._rows.normals[self._program.exact_slacks(point) == 0]
        return self.contains(point) and len(tight) >= len(point) and rank(tight) == len(point)

    def settled(self, point: Vector, blur: float) -> Vector | None:
        """A point of the set on all the rows that lie within `blur` of this one, if that is easy to find."""
        near, moved = self._near(floats(point), blur), point.copy()
        for row in row_basis(
            np.column_stack([self._rows.normals[near], self._program.exact_slacks(point)[near]])
        ):
            if (pivot := np.flatnonzero(row)[0]) == len(point):
                return None
            moved[pivot] += row[-1]
        return moved if self.contains(moved) else None

    def rival_on_ray(self, x: Vector, move: Vector, cost: Vector, best: Vector, blur: float) -> Vector:
        """Where the ray leaves the set. It runs along a row that the move nears by `blur` or less."""
        rates = (self._program.normals @ move)[: self._program.count]
        slacks = self._program.slacks(x)[: self._program.count]
        return x + move * min(slacks[rates > blur] / rates[rates > blur], default=0)

    @cached_property
    def equalities(self) -> Rows:
        """The stated ones, and the inequalities that are tight everywhere."""
        program = self._program
        tight = np.flatnonzero(self._program.exact_slacks(self.some_vertex)[: program.count] == 0)
        while len(tight):
            slacks = program.slacks(self.lmo(program.normals[tight].sum(axis=0)))[tight]
            if not (loose := slacks > _CLEAR * program.reach).any():
                loose = self._program.exact_slacks(self.lmo(self._rows.normals[tight].sum(axis=0)))[tight] > 0
            if not loose.any():
                break
            tight = tight[~loose]
        table = np.column_stack(self._stated.joined(self._rows.take(tight)))
        table = row_basis(table) if len(table) else table
        return Rows(table[:, :-1], table[:, -1])

    @cached_property
    def directions(self) -> Matrix:
        return null_space(self.equalities.normals)

    @property
    def dim(self) -> int:
        return self.ambient_dim - len(self.equalities.offsets)

    @cached_property
    def diameter_sq_range(self) -> tuple[fmpq, fmpq]:
        """From two far vertices. And from the box: above its least corner, ‖u − v‖² ≤ ‖u‖² + ‖v‖²."""
        found = 0.0
        for direction in np.random.default_rng(0).normal(size=(_ASCENTS, self.ambient_dim)):
            for _ in range(_ASCENT_STEPS):
                direction = self.lmo(-direction) - self.lmo(direction)
                found = max(found, norm_sq(direction))
        lower, upper = self._program.box
        most = min(norm_sq(upper - lower), 2 * (upper - lower) @ (self.lmo(lower - upper) - lower))
        error = _ON_A_ROW * self._program.reach * (np.sqrt(most) + _ON_A_ROW * self._program.reach) * 8
        return rational(max(found - error, 0)), rational(most + error)

    def describe(self) -> dict[str, Any]:
        keys = ("A_ub", "b_ub", "A_eq", "b_eq")
        parts = zip(keys, (*self._inequalities, *self._stated), strict=True)
        return {key: to_json(part) for key, part in parts if len(part)}

    def _near(self, point: Vector, blur: float) -> Vector:
        return self._program.slacks(point) <= max(blur, _ON_A_ROW * self._program.reach)

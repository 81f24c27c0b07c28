"""Vertex enumeration, facet enumeration and LP in rationals, through the Parma Polyhedra Library."""

import math
from collections.abc import Callable, Sized
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ZERO, Matrix, Vector, common_denominator, exact, zeros
from fwtheory.exact.quiet_ppl import ppl
from fwtheory.runtime.errors import InputError

# The most vertices or facets that an enumeration may hold, at its end or on the way.
MOST_LISTED = 10_000
# Up to this dimension, one more row or point cannot multiply the count by much.
_SLOW_GROWTH_DIMENSION = 6
EMPTY = "the set is empty: no point satisfies all its constraints"
_UNBOUNDED = "the set is unbounded, and Frank-Wolfe needs a bounded one"


class Rows(NamedTuple):
    """The system `normals @ x <= offsets`, or `==` where it holds equalities."""

    normals: Matrix
    offsets: Vector

    @staticmethod
    def none(dim: int) -> "Rows":
        return Rows(zeros((0, dim)), zeros(0))

    def take(self, indices: Any) -> "Rows":
        return Rows(self.normals[indices], self.offsets[indices])

    def joined(self, other: "Rows") -> "Rows":
        return Rows(np.vstack([self.normals, other.normals]), np.concatenate([self.offsets, other.offsets]))


def most_faces(count: int, dim: int) -> int:
    """McMullen's bound on the vertices that `count` rows can make, or the facets that `count` points can."""
    if count <= dim or dim == 0:
        return max(count, 1)
    low, high = dim // 2, (dim + 1) // 2
    return math.comb(count - high, low) + math.comb(count - low - 1, high - 1)


class Enumeration:
    """The vertices of a system that gains inequalities, without starting again each time."""

    def __init__(self, equalities: Rows) -> None:
        self._dim, self._count = equalities.normals.shape[1], 0
        self._polyhedron = ppl.C_Polyhedron(self._dim, "universe")
        for normal, offset in zip(*equalities, strict=True):
            self._polyhedron.add_constraint(_slack(normal, offset) == 0)

    def cut(self, inequalities: Rows) -> Matrix:
        """Adds these rows, and returns the vertices."""
        polyhedron = self._polyhedron
        rows = [_slack(normal, offset) >= 0 for normal, offset in zip(*inequalities, strict=True)]
        self._count += len(rows)
        risky = _may_pass_limit(self._count, self._dim)
        _add(
            rows,
            self._dim,
            polyhedron.add_constraint,
            polyhedron.minimized_generators if risky else None,
            "vertices",
        )
        if polyhedron.is_empty():
            raise InputError(EMPTY)
        if not polyhedron.is_bounded():
            raise InputError(_UNBOUNDED)
        return _sorted_points(polyhedron, self._dim)


def vertices_of(inequalities: Rows, equalities: Rows) -> Matrix:
    """The vertices in lexicographic order. Refuses an empty or unbounded set, and too many vertices."""
    return Enumeration(equalities).cut(inequalities)


def hull_of(points: Matrix) -> tuple[Matrix, Rows, Rows]:
    """The extreme points in lexicographic order, the facets and the equalities."""
    dim = points.shape[1]
    polyhedron = ppl.C_Polyhedron(dim, "empty")
    generators = [_point(point) for point in points.tolist()]
    risky = _may_pass_limit(len(points), dim)
    _add(
        generators,
        dim,
        polyhedron.add_generator,
        polyhedron.minimized_constraints if risky else None,
        "facets",
    )
    facets: list[list[int]] = []
    equalities: list[list[int]] = []
    for constraint in polyhedron.minimized_constraints():
        row = [*(-entry for entry in _padded(constraint, dim)), int(constraint.inhomogeneous_term())]
        (equalities if constraint.is_equality() else facets).append(row)
    return _sorted_points(polyhedron, dim), _rows(facets, dim), _rows(equalities, dim)


def maximise(
    objective: Vector, inequalities: Rows, equalities: Rows | None = None, *, non_negative: bool = False
) -> Vector | None:
    """A maximiser, or None where the LP is infeasible. Refuses an unbounded one."""
    dim = len(objective)
    constraints = _constraints(inequalities, equalities or Rows.none(dim))
    if non_negative:
        for index in range(dim):
            constraints.insert(ppl.Variable(index) >= 0)
    goal = ppl.Linear_Expression(_integers(objective, common_denominator(objective)), 0)
    program = ppl.MIP_Problem(dim, constraints, goal)
    status = program.solve()["status"]
    if status == "unfeasible":
        return None
    if status == "unbounded":
        raise InputError(_UNBOUNDED)
    return exact(_coordinates(program.optimizing_point(), dim))


def _may_pass_limit(count: int, dim: int) -> bool:
    # Equalities, stated or not, can lower the dimension to one where the bound is larger.
    return any(most_faces(count, lower) > MOST_LISTED for lower in range(dim + 1))


def _add(
    items: list[Any], dim: int, add: Callable[[Any], None], listed: Callable[[], Sized] | None, what: str
) -> None:
    """PPL cannot be told to stop, so what might pass the limit is `listed` and counted as it grows."""
    next_count = 1
    for done, item in enumerate(items, start=1):
        add(item)
        if listed and done in (next_count, len(items)):
            if len(listed()) > MOST_LISTED:
                raise InputError(
                    f"listing the {what} passes the limit of {MOST_LISTED};"
                    " name a family instead, such as hypercube, box or simplex"
                )
            next_count += 1 + (done // (4 * dim + 1) if dim <= _SLOW_GROWTH_DIMENSION else 0)


def _point(point: Vector) -> Any:
    scale = common_denominator(point)
    return ppl.point(ppl.Linear_Expression(_integers(point, scale), 0), scale)


def _integers(numbers: Any, scale: int) -> list[int]:
    return [int((number * scale).p) for number in numbers]


def _slack(normal: Vector, offset: fmpq) -> Any:
    scale = common_denominator([*normal, offset])
    return ppl.Linear_Expression(_integers(normal, -scale), int((offset * scale).p))


def _constraints(inequalities: Rows, equalities: Rows) -> Any:
    system = ppl.Constraint_System()
    for normal, offset in zip(*equalities, strict=True):
        system.insert(_slack(normal, offset) == 0)
    for normal, offset in zip(*inequalities, strict=True):
        system.insert(_slack(normal, offset) >= 0)
    return system


def _padded(item: Any, dim: int) -> list[int]:
    coefficients = list(map(int, item.coefficients()))
    return coefficients + [0] * (dim - len(coefficients))


def _coordinates(point: Any, dim: int) -> list[fmpq]:
    divisor = int(point.divisor())
    return [fmpq(entry, divisor) if entry else ZERO for entry in _padded(point, dim)]


def _sorted_points(polyhedron: Any, dim: int) -> Matrix:
    return np.array(sorted(_coordinates(point, dim) for point in polyhedron.minimized_generators()), object)


def _rows(rows: list[list[int]], dim: int) -> Rows:
    table = np.array([list(map(fmpq, row)) for row in sorted(rows)], object).reshape(len(rows), dim + 1)
    return Rows(table[:, :dim], table[:, dim])

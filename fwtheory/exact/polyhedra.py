"""Vertex enumeration, facet enumeration and LP in rationals, through the Parma Polyhedra Library."""

import bisect
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import ppl
from flint import fmpq

from fwtheory.errors import InputError
from fwtheory.exact.arrays import ZERO, Matrix, Vector, common_denominator, exact, zeros

# The most vertices or facets that an enumeration may hold, at its end or on the way.
MOST_LISTED = 10_000
_OVERSHOOT = 4
# Up to this dimension, one more row or point cannot multiply the count by much.
_SLOW_GROWTH_DIMENSION = 6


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


def vertices_of(inequalities: Rows, equalities: Rows) -> Matrix:
    """The vertices in lexicographic order. Refuses an empty or unbounded set."""
    dim = inequalities.normals.shape[1]
    polyhedron = ppl.C_Polyhedron(dim, "universe")
    polyhedron.add_constraints(_constraints(Rows.none(dim), equalities))
    rows = [_slack(normal, offset) >= 0 for normal, offset in zip(*inequalities, strict=True)]
    for batch in _batches(rows, polyhedron.affine_dimension()):
        polyhedron.add_constraints(_system(ppl.Constraint_System(), batch))
        _check_count(len(polyhedron.minimized_generators()), "vertices")
    if polyhedron.is_empty():
        raise InputError("the set is empty: no point satisfies all its constraints")
    if not polyhedron.is_bounded():
        raise InputError("the set is unbounded, and Frank-Wolfe needs a bounded one")
    return _sorted_points(polyhedron, dim)


def hull_of(points: Matrix) -> tuple[Matrix, Rows, Rows]:
    """The extreme points in lexicographic order, the facets and the equalities."""
    dim = points.shape[1]
    polyhedron = ppl.C_Polyhedron(dim, "empty")
    for batch in _batches([_point(point) for point in points], dim):
        polyhedron.add_generators(_system(ppl.Generator_System(), batch))
        _check_count(len(polyhedron.minimized_constraints()), "facets")
    facets: list[list[int]] = []
    equalities: list[list[int]] = []
    for constraint in polyhedron.minimized_constraints():
        row = [*(-entry for entry in _padded(constraint, dim)), int(constraint.inhomogeneous_term())]
        (equalities if constraint.is_equality() else facets).append(row)
    return _sorted_points(polyhedron, dim), _rows(facets, dim), _rows(equalities, dim)


def maximise(
    objective: Vector, inequalities: Rows, equalities: Rows | None = None, *, non_negative: bool = False
) -> Vector | None:
    """A maximiser of a bounded LP, or None where it is infeasible."""
    dim = len(objective)
    constraints = _constraints(inequalities, equalities or Rows.none(dim))
    if non_negative:
        for index in range(dim):
            constraints.insert(ppl.Variable(index) >= 0)
    goal = ppl.Linear_Expression(_integers(objective, common_denominator(objective)), 0)
    program = ppl.MIP_Problem(dim, constraints, goal)
    if not program.is_satisfiable():
        return None
    return exact(_coordinates(program.optimizing_point(), dim))


def _batches(items: list[Any], dim: int) -> Iterator[list[Any]]:
    """PPL cannot be told to stop, so what might pass the limit is built in small steps, under watch."""
    # McMullen's bound is seldom reached, and a few times the limit still ends soon.
    counts = range(1, len(items) + 1)
    safe = bisect.bisect(counts, _OVERSHOOT * MOST_LISTED, key=lambda count: most_faces(count, dim))
    done = 0
    while done < len(items):
        end = max(safe, done + 1 + (done // (4 * dim + 1) if dim <= _SLOW_GROWTH_DIMENSION else 0))
        yield items[done:end]
        done = end


def _check_count(count: int, what: str) -> None:
    if count > MOST_LISTED:
        raise InputError(
            f"listing the {what} passes the limit of {MOST_LISTED};"
            " name a family instead, such as hypercube, box or simplex"
        )


def _system(system: Any, items: list[Any]) -> Any:
    for item in items:
        system.insert(item)
    return system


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
    coefficients = [int(entry) for entry in item.coefficients()]
    return coefficients + [0] * (dim - len(coefficients))


def _coordinates(point: Any, dim: int) -> list[fmpq]:
    divisor = int(point.divisor())
    return [fmpq(entry, divisor) if entry else ZERO for entry in _padded(point, dim)]


def _sorted_points(polyhedron: Any, dim: int) -> Matrix:
    return exact(sorted(_coordinates(point, dim) for point in polyhedron.minimized_generators()))


def _rows(rows: list[list[int]], dim: int) -> Rows:
    table = exact(sorted(rows)).reshape(len(rows), dim + 1)
    return Rows(table[:, :dim], table[:, dim])

"""The unit simplex, products of simplices and their faces, through closed forms."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import (
    ONE,
    ZERO,
    Matrix,
    Vector,
    check_size,
    exact,
    identity,
    ratio,
    rational,
    to_json,
    zeros,
)
from fwtheory.exact.capped import summing_by_blocks
from fwtheory.exact.polyhedra import Rows
from fwtheory.exact.real import Real, enclose, maximum, minimum
from fwtheory.exact.spectrum import on_simplex
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.sets.base import Family, TieBreak, first, pick
from fwtheory.sets.choices import Choices
from fwtheory.sets.closed_forms import Factors, longest_side_sq
from fwtheory.sets.polytope import MOST_VERTICES, Polytope


class SimplexProduct(Polytope):
    """The coordinates in each of `groups` are non-negative and sum to 1. All others are 0."""

    is_zero_one = True
    is_cube_section = True
    has_quick_projection = True

    def __init__(self, groups: Sequence[Vector], ambient_dim: int) -> None:
        self.groups = groups
        self.ambient_dim = ambient_dim
        self.family = "simplex" if len(groups) == 1 else "simplex-product"
        self._is_whole_simplex = len(groups) == 1 and np.array_equal(groups[0], np.arange(ambient_dim))
        self.free = np.array([index for group in groups if len(group) > 1 for index in group], dtype=int)

    @cached_property
    def _table(self) -> Matrix | None:
        """The groups as rows, where they have one size."""
        return np.array(self.groups) if len(set(map(len, self.groups))) == 1 else None

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        if ties is first and self._is_whole_simplex and not direction.dtype.hasobject:
            vertex = np.zeros(self.ambient_dim)  # a solver's inner loop, where every call of NumPy counts
            vertex[direction.argmin()] = 1.0
            return vertex
        if ties is first and self._table is not None:
            ones = self._table[np.arange(len(self.groups)), direction[self._table].argmin(axis=1)]
        else:
            scored = ((group, direction[group]) for group in self.groups)
            ones = [pick(group[scores == scores.min()], ties) for group, scores in scored]
        vertex = zeros(self.ambient_dim, like=direction)
        vertex[ones] = ratio(1, 1, like=direction)
        return vertex

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return self.lmo(-point, ties)

    def describe(self) -> dict[str, Any]:
        sizes = [len(group) for group in self.groups]
        if sum(sizes) < self.ambient_dim:
            return {"vertices": to_json(self.vertices)}
        if self.family == "simplex":
            return {"family": "simplex", "dim": self.ambient_dim}
        return {"family": "simplex-product", "sizes": sizes}

    def list_vertices(self) -> Matrix:
        if self.vertex_count > MOST_VERTICES:
            raise Undecided(
                Cause.TOO_COSTLY,
                f"a product of simplices of dimension {self.dim} has too many vertices to list",
            )
        vertices = zeros((self.vertex_count, self.ambient_dim))
        for vertex, ones in zip(vertices, itertools.product(*self.groups), strict=True):
            vertex[list(ones)] = ONE
        return vertices

    @property
    def dim(self) -> int:
        return sum(len(group) - 1 for group in self.groups)

    @property
    def vertex_count(self) -> int:
        return math.prod(len(group) for group in self.groups)

    @property
    def facet_count(self) -> int:
        return len(self.free)

    @property
    def has_few_facets(self) -> bool:
        return True

    @cached_property
    def equalities(self) -> Rows:
        labels = np.unique(self._labels)
        check_size(len(labels), self.ambient_dim)
        normals = np.where(labels[:, None] == self._labels, np.array(ONE), np.array(ZERO))
        return Rows(normals, exact((labels < len(self.groups)).astype(int)))

    @cached_property
    def directions(self) -> Matrix:
        edges = [(group[0], index) for group in self.groups for index in group[1:]]
        directions = zeros((len(edges), self.ambient_dim))
        for direction, (tail, head) in zip(directions, edges, strict=True):
            direction[tail], direction[head] = -ONE, ONE
        return directions

    @cached_property
    def inequalities(self) -> Rows:
        return Rows(-identity(self.ambient_dim)[self.free], zeros(len(self.free)))

    @cached_property
    def diameter_sq(self) -> fmpq:
        return fmpq(2 * sum(len(group) > 1 for group in self.groups))

    @property
    def sphere_centre(self) -> Vector:
        return np.zeros(self.ambient_dim)

    @property
    def largest_taxicab_norm(self) -> float:
        return float(len(self.groups))

    def known_conditioning(self) -> tuple[fmpq, fmpq] | None:
        return (ONE, ONE) if self.dim else None

    def known_width(self) -> tuple[fmpq, Polytope]:
        halves = [group[: (len(group) + 1) // 2] for group in self.groups]
        return product_width_sq(map(len, self.groups)), SimplexProduct(halves, self.ambient_dim)

    def slacks(self, point: Vector) -> Vector:
        return point[self.free]

    def contains(self, point: Vector) -> bool:
        sums = [point[group].sum() for group in self.groups]
        return bool((point >= 0).all() and all(total == 1 for total in sums) and point.sum() == len(sums))

    @cached_property
    def _labels(self) -> Vector:
        """Each coordinate's group. One that is in none gets a label of its own, after those of the groups."""
        labels = len(self.groups) + np.arange(self.ambient_dim)
        for index, group in enumerate(self.groups):
            labels[group] = index
        return labels

    def excess(self, point: Vector) -> float:
        sums = np.bincount(self._labels, point)
        sums[: len(self.groups)] -= 1
        return float(max(-point.min(), (np.abs(sums) / np.sqrt(np.bincount(self._labels).clip(1))).max()))

    def exposed_face(self, direction: Vector) -> SimplexProduct:
        groups = [group[direction[group] == direction[group].min()] for group in self.groups]
        return SimplexProduct(groups, self.ambient_dim)

    def face_containing(self, points: Iterable[Vector]) -> SimplexProduct:
        used = (np.array(list(points)) != 0).any(axis=0)
        return SimplexProduct([group[used[group]] for group in self.groups], self.ambient_dim)

    def least_gap(self, direction: Vector) -> fmpq | None:
        gaps = (gap for group in self.groups for gap in direction[group] - direction[group].min())
        return min((gap for gap in gaps if gap > 0), default=None)

    def project(self, point: Vector) -> Vector:
        nearest = zeros(self.ambient_dim)
        for group in self.groups:
            totals = itertools.accumulate(sorted(point[group], reverse=True))
            shift = max((total - 1) / count for count, total in enumerate(totals, start=1))
            nearest[group] = [max(entry - shift, ZERO) for entry in point[group]]
        return nearest

    def float_projection(self, point: Vector) -> Vector:
        return summing_by_blocks([(group, 1) for group in self.groups], point)

    def float_equations(self) -> Matrix:
        coordinates = np.arange(self.ambient_dim)
        sums = [np.isin(coordinates, group) for group in self.groups]
        fixed = np.setdiff1d(coordinates, self.free)[:, None] == coordinates
        return np.vstack([*sums, fixed]).astype(float)

    @property
    def inner_point(self) -> Vector:
        point = zeros(self.ambient_dim)
        for group in self.groups:
            point[group] = ONE / len(group)
        return point

    @property
    def _free_groups(self) -> list[Vector]:
        return [group for group in self.groups if len(group) > 1]

    def known_inner_radius_sq(self, x: Vector) -> fmpq:
        radii_sq = [x[group].min() ** 2 * len(group) / (len(group) - 1) for group in self._free_groups]
        return rational(min(radii_sq))

    def known_minimiser(self, diagonal: Vector, linear: Vector) -> Vector:
        x = zeros(self.ambient_dim)
        for group in self.groups:
            x[group] = _water_filling(diagonal[group], linear[group])
        return x

    def known_multipliers(self, gradient: Vector) -> Vector:
        gaps = gradient.copy()
        for group in self.groups:
            gaps[group] -= gradient[group].min()
        return gaps[self.free]

    def known_flat_part(self, x: Vector, curved: Vector) -> Polytope:
        """In each group, the coordinates without curvature share their mass freely."""
        flat_groups = [group[~curved[group]] for group in self.groups]
        groups = [group for group in flat_groups if x[group].any()]
        offset, scales = x.copy(), zeros(len(x)) + ONE
        for group in groups:
            offset[group], scales[group] = ZERO, x[group].sum()
        return ScaledSimplices(SimplexProduct(groups, len(x)), offset, scales)

    def known_eigenvalue(self, diagonal: Vector, *, largest: bool) -> Real:
        extreme = maximum if largest else minimum
        parts = [diagonal[group] for group in self._free_groups]
        return Real(lambda effort: extreme(*(on_simplex(part, effort, largest=largest) for part in parts)))

    def known_growth(self, diagonal: Vector, gradient: Vector, effort: int) -> tuple[fmpq, bool]:
        bounds = [_growth(diagonal[group], gradient[group], effort) for group in self.groups]
        return min(bound for bound in bounds if bound is not None), False

    def known_longest_chord_sq(self, hessian: Matrix, most_pairs: int) -> fmpq | None:
        if hessian.ndim == 1:
            return rational(sum(sum(sorted(hessian[group])[-2:]) for group in self._free_groups))
        if self.vertex_count == len(hessian) == self.dim + 1:
            return longest_side_sq(hessian)
        return None

    def known_variance(self, x: Vector) -> fmpq:
        return rational(x @ (1 - x))

    def known_factors(self, x: Vector) -> Factors:
        groups = self._free_groups
        return Factors(exact([2] * len(groups)), exact([1 - x[group].max() for group in groups]))

    def moves_toward(self, x: Vector) -> list[tuple[Vector, fmpq]]:
        nearest, moves = self.nep(x), []
        for index in np.flatnonzero(x > nearest):
            group, move = self.groups[self._labels[index]], zeros(len(x))
            move[group], move[index] = -nearest[group], ONE
            moves.append((move, x[index]))
        return moves


class ScaledSimplices(Polytope):
    """The points `offset + scales * y` for y in `base`. `scales` is positive, and constant on each group."""

    family = "scaled-simplices"

    def __init__(self, base: SimplexProduct, offset: Vector, scales: Vector) -> None:
        self.ambient_dim = base.ambient_dim
        self._base, self._offset, self._scales = base, offset, scales

    def list_vertices(self) -> Matrix:
        return self._offset + self._scales * self._base.vertices

    def describe(self) -> dict[str, Any]:
        return {"vertices": to_json(self.vertices)}

    @property
    def dim(self) -> int:
        return self._base.dim

    @property
    def vertex_count(self) -> int:
        return self._base.vertex_count

    @cached_property
    def directions(self) -> Matrix:
        return self._base.directions

    @cached_property
    def diameter_sq(self) -> fmpq:
        return sum((2 * self._scales[group[0]] ** 2 for group in self._base.groups if len(group) > 1), ZERO)

    @property
    def inner_point(self) -> Vector:
        return self._offset + self._scales * self._base.inner_point

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        return self._offset + self._scales * self._base.lmo(direction, ties)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return self.lmo(self._offset - point, ties)

    def contains(self, point: Vector) -> bool:
        return self._base.contains((point - self._offset) / self._scales)

    def project(self, point: Vector) -> Vector:
        return self._offset + self._scales * self._base.project((point - self._offset) / self._scales)


def _water_filling(diagonal: Vector, linear: Vector) -> Vector:
    """On a simplex, xᵢ = max(0, (level − cᵢ)/qᵢ), and the level cannot pass the cᵢ of a flat coordinate."""
    order = sorted(range(len(linear)), key=linear.__getitem__)
    total, width, level, flat = ONE, ZERO, None, None
    for index in order:
        if level is not None and level <= linear[index]:
            break
        if diagonal[index] == 0:
            level, flat = linear[index], index
            break
        total, width = total + linear[index] / diagonal[index], width + 1 / diagonal[index]
        level = total / width
    x = exact([max((level - c) / q, ZERO) if q else ZERO for q, c in zip(diagonal, linear, strict=True)])
    if flat is not None:
        x[flat] = 1 - x.sum()
    return x


def _growth(diagonal: Vector, gradient: Vector, effort: int) -> fmpq | None:
    """On one simplex, as xᵢ ≥ xᵢ², a slope counts as curvature. The flat coordinates act as one."""
    gaps = gradient - gradient.min()
    rates = diagonal + 2 * gaps
    flat = rates == 0
    if flat.all() or len(rates) == 1:
        return None
    merged = np.append(rates[~flat], zeros(int(flat.any())))
    bound = enclose(on_simplex(merged, effort, largest=False))[0]
    best = gaps == 0
    if best.sum() == 1 or flat[best].all():  # X* is the exposed face, which lies 1 + 1/k from other vertices
        least = enclose(on_simplex(diagonal, effort, largest=False))[0]
        bound = max(bound, least + 2 * gaps[~best].min() / (1 + ONE / int(best.sum())))
    return bound


def product_width_sq(sizes: Iterable[int]) -> fmpq:
    """A simplex is narrowest between two halves of its vertices, and 1/width² adds over factors."""
    return 1 / sum((fmpq(size * size // 4, size) for size in sizes), ZERO)


def simplex_product(sizes: Sequence[int]) -> SimplexProduct:
    return SimplexProduct(np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1]), sum(sizes))


def simplex(dim: int) -> SimplexProduct:
    """The unit simplex with `dim` coordinates."""
    return simplex_product([dim])


def _draw_simplex(choices: Choices) -> SimplexProduct:
    return simplex(choices.dimension(2, 24))


def draw_product(choices: Choices) -> SimplexProduct:
    return simplex_product([choices.integer(2, 3) for _ in range(choices.integer(2, 3))])


FAMILIES = {
    "simplex": Family(simplex, {"dim": "count"}, _draw_simplex),
    "simplex-product": Family(simplex_product, {"sizes": "counts"}, draw_product),
}

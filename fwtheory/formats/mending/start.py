"""Moves a start into the set, where rounding has put it outside."""

from collections.abc import Iterator
from typing import cast

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, ZERO, LinearMap, Vector, exact, floats, rational, same
from fwtheory.exact.linalg import row_basis
from fwtheory.formats.rounding import DOUBLE_ERROR, meant, radii_of
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.polytope import Polytope

# A curved set has few points in floats, so one this near to it, relatively, counts as inside.
_ON_CURVED_SET = 2.0**-46
_NEAR_CURVED_SET = 1e-9
_MOST_VERTICES_TO_PROJECT = 2000
_ANY_POINT = "point of the set"


def mended_start(
    start: Vector, has_decimals: bool, where: str, feasible_set: FeasibleSet, notes: list[str]
) -> Vector:
    if feasible_set.is_polytope:
        mended, goal = _on_polytope(start, has_decimals, cast(Polytope, feasible_set), where)
    else:
        start = floats(start)
        mended, goal = _into_curved_set(start, feasible_set, where), _ANY_POINT
    if mended is not start:
        change = float(abs(mended - start).max())
        notes.append(f"start is off by rounding, so a {goal} within {change:.1e} in each coordinate is used")
    return mended


def _on_polytope(start: Vector, has_decimals: bool, polytope: Polytope, where: str) -> tuple[Vector, str]:
    """The point that the start stands for, and what to call it."""
    if not polytope.has_nep:
        return _onto_rows(start, has_decimals, polytope, where), _ANY_POINT
    vertex = polytope.nep(start)
    if same(vertex, start):
        return start, "vertex"
    if has_decimals and _is_rounding_of(start, vertex):
        return vertex, "vertex"
    if polytope.contains(start):
        return start, _ANY_POINT
    return _into_polytope(start, polytope, where), _ANY_POINT


def _radii(start: Vector) -> Vector:
    return radii_of(floats(start)) + DOUBLE_ERROR * abs(floats(start)).max()


def _is_rounding_of(start: Vector, point: Vector) -> bool:
    return bool(abs(start).max() < 10**100 and (abs(point - start) <= exact(_radii(start))).all())


def _outside(where: str, excess: float) -> InputError:
    by = f", by {excess:.2g} or more" if excess > 0 else ""
    return InputError(f'{where}: lies outside the set{by}; if it was rounded, give all its digits, or "1/3"')


def _onto_rows(start: Vector, has_decimals: bool, polytope: Polytope, where: str) -> Vector:
    if abs(start).max() > 10**100:
        raise _outside(where, 0)
    radii, is_inside = _radii(start), polytope.contains(start)
    settled = polytope.settled(start, float(np.linalg.norm(radii))) if has_decimals or not is_inside else None
    if settled is not None and abs(settled - start).max() > rational(4 * radii.sum()):
        settled = None
    if is_inside and (settled is None or same(settled, start) or not polytope.is_vertex(settled)):
        return start
    if settled is None:
        raise _outside(where, polytope.excess(floats(start)))
    return settled


def _into_polytope(start: Vector, polytope: Polytope, where: str) -> Vector:
    if abs(start).max() > 10**100:
        raise _outside(where, 0)
    radii, excess = _radii(start), polytope.excess(floats(start))
    if excess <= np.linalg.norm(radii):
        for candidate in _nearby(start, exact(radii), polytope):
            if abs(candidate - start).max() <= rational(4 * radii.sum()) and polytope.contains(candidate):
                return candidate
    raise _outside(where, excess)


def _nearby(start: Vector, radii: Vector, polytope: Polytope) -> Iterator[Vector]:
    """Points that may lie in the set, the likeliest to be meant first."""
    simple = exact([meant(entry) for entry in start])
    yield simple
    if polytope.is_zero_one:
        snapped = start.copy()
        snapped[start <= radii], snapped[start >= 1 - radii] = ZERO, ONE
        yield _balanced(snapped, polytope)
    elif not polytope.has_quick_projection:  # it may be a ball about 0
        shrinkings = (fmpq(1, 2**bits) for bits in range(54, 14, -2))
        yield from (start * (1 - shrinking) for shrinking in shrinkings)
    if polytope.has_quick_projection or polytope.has_at_most(_MOST_VERTICES_TO_PROJECT):
        yield polytope.project(start)


def _balanced(point: Vector, polytope: Polytope) -> Vector:
    """Restores the equalities with the coordinates that are farthest from 0 and 1."""
    normals, offsets = polytope.equalities
    order = np.argsort(-np.minimum(floats(point), 1 - floats(point)), kind="stable")
    balanced = point.copy()
    for row in row_basis(np.column_stack([normals[:, order], offsets - LinearMap(normals) @ point])):
        balanced[order[np.flatnonzero(row)[0]]] += row[-1]
    return balanced


def _into_curved_set(start: Vector, curved: FeasibleSet, where: str) -> Vector:
    if abs(start).max() > 1e100:
        raise OverflowError
    if (extreme := curved.extreme_near(start)) is None:
        extreme = curved.lmo(-start)
    size, excess = np.linalg.norm(extreme), curved.excess(start)
    if excess <= _ON_CURVED_SET * size:
        return start
    reach = max(np.linalg.norm(_radii(start)), _NEAR_CURVED_SET * size)
    if excess > reach:
        raise _outside(where, excess)
    if np.linalg.norm(extreme - start) <= 2 * reach:
        return extreme
    return curved.pulled_inside(start, _ON_CURVED_SET * size)

"""A set in the terms of SciPy's linprog: A_ub, b_ub, A_eq, b_eq and bounds."""

import re
from collections.abc import Mapping
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, exact, zeros
from fwtheory.exact.polyhedra import MOST_LISTED, Rows
from fwtheory.formats.limits import MOST_COORDINATES, MOST_DENSE_COORDINATES
from fwtheory.formats.numbers import (
    has_decimals,
    is_list,
    parse_list,
    parse_matrix,
    parse_number,
    parse_vector,
)
from fwtheory.formats.polytopes import polytope_of_rows
from fwtheory.runtime.errors import InputError
from fwtheory.sets.box import Box
from fwtheory.sets.polytope import Polytope
from fwtheory.sets.simplices import simplex_product

_Bounds: TypeAlias = list[tuple[fmpq | None, fmpq | None]]
_MOST_COORDINATES_BY_ROWS = 40
_NO_BOUND = (re.compile(r"none|nan|[-−]inf(inity)?"), re.compile(r"none|nan|\+?inf(inity)?"))


def parse_system(data: Mapping[str, Any], where: str, likely_dim: int | None, notes: list[str]) -> Polytope:
    """`likely_dim` is the objective's, and serves where one pair of bounds is all that is given."""
    upper, equal = _rows(data, "A_ub", "b_ub", where), _rows(data, "A_eq", "b_eq", where)
    widths = [rows.normals.shape[1] for rows in (upper, equal) if rows is not None]
    if widths and widths[0] != widths[-1]:
        raise InputError(f"{where}.A_eq: has {widths[-1]} columns, and A_ub has {widths[0]}")
    if "bounds" in data:
        bounds = _bounds(data["bounds"], f"{where}.bounds", widths[0] if widths else None, likely_dim)
        if (family := _family(bounds, equal)) and (upper is None or _are_idle(upper, family)):
            return family
        if len(bounds) > MOST_DENSE_COORDINATES:
            raise InputError(f"{where}: only a box or a family may pass {MOST_DENSE_COORDINATES} coordinates")
        upper = (upper or Rows.none(len(bounds))).joined(_bounding_rows(bounds))
        widths = [len(bounds)]
    if upper is not None and (family := _large_family(upper, equal)):
        return family
    if not widths:
        raise InputError(f"{where}: the set is unbounded: it has no constraints")
    none, may_be_rounded = Rows.none(widths[0]), has_decimals([data.get("A_eq"), data.get("b_eq")])
    try:
        return polytope_of_rows(upper or none, equal or none, where, notes, has_decimals=may_be_rounded)
    except InputError as error:
        if "bounds" in data or "is unbounded" not in str(error):
            raise
        raise InputError(f'{error}; x ≥ 0 is not implied, and "bounds": [0, null] adds it') from None


def _rows(data: Mapping[str, Any], left: str, right: str, where: str) -> Rows | None:
    given = [key for key in (left, right) if data.get(key) is not None]
    if not any(not is_list(data[key]) or parse_list(data[key], where) for key in given):
        return None
    if len(given) == 1:
        raise InputError(f"{where}: {left} and {right} go together, and only {given[0]} is given")
    normals = parse_matrix(data[left], f"{where}.{left}")
    # linprog takes a bare number for a single row.
    value = [data[right]] if len(normals) == 1 and not is_list(data[right]) else data[right]
    offsets = parse_vector(value, f"{where}.{right}", len(normals))
    if len(normals) != len(offsets):
        raise InputError(f"{where}.{right}: has {len(offsets)} entries, and {left} has {len(normals)} rows")
    return Rows(normals, offsets)


def _bounds(value: Any, where: str, dim: int | None, likely_dim: int | None) -> _Bounds:
    if hasattr(value, "lb") and hasattr(value, "ub"):  # scipy.optimize.Bounds
        value = list(zip(*np.broadcast_arrays(value.lb, value.ub), strict=True))
    pairs = ([] if value is None else parse_list(value, where)) or [0, None]
    if not any(map(is_list, pairs)):
        bounds = [_pair(pairs, where)]
    else:
        bounds = [_pair(pair, f"{where}[{index}]") for index, pair in enumerate(pairs)]
    if len(bounds) == 1:
        bounds *= dim or likely_dim or 1
    if dim not in (None, len(bounds)):
        raise InputError(f"{where}: has {len(bounds)} pairs, and the set has {dim} coordinates")
    if len(bounds) > MOST_COORDINATES:
        raise InputError(f"{where}: has {len(bounds)} pairs, and the limit is {MOST_COORDINATES}")
    return bounds


def _pair(value: Any, where: str) -> tuple[fmpq | None, fmpq | None]:
    ends = parse_list(value, where)
    if len(ends) != 2:
        raise InputError(f"{where}: expected [least, greatest], with null for no bound")
    low, high = (
        None
        if not isinstance(end, Rational) and _NO_BOUND[side].fullmatch(str(end).lower())
        else parse_number(end, f"{where}[{side}]")
        for side, end in enumerate(ends)
    )
    return low, high


def _bounding_rows(bounds: _Bounds) -> Rows:
    ends = [
        (axis, sign, end)
        for axis, pair in enumerate(bounds)
        for sign, end in zip((-ONE, ONE), pair, strict=True)
        if end is not None
    ]
    rows = Rows(zeros((len(ends), len(bounds))), zeros(len(ends)))
    for row, (axis, sign, end) in enumerate(ends):
        rows.normals[row, axis], rows.offsets[row] = sign, sign * end
    return rows


def _family(bounds: _Bounds, equal: Rows | None) -> Polytope | None:
    """A box or a product of simplices, whose closed forms spare the listing of vertices."""
    if equal is None:
        is_box = all(low is not None and high is not None and low <= high for low, high in bounds)
        return Box(*(exact(ends) for ends in zip(*bounds, strict=True))) if is_box else None
    sizes = [len(np.flatnonzero(normal)) for normal in equal.normals]
    if not all(sizes) or sum(sizes) != len(bounds) or not (equal.offsets == 1).all():
        return None
    blocks = np.repeat(np.eye(len(sizes), dtype=int), sizes, axis=1)
    is_loose = all(low == 0 and (high is None or high >= 1) for low, high in bounds)
    return simplex_product(sizes) if is_loose and equal.normals.tolist() == blocks.tolist() else None


def _large_family(upper: Rows, equal: Rows | None) -> Polytope | None:
    """Where the rows are bounds or idle. A small set keeps them, as its constants name rows."""
    dim = upper.normals.shape[1]
    ends: list[list[fmpq | None]] = [[None, None] for _ in range(dim)]
    others = []
    for index, (normal, offset) in enumerate(zip(*upper, strict=True)):
        axes = np.flatnonzero(normal)
        if len(axes) != 1 or abs(sign := normal[axes[0]]) != 1:
            others.append(index)
        elif (end := ends[axes[0]][sign > 0]) is None or offset < sign * end:
            ends[axes[0]][sign > 0] = sign * offset
    family = _family([(low, high) for low, high in ends], equal)
    if family is None or (dim <= _MOST_COORDINATES_BY_ROWS and family.has_at_most(MOST_LISTED)):
        return None
    return family if _are_idle(upper.take(others), family) else None


def _are_idle(rows: Rows, polytope: Polytope) -> bool:
    """Whether none of them touches it."""
    return all(normal @ polytope.lmo(-normal) < offset for normal, offset in zip(*rows, strict=True))

"""The `objective` entry of a problem. Each kind of objective reads itself from these fields."""

from collections.abc import Mapping
from typing import Any

from flint import fmpq

from fwtheory.exact.arrays import LinearMap, Matrix, Vector, zeros
from fwtheory.formats.arrays.libsvm import Features
from fwtheory.formats.arrays.stored import is_sparse
from fwtheory.formats.convexity import is_convex
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.limits import MOST_DENSE_COORDINATES
from fwtheory.formats.mending.hessian import convex_hessian
from fwtheory.formats.mending.sparse_hessian import is_sparse_convex
from fwtheory.formats.numbers import is_list, parse_number, parse_vector
from fwtheory.formats.problem.matrices import parse_map
from fwtheory.objectives.base import Objective
from fwtheory.objectives.kind import Kind, all_kinds
from fwtheory.objectives.maps import shape_of
from fwtheory.objectives.nonconvex import NonconvexQuadratic
from fwtheory.objectives.sparse import SparseMap, SparseSymmetricMap
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import FeasibleSet


def parse_objective(
    data: Any, where: str, feasible_set: FeasibleSet, notes: list[str], *, must_be_convex: bool = True
) -> Objective:
    """Unless it `must_be_convex`, Q may be indefinite. An entry "convex": false allows that too."""
    if isinstance(data, Mapping) and "convex" in data:
        if not isinstance(data["convex"], bool):
            raise InputError(f"{where}.convex: expected true or false")
        must_be_convex = data["convex"]
        data = {key: value for key, value in data.items() if key != "convex"}
    kinds = all_kinds().values()
    known = dict.fromkeys(key for kind in kinds for key in (*kind.required, *kind.optional))
    check_keys(data, where, [], list(known))
    if not data or len({"Q", "diagonal", "A"} & set(data)) > 1:
        raise InputError(f"{where}: give exactly one of: Q and c; diagonal and c; A and b; c alone")
    kind = max(kinds, key=lambda each: _fit(each, data))
    check_keys(data, where, kind.required, kind.optional)
    fields = _Fields(data, where, feasible_set, notes)
    if not must_be_convex and (hessian := _nonconvex_hessian(fields, kind)) is not None:
        return NonconvexQuadratic(hessian, fields.point("c"), fields.number("constant"))
    return kind.read(fields)


def _nonconvex_hessian(fields: "_Fields", kind: Kind) -> Matrix | None:
    """The symmetric part of Q, or the diagonal, where that has a negative eigenvalue."""
    if kind.required == ("diagonal",):
        diagonal = fields.point("diagonal")
        return diagonal if (diagonal < 0).any() else None
    if kind.required != ("Q",):
        return None
    if isinstance(written := fields.square("Q"), SparseMap):
        sparse = SparseSymmetricMap(written)
        return None if is_sparse_convex(sparse.floats, []) else sparse
    square = written.entries
    symmetric = (square + square.T) / 2
    return None if is_convex(symmetric) else symmetric


def _fit(kind: Kind, data: Mapping[str, Any]) -> tuple[int, int]:
    """The more of its required keys are there, and then the fewer are missing, the better."""
    present = sum(key in data for key in kind.required)
    return present, present - len(kind.required)


def parse_point(value: Any, where: str, dim: int) -> Vector:
    point = parse_vector(value, where, dim)
    if len(point) != dim:
        raise InputError(f"{where}: has {len(point)} entries, and the set has {dim} coordinates")
    return point


class _Fields:
    def __init__(
        self, data: Mapping[str, Any], where: str, feasible_set: FeasibleSet, notes: list[str]
    ) -> None:
        self._data, self._where, self._notes = data, where, notes
        self.feasible_set, self._dim = feasible_set, feasible_set.ambient_dim
        self._matrices: dict[str, LinearMap] = {}

    def _place(self, key: str) -> str:
        return f"{self._where}.{key}" if key else self._where

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self._place(key)}: {cause}")

    def number(self, key: str) -> fmpq:
        return parse_number(self._data.get(key, 0), self._place(key))

    def point(self, key: str) -> Vector:
        if key not in self._data:
            return zeros(self._dim)
        return parse_point(self._data[key], self._place(key), self._dim)

    def matrix(self, key: str) -> LinearMap:
        if key in self._matrices:
            return self._matrices[key]
        value = self._data[key]
        if isinstance(value, Features):
            value = value.widened(self._dim, self._notes)
        if self._dim > MOST_DENSE_COORDINATES and not is_sparse(value):
            raise self.error(
                key, f"a matrix has at most {MOST_DENSE_COORDINATES} columns; use a sparse one, or 'diagonal'"
            )
        matrix = parse_map(value, self._place(key))
        height, width = shape_of(matrix)
        if width != self._dim:
            hint = "; it may be transposed" if height == self._dim else ""
            raise self.error(key, f"has {width} columns, and the set has {self._dim} coordinates{hint}")
        self._matrices[key] = matrix
        return matrix

    def column(self, key: str, matrix_key: str) -> Vector:
        height, column = shape_of(self.matrix(matrix_key))[0], self._data[key]
        # Reading a long one takes long, and its one entry too many may be a header.
        if not is_list(column) or len(column) <= height + 1:
            column = parse_vector(column, self._place(key), height)
        if len(column) != height:
            raise self.error(key, f"has {len(column)} entries, and {matrix_key} has {height} rows")
        return column

    def square(self, key: str) -> LinearMap:
        matrix = self.matrix(key)
        if (height := shape_of(matrix)[0]) != self._dim:
            raise self.error(key, f"is {height} by {self._dim}, and must be square")
        return matrix

    def hessian(self, key: str) -> LinearMap:
        return convex_hessian(self.square(key), self._place(key), self._notes)

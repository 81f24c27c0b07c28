"""The `objective` entry of a problem."""

from collections.abc import Mapping
from typing import Any

from flint import fmpq

from fwtheory.exact.arrays import Matrix, Vector, zeros
from fwtheory.files.convexity import is_convex
from fwtheory.files.json_file import check_keys
from fwtheory.files.limits import MOST_DENSE_COORDINATES
from fwtheory.files.numbers import parse_matrix, parse_number, parse_vector
from fwtheory.objectives.base import Objective
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.logistic import Logistic
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.support.errors import InputError


def parse_objective(data: Any, where: str, dim: int) -> Objective:
    check_keys(data, where, [], ["Q", "diagonal", "A", "b", "huber", "logistic", "c", "constant"])
    if not data or len({"Q", "diagonal", "A"} & set(data)) > 1:
        raise InputError(f"{where}: give exactly one of: Q and c; diagonal and c; A and b; c alone")
    linear = parse_point(data["c"], f"{where}.c", dim) if "c" in data else zeros(dim)
    constant = parse_number(data.get("constant", 0), f"{where}.constant")
    if "logistic" in data:
        check_keys(data, where, ["logistic"], ["c"])
        return _logistic(_dense(data["logistic"], f"{where}.logistic", dim), linear, where)
    if {"A", "b", "huber"} & set(data):
        check_keys(data, where, ["A", "b"], ["c", "huber" if "huber" in data else "constant"])
        matrix, target = _residual(data, where, dim)
        if "huber" in data:
            return Huber(matrix, target, _threshold(data["huber"], f"{where}.huber"), linear)
        squares = Quadratic.least_squares(matrix, target)
        return Quadratic(
            squares.hessian.entries, squares.linear + linear, squares.constant + constant, kind=squares.kind
        )
    if "Q" in data:
        hessian = _hessian(data["Q"], f"{where}.Q", dim)
    else:
        hessian = _diagonal(data["diagonal"], f"{where}.diagonal", dim) if "diagonal" in data else zeros(dim)
    return Quadratic(hessian, linear, constant, kind="quadratic" if hessian.any() else "linear")


def parse_point(value: Any, where: str, dim: int) -> Vector:
    point = parse_vector(value, where)
    if len(point) != dim:
        raise InputError(f"{where}: has {len(point)} entries, and the set has {dim} coordinates")
    return point


def _dense(value: Any, where: str, dim: int) -> Matrix:
    if dim > MOST_DENSE_COORDINATES:
        raise InputError(f"{where}: a matrix has at most {MOST_DENSE_COORDINATES} columns; use 'diagonal'")
    matrix = parse_matrix(value, where)
    if matrix.shape[1] != dim:
        raise InputError(f"{where}: has {matrix.shape[1]} columns, and the set has {dim} coordinates")
    return matrix


def _residual(data: Mapping[str, Any], where: str, dim: int) -> tuple[Matrix, Vector]:
    matrix, target = _dense(data["A"], f"{where}.A", dim), parse_vector(data["b"], f"{where}.b")
    if len(target) != len(matrix):
        raise InputError(f"{where}.b: has {len(target)} entries, and A has {len(matrix)} rows")
    return matrix, target


def _logistic(matrix: Matrix, linear: Vector, where: str) -> Logistic:
    if max(abs(matrix).max(), abs(linear).max()) > 10**150:
        raise InputError(f"{where}: a logistic loss is computed in floats, and a number here is too large")
    return Logistic(matrix, linear)


def _threshold(value: Any, where: str) -> fmpq:
    threshold = parse_number(value, where)
    if threshold <= 0:
        raise InputError(f"{where}: the threshold must be positive")
    return threshold


def _hessian(value: Any, where: str, dim: int) -> Matrix:
    matrix = _dense(value, where, dim)
    if len(matrix) != dim:
        raise InputError(f"{where}: is {len(matrix)} by {dim}, and must be square")
    # ½xᵀQx depends on the symmetric part alone.
    hessian = (matrix + matrix.T) / 2
    if not is_convex(hessian):
        raise InputError(
            f"{where}: is not positive semidefinite, so f is not convex"
            " (if Q is a rounded AᵀA, give A and b instead)"
        )
    return hessian


def _diagonal(value: Any, where: str, dim: int) -> Vector:
    diagonal = parse_point(value, where, dim)
    for index, entry in enumerate(diagonal):
        if entry < 0:
            raise InputError(f"{where}[{index}]: is negative, so f is not convex")
    return diagonal

"""The `objective` entry of a problem."""

from collections.abc import Mapping
from typing import Any

from flint import fmpq

from fwtheory.exact.arrays import LinearMap, Vector, zeros
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.limits import MOST_DENSE_COORDINATES
from fwtheory.formats.mending.hessian import convex_hessian
from fwtheory.formats.numbers import is_list, parse_number, parse_vector
from fwtheory.formats.problem.matrices import parse_map
from fwtheory.objectives.base import Objective
from fwtheory.objectives.huber import Huber
from fwtheory.objectives.interpolating import Interpolating
from fwtheory.objectives.logistic import Logistic
from fwtheory.objectives.maps import is_lazy, shape_of
from fwtheory.objectives.quadratic import LeastSquares, Quadratic
from fwtheory.runtime.errors import InputError

_INTERPOLATED = ("points", "gradients", "values", "smoothness")


def parse_objective(data: Any, where: str, dim: int, notes: list[str]) -> Objective:
    if isinstance(data, Mapping) and set(_INTERPOLATED) & set(data):
        return _interpolating(data, where, dim)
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
        return LeastSquares(matrix, target, linear, constant)
    if "Q" in data:
        hessian = _hessian(data["Q"], f"{where}.Q", dim, notes)
        is_curved = (hessian.floats if is_lazy(hessian) else hessian.entries).any()
        return Quadratic(hessian, linear, constant, kind="quadratic" if is_curved else "linear")
    diagonal = _diagonal(data["diagonal"], f"{where}.diagonal", dim) if "diagonal" in data else zeros(dim)
    return Quadratic(diagonal, linear, constant, kind="quadratic" if diagonal.any() else "linear")


def parse_point(value: Any, where: str, dim: int) -> Vector:
    point = parse_vector(value, where, dim)
    if len(point) != dim:
        raise InputError(f"{where}: has {len(point)} entries, and the set has {dim} coordinates")
    return point


def _dense(value: Any, where: str, dim: int) -> LinearMap:
    if dim > MOST_DENSE_COORDINATES:
        raise InputError(f"{where}: a matrix has at most {MOST_DENSE_COORDINATES} columns; use 'diagonal'")
    matrix = parse_map(value, where)
    height, width = shape_of(matrix)
    if width != dim:
        hint = "; it may be transposed" if height == dim else ""
        raise InputError(f"{where}: has {width} columns, and the set has {dim} coordinates{hint}")
    return matrix


def _residual(data: Mapping[str, Any], where: str, dim: int) -> tuple[LinearMap, Vector]:
    matrix = _dense(data["A"], f"{where}.A", dim)
    height = shape_of(matrix)[0]
    target = data["b"]
    # Reading a long b takes long, and its one entry too many may be a header.
    if not is_list(target) or len(target) <= height + 1:
        target = parse_vector(target, f"{where}.b", height)
    if len(target) != height:
        raise InputError(f"{where}.b: has {len(target)} entries, and A has {height} rows")
    return matrix, target


def _interpolating(data: Mapping[str, Any], where: str, dim: int) -> Interpolating:
    check_keys(data, where, _INTERPOLATED, ["convexity"])
    points, gradients = (_dense(data[key], f"{where}.{key}", dim).entries for key in ("points", "gradients"))
    values = parse_vector(data["values"], f"{where}.values", len(points))
    for key, count in (("gradients", len(gradients)), ("values", len(values))):
        if count != len(points):
            raise InputError(f"{where}.{key}: has {count} entries, and there are {len(points)} points")
    smoothness, convexity = (
        parse_number(data.get(key, 0), f"{where}.{key}") for key in ("smoothness", "convexity")
    )
    if not 0 <= convexity < smoothness:
        raise InputError(f"{where}: smoothness must be positive, and convexity at least 0 and below it")
    objective = Interpolating(points, gradients, values, smoothness, convexity)
    if pair := objective.conflict():
        raise InputError(
            f"{where}: no convex function of this smoothness has these data: values[{pair[0]}] is too low"
            f" for the value and gradient at points[{pair[1]}]"
        )
    return objective


def _logistic(matrix: LinearMap, linear: Vector, where: str) -> Logistic:
    if max(0 if is_lazy(matrix) else abs(matrix.entries).max(), abs(linear).max()) > 10**150:
        raise InputError(f"{where}: a logistic loss is computed in floats, and a number here is too large")
    return Logistic(matrix, linear)


def _threshold(value: Any, where: str) -> fmpq:
    threshold = parse_number(value, where)
    if threshold <= 0:
        raise InputError(f"{where}: the threshold must be positive")
    return threshold


def _hessian(value: Any, where: str, dim: int, notes: list[str]) -> LinearMap:
    matrix = _dense(value, where, dim)
    if (height := shape_of(matrix)[0]) != dim:
        raise InputError(f"{where}: is {height} by {dim}, and must be square")
    return convex_hessian(matrix, where, notes)


def _diagonal(value: Any, where: str, dim: int) -> Vector:
    diagonal = parse_point(value, where, dim)
    for index, entry in enumerate(diagonal):
        if entry < 0:
            raise InputError(f"{where}[{index}]: is negative, so f is not convex")
    return diagonal

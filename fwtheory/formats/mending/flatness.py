"""Warns of a set that only rounding keeps from being flat."""

import numpy as np

from fwtheory.exact.arrays import Matrix, floats, rational
from fwtheory.formats.rounding import DOUBLE_ERROR, is_rounded, radii_of, sample_of
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.polytope import Polytope

_THIN = rational(DOUBLE_ERROR)


def warn_if_flat_hull(hull: Polytope, given: Matrix, notes: list[str]) -> None:
    if all(number.q == 1 for number in given.flat) or abs(hull.vertices).max() > 10**100:
        return
    points = floats(hull.vertices)
    rounding = DOUBLE_ERROR * abs(points).max() * np.sqrt(len(points))
    if given.shape[1] == points.shape[1] and any(map(is_rounded, sample_of(given.ravel()))):
        rounding += np.linalg.norm(radii_of(points))
    apparent = int((np.linalg.svd(points - points.mean(axis=0), compute_uv=False) > rounding).sum())
    if apparent < min(len(points) - 1, points.shape[1]) and apparent < hull.dim:
        notes.append(_warning(hull.dim, apparent))


def warn_if_flat_box(box: FeasibleSet, notes: list[str]) -> None:
    if box.sides is None:
        return
    lower, upper = box.sides
    thin = sum(
        0 < high - low <= abs(high) * _THIN and (is_rounded(low) or is_rounded(high))
        for low, high in zip(lower, upper, strict=True)
    )
    if thin:
        notes.append(_warning(box.dim, box.dim - thin))


def _warning(dim: int, apparent: int) -> str:
    shape = {0: "are one point", 1: "lie on a line", 2: "lie in a plane"}.get(
        apparent, f"span {apparent} dimensions"
    )
    return (
        f"the set is flat up to rounding: its points nearly {shape}, but as written it has dimension {dim},"
        ' which can make μ and ψ huge; to have it flat, give exact numbers such as "1/3", or equalities'
    )

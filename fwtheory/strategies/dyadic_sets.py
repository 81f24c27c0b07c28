"""The guard's sets. Their listed points are small integers or halves, so that floats hold them exactly."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, exact, floats, rational
from fwtheory.exact.polyhedra import hull_of
from fwtheory.methods.registry import traits_of
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.box import hypercube
from fwtheory.sets.curved import EuclideanBall, NuclearBall, Spectrahedron
from fwtheory.sets.matchings import Birkhoff
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex_product
from fwtheory.sets.sparse import KSparse

# The sets {x ≥ 0, Ax = b} with 0-1 vertices, for which DICG is defined.
_STANDARD_FORM = ("simplex", "simplex-product", "birkhoff")
SETS = ("hull", "hypercube", "box", "cross-polytope", "scaled-simplex", *_STANDARD_FORM)
# A request describes these by their sizes, and so they come only when they are asked for.
DESCRIBED: dict[str, type[KSparse | EuclideanBall | Spectrahedron | NuclearBall]] = {
    kind.family: kind for kind in (KSparse, EuclideanBall, Spectrahedron, NuclearBall)
}
CURVED = ("l2-ball", "spectrahedron", "nuclear-ball")
SCALABLE, MOVABLE = ("hull", "box", "cross-polytope", "scaled-simplex", *DESCRIBED), ("hull", "box")
SIMPLICES = ("simplex", "scaled-simplex")


class Shape(NamedTuple):
    """`points` are all the vertices of a polytope, or some extreme points of a curved set."""

    family: str
    points: Matrix
    sizes: tuple[int, ...] = ()

    def moved(self, shift: int, size: float) -> FeasibleSet:
        if self.family in DESCRIBED:
            return DESCRIBED[self.family](*self.sizes, rational(np.abs(self.points).max() * size))  # type: ignore[arg-type, call-arg]
        return Hull(exact((self.points + shift) * size), family=self.family)


def usable_sets(method: str, sets: Sequence[str] | None) -> tuple[str, ...]:
    usual, traits = _STANDARD_FORM if method == "dicg" else SETS, traits_of(method)
    if sets is None:
        return usual
    sets = [sets] if isinstance(sets, str) else list(sets)
    known = [*usual, *DESCRIBED] if method != "dicg" else list(usual)
    if not sets or not all(name in known for name in sets):
        raise InputError(f"sets: expected some of {', '.join(known)} for {method}, not {sets}")
    if (traits.keeps_weights or traits.corrects) and (curved := [name for name in sets if name in CURVED]):
        raise InputError(
            f"sets: on the {curved[0]}, iterates do not show the atoms of {method}; use the method any"
        )
    return tuple(dict.fromkeys(sets))


def symmetrised(family: str, rows: Matrix) -> Matrix:
    """Codes for the spectrahedron count on symmetric gradients. On other sets nothing changes."""
    if family != "spectrahedron":
        return rows
    side = round(rows.shape[-1] ** 0.5)
    matrices = rows.reshape(-1, side, side)
    return (np.triu(matrices) + np.triu(matrices, 1).transpose(0, 2, 1)).reshape(rows.shape)


def drawn_shape(random: np.random.Generator, family: str, dim: int) -> Shape:
    """`dim` says roughly how large. The points come in no particular order."""
    if family not in DESCRIBED:
        return Shape(family, random.permutation(_vertices(random, family, dim)) + 0.0)
    sizes: tuple[int, ...]
    if family == "k-sparse":
        sizes = dim + 1, int(random.integers(1 if dim == 1 else 2, min(dim, 3) + 2 - (dim > 3)))
        points = floats(KSparse(sizes[0], sizes[1]).vertices)
    elif family == "spectrahedron":
        sizes, axes = (2 + (dim > 2) + (dim > 4),), np.eye(2 + (dim > 2) + (dim > 4))
        pairs = [u + sign * v for u, v in itertools.combinations(axes, 2) for sign in (1, -1)]
        points = np.array([np.outer(u, u).ravel() / (u @ u) for u in (*axes, *pairs)])
    else:
        sizes = (
            (dim + 1,)
            if family == "l2-ball"
            else tuple(random.permutation([2 + (dim > 3), max(2, min(dim, 4))]).tolist())
        )
        points = np.vstack([sign * np.eye(int(np.prod(sizes))) for sign in (1, -1)])
    return Shape(family, points * random.choice([1, 1, 2, 3, 5]) + 0.0, sizes)


def _vertices(random: np.random.Generator, family: str, dim: int) -> Matrix:
    if family == "hull":
        return _hull(random, dim)
    if family in ("hypercube", "box"):
        cube = floats(hypercube(size := min(dim, 4)).vertices)
        return cube * random.integers(1, 6, size) + random.integers(-3, 2, size) if family == "box" else cube
    if family == "cross-polytope":
        return np.vstack([np.eye(dim), -np.eye(dim)]) * random.choice([1, 1, 2, 3, 5])
    if family in SIMPLICES:
        return np.eye(dim + int(random.integers(1, 3))) * (
            1 if family == "simplex" else random.integers(2, 6)
        )
    if family == "simplex-product":
        return floats(simplex_product(random.integers(2, 4, 2 if dim < 5 else 3).tolist()).vertices)
    return floats(Birkhoff(2 if dim == 1 else 3).vertices)


def _hull(random: np.random.Generator, dim: int) -> Matrix:
    while True:
        points = random.integers(-4, 5, (dim + random.integers(1, 2 * dim + 3), dim)).astype(float)
        shape = random.integers(6)
        if shape == 0:  # thin
            points[:, 0] *= 8
        elif shape == 1 and dim > 2:  # flat
            points[:, -1] = points[:, 0] - points[:, 1] + 1
        if len(vertices := floats(hull_of(exact(points))[0])) > 1:
            return vertices

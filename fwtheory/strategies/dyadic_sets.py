"""The guard's sets. They come from the properties' strategies, and are those that floats hold exactly."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from hypothesis import strategies as st

from fwtheory.exact.arrays import Matrix, exact, floats, rational, to_json
from fwtheory.formats.problem.feasible_set import parse_set
from fwtheory.methods.registry import traits_of
from fwtheory.runtime import extensions
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.polytope import Hull
from fwtheory.sets.registry import families, is_curved
from fwtheory.strategies.drawing import examples
from fwtheory.strategies.families import members
from fwtheory.strategies.sets import flat_polytopes, integer_hulls, thin_polytopes

# The sets {x ≥ 0, Ax = b} with 0-1 vertices, for which DICG is defined.
_STANDARD_FORM: tuple[str, ...] = ("simplex", "simplex-product", "birkhoff")
SETS: tuple[str, ...] = ("hull", "hypercube", "box", "cross-polytope", "scaled-simplex", *_STANDARD_FORM)
# A request describes these by their sizes and their radius.
DESCRIBED = ("k-sparse", "l2-ball", "spectrahedron", "nuclear-ball", "spectral-ball")
SCALABLE = ("hull", "box", "cross-polytope", "scaled-simplex", *DESCRIBED)
MOVABLE = ("hull", "box")
SIMPLICES = ("simplex", "scaled-simplex")

# Without the symmetry that the other families have. The properties' "hull" has those among its members.
_HULLS = st.sampled_from(
    [*[integer_hulls(max_dim=5)] * 4, thin_polytopes(max_dim=5), flat_polytopes(max_dim=5)]
).flatmap(lambda hulls: hulls)
# The usual families come all together. Any other mostly comes alone, and so needs more members.
_DRAWS_OF_A_USUAL_FAMILY, _DRAWS = 48, 128
_MOST_COORDINATES, _FEW_VERTICES, MOST_VERTICES = 13, 27, 5000
# Single precision holds a problem whose points are multiples of this, and no larger than that.
_GRID, _LARGEST_ENTRY = 1 / 4, 32


class Shape(NamedTuple):
    """`points` are all the vertices of a polytope, or some extreme points of a curved set."""

    family: str
    points: Matrix
    member: FeasibleSet

    @property
    def dim(self) -> int:
        return self.member.dim

    def moved(self, shift: int, size: float) -> FeasibleSet:
        """A polytope becomes the hull of its points in their order, by which a code breaks ties."""
        if self.family in DESCRIBED:
            described = self.member.describe()
            radius = rational(Fraction(described["radius"])) * rational(size)
            return parse_set(described | {"radius": to_json(radius)}, self.family, None, None, [])
        if not can_be_listed(self.member):
            return self.member
        return Hull(exact((self.points + shift) * size), family=self.family)


def usable_sets(method: str, sets: Sequence[str] | None) -> tuple[str, ...]:
    """Those that the user names, or else the usual ones."""
    if method == "dicg":
        usual = known = _STANDARD_FORM
    else:
        drawn = [name for name, family in families().items() if family.draw]
        usual, known = SETS, tuple(dict.fromkeys([*SETS, *drawn]))
    if sets is None:
        return usual
    names = [sets] if isinstance(sets, str) else list(sets)
    if not names or not all(name in known for name in names):
        raise InputError(f"sets: expected some of {', '.join(known)} for {method}, not {names}")
    for name in filter(is_curved, names):
        require_shown_atoms(method, name)
    return tuple(dict.fromkeys(names))


def require_shown_atoms(method: str, curved_family: str) -> None:
    traits = traits_of(method)
    if traits.keeps_weights or traits.corrects:
        raise InputError(
            f"sets: on the {curved_family}, iterates do not show the atoms of {method}; use the method any"
        )


def symmetrised(family: str, rows: Matrix) -> Matrix:
    """Codes for the spectrahedron count on symmetric gradients. On other sets nothing changes."""
    if family != "spectrahedron":
        return rows
    side = round(rows.shape[-1] ** 0.5)
    matrices = rows.reshape(-1, side, side)
    return (np.triu(matrices) + np.triu(matrices, 1).transpose(0, 2, 1)).reshape(rows.shape)


def drawn_shape(random: np.random.Generator, family: str, dim: int, seed: tuple[int, int]) -> Shape:
    """Of the family's members for this seed, one whose dimension is nearest to `dim`, in a random order."""
    shapes = _shapes(family, seed, tuple(extensions.loaded()))
    distances = np.array([abs(shape.dim - dim) for shape in shapes])
    shape = shapes[int(random.choice(np.flatnonzero(distances == distances.min())))]
    return shape._replace(points=random.permutation(shape.points))


@lru_cache(maxsize=64)
def _shapes(family: str, seed: tuple[int, int], loaded: Hashable) -> list[Shape]:
    """Small members with short numbers. A family that has none makes do with rounded ones.

    What a name stands for depends on the files that are `loaded`.
    """
    if family == "hull":
        drawn = examples(_HULLS, _DRAWS, seed)
    elif family in SETS:
        drawn = examples(members(family), _DRAWS_OF_A_USUAL_FAMILY, (family, seed))
    else:
        drawn = examples(members(family), _DRAWS, (family, seed))
    drawn = [member for member in drawn if member.dim and not _has_a_side_of_one(family, member)]
    shapes = [_shape(family, member) for member in drawn if _is_small(member)]
    if short := [shape for shape in shapes if _is_short(shape)]:
        return short
    shapes = [_shape(family, member) for member in drawn if _has_at_most(member, MOST_VERTICES)]
    if not drawn:
        raise InputError(f"sets: the family {family} draws no member with more than one point")
    return shapes or [_shape(family, member) for member in drawn]


def _has_a_side_of_one(family: str, member: FeasibleSet) -> bool:
    """A code for matrices need not take a single column, on which sparse SVD routines fail."""
    if family not in DESCRIBED:
        return False
    return any(member.describe().get(side) == 1 for side in ("rows", "columns", "dim"))


def can_be_listed(member: Any) -> bool:
    """Whether a request holds its vertices. Any other set is described, and has its oracles."""
    return bool(member.is_polytope and (member.is_listed or member.has_at_most(MOST_VERTICES)))


def _has_at_most(member: Any, vertices: int) -> bool:
    return not member.is_polytope or bool(member.has_at_most(vertices))


def _is_small(member: FeasibleSet) -> bool:
    if not member.is_polytope:
        return True
    return member.ambient_dim <= _MOST_COORDINATES and _has_at_most(member, _FEW_VERTICES)


def _is_short(shape: Shape) -> bool:
    is_on_grid = not (shape.points % _GRID).any()
    return is_on_grid and 1 <= np.abs(shape.points).max() <= _LARGEST_ENTRY


def _shape(family: str, member: Any) -> Shape:
    if can_be_listed(member):
        return Shape(family, floats(member.vertices) + 0.0, member)
    axes = np.eye(member.ambient_dim)
    points = np.array([member.lmo(direction) for direction in (*axes, *-axes)])
    # An eigensolver gives ½ only up to rounding.
    on_grid = np.round(points / _GRID) * _GRID
    is_near = np.abs(points - on_grid).max(axis=1) <= 1e-12 * np.abs(points).max()
    points[is_near] = on_grid[is_near]
    return Shape(family, np.unique(points + 0.0, axis=0), member)

"""What a Frank-Wolfe method needs from a feasible set."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ZERO, Matrix, Scalar, Vector, norm_sq, rational
from fwtheory.exact.hulls import clearance, nearest_offset
from fwtheory.exact.real import Number, ends
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.sets.choices import Choices

_ORACLE_CALLS_A_COORDINATE = 5
# Some sizes for a drawn set.
RADII = (fmpq(1), fmpq(3), fmpq(1, 4), fmpq(20))

# Given a number of equally good answers, two or more, returns the index of one.
TieBreak: TypeAlias = Callable[[int], int]


def first(count: int) -> int:
    return 0


def cycling(choices: Sequence[int]) -> TieBreak:
    """Breaks successive ties by the successive `choices`, which a witness can record."""
    if not any(choices):
        return first
    upcoming = itertools.cycle(choices)
    return lambda count: next(upcoming) % count


def pick(candidates: Any, ties: TieBreak) -> Any:
    return candidates[ties(len(candidates)) if len(candidates) > 1 else 0]


def least_first(costs: Vector, ties: TieBreak) -> Iterator[int]:
    """The indices in the order of their costs."""
    order = np.argsort(costs, kind="stable").tolist()
    if ties is first:
        yield from order
        return
    for _, group in itertools.groupby(order, key=costs.__getitem__):
        tied = list(group)
        while tied:
            yield tied.pop(ties(len(tied)) if len(tied) > 1 else 0)


def nearby_units(random: np.random.Generator, size: int, count: int, spread: float) -> Matrix:
    """Unit vectors near one another."""
    vectors = random.normal(size=size) + spread * random.normal(size=(count, size))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


class NoOracle(Undecided):
    """The set lacks `nep`."""


class FeasibleSet(ABC):
    """A compact convex set. Oracles answer in the arithmetic of their argument."""

    family: str
    ambient_dim: int
    # A polytope's oracles take rationals too. Those of any other set take floats alone.
    is_polytope = False
    # Whether it is built from a list of its vertices.
    is_listed = False
    # Whether every member of its family has vertices of zeros and ones.
    is_zero_one = False
    # Whether it is known to be {x : Ax = b, 0 ≤ x ≤ 1} for some A and b, with such vertices.
    is_cube_section = False
    # Constants that a user vouches for, by their keys in the table of constants. They are taken on trust.
    declared: Mapping[str, fmpq] = MappingProxyType({})

    @abstractmethod
    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        """An extreme point that minimises the inner product with `direction`."""

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        """An extreme point nearest to `point`."""
        raise NoOracle(Cause.OUTSIDE_MODEL, "this set has no oracle for the nearest extreme point")

    @property
    def has_nep(self) -> bool:
        return type(self).nep is not FeasibleSet.nep

    def extreme_near(self, point: Vector) -> Vector | None:
        """An extreme point that is near `point` if any is. None where the oracles cannot tell."""
        return self.nep(point) if self.has_nep else None

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """The `set` entry of a problem file."""

    def __repr__(self) -> str:
        """What can be pasted into a problem."""
        try:
            return repr(self.describe())
        except Undecided:  # a face with too many vertices to list
            return f"<a {self.family} of dimension {self.dim}>"

    @property
    def dim(self) -> int:
        """That of its affine hull. A set that lies within a hyperplane overrides it."""
        return self.ambient_dim

    @property
    def diameter_sq(self) -> fmpq:
        raise Undecided(Cause.OUTSIDE_MODEL, "the diameter of this set is not known")

    @property
    def diameter_sq_range(self) -> tuple[fmpq, fmpq]:
        diameter_sq = rational(self.diameter_sq)  # a user's subclass may give any kind of number
        return diameter_sq, diameter_sq

    @property
    def modulus(self) -> Number:
        """The largest α for which it is an intersection of balls of radius 1/α."""
        if self.is_polytope:
            return ZERO
        raise NotApplicable("the modulus of this set is not known")

    @property
    def uniform_convexity(self) -> tuple[fmpq, fmpq]:
        """α and q: with x and y, it holds the ball of radius θ(1 − θ)α‖x − y‖^q about θx + (1 − θ)y."""
        return ends(self.modulus)[0] / 2, fmpq(2)

    @property
    def outer_axes(self) -> Vector | None:
        """In floats, the semi-axes of an ellipsoid about the origin that holds it and touches it."""
        return None

    @property
    def sphere_centre(self) -> Vector | None:
        """In floats, the centre of a sphere through all its extreme points, where its form shows one."""
        return None

    @property
    def largest_taxicab_norm(self) -> float | None:
        """The most that ‖x‖₁ can be, where a closed form gives it."""
        return None

    @property
    def is_costly_to_test(self) -> bool:
        """Whether `excess` takes many calls of the oracle."""
        return type(self).excess is FeasibleSet.excess

    @property
    def sides(self) -> tuple[Vector, Vector] | None:
        """The least and the greatest value of each coordinate, where it is the box that they span."""
        return None

    def float_equations(self) -> Matrix:
        """Rows that span the normals of its affine hull."""
        return np.zeros((0, self.ambient_dim))

    def float_projection(self, point: Vector) -> Vector | None:
        """The nearest point of the set, where that is cheap to find."""
        return None

    def excess(self, point: Vector) -> float:
        """How far a finite float point is outside: at most its distance from the set, and 0 only within it.

        Both hold up to rounding. This default looks for a separating direction with the oracle alone.
        """
        offsets, best = self.lmo(-point)[None, :] - point, 0.0
        for _ in range(_ORACLE_CALLS_A_COORDINATE * (len(point) + 4)):
            direction = nearest_offset(offsets)
            lowest = self.lmo(direction) - point
            best = max(best, clearance(direction, lowest[None, :]))
            if (offsets == lowest).all(axis=1).any():
                break
            offsets = np.vstack([offsets, lowest])
        return best

    def pulled_inside(self, point: Vector, slack: float) -> Vector:
        """A float point near this one, whose excess is at most `slack`. This one is just outside."""
        axes = np.eye(self.ambient_dim)
        middle = np.mean([self.lmo(sign * axis) for axis in axes for sign in (1, -1)], axis=0)
        return self._pulled_toward(middle, point, slack)

    def _pulled_toward(self, middle: Vector, point: Vector, slack: float) -> Vector:
        share = min(1.0, self.excess(point) / np.linalg.norm(point - middle))
        while share < 1 and self.excess(point + share * (middle - point)) > slack:
            share *= 2
        return point + min(share, 1.0) * (middle - point)

    def rival_on_ray(self, x: Vector, move: Vector, cost: Vector, best: Vector, blur: float) -> Vector:
        """The one other point that could be an answer for `cost`, if `move` went from x toward an answer.

        `best` is the oracle's own answer, and is returned where it explains the move up to `blur`.
        """
        way, descent = best - x, move @ cost
        if descent >= 0 or not way.any():
            return best
        if norm_sq(move - way * (move @ way) / norm_sq(way)) <= blur**2:
            return best
        return x + move * (way @ cost) / descent

    def draw_face(
        self, random: np.random.Generator, directions: Matrix, spread: float
    ) -> tuple[Matrix, Vector]:
        """In floats, an extreme point for each of some nearby directions, and a gradient that all minimise.

        `spread` says how far apart the directions are. A set with flat faces can offer those too.
        """
        atoms = np.array([self.lmo(direction) for direction in directions])
        if len(directions) == 1:
            return atoms, directions[0]
        return atoms, np.zeros(self.ambient_dim)

    def regularised(self, gradient: Vector, weight: Scalar, x: Vector, ties: TieBreak = first) -> Vector:
        """An extreme point v that minimises ⟨v, gradient⟩ + weight · ‖v − x‖²."""
        if weight == 0:
            return self.lmo(gradient, ties)
        return self.nep(x - gradient / (2 * weight), ties)


class Family(NamedTuple):
    """How a problem file names a set. A module of this package, or an extension, has these in `FAMILIES`.

    `parameters` maps each key to its kind: "count" (a positive integer), "number", "vector",
    "counts" (a list of positive integers) or "indices" (a list of lists of integers from 0).
    `build` takes them as keywords, and raises InputError where they do not fit together.
    `draw` makes a small member with more than one point, for generated problems.
    """

    build: Callable[..., FeasibleSet]
    parameters: Mapping[str, str]
    draw: Callable[[Choices], FeasibleSet] | None = None

"""The constants that a claim may name, whoever computes them."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from flint import fmpq

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.exact.real import Value
from fwtheory.runtime.errors import NotApplicable

# A rational, a proven enclosure, or a float beside a run in floats.
Quantity: TypeAlias = Value | float

if TYPE_CHECKING:
    constant = property
else:
    # Unlike a property, it lets an implementation assign the value in `__init__`.
    constant = cached_property


class ProblemConstants:
    """An implementation gives the members that it can.

    A member raises NotApplicable where it is undefined or not given, and Undecided where it is too costly.
    """

    def missing(self, what: str) -> Exception:
        """What a member raises where the implementation does not give it."""
        return NotApplicable(f"{what} is not known for this kind of problem")

    @constant
    def f_star(self) -> Quantity:
        raise self.missing("f*")

    @constant
    def beta(self) -> fmpq | float:
        """A valid smoothness constant, which the method and the bound share."""
        raise self.missing("β")

    @constant
    def alpha(self) -> fmpq | float:
        """A valid quadratic-growth constant, which the method and the bound share."""
        raise self.missing("α")

    @constant
    def delta(self) -> Quantity | None:
        """0 where strict complementarity fails, and None where F* is the whole set."""
        raise self.missing("δ")

    @constant
    def face_dim(self) -> int:
        raise self.missing("the optimal face")

    @constant
    def mu_sq(self) -> Quantity:
        raise self.missing("μ")

    @constant
    def mu_face_sq(self) -> Quantity:
        raise self.missing("μ of the optimal face")

    @constant
    def diameter_sq(self) -> Quantity:
        raise self.missing("D_K")

    @constant
    def face_diameter_sq(self) -> Quantity:
        raise self.missing("the diameter of the optimal face")

    @constant
    def level_diameter_sq(self) -> Quantity:
        raise self.missing("D_L")

    @constant
    def d_star_sq(self) -> Quantity:
        raise self.missing("D*")

    @constant
    def curvature_constant(self) -> Quantity:
        """The least C_f with f(x + γ(s − x)) ≤ f(x) + γ⟨∇f(x), s − x⟩ + γ²C_f/2 for x and s in the set."""
        raise self.missing("C_f")

    @constant
    def sigma(self) -> Quantity:
        """The largest σ for which f is σ-strongly convex on the set. It may be 0."""
        raise self.missing("σ")

    @constant
    def width_sq(self) -> Quantity:
        """The least squared distance from a proper face to the hull of the other vertices."""
        raise self.missing("the pyramidal width")

    @constant
    def inner_radius_sq(self) -> Quantity:
        """Of the largest ball about x* in the set, within its affine hull. 0 on the boundary."""
        raise self.missing("the radius of a ball about x*")

    @constant
    def vertex_count(self) -> int:
        raise self.missing("the number of vertices")

    @constant
    def nonzeros(self) -> int:
        """Of x*. This and a positive radius are undefined where there are several optima."""
        raise self.missing("the number of non-zeros of x*")

    def nearest_optimum(self, x: Vector) -> Vector:
        raise self.missing("the optimal set")

    def least_shift(self, atoms: Matrix, weights: Vector, optimum: Vector) -> Vector:
        """The mass that must leave each atom for the decomposition to reach `optimum`, least in sum."""
        raise self.missing("the least mass shift")

    def audit(self, names: Collection[str], visited: Sequence[Vector] = ()) -> None:
        """Checks the members with these names again, by other code. Raises Undecided on a mismatch.

        `visited` holds exact points of a run, those nearest to the failing step first.
        """

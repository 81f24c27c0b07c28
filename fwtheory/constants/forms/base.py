"""The questions whose answer depends on the form of the objective."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from flint import fmpq

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.exact.polyhedra import Rows
from fwtheory.exact.real import Value
from fwtheory.sets.polytope import Polytope

if TYPE_CHECKING:
    from fwtheory.constants.solution import Solution


class Form(ABC):
    """An objective on a polytope. A Hessian here is a matrix of rationals, or its diagonal."""

    # Whether `kinks` cut the set into pieces on which f is quadratic. The searches for α need that.
    has_known_pieces = True

    def __init__(self, solution: "Solution") -> None:
        self.solution = solution
        self.polytope = solution.problem.polytope
        self.f: Any = solution.problem.objective

    @abstractmethod
    def minimiser(self) -> Vector: ...

    @abstractmethod
    def lower_hessian(self) -> Matrix:
        """An H with f(x) − f* ≥ ⟨∇f(x*), d⟩ + ½ dᵀHd on the set, for d = x − x*."""

    @abstractmethod
    def upper_hessian(self) -> Matrix:
        """A bound on the Hessian, everywhere on the set."""

    @abstractmethod
    def least_beta(self) -> Value:
        """This and σ are for a set that is more than a point."""

    @abstractmethod
    def strong_convexity(self) -> Value: ...

    @abstractmethod
    def probes(self) -> Iterator[Vector]:
        """Points of the set. If f is least at them all, and level at x*, then it is constant."""

    @abstractmethod
    def same_gradient(self, x: Vector) -> tuple[Matrix, Rows]:
        """For the audit: equations and inequalities for the offsets d with ∇f(x + d) = ∇f(x)."""

    def stated_beta(self) -> fmpq | None:
        """A valid β that is part of the objective's definition."""
        return None

    def optimal_set(self) -> Polytope:
        return self.solution.flat_part(self.solution.linear_zones)

    def linear_zones(self) -> Rows:
        """Limits on X*, beside those that `lower_hessian` sets."""
        return Rows.none(self.polytope.ambient_dim)

    def is_optimal_on(self, face: Polytope) -> bool:
        """Whether X* is all of the exposed face, given that it has its dimension."""
        return True

    def kinks(self) -> Iterator[tuple[Vector, fmpq]]:
        """The normal and offset of each plane at which the Hessian jumps."""
        return iter(())

    def bend_among(self, block: Matrix, near: Vector) -> Matrix:
        """The products uᵀHv of the rows of `block`, for the Hessian of the piece that holds `near`."""
        return self.f.curvature_among(block)

    def why_no_growth(self) -> str:
        """Why no positive α was found."""
        return "the set has too many facets"

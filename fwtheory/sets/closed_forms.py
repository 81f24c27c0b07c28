"""Shortcuts to the constants that a family of polytopes may have. Where one gives None, a general way serves.

A diagonal is that of a separable quadratic's Hessian. A Hessian is a matrix of rationals, or such a diagonal.
"""

from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from fwtheory.exact.arrays import Matrix, Vector, rational
from fwtheory.exact.real import Number, Value

if TYPE_CHECKING:
    from fwtheory.sets.polytope import Polytope


class Factors(NamedTuple):
    """For each factor of a product: its squared diameter, and the mass of a point off its nearest vertex."""

    diameters_sq: Vector
    masses: Vector


class ClosedForms:
    def known_conditioning(self) -> tuple[fmpq, Number] | None:
        """ξ and ψ², or an enclosure of ψ²."""
        return None

    def known_width(self) -> "tuple[fmpq, Polytope | None] | None":
        """The squared pyramidal width, and a face that attains it."""
        return None

    def known_inner_radius_sq(self, x: Vector) -> fmpq | None:
        """Of the largest ball about x in the set, within its affine hull."""
        return None

    def known_minimiser(self, diagonal: Vector, linear: Vector) -> Vector | None:
        return None

    def known_multipliers(self, gradient: Vector) -> Vector | None:
        """One for each inequality. They are KKT multipliers at any point that is optimal for `gradient`."""
        return None

    def known_flat_part(self, x: Vector, curved: Vector) -> "Polytope | None":
        """Its points that agree with x in the coordinates marked in `curved`."""
        return None

    def known_eigenvalue(self, diagonal: Vector, *, largest: bool) -> Value | None:
        """The largest or the least one along the set."""
        return None

    def known_growth(self, diagonal: Vector, gradient: Vector, effort: int) -> tuple[fmpq, bool] | None:
        """Given the gradient at the optimum: a valid α, and whether it is the largest."""
        return None

    def known_longest_chord_sq(self, hessian: Matrix, most_pairs: int) -> fmpq | None:
        """The largest (u − v)ᵀH(u − v) on the set, for no more work than that many pairs of vertices."""
        return None

    def known_variance(self, x: Vector) -> fmpq | None:
        """Σ λᵢ‖vᵢ − x‖², where that is the same for every way to write x as Σ λᵢvᵢ."""
        return None

    def known_factors(self, x: Vector) -> Factors | None:
        """Where the set is a product of segments or of regular simplices."""
        return None

    def moves_toward(self, x: Vector) -> list[tuple[Vector, fmpq]]:
        """For a set with `known_factors`: edges from the nearest vertex, with the weights that reach x."""
        raise NotImplementedError


def longest_side_sq(gram: Matrix) -> fmpq:
    """The largest squared distance between points with these inner products."""
    own = gram.diagonal()
    return rational(max((own[i:] - 2 * gram[i, i:]).max() + own[i] for i in range(len(own))))

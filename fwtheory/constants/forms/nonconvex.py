"""The least value of a quadratic that is not convex, and its β. A gap of 0 proves nothing of such an f."""

import itertools
from collections.abc import Iterator

from flint import fmpq, fmpq_poly

from fwtheory.constants.forms.quadratic import QuadraticForm
from fwtheory.exact.algebraic import largest_root
from fwtheory.exact.arrays import Matrix, Vector, exact
from fwtheory.exact.faces import affine_basis, faces_of, masks
from fwtheory.exact.linalg import is_positive_semidefinite, rank, solve
from fwtheory.exact.real import Value, between, enclose, refinable, sqrt
from fwtheory.exact.spectrum import MOST_EXACT_DIMENSION, characteristic, restricted
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.sets.polytope import Polytope

_MOST_VERTICES, _MOST_FACES = 1024, 20_000
_TOO_MANY = "the least value of a non-convex f takes a look at every face, and the set has too many"


class NonconvexForm(QuadraticForm):
    def minimiser(self) -> Vector:
        """Some minimiser is a vertex, or the stationary point of a face on which f is strictly convex."""
        if self.f.diagonal is not None and self.polytope.sides is not None:
            return self._on_box(self.f.diagonal, *self.polytope.sides)
        if not self.polytope.has_at_most(_MOST_VERTICES):
            raise Undecided(Cause.TOO_COSTLY, _TOO_MANY)
        return min(itertools.chain(self.polytope.vertices, self._stationary_points()), key=self.f.value)

    def _on_box(self, diagonal: Vector, lower: Vector, upper: Vector) -> Vector:
        best = []
        for bend, slope, low, high in zip(diagonal, self.f.linear, lower, upper, strict=True):
            candidates = [low, high]
            if bend > 0:
                candidates.append(min(max(-slope / bend, low), high))
            best.append(min((x * (slope + bend * x / 2), x) for x in candidates)[1])
        return exact(best)

    def _stationary_points(self) -> Iterator[Vector]:
        polytope, hessian = self.polytope, self.upper_hessian()
        if not polytope.dim:
            return
        tight = masks(polytope.incidence)
        faces = list(itertools.islice(faces_of(tight, polytope.vertex_count), _MOST_FACES + 1))
        if len(faces) > _MOST_FACES:
            raise Undecided(Cause.TOO_COSTLY, _TOO_MANY)
        for face in faces:
            if face.bit_count() == 1:
                continue
            corners = polytope.vertices[affine_basis(face, tight)]
            directions = corners[1:] - corners[0]
            form = restricted(hessian, directions)
            if rank(form) == len(form) and is_positive_semidefinite(form):
                steps = solve(form, -(directions @ self.f.gradient(corners[0])))
                if polytope.contains(point := corners[0] + steps @ directions):
                    yield point

    def least_beta(self) -> Value:
        """The largest size of an eigenvalue along the set."""
        hessian, polytope = self.upper_hessian(), self.polytope
        if hessian.ndim == 1 and polytope.dim == polytope.ambient_dim:
            return fmpq(abs(hessian).max())
        if polytope.dim > 4 * MOST_EXACT_DIMENSION:
            raise Undecided(Cause.TOO_COSTLY, "the exact β of so large a non-convex f takes too long")
        # The even part of p(x)·p(−x) has the squares of the eigenvalues as its roots.
        polynomial = characteristic(hessian, polytope.directions)
        square = largest_root(fmpq_poly((polynomial * polynomial(fmpq_poly([0, -1]))).coeffs()[::2]))
        return refinable(lambda effort: sqrt(between(*enclose(square, effort)), effort))

    def lower_hessian(self) -> Matrix:
        raise NotApplicable("it needs a convex objective")

    def upper_hessian(self) -> Matrix:
        return super().lower_hessian()

    def optimal_set(self) -> Polytope:
        raise NotApplicable("it needs a convex objective")

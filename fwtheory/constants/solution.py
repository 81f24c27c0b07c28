"""The optimum, the optimal set and the optimal face."""

from collections import deque
from functools import cached_property

from flint import fmpq

from fwtheory.constants.forms import FORMS, Form
from fwtheory.constants.sections import Section
from fwtheory.constants.solver import is_optimal
from fwtheory.exact.arrays import LinearMap, Matrix, Vector, exact, rational
from fwtheory.exact.linalg import null_space, product
from fwtheory.exact.polyhedra import Rows, most_faces
from fwtheory.exact.spectrum import restricted
from fwtheory.objectives.base import Objective
from fwtheory.objectives.sparse import NEEDS_DENSE
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, InputError, NotApplicable, Undecided
from fwtheory.sets.box import Box
from fwtheory.sets.polytope import Hull, Polytope

# An optimal set that may have more vertices than this is kept as a system of inequalities.
_LISTED_OPTIMA = 3000
_REMEMBERED = 8


class Solution:
    """Everything is computed when it is first asked for."""

    problem: Problem

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        # The latest points with their nearest optima, for an audit.
        self.projections: deque[tuple[Vector, Vector]] = deque(maxlen=_REMEMBERED)

    @cached_property
    def objective(self) -> Objective:
        if self.problem.objective.form not in FORMS:
            raise NotApplicable("this kind of objective has no exact constants")
        if self.problem.is_wide_and_sparse:
            raise Undecided(Cause.TOO_COSTLY, NEEDS_DENSE)
        return self.problem.objective

    @cached_property
    def form(self) -> Form:
        return FORMS[self.objective.form](self)

    @property
    def diagonal(self) -> Vector | None:
        """The Hessian's diagonal, where f is a separable quadratic."""
        return self.objective.diagonal

    @cached_property
    def x_star(self) -> Vector:
        polytope, planted = self.problem.polytope, self.problem.planted
        if planted is None or not self.objective.is_convex:  # a gap of 0 would not verify it
            return self.form.minimiser()
        if not is_optimal(polytope, self.objective, planted):
            raise InputError("planted: this point is not an optimum of the problem")
        return planted

    @cached_property
    def f_star(self) -> fmpq:
        return rational(self.objective.value(self.x_star))

    @cached_property
    def gradient(self) -> Vector:
        """It is the same at every optimum."""
        if not self.objective.is_convex:
            raise NotApplicable("it needs a convex objective")
        return self.objective.gradient(self.x_star)

    @cached_property
    def exposed_face(self) -> Polytope:
        """Where the gradient's linear function is least. It is F* under strict complementarity."""
        return self.problem.polytope.exposed_face(self.gradient)

    @cached_property
    def hessian(self) -> Matrix:
        """A matrix, or its diagonal, with f(x) − f* ≥ ⟨gradient, d⟩ + ½ dᵀHd on the set, for d = x − x*.

        Equality holds for a quadratic.
        """
        return self.form.lower_hessian()

    @cached_property
    def linear_zones(self) -> Rows:
        return self.form.linear_zones()

    @cached_property
    def optimal_set(self) -> Polytope:
        """X*."""
        return self.form.optimal_set()

    def flat_part(self, limits: Rows) -> Polytope:
        """The points of the exposed face, within `limits`, whose offset from x* `hessian` sends to zero."""
        face, x = self.exposed_face, self.x_star
        if face.dim == 0 or (self.diagonal is not None and not self.diagonal.any()):
            return face
        if self.diagonal is not None:
            curved = self.diagonal != 0
            if curved.all():
                return Box(x, x)
            if (known := face.known_flat_part(x, curved)) is not None:
                return known
        flat = null_space(restricted(self.hessian, face.directions))
        if not len(flat):
            return Box(x, x)
        if len(flat) == face.dim and not len(limits.offsets):
            return face
        basis = product(flat, face.directions)
        normals, offsets = face.bounding_rows.joined(limits)
        normals, slacks = product(normals, basis.T), offsets - LinearMap(normals) @ x
        section = Section(x, basis, Rows(normals, slacks).take((normals != 0).any(axis=1)))
        return Hull(section.vertices) if most_faces(len(slacks), len(basis)) <= _LISTED_OPTIMA else section

    @property
    def unique(self) -> bool:
        return self.optimal_set.dim == 0

    @cached_property
    def central_optimum(self) -> Vector:
        """A point in the relative interior of X*, and so in that of F*."""
        return self.x_star if self.unique else self.optimal_set.inner_point

    @cached_property
    def opposite_optima(self) -> list[Vector]:
        """The two ends of X* in some direction."""
        direction = exact(range(1, len(self.x_star) + 1))
        return [self.optimal_set.lmo(direction), self.optimal_set.lmo(-direction)]

    @cached_property
    def face(self) -> Polytope:
        """F*, the least face that holds X*."""
        if self.optimal_set is self.exposed_face:
            return self.exposed_face
        return self.exposed_face.face_containing([self.central_optimum])

    def nearest_optimum(self, x: Vector) -> Vector:
        if self.unique:
            return self.x_star
        self.projections.append((x, nearest := self.optimal_set.project(x)))
        return nearest

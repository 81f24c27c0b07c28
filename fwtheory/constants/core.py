"""All the constants of one problem."""

from collections.abc import Collection, Sequence
from functools import cached_property

from flint import fmpq

from fwtheory.constants import growth_bounds, growth_search
from fwtheory.constants.audit import Audit
from fwtheory.constants.conditioning import Conditioning, conditioning
from fwtheory.constants.curvature import curvature_constant, strong_convexity
from fwtheory.constants.d_star import Cover, least_cover
from fwtheory.constants.given import Verified, verified_alpha, verified_beta
from fwtheory.constants.inner_radius import inner_radius_sq
from fwtheory.constants.interface import ProblemConstants
from fwtheory.constants.level import level_diameter_sq
from fwtheory.constants.mass_shift import least_mass_shift
from fwtheory.constants.refining import Stepwise, narrowing, settled
from fwtheory.constants.smoothness import least_beta
from fwtheory.constants.solution import Solution
from fwtheory.constants.width import width_sq
from fwtheory.exact.arrays import ONE, ZERO, Matrix, Vector
from fwtheory.exact.real import Number, Value, between, enclose, ends
from fwtheory.exact.short import simplest_between
from fwtheory.objectives.interpolating import Interpolating
from fwtheory.runtime.errors import NotApplicable

# A parameter may lie this much, relatively, on the safe side of the best constant, in order to be short.
_SLACK = fmpq(1, 1000)
_SHORT_BITS = 40


class Constants(Solution, ProblemConstants):
    """Lazy and cached. A `Real` is quick at effort 0, and searches further at each higher one."""

    @property
    def diameter_sq(self) -> fmpq:
        return self.problem.polytope.diameter_sq

    @property
    def face_diameter_sq(self) -> fmpq:
        return self.face.diameter_sq

    @property
    def face_dim(self) -> int:
        return self.face.dim

    @property
    def vertex_count(self) -> int:
        return self.problem.polytope.vertex_count

    @property
    def mu_sq(self) -> Value:
        return _mu_sq(self.polytope_conditioning, "the set")

    @property
    def mu_face_sq(self) -> Value:
        return _mu_sq(self.face_conditioning, "the optimal face")

    def least_shift(self, atoms: Matrix, weights: Vector, optimum: Vector) -> Vector:
        return least_mass_shift(self.problem.polytope, atoms, weights, optimum)

    @cached_property
    def cover(self) -> Stepwise[Cover]:
        """Given an effort, D*² with vertices that attain it."""
        return Stepwise(lambda effort, known: least_cover(self, effort, known))

    @cached_property
    def d_star_sq(self) -> Value:
        return settled(lambda effort: between(*self.cover(effort)[:2]))

    @cached_property
    def level_diameter_sq(self) -> Value:
        return narrowing(lambda effort: level_diameter_sq(self, self._quick_alpha or ZERO, effort))

    @cached_property
    def curvature_constant(self) -> Value:
        return curvature_constant(self, lambda: self.least_beta)

    @cached_property
    def sigma(self) -> Value:
        return strong_convexity(self)

    @cached_property
    def width_sq(self) -> Value:
        return width_sq(self.problem.polytope)

    @cached_property
    def inner_radius_sq(self) -> fmpq:
        if not self.problem.polytope.dim:
            raise NotApplicable("a ball about x* needs a dimension of 1 or more")
        if self.face.dim < self.problem.polytope.dim:
            return ZERO
        return inner_radius_sq(self.problem.polytope, self._only_optimum)

    @property
    def nonzeros(self) -> int:
        return len(self._only_optimum.nonzero()[0])

    @property
    def _only_optimum(self) -> Vector:
        if not self.unique:
            raise NotApplicable("x* is not unique")
        return self.x_star

    @cached_property
    def delta(self) -> fmpq | None:
        """0 where strict complementarity fails, and None where F* is the whole set."""
        if self.face.dim < self.exposed_face.dim:
            return ZERO
        return self.problem.polytope.least_gap(self.gradient)

    @cached_property
    def kappa(self) -> Value:
        if self.face_conditioning is None:
            return ZERO
        mu_sq, factor = self.face_conditioning.mu_sq, 2 * self.face.dim / self.alpha
        return mu_sq * factor

    @property
    def polytope_conditioning(self) -> Conditioning | None:
        return conditioning(self.problem.polytope)

    @property
    def face_conditioning(self) -> Conditioning | None:
        return conditioning(self.face)

    @cached_property
    def least_beta(self) -> Value:
        return least_beta(self)

    @property
    def beta(self) -> fmpq:
        """A valid β. Unless the problem gives it, it is positive: 1 where f is linear on the set."""
        return self._beta.value

    @cached_property
    def _beta(self) -> Verified:
        given = self.problem.beta
        if isinstance(self.objective, Interpolating) and given in (None, self.objective.smoothness):
            return Verified(self.objective.smoothness)
        if given is not None:
            return verified_beta(given, self.least_beta)
        lo, hi = enclose(self.least_beta)
        return Verified((hi if lo == hi else simplest_between(hi, hi * (1 + _SLACK))) or ONE)

    @cached_property
    def _quick_alpha(self) -> fmpq | None:
        """None where f is constant on the set."""
        return None if growth_bounds.is_constant(self) else growth_bounds.lower_bound(self, 0)

    @cached_property
    def largest_alpha(self) -> Value:
        if (quick := self._quick_alpha) is None:
            raise NotApplicable("f is constant on the set, so every α is valid")

        def improve(effort: int, known: Number | None) -> Number:
            if known is None:
                return between(quick, growth_bounds.upper_bound(self, 0))
            lo, hi = ends(known)
            if self._is_narrow(lo, hi):
                return known
            lo = max(lo, growth_bounds.lower_bound(self, effort))
            hi = min(hi, growth_bounds.upper_bound(self, effort))
            return (
                between(lo, hi)
                if self._is_narrow(lo, hi)
                else between(*growth_search.narrow(self, lo, hi, effort))
            )

        return settled(Stepwise(improve))

    def _is_narrow(self, lo: fmpq, hi: fmpq) -> bool:
        given = self.problem.alpha
        return hi - lo <= 4 * growth_search.TOLERANCE * hi and not (given is not None and lo < given <= hi)

    @property
    def alpha(self) -> fmpq:
        """A valid α."""
        return self._alpha.value

    @cached_property
    def _alpha(self) -> Verified:
        given, quick = self.problem.alpha, self._quick_alpha
        if given is None:
            return Verified(self._found_alpha(quick))
        if quick is None or given <= quick:
            return Verified(given)
        return verified_alpha(given, self.largest_alpha, enclose(self.least_beta)[1])

    def _found_alpha(self, quick: fmpq | None) -> fmpq:
        if quick is None:
            raise NotApplicable("f is constant on the set, so it has no quadratic-growth constant")
        # Generated problems come by the thousand. A user's own is worth a search for a tighter value.
        best = quick if self.problem.planted is not None else enclose(self.largest_alpha, 1)[0]
        if best == 0:
            cause = "the set has too many facets"
            if len(self.linear_zones.offsets):
                cause = "a Huber residual at x* is beyond the threshold"
            elif isinstance(self.objective, Interpolating):
                cause = "f is not strongly convex"
            raise NotApplicable(f"no positive α is known, as {cause}")
        return best if best.height_bits() <= _SHORT_BITS else simplest_between(best * (1 - _SLACK), best)

    @property
    def notes(self) -> tuple[str, ...]:
        """Those of the problem, and what was mended of its β and α."""
        return (*self.problem.notes, *self.mends("beta"), *self.mends("alpha"))

    def mends(self, name: str) -> tuple[str, ...]:
        if name == "beta" and self.problem.beta is not None:
            return self._beta.notes
        return self._alpha.notes if name == "alpha" and self.problem.alpha is not None else ()

    def audit(self, names: Collection[str], visited: Sequence[Vector] = ()) -> None:
        self._audit.run(names, visited)

    @cached_property
    def _audit(self) -> Audit:
        return Audit(self, self, self.cover.results)


def _mu_sq(found: Conditioning | None, what: str) -> Value:
    if found is None:
        raise NotApplicable(f"μ is undefined, since {what} is a single point")
    return found.mu_sq

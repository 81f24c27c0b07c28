"""All the constants of one problem."""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

from flint import fmpq

from fwtheory.constants import growth_bounds, growth_search
from fwtheory.constants.conditioning import Conditioning, conditioning
from fwtheory.constants.d_star import Cover, least_cover
from fwtheory.constants.interface import ProblemConstants
from fwtheory.constants.level import level_diameter_sq
from fwtheory.constants.mass_shift import least_mass_shift
from fwtheory.constants.smoothness import least_beta
from fwtheory.constants.solution import Solution
from fwtheory.exact.arrays import ONE, ZERO, Matrix, Vector
from fwtheory.exact.real import EFFORTS, Number, Real, Value, between, enclose, ends
from fwtheory.exact.short import brief, enclosure_text, simplest_between
from fwtheory.support.errors import InputError, NotApplicable, Undecided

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
    def cover(self) -> Callable[[int], Cover]:
        """Given an effort, D*² with vertices that attain it."""
        return _stepwise(lambda effort, known: least_cover(self, effort, known))

    @cached_property
    def d_star_sq(self) -> Value:
        return _settled(lambda effort: between(*self.cover(effort)[:2]))

    @cached_property
    def level_diameter_sq(self) -> Value:
        def improve(effort: int, known: Number | None) -> Number:
            if isinstance(known, fmpq):
                return known
            lo, hi = ends(level_diameter_sq(self, self._quick_alpha or ZERO, effort))
            return between(lo, hi) if known is None else between(max(lo, known.lo), min(hi, known.hi))

        return _settled(_stepwise(improve))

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

    @cached_property
    def beta(self) -> fmpq:
        """A valid β. Unless the problem gives it, it is positive: 1 where f is linear on the set."""
        given = self.problem.beta
        if given is None:
            lo, hi = enclose(self.least_beta)
            return (hi if lo == hi else simplest_between(hi, hi * (1 + _SLACK))) or ONE
        for effort in EFFORTS:
            if given >= (bounds := enclose(self.least_beta, effort))[1]:
                return given
            if given < bounds[0]:
                least = _range(self.least_beta, effort)
                raise InputError(f"beta: {brief(given)} is too small; the least valid value is {least}")
        raise Undecided(
            f"beta: {brief(given)} is not verified; the least is {_range(self.least_beta, effort)}"
        )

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

        return _settled(_stepwise(improve))

    def _is_narrow(self, lo: fmpq, hi: fmpq) -> bool:
        given = self.problem.alpha
        return hi - lo <= 4 * growth_search.TOLERANCE * hi and not (given is not None and lo < given <= hi)

    @cached_property
    def alpha(self) -> fmpq:
        """A valid α."""
        given, quick = self.problem.alpha, self._quick_alpha
        if given is not None:
            return given if quick is None or given <= quick else self._verified_alpha(given)
        if quick is None:
            raise NotApplicable("f is constant on the set, so it has no quadratic-growth constant")
        # Generated problems come by the thousand. A user's own is worth a search for a tighter value.
        best = quick if self.problem.planted is not None else enclose(self.largest_alpha, 1)[0]
        if best == 0:
            beyond = len(self.linear_zones.offsets)
            cause = (
                "a Huber residual at x* is beyond the threshold" if beyond else "the set has too many facets"
            )
            raise NotApplicable(f"no positive α is known, as {cause}")
        return best if best.height_bits() <= _SHORT_BITS else simplest_between(best * (1 - _SLACK), best)

    def _verified_alpha(self, given: fmpq) -> fmpq:
        for effort in EFFORTS:
            if given <= (bounds := enclose(self.largest_alpha, effort))[0]:
                return given
            if given > bounds[1]:
                largest = _range(self.largest_alpha, effort)
                raise InputError(f"alpha: {brief(given)} is too large; the largest valid value is {largest}")
        largest = _range(self.largest_alpha, effort)
        raise Undecided(f"alpha: {brief(given)} is not verified; the largest is {largest}")

    def validate(self) -> None:
        """Verifies the α and β that the problem gives."""
        for name in ("beta", "alpha"):
            if getattr(self.problem, name) is not None:
                getattr(self, name)


def _mu_sq(found: Conditioning | None, what: str) -> Value:
    if found is None:
        raise NotApplicable(f"μ is undefined, since {what} is a single point")
    return found.mu_sq


_Found = TypeVar("_Found")


def _stepwise(improve: Callable[[int, _Found | None], _Found]) -> Callable[[int], _Found]:
    """Each effort starts from the result of the one before."""
    results: list[_Found] = []

    def at(effort: int) -> _Found:
        while len(results) <= effort:
            results.append(improve(len(results), results[-1] if results else None))
        return results[effort]

    return at


def _settled(refine: Callable[[int], Number]) -> Value:
    """The rational itself, where effort 0 finds it."""
    number = refine(0)
    return number if isinstance(number, fmpq) else Real(refine)


def _range(value: Value, effort: int) -> str:
    lo, hi = enclose(value, max(effort, 1))
    return brief(lo) if lo == hi else f"in {enclosure_text(lo, hi)}"

"""All the constants of one problem."""

from functools import cached_property

from flint import fmpq

from fwtheory.constants import growth_bounds
from fwtheory.constants.conditioning import Conditioning, conditioning
from fwtheory.constants.d_star import Cover, least_cover
from fwtheory.constants.level import level_diameter_sq
from fwtheory.constants.smoothness import least_beta
from fwtheory.constants.solution import Solution
from fwtheory.errors import InputError, NotApplicable, Undecided
from fwtheory.exact.arrays import ONE, ZERO
from fwtheory.exact.real import EFFORTS, Real, Value, between, enclose
from fwtheory.exact.short import simplest_between
from fwtheory.problem import Problem

# A parameter may lie this much, relatively, on the safe side of the best constant, in order to be short.
_SLACK = fmpq(1, 1000)
_SHORT_BITS = 40


class Constants(Solution):
    """Lazy and cached. A `Real` is quick at effort 0, and searches further at each higher one."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._covers: list[Cover] = []

    @property
    def diameter_sq(self) -> fmpq:
        return self.problem.polytope.diameter_sq

    @property
    def face_diameter_sq(self) -> fmpq:
        return self.face.diameter_sq

    def cover(self, effort: int) -> Cover:
        """D*², with vertices that attain it."""
        while len(self._covers) <= effort:
            self._covers.append(least_cover(self, len(self._covers), next(reversed(self._covers), None)))
        return self._covers[effort]

    @cached_property
    def d_star_sq(self) -> Value:
        return _settled(Real(lambda effort: between(*self.cover(effort)[:2])))

    @cached_property
    def level_diameter_sq(self) -> Value:
        return _settled(Real(lambda effort: level_diameter_sq(self, ZERO, effort)))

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
        return Real(lambda effort: mu_sq.at(effort) * factor) if isinstance(mu_sq, Real) else mu_sq * factor

    @cached_property
    def polytope_conditioning(self) -> Conditioning | None:
        return conditioning(self.problem.polytope)

    @cached_property
    def face_conditioning(self) -> Conditioning | None:
        return self.polytope_conditioning if self.delta is None else conditioning(self.face)

    @cached_property
    def least_beta(self) -> Value:
        return least_beta(self)

    @cached_property
    def beta(self) -> fmpq:
        """A valid β. Unless the problem gives it, it is positive: 1 where f is linear on the set."""
        given = self.problem.beta
        if given is None:
            lo, hi = enclose(self.least_beta)
            return (hi if lo == hi and _is_short(hi) else simplest_between(hi, hi * (1 + _SLACK))) or ONE
        for effort in EFFORTS:
            lo, hi = enclose(self.least_beta, effort)
            if given >= hi:
                return given
            if given < lo:
                raise InputError(f"beta: {given} is too small; the least valid value is {_range(lo, hi)}")
        raise Undecided(f"beta: {given} could not be verified; the least valid value is {_range(lo, hi)}")

    @cached_property
    def _constant_on_set(self) -> bool:
        return self.delta is None and all(
            growth_bounds.growth_at(self, point) is None for point in growth_bounds._probes(self)
        )

    @cached_property
    def _quick_alpha(self) -> fmpq:
        return growth_bounds.lower_bound(self, 0)

    @cached_property
    def largest_alpha(self) -> Value:
        if self._constant_on_set:
            raise NotApplicable("f is constant on the set, so every α is valid")
        return _settled(
            Real(lambda e: between(growth_bounds.lower_bound(self, e), growth_bounds.upper_bound(self, e)))
        )

    @cached_property
    def alpha(self) -> fmpq:
        """A valid α."""
        given = self.problem.alpha
        if given is not None:
            if self._constant_on_set or given <= self._quick_alpha:
                return given
            for effort in EFFORTS:
                lo, hi = enclose(self.largest_alpha, effort)
                if given <= lo:
                    return given
                if given > hi:
                    raise InputError(
                        f"alpha: {given} is too large; the largest valid value is {_range(lo, hi)}"
                    )
            raise Undecided(f"alpha: {given} could not be verified; the largest is {_range(lo, hi)}")
        if self._constant_on_set:
            raise NotApplicable("f is constant on the set, so it has no quadratic-growth constant")
        if (bound := self._quick_alpha) == 0:
            raise NotApplicable("no positive α is known: a Huber residual at x* is beyond the threshold")
        return bound if _is_short(bound) else simplest_between(bound * (1 - _SLACK), bound)

    def validate(self) -> None:
        """Verifies the α and β that the problem gives."""
        for name in ("beta", "alpha"):
            if getattr(self.problem, name) is not None:
                getattr(self, name)


def _settled(real: Real) -> Value:
    """The rational itself, where effort 0 finds it."""
    number = real.at(0)
    return number if isinstance(number, fmpq) else real


def _is_short(number: fmpq) -> bool:
    return number.height_bits() <= _SHORT_BITS


def _range(lo: fmpq, hi: fmpq) -> str:
    if lo == hi:
        return str(lo)
    left, right = f"{float(lo):.10g}", f"{float(hi):.10g}"
    return f"about {left}" if left == right else f"between {left} and {right}"

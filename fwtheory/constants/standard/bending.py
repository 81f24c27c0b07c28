"""How much f bends on the set: at most by β and C_f, and at least by α and σ."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flint import fmpq

from fwtheory.constants import growth_bounds, growth_search
from fwtheory.constants.audit import SAMPLES, Audit, narrowest
from fwtheory.constants.audit_optima import require
from fwtheory.constants.curvature import curvature_constant, float_curvature_constant
from fwtheory.constants.entry import Constant, Turn
from fwtheory.constants.flatness import is_flat
from fwtheory.constants.given import Verified, verified_alpha, verified_beta
from fwtheory.constants.refining import Stepwise, from_floats, settled
from fwtheory.exact.arrays import ONE, ZERO, norm_sq, rational
from fwtheory.exact.real import Number, Value, between, enclose, ends
from fwtheory.exact.short import simplest_between
from fwtheory.runtime.errors import NotApplicable

if TYPE_CHECKING:
    from fwtheory.constants.core import Constants
    from fwtheory.constants.enclosed import EnclosedConstants

# A parameter may lie this much, relatively, on the safe side of the best constant, in order to be short.
_SLACK = fmpq(1, 1000)
_SHORT_BITS = 40
# Stands for a lower end that is open at 0, where α or σ is proven positive, but not how large.
_BARELY_POSITIVE = fmpq(1, 2**1000)


def _exact_least_beta(found: Constants) -> Value:
    if not found.form.polytope.dim:
        return ZERO
    return found.form.least_beta()


def _enclosed_least_beta(near: EnclosedConstants) -> Number:
    if near.problem.objective.is_curvature_guessed:
        raise NotApplicable("it needs the objective's `beta`")
    return from_floats(*near.curvature.smoothness)


LEAST_BETA = Constant(
    "least_beta",
    "least β",
    "the least constant of smoothness",
    suits_any_f=True,
    exact=_exact_least_beta,
    enclosed=_enclosed_least_beta,
    turn=Turn.NEVER,
)


def _exact_beta(found: Constants) -> fmpq | Verified:
    given, stated = found.problem.beta, found.form.stated_beta()
    if stated is not None and given in (None, stated):
        return stated
    if given is not None:
        return verified_beta(given, found.least_beta)
    lo, hi = enclose(found.least_beta)
    if lo != hi:
        return simplest_between(hi, hi * (1 + _SLACK))
    return hi or ONE


def _enclosed_beta(near: EnclosedConstants) -> fmpq | Verified:
    given, hi = near.problem.beta, ends(near.least_beta)[1]
    if given is None:
        return hi or ONE
    if given >= hi - 2 * rational(near.curvature.margin):
        return given
    return verified_beta(given, near.least_beta)


# Any valid β, which the method and the bound share. Unless it is given, it is 1 where f is linear.
BETA = Constant(
    "beta",
    "β",
    "a constant of smoothness",
    name="beta",
    suits_any_f=True,
    exact=_exact_beta,
    enclosed=_enclosed_beta,
    estimated=lambda rough: rough.smoothness,
    audit=lambda audit: require(audit.curves_less(audit.found.beta, 1), "f is β-smooth"),
    turn=Turn.QUICK_SEARCH,
    best="least_beta",
    is_listed_roughly=True,
)


def _exact_largest_alpha(found: Constants) -> Value:
    quick, given = found.quick_alpha, found.problem.alpha
    if quick is None:
        raise NotApplicable("f is constant on the set, so every α is valid")

    def is_narrow(lo: fmpq, hi: fmpq) -> bool:
        leaves_given_open = given is not None and lo < given <= hi
        return hi - lo <= 4 * growth_search.TOLERANCE * hi and not leaves_given_open

    def improve(effort: int, known: Number | None) -> Number:
        if known is None:
            return between(quick, growth_bounds.upper_bound(found, 0))
        lo, hi = ends(known)
        if not is_narrow(lo, hi):
            lo = max(lo, growth_bounds.lower_bound(found, effort))
            hi = min(hi, growth_bounds.upper_bound(found, effort))
        if not is_narrow(lo, hi):
            lo, hi = growth_search.narrow(found, lo, hi, effort)
        return between(lo, hi)

    return settled(Stepwise(improve))


def _enclosed_largest_alpha(near: EnclosedConstants) -> Number:
    """Each point of the set bounds it from above, by 2h/dist²."""
    f, optimum = near.problem.objective, near.optimum
    far_points = [point for pair in near.curvature.far_pairs for point in pair]
    ratios = []
    for point in far_points + near.level_points:
        least_distance, _ = optimum.distance(point)
        if least_distance:
            ratios.append(2 * (f.value(point) + optimum.rounding - optimum.lowest) / least_distance**2)
    if not ratios:
        raise NotApplicable("f is constant on the set up to rounding, so every α is valid")
    return from_floats(near.curvature.least, min(ratios))


LARGEST_ALPHA = Constant(
    "largest_alpha",
    "largest α",
    "the largest constant of quadratic growth",
    exact=_exact_largest_alpha,
    enclosed=_enclosed_largest_alpha,
    turn=Turn.NEVER,
)


def _exact_alpha(found: Constants) -> fmpq | Verified:
    given, quick = found.problem.alpha, found.quick_alpha
    if given is None:
        return _short_alpha(found)
    if quick is None or given <= quick:
        return given
    return verified_alpha(given, found.largest_alpha, enclose(found.least_beta)[1])


def _short_alpha(found: Constants) -> fmpq:
    best = found.quick_alpha
    if best is None:
        raise NotApplicable("f is constant on the set, so it has no quadratic-growth constant")
    # Generated problems come by the thousand. A user's own is worth a search for a tighter value.
    if found.problem.planted is None:
        best = enclose(found.largest_alpha, 1)[0]
    if best == 0:
        raise NotApplicable(f"no positive α is known, as {found.form.why_no_growth()}")
    if best.height_bits() <= _SHORT_BITS:
        return best
    return simplest_between(best * (1 - _SLACK), best)


def _enclosed_alpha(near: EnclosedConstants) -> Number | Verified:
    """Where no valid α is known and one exists, an enclosure of them all."""
    given, proven = near.problem.alpha, rational(near.curvature.least)
    if given is not None:
        if proven and given <= proven + 2 * rational(near.curvature.margin):
            return given
        return verified_alpha(given, near.largest_alpha, ends(near.least_beta)[1])
    if proven:
        return proven
    hi = ends(near.largest_alpha)[1]
    if near.problem.feasible_set.is_polytope and near.problem.objective.grows_on_polytopes:
        return between(hi * _BARELY_POSITIVE, hi)
    raise NotApplicable("no positive α is known, as f is not strongly convex")


def _audit_alpha(audit: Audit) -> None:
    found = audit.found
    alpha = found.alpha
    # Where there are several optima, each point costs a projection.
    most = None if found.unique else SAMPLES
    visited = filter(audit.polytope.contains, audit.visited[:most])
    for x in [*audit.points[:most], *visited]:
        nearest = found.nearest_optimum(x)
        audit.optima.confirm_nearest(x, nearest)
        error = audit.f.value(x) - found.f_star
        require(2 * error >= alpha * norm_sq(x - nearest), "f grows as α says")


# Any valid α, which the method and the bound share.
ALPHA = Constant(
    "alpha",
    "α",
    "a constant of quadratic growth",
    name="alpha",
    exact=_exact_alpha,
    enclosed=_enclosed_alpha,
    estimated=lambda rough: rough.valid_alpha(),
    audit=_audit_alpha,
    turn=Turn.SLOW_SEARCH,
    needs="face_dim",
    best="largest_alpha",
    is_listed_roughly=True,
)


def _exact_sigma(found: Constants) -> Value:
    if not found.form.polytope.dim:
        raise NotApplicable("σ needs a dimension of 1 or more")
    return found.form.strong_convexity()


def _enclosed_sigma(near: EnclosedConstants) -> Number:
    if near.problem.objective.is_own:
        raise NotApplicable("it needs strong convexity, which values and gradients cannot show")
    lo, hi = near.curvature.convexity
    if lo:
        return from_floats(lo, hi)
    flat = is_flat(near.problem)
    if flat is None:
        return from_floats(lo, hi)
    if flat:
        return ZERO
    return between(rational(hi) * _BARELY_POSITIVE, rational(hi))


def _audit_sigma(audit: Audit) -> None:
    lo, _ = narrowest(audit.found.sigma)
    require(audit.curves_less(lo, -1), "f is σ-strongly convex")


SIGMA = Constant(
    "sigma",
    "σ",
    "the largest constant of strong convexity on the set",
    name="sigma",
    exact=_exact_sigma,
    enclosed=_enclosed_sigma,
    estimated=lambda rough: rough.convexity,
    audit=_audit_sigma,
    turn=Turn.QUICK_SEARCH,
    is_listed_roughly=True,
)


def _enclosed_curvature_constant(near: EnclosedConstants) -> Number:
    f = near.problem.objective
    rises = [f.value(u) - f.value(v) - f.gradient(v) @ (u - v) for u, v in near.curvature.far_pairs]
    seen = 2 * (max(rises, default=0) - 3 * near.optimum.rounding)
    highest = ends(near.least_beta)[1] * near.extremes.diameter_sq_range[1]
    return between(min(rational(max(seen, 0)), highest), highest)


def _audit_curvature_constant(audit: Audit) -> None:
    _, hi = narrowest(audit.found.curvature_constant)
    require(all(bend <= hi for bend, _ in audit.bends()), "C_f bounds the curvature")


# The least C_f with f(x + γ(s − x)) ≤ f(x) + γ⟨∇f(x), s − x⟩ + γ²C_f/2 for x and s in the set.
CURVATURE = Constant(
    "curvature_constant",
    "C_f",
    "the curvature constant",
    name="C_f",
    exact=lambda found: curvature_constant(found, lambda: found.least_beta),
    enclosed=_enclosed_curvature_constant,
    estimated=lambda rough: float_curvature_constant(rough.shape.vertices, rough.hessian),
    audit=_audit_curvature_constant,
    turn=Turn.QUICK_SEARCH,
    is_listed_roughly=True,
)

CONSTANTS = [BETA, LEAST_BETA, ALPHA, LARGEST_ALPHA, SIGMA, CURVATURE]

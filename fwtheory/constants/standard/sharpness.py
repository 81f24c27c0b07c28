"""Hypotheses on f that hold at every point of the set: an error bound, and gradient dominance.

Each is derived from a growth of f that is proven. As with α and β, any valid constant serves.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from flint import fmpq

from fwtheory.constants.entry import Constant
from fwtheory.exact.arrays import HALF, ZERO, rational
from fwtheory.exact.real import enclose, ends, exp, log
from fwtheory.exact.short import round_up, sqrt_above

if TYPE_CHECKING:
    from fwtheory.constants.audit import Audit
    from fwtheory.constants.core import Constants
    from fwtheory.constants.enclosed import EnclosedConstants
    from fwtheory.constants.estimates import Estimates

_BITS = 40


def _exact_bound(found: Constants) -> tuple[fmpq, fmpq]:
    """μ and θ."""
    if found.quick_alpha is None:
        return ZERO, HALF  # f is constant
    return sqrt_above(2 / found.alpha), HALF


def _enclosed_bound(near: EnclosedConstants) -> tuple[fmpq, fmpq]:
    if (growth := near.problem.objective.power_growth) is not None:
        factor, power = growth
        if factor == 1:
            return factor, 1 / power
        return round_up(ends(exp(-log(factor) / power))[1], _BITS), 1 / power
    if not isinstance(near.alpha, fmpq):
        raise near.missing("a constant of the error bound")
    return sqrt_above(2 / near.alpha), HALF


def _audit_growth(audit: Audit) -> None:
    if audit.found.quick_alpha is not None:
        audit.found.audit(["alpha"], audit.visited)


HEB_MU = Constant(
    "heb_mu",
    "μ of the error bound",
    "a μ with dist ≤ μ·h^heb_theta all over the set",
    name="heb_mu",
    display="mu_EB",
    exact=lambda found: _exact_bound(found)[0],
    enclosed=lambda near: _enclosed_bound(near)[0],
    estimated=lambda rough: math.sqrt(2 / rough.alpha),
    audit=_audit_growth,
    needs="face_dim",
    is_listed_roughly=True,
    is_shown=False,
)
HEB_THETA = Constant(
    "heb_theta",
    "θ of the error bound",
    "a θ ≤ ½ with dist ≤ heb_mu·h^θ all over the set",
    name="heb_theta",
    display="theta",
    exact=lambda found: _exact_bound(found)[1],
    enclosed=lambda near: _enclosed_bound(near)[1],
    estimated=lambda rough: 0.5,
    needs="face_dim",
    is_listed_roughly=True,
    is_shown=False,
)


def _dominance_sq(alpha: Any, sigma: Any) -> Any:
    """Convexity gives h ≤ ‖∇f‖·dist, and so h ≤ 2‖∇f‖²/α. Strong convexity gives h ≤ ‖∇f‖²/(2σ)."""
    return 2 / max(alpha, 4 * sigma)


def _exact_dominance(found: Constants) -> fmpq:
    if found.quick_alpha is None:
        return ZERO
    return sqrt_above(_dominance_sq(found.alpha, enclose(found.sigma)[0]))


def _enclosed_dominance(near: EnclosedConstants) -> fmpq:
    if not isinstance(near.alpha, fmpq):
        raise near.missing("a constant of gradient dominance")
    return sqrt_above(_dominance_sq(near.alpha, rational(near.curvature.least)))


def _estimated_dominance(rough: Estimates) -> float:
    return math.sqrt(_dominance_sq(rough.alpha, rough.convexity))


def _audit_dominance(audit: Audit) -> None:
    _audit_growth(audit)
    audit.found.audit(["sigma"], audit.visited)


DOMINANCE = Constant(
    "dominance",
    "c of gradient dominance",
    "a c with h ≤ c²‖∇f‖² all over the set",
    name="dominance",
    display="c_dom",
    exact=_exact_dominance,
    enclosed=_enclosed_dominance,
    estimated=_estimated_dominance,
    audit=_audit_dominance,
    needs="face_dim",
    is_listed_roughly=True,
    is_shown=False,
)

CONSTANTS = [HEB_MU, HEB_THETA, DOMINANCE]

"""Which bounds a declaration leaves in force, and what a pass then did not test."""

from collections.abc import Collection, Iterable

from fwtheory.claims.claim import Claim
from fwtheory.conformance.guarantees import habits_allow
from fwtheory.guard.plan import Plan
from fwtheory.methods.registry import traits_of
from fwtheory.traces.checks import DOMAIN


def untested(plan: Plan, catalogue: Iterable[Claim], judged: Collection[str]) -> str:
    """Empty where neither the method nor a declaration keeps anything from the test."""
    habits, is_stochastic = plan.menu.habits, traits_of(plan.method).is_stochastic
    if is_stochastic:
        why = "which need an expectation or runs of their own"
    elif habits.inexact_correction:
        why = "which assume an exact correction"
    elif habits.rho:
        why = "which prescribe ρ"
    elif habits.lazy_factor:
        why = "which assume the method's own choice of a vertex"
    elif habits.own_estimate:
        why = "which assume that every step is long enough"
    elif plan.method == "conjugate-fw" and plan.menu.form in ("huber", "logistic"):
        return "not tested: the weight of the last target, as f is no quadratic"
    else:
        return ""
    left_out = [
        claim.id
        for claim in catalogue
        if claim.expected == "holds" and claim.allows(plan.method, plan.rule) and claim.id not in judged
        if is_stochastic or (claim.is_plain_run and not habits_allow(claim, habits))
    ]
    parts = [f"{', '.join(left_out)}, {why}"] if left_out else []
    if habits.inexact_correction:
        parts.append(f"{DOMAIN}, since an inner solver may extrapolate")
    if is_stochastic and habits.batch:
        parts.append(f"whether batches of {habits.batch} are large enough for a rate")
    elif is_stochastic:
        parts.append("batches, as grad repeats its answer at a point (declare them with --batch)")
    return f"not tested: {'; '.join(parts)}" if parts else ""

"""A claim as `--sets` and `--functions` put it: on fewer sets, or for other functions."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import is_installed
from fwtheory.claims.claim import Claim, function_class
from fwtheory.claims.families import family_names, in_family
from fwtheory.runtime.errors import InputError
from fwtheory.sets.registry import is_curved

# A claim that names one of these says nothing of a curved set.
_OF_POLYTOPES = {
    "D_F",
    "dim_F",
    "delta",
    "delta_inv",
    "mu",
    "mu_face",
    "width",
    "n_vertices",
    "nonzeros",
    "shift",
}


def restated(claim: Claim, sets: str | Sequence[str] | None = None, functions: str | None = None) -> Claim:
    """Raises InputError where that makes no sense for this claim."""
    families = family_names(sets, claim.id)
    if functions is not None and function_class(functions) != claim.functions:
        claim = _for_functions(claim, functions)
    if not families:
        return claim
    if not claim.needs_problem:
        raise InputError(f"{claim.id} is about no problem, and so about no set")
    if claim.sets and not set(families) <= set(claim.sets):
        raise InputError(f"{claim.id} is about sets of the family {' or '.join(claim.sets)}")
    if _is_plain(claim) and claim.expected == "holds" and is_installed(claim):
        # The catalogue states all its hypotheses, so general problems on these sets may replace its own.
        return replace(claim, sets=families, samples=(), known_cases=None, milestones={})

    def is_on_them(case: Case) -> bool:
        problem = case.problem
        return problem is not None and any(in_family(problem.feasible_set, name) for name in families)

    return replace(claim, sets=families, known_cases=_kept(claim, is_on_them))


def all_restated(claims: Iterable[Claim], sets: Sequence[str] | None, functions: str | None) -> list[Claim]:
    """For a run that names no claim: those that are about such problems, each on its own share of them.

    No theorem is widened here, and an erratum is left out, since it may well hold on them.
    """
    families = family_names(sets, "verify")
    if functions is None and not families:
        return list(claims)
    wanted = None if functions is None else function_class(functions)
    kept = []
    for claim in claims:
        shared = [name for name in families if not claim.sets or name in claim.sets]
        if not claim.methods or any(symbol.name in _OF_POLYTOPES for symbol in claim.symbols):
            shared = [name for name in shared if not is_curved(name)]
        is_about_them = (shared or not families) and wanted in (None, "convex", claim.functions)
        if _is_plain(claim) and is_about_them and claim.expected == "holds":
            kept.append(restated(claim, shared, wanted))
    if not kept:
        raise InputError("no claim is about such problems; name a claim, to try it on them all the same")
    return kept


def _is_plain(claim: Claim) -> bool:
    return claim.needs_problem and claim.is_plain_run and claim.evidence == "exact"


def _for_functions(claim: Claim, functions: str) -> Claim:
    if not _is_plain(claim):
        raise InputError(f"{claim.id} sets up its own runs, so its functions cannot be changed")
    # Its own problems were made for the other class, and a proof that uses convexity would fail without it.
    proof = claim.proof if functions == "convex" else ()
    return replace(claim, functions=functions, proof=proof, samples=(), milestones={}, known_cases=None)


def _kept(claim: Claim, is_kept: Callable[[Case], bool]) -> Callable[[], Iterable[Case]] | None:
    known_cases = claim.known_cases
    if known_cases is None:
        return None
    return lambda: filter(is_kept, known_cases())

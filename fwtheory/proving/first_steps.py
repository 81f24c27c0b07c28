"""Proofs of a claim's first steps, for the default run."""

from typing import Any

import sympy

from fwtheory.claims.claim import Claim
from fwtheory.formulas.compiling import comparison
from fwtheory.formulas.notation import key_of
from fwtheory.proving.checker.coverage import coverage_of
from fwtheory.proving.checker.goals import Subject
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.proving.deciding import decide
from fwtheory.proving.sharpest import Family, Sharpest
from fwtheory.runtime.errors import InputError, Undecided

FIRST_STEPS = 4


def first_steps(claim: Claim) -> dict[str, Any] | None:
    """A certificate, with the sharpest value of a rate's leading constant. None where nothing is proved."""
    coverage = coverage_of(claim)
    certificate = decide(claim, coverage, FIRST_STEPS, refutes=False).certificate
    if certificate is None:
        return None
    if (sharpest := _sharpest(claim, coverage.subjects, certificate["up_to"])) is not None:
        certificate["sharpest"] = sharpest.describe()
    return certificate


def early_constants(claim: Claim) -> dict[str, Any]:
    """The same sharpest values, for the certificate of a proof for every t."""
    subjects = coverage_of(claim).subjects
    sharpest = _sharpest(claim, subjects, FIRST_STEPS) if subjects else None
    return {"sharpest": sharpest.describe()} if sharpest else {}


def _sharpest(claim: Claim, subjects: list[Subject], last: int) -> Sharpest | None:
    sides = comparison(claim.relations[0])
    rest = sides.larger.as_coeff_Mul()[1]
    is_typeable = len(claim.hypotheses) == len(claim.assumes) and not (
        claim.sets or "eta" in claim.definitions
    )
    # Read again as text, a defined quantity would be taken for the standard one of its name, or for C.
    stated = sympy.Tuple(*claim.relations, *claim.hypotheses, *claim.conditions)
    if any(key_of(symbol) in claim.definitions or symbol.name == "C" for symbol in stated.free_symbols):
        return None
    if not (is_typeable and len(claim.relations) == 1 and isinstance(rest, sympy.Mul)):
        return None
    conditions = [f"{each.lhs} {each.rel_op} {each.rhs}" for each in (*claim.hypotheses, *claim.conditions)]
    family = Family(f"{sides.smaller} <= C*{rest}", "C", conditions, [(s.method, s.rule) for s in subjects])
    try:
        return Sharpest(family, last, is_quick=True)
    except (OutsideModel, InputError, Undecided):  # a claim may use what a conjecture cannot
        return None

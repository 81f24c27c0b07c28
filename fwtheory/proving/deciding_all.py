"""Decides a claim for every t, and finds the sharpest constant with which a conjecture is proved so."""

import math
from dataclasses import replace

from flint import fmpq

from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.claims.tally import result_from
from fwtheory.proving.all_steps import prove_all_steps
from fwtheory.proving.checker.coverage import coverage_of, narrowed, players_of
from fwtheory.proving.deciding import decide
from fwtheory.proving.long_runs import late_refutation
from fwtheory.proving.running import objection, runs_of, unproved
from fwtheory.proving.sharpest import Family

# How far a constant is weakened, in multiples of its size, before the search gives up.
_WEAKENINGS = (1, 8, 1000)
_DIGITS = 3


def decide_all_steps(claim: Claim, method: str | None, rule: str | None, last: int) -> Result:
    """Where there is no proof, it decides the steps up to `last` one by one, and tries some long runs."""
    players = narrowed(claim, method, rule)
    runs = runs_of(claim) if claim.proof else None
    if runs is not None and runs.verdict == "violated":
        if set(players) >= set(players_of(claim)):
            return runs
        return unproved(claim, f"the runs of all its rules refute it or its proof. {runs.message}".strip())
    result = prove_all_steps(claim, method, rule)
    if runs is not None and result.rests_on:
        result = objection(claim, runs) or result
    if result.verdict in ("holds", "violated"):
        return result
    early = decide(claim, coverage_of(claim, method, rule), last)
    if early.verdict == "violated":
        return early
    if (outcome := late_refutation(claim, players)) is not None:
        return result_from(outcome)
    if early.verdict == "holds":
        return replace(result, message=f"{result.message}; it is {early.message}")
    return result


def sharpest_for_all_steps(family: Family, sign: int, early: fmpq) -> tuple[fmpq, Result] | None:
    """The strongest value found that has a proof, to three digits. `early` is that of the first steps."""

    def proof(value: fmpq) -> Result | None:
        result = prove_all_steps(family.claim(value))
        return result if result.verdict == "holds" else None

    if result := proof(early):
        return early, result
    size = abs(early) or fmpq(1)
    unit = sign * fmpq(10) ** (math.floor(math.log10(float(size))) + 1 - _DIGITS)
    failed = (early / unit).floor()
    for weakening in _WEAKENINGS:
        proved = ((early + sign * weakening * size) / unit).ceil()
        if result := proof(proved * unit):
            break
        failed = proved
    else:
        return None
    while proved - failed > max(1, abs(proved) // 10**_DIGITS):
        middle = (proved + failed) // 2
        if better := proof(middle * unit):
            proved, result = middle, better
        else:
            failed = middle
    return proved * unit, result

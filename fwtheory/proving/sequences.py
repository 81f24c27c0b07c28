"""Decides a lemma on sequences: a proof for every t, or else sequences that break it."""

from fwtheory.claims.claim import Claim
from fwtheory.claims.recurrence import Recurrence
from fwtheory.claims.results import Result
from fwtheory.claims.tally import result_from
from fwtheory.proving.checker.sequences import prove_lemma
from fwtheory.proving.searching import sampled


def decide_lemma(claim: Claim, recurrence: Recurrence) -> Result:
    result = prove_lemma(claim, recurrence)
    if result.verdict != "holds" and (outcome := sampled(claim)) is not None:
        return result_from(outcome)
    return result

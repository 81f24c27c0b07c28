"""Seeks a proof for every t under each of a claim's rules."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from fwtheory.claims.claim import Claim
from fwtheory.claims.recurrence import recurrence_of
from fwtheory.claims.results import Result
from fwtheory.proving import by_lines
from fwtheory.proving.checker.all_steps import Part, result_of_parts
from fwtheory.proving.checker.coverage import Player, Rules, narrowed, players_of, players_text
from fwtheory.proving.checker.established import Rejected
from fwtheory.proving.checker.sequences import prove_lemma
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.proving.inducting import search
from fwtheory.runtime.errors import Cause, Reason, Undecided

# Gives a proof that its checker has accepted, or raises Undecided with the reason.
Prover: TypeAlias = Callable[[Claim, Player], Part]


def _provers(claim: Claim) -> Sequence[Prover]:
    """In the order in which they are tried. The first one's reason is told."""
    return [by_lines.prove, search.prove] if claim.proof else [search.prove, by_lines.prove]


def prove_all_steps(claim: Claim, method: str | None = None, rule: str | None = None) -> Result:
    """Seeks no counterexample. `method` and `rule` narrow the claim."""
    rules, parts = Rules(), []
    players = narrowed(claim, method, rule)
    if not players:
        rules.leave_open(Reason(Cause.OUTSIDE_MODEL, "outside the model: the claim is about no method"))
    for player in players:
        try:
            parts.append(_proved(claim, player))
        except Undecided as error:
            detail = f"it is not proved for every t for {players_text([player])}: {error}"
            rules.leave_open(Reason(error.reason.cause, detail))
    return result_of_parts(claim, parts, rules)


def whole_proof(claim: Claim) -> Result | None:
    """For `verify`, which has no use for a part of one, and no time for a long search."""
    if recurrence := recurrence_of(claim):
        result = prove_lemma(claim, recurrence)
        return result if result.verdict == "holds" else None
    prover = _provers(claim)[0]
    try:
        parts = [prover(claim, player) for player in players_of(claim)]
    except (OutsideModel, Rejected, Undecided):
        return None
    return result_of_parts(claim, parts, Rules()) if parts else None


def _proved(claim: Claim, player: Player) -> Part:
    failures = []
    for prover in _provers(claim):
        try:
            return prover(claim, player)
        except (OutsideModel, Rejected) as reason:
            failures.append(Undecided(Cause.OUTSIDE_MODEL, str(reason)))
        except Undecided as error:
            failures.append(error)
    raise next(iter(failures), Undecided(Cause.OUTSIDE_MODEL, "no kind of proof fits it"))

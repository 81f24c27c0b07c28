"""Seeks a proof for every t under each of a claim's rules."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.proving.checker.all_steps import Part, result_of_parts
from fwtheory.proving.checker.coverage import Player, Rules, narrowed, players_text
from fwtheory.proving.checker.established import Rejected
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.proving.inducting import search
from fwtheory.runtime.errors import Cause, Reason, Undecided

# Gives a proof that its checker has accepted, or raises Undecided with the reason.
Prover: TypeAlias = Callable[[Claim, Player], Part]


def _provers(claim: Claim) -> Sequence[Prover]:
    """In the order in which they are tried. The first one's reason is told."""
    return [search.prove]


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

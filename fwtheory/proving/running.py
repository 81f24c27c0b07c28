"""What the runs of a claim must show, before a proof by its lines counts."""

from dataclasses import replace

from fwtheory.claims.catalogue import is_installed
from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.typeset import presentation
from fwtheory.proving.checker.citing import cited_lines
from fwtheory.runtime.errors import Cause, Undecided
from fwtheory.runtime.ledger import Ledger
from fwtheory.search.confirming import PROFILES, judged_on_runs


def runs_of(claim: Claim) -> Result:
    """A few, where they only check what will be proved. As many as `verify` takes, where a line is cited."""
    return judged_on_runs(claim, PROFILES["default" if cited_lines(claim) else "quick"])


def objection(claim: Claim, runs: Result) -> Result | None:
    """The result to give in place of a proof that cites the claim's lines. None, where it may stand."""
    if runs.verdict == "violated":
        return runs
    for number, line in cited_lines(claim).items():
        if len(runs.proof) < number or runs.proof[number - 1]["verdict"] != "holds":
            return unproved(claim, f"line {number} is cited, and the runs have not tested it")
        # The search steers by the statement. The catalogue states its cited results as claims too.
        if not is_installed(claim) and _hunted(claim, line).verdict == "violated":
            return unproved(claim, f"line {number} is cited, and is false: state it as a claim, to see where")
    return None


def unproved(claim: Claim, why: str) -> Result:
    error = Undecided(Cause.UNCONFIRMED, f"it is not proved: {why}")
    return result_of(Ledger.without_decision(error, "rule"), **presentation(claim))


def _hunted(claim: Claim, line: Line) -> Result:
    alone = replace(
        claim, statement=line.relation, when=line.when, proof=(), algebra=(), tightness="ratio", milestones={}
    )
    return judged_on_runs(alone, PROFILES["default"], shrink=False)

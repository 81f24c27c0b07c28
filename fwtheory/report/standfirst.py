"""The sentences under a page's heading: whether the claim is proved or only tested, and on how much."""

from fwtheory.claims.results import Result
from fwtheory.report.saved import entries, mapping
from fwtheory.report.standing import GAP, MOSTLY_OPEN, PROVED, Standing
from fwtheory.report.values import counted

_NUMBERS = {
    "exact": "decided exactly",
    "numerical": "decided in floats",
    "statistical": "decided by sampling",
}


def standfirst(result: Result, standing: Standing) -> tuple[str, str]:
    """A few words, and what they mean here."""
    tested = _tested(result)
    if result.verdict == "violated":
        return "Violated.", "There is a counterexample." if result.witness else "A case broke it."
    if result.verdict == "not-applicable":
        return "Not tested.", standing.meaning
    if result.verdict == "undecided":
        return "Too little was judged." if standing is MOSTLY_OPEN else "No verdict.", standing.meaning
    also = f" It also held {tested}." if result.evidence != "proof" and result.checks else ""
    if standing is GAP and "all_steps" in mapping(result.certificate):
        return "Its own proof has a gap.", f"A machine found another proof for every t.{also}"
    if standing is GAP:
        return "Tested, and its proof has a gap.", f"It held {tested}. But its lines do not prove it."
    if standing is PROVED:
        cited = f", given {counted(len(result.rests_on), 'cited result')}" if result.rests_on else ""
        return f"Proved for every t{cited}.", f"A machine checked the proof.{also}"
    if steps := entries(mapping(result.certificate).get("steps")):
        return (
            f"Proved at {counted(len(steps), 'step')} only.",
            f"The proof says nothing of other steps.{also}",
        )
    if result.evidence == "proof":
        return "Proved.", "The proof covers what is stated below, and nothing else."
    return "Tested, not proved.", f"It held {tested}."


def _tested(result: Result) -> str:
    counts = f"{counted(result.checks, 'check')} on {counted(result.instances, 'instance')}"
    return f"in {counts}, {_NUMBERS.get(result.evidence, '')}".removesuffix(", ")

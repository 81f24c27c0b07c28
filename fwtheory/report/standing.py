"""Sorts results by how they stand: a verdict, set against what was expected."""

from collections.abc import Sequence
from typing import NamedTuple

from fwtheory.claims.results import Result
from fwtheory.report.saved import mapping
from fwtheory.report.values import counted, rounded
from fwtheory.traces.checks import STEP

# These judge one problem or one implementation, where a known erratum that shows is still a violation.
_WITHOUT_EXPECTATIONS = ("check", "guard", "hunt", "replay")


class Standing(NamedTuple):
    """`mark` tells the groups apart without colour."""

    style: str
    mark: str
    name: str
    meaning: str


VIOLATED = Standing("failed", "✗", "Violated", "A counterexample was found.")
UNREFUTED = Standing("failed", "✗", "Not refuted", "Known to be false, yet no counterexample was found.")
UNDECIDED = Standing("open", "?", "Undecided", "Neither shown to hold nor refuted. This is not a pass.")
REFUTED = Standing("refuted", "✗", "Refuted as expected", "Known to be false as stated, and shown so again.")
HELD = Standing("held", "✓", "Held", "No violation in any case that met the hypotheses.")
WEAK = Standing(
    "weak", "△", "Held, but tested little", "No violation, yet a wrong claim might have passed too."
)
PROVED = Standing("held proved", "∎", "Proved for every t", "No violation, and a proof covers every step.")
GAP = Standing(
    "weak gap",
    "⋯",
    "Held, but its proof has a gap",
    "No violation, yet its proof does not give the statement.",
)
REPAIRED = Standing(
    "weak", "!", "Held as repaired; fails as printed", "On this problem the printed statement is false."
)
MOSTLY_OPEN = Standing("open", "◔", "Mostly open", "Most of it could not be judged. This is not a pass.")
IDLE = Standing("idle", "–", "Did not apply", "No case met the hypotheses. This is not a pass.")
# The worst first.
STANDINGS = (VIOLATED, UNREFUTED, MOSTLY_OPEN, UNDECIDED, GAP, REFUTED, REPAIRED, WEAK, HELD, PROVED, IDLE)


def standing_of(result: Result, kind: str) -> Standing:
    known_false = result.expected == "violated" and kind not in _WITHOUT_EXPECTATIONS
    if result.verdict == "violated":
        return REFUTED if known_false else VIOLATED
    if result.verdict == "holds":
        if known_false:
            return UNREFUTED
        # Even where the machine found another proof, the author must hear of the gap in theirs.
        if result.argument in ("gap", "assumes") and result.evidence != "proof":
            return GAP
        if mapping(result.printed).get("verdict") == "violated":
            return REPAIRED
        if "all_steps" in mapping(result.certificate):
            return PROVED
        return WEAK if result.weakness else HELD
    if result.verdict == "undecided" and any(
        each["open"] > each.get("decided", 0) for each in result.ledgers
    ):
        return MOSTLY_OPEN
    return UNDECIDED if result.verdict == "undecided" else IDLE


def line_standing(verdict: str) -> Standing:
    """Of a line of a proof."""
    return {"holds": HELD, "violated": VIOLATED, "undecided": UNDECIDED}.get(verdict, IDLE)


def headline(kind: str, verdict: str, results: Sequence[Result]) -> tuple[Standing, str]:
    standing, finding = _finding(kind, verdict, results)
    judged = _judged(results) if kind in ("check", "guard") else ""
    return standing, f"{finding} ({judged})" if judged else finding


def _judged(results: Sequence[Result]) -> str:
    """How many steps of the user's own runs were judged, or else how many of the claims that apply."""
    applying = [result for result in results if result.verdict != "not-applicable"]
    runs = [result for result in applying if result.claim == STEP] or applying
    if len(runs) > 1:
        decided = sum(result.verdict != "undecided" for result in runs)
        checks = counted(sum(result.checks for result in runs), "check")
        return f"{decided} of {len(runs)} claims judged, in {checks}"
    for result in runs:
        asked = result.checks + sum(each["open"] for each in result.ledgers if each.get("unit") == "step")
        problems = f", on {result.instances:,} problems" if result.instances > 1 else ""
        if asked:
            return f"{result.checks:,} of {counted(asked, 'step')} judged{problems}"
    return ""


def _finding(kind: str, verdict: str, results: Sequence[Result]) -> tuple[Standing, str]:
    if verdict == "violated":
        return VIOLATED, "The implementation fails" if kind == "guard" else "A counterexample was found"
    standings = [standing_of(result, kind) for result in results]
    if verdict == "undecided" and MOSTLY_OPEN in standings and set(standings) <= {MOSTLY_OPEN, IDLE}:
        return MOSTLY_OPEN, "Mostly open: not a pass"
    if verdict != "holds":
        return (UNDECIDED, "Undecided: not a pass") if verdict == "undecided" else (IDLE, "Nothing applied")
    if kind == "prove" and results and (sharpest := mapping(mapping(results[0].certificate).get("sharpest"))):
        ends = rounded(sharpest.get("lo"), "down"), rounded(sharpest.get("hi"), "up")
        limits = (
            f"{word} {end}" for word, end in zip(("at least", "at most"), ends, strict=True) if end != "–"
        )
        return HELD, f"At the steps proved, the sharpest {sharpest.get('name')} is {' and '.join(limits)}"
    if refuted := [result.claim for result in results if standing_of(result, kind) is REFUTED]:
        count = "1 statement is" if len(refuted) == 1 else f"{len(refuted)} statements are"
        false = (
            "false as printed" if all(name.endswith("-printed") for name in refuted) else "false, as expected"
        )
        others = len(results) - len(refuted)
        rest = {0: "", 1: ". The other claim held"}.get(others, f". The other {others} claims held")
        return REFUTED, f"{count} {false}{rest}"
    if repaired := standings.count(REPAIRED):
        hold = "1 statement holds" if repaired == 1 else f"{repaired} statements hold"
        fail = "fails" if repaired == 1 else "fail"
        rest = ". The rest hold" if standings.count(IDLE) + repaired < len(standings) else ""
        return REPAIRED, f"{hold} as repaired, and {fail} as printed{rest}"
    if gaps := standings.count(GAP):
        return (
            GAP,
            f"No violation was found, but {'a proof has' if gaps == 1 else f'{gaps} proofs have'} a gap",
        )
    if results and all(result.evidence == "proof" for result in results):
        if all(standing_of(result, kind) is PROVED for result in results):
            return PROVED, PROVED.name
        return HELD, "Proved, at the steps named below"
    passes = {
        "guard": "No fault was found",
        "hunt": "No counterexample was found: evidence, not proof",
        "check": "Every claim that applies holds",
        "replay": "The witness violates nothing",
    }
    return HELD, passes.get(kind, "Every claim held")


def origin(result: Result) -> str:
    """Where the counterexample to a known erratum came from."""
    if result.found_afresh and result.is_stored_case:
        return "the stored case; another was found afresh"
    return {True: "found afresh", False: "from its stored case", None: ""}[result.found_afresh]

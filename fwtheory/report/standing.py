"""Sorts results into the groups that the first screen shows."""

from typing import NamedTuple

from fwtheory.claims.results import Result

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
REFUTED = Standing("refuted", "≠", "Refuted as expected", "Known to be false as stated, and shown so again.")
HELD = Standing("held", "✓", "Held", "No violation in any case that met the hypotheses.")
WEAK = Standing(
    "weak", "△", "Held, but tested little", "No violation, yet a wrong claim might have passed too."
)
IDLE = Standing("idle", "–", "Did not apply", "No case met the hypotheses. This is not a pass.")
STANDINGS = (VIOLATED, UNREFUTED, UNDECIDED, REFUTED, WEAK, HELD, IDLE)


def standing_of(result: Result, kind: str) -> Standing:
    known_false = result.expected == "violated" and kind not in _WITHOUT_EXPECTATIONS
    if result.verdict == "violated":
        return REFUTED if known_false else VIOLATED
    if result.verdict == "holds":
        return UNREFUTED if known_false else WEAK if result.weakness else HELD
    return UNDECIDED if result.verdict == "undecided" else IDLE


def headline(kind: str, verdict: str) -> tuple[Standing, str]:
    if verdict == "violated":
        return VIOLATED, "The implementation fails" if kind == "guard" else "A counterexample was found"
    if verdict != "holds":
        return (UNDECIDED, "Undecided: not a pass") if verdict == "undecided" else (IDLE, "Nothing applied")
    passes = {
        "guard": "No fault was found",
        "hunt": "No counterexample was found: evidence, not proof",
        "check": "Every claim that applies holds",
        "replay": "The witness violates nothing",
    }
    return HELD, passes.get(kind, "Every claim has its expected verdict")


def origin(result: Result) -> str:
    """Where the counterexample to a known erratum came from."""
    return {True: "found afresh", False: "from its stored case", None: ""}[result.found_afresh]

"""Decides one relation at one step, and keeps count for the lines of a proof."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.frames import EndOfRun, Frame
from fwtheory.claims.tightness import default_tightness
from fwtheory.exact.arrays import to_float
from fwtheory.exact.real import ends
from fwtheory.formulas.compiling import Comparison, comparison, compiled, conjuncts
from fwtheory.support.errors import NotApplicable, Undecided

LARGEST_TIGHTNESS = 1e300  # JSON has no infinity


class Violation(NamedTuple):
    """`left` and `right` are the sides of `relation` as written, and `effort` is what told them apart.

    `line` is its number in the proof, and None for the statement.
    """

    step: int
    relation: Any
    left: Any
    right: Any
    frame: Frame
    effort: int = 0
    line: int | None = None


def decided(relation: Comparison, frame: Frame) -> tuple[bool | None, Any, Any]:
    """The truth, or None, and the left and the right side."""
    truth, smaller, larger = relation.decide(frame, frame.efforts)
    if truth is None and frame.overlap_holds(relation, smaller, larger):
        truth = True
    return (truth, larger, smaller) if relation.is_reversed else (truth, smaller, larger)


def violation_at(relation: Comparison, frame: Frame, t: int, left: Any, right: Any) -> Violation:
    def suffices(effort: int) -> bool:
        try:
            return relation.decide(frame, range(effort, effort + 1))[0] is False
        except Undecided:
            return False

    return Violation(t, relation.relation, left, right, frame, next(filter(suffices, frame.efforts), 0))


def all_true(conditions: list[Comparison], frame: Frame) -> bool:
    """One that is false settles it, even where another is undefined or undecided."""
    trouble: Exception | None = None
    for condition in conditions:
        try:
            if not condition.truth(frame):
                return False
        except (NotApplicable, Undecided) as error:
            trouble = error if isinstance(error, NotApplicable) else trouble or error
    if trouble is not None:
        raise trouble
    return True


def tightness_at(formula: Any, frame: Frame, effort: int = 0) -> float:
    """The proven side of the enclosure, so that it is never overstated."""
    try:
        value = to_float(ends(compiled(formula, frame.arithmetic)(frame, effort))[0])
    except (NotApplicable, Undecided, EndOfRun):  # 0/0 and the like
        return 0.0
    return min(max(value, 0.0), LARGEST_TIGHTNESS)


@dataclass
class LineRecord:
    """One line of a proof, on one run or on many. `undecided` counts runs."""

    checks: int = 0
    undecided: int = 0
    failures: int = 0
    tightness: float | None = None

    def absorb(self, other: "LineRecord") -> None:
        self.checks += other.checks
        self.undecided += other.undecided
        self.failures += other.failures
        if other.tightness is not None:
            self.tightness = max(other.tightness, self.tightness or 0.0)

    def summary(self, *, has_failed: bool) -> dict[str, Any]:
        verdict = "undecided" if self.undecided else "holds" if self.checks else "not-applicable"
        return {
            "verdict": "violated" if has_failed or self.failures else verdict,
            **{"checks": self.checks, "undecided": self.undecided, "tightness": self.tightness},
        }


def judge_proof(claim: Claim, records: list[LineRecord], frame: Frame, t: int) -> Violation | None:
    """The first line that fails at this step. One that is undefined here is left out, and no other."""
    first = None
    for number, ((relation, when, measure), record) in enumerate(
        zip(_compiled(claim), records, strict=True), 1
    ):
        try:
            if record.failures or not all_true(when, frame):
                continue
            truth, left, right = decided(relation, frame)
        except (NotApplicable, EndOfRun):
            continue
        except Undecided:
            truth = None
        if truth is None:
            record.undecided = 1
            continue
        tightness = None if measure is None else tightness_at(measure, frame)
        record.absorb(LineRecord(checks=1, failures=not truth, tightness=tightness))
        if not truth and first is None:
            first = violation_at(relation, frame, t, left, right)._replace(line=number)
    return first


@lru_cache(maxsize=256)
def _compiled(claim: Claim) -> list[tuple[Comparison, list[Comparison], Any]]:
    def measure(line: Line) -> Any:
        return (
            default_tightness(line.relation, claim.definitions)
            if line.tightness == "ratio"
            else line.tightness
        )

    return [
        (comparison(line.relation), list(map(comparison, conjuncts(line.when))), measure(line))
        for line in claim.proof
    ]

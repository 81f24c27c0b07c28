"""Decides one relation at one step, and keeps count for the lines of a proof."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.frames import EndOfRun, Frame, Run
from fwtheory.claims.tightness import default_tightness
from fwtheory.exact.arrays import to_float
from fwtheory.exact.real import ends
from fwtheory.formulas.compiling import Comparison, comparison, compiled, conjuncts
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.runtime.ledger import Ledger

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
    if truth is False and frame.unrounded is not None:
        # The rounding of a step's size alone can break a tight claim.
        exactly = relation.decide(frame.unrounded, frame.efforts)
        if exactly[0]:
            truth, smaller, larger = exactly
    return (truth, larger, smaller) if relation.is_reversed else (truth, smaller, larger)


def too_close(relation: Comparison) -> Undecided:
    return Undecided(Cause.TOO_CLOSE, f"the two sides of {relation.relation} could not be told apart")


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


def tightness_at(formula: Any, frame: Frame, effort: int = 0) -> float | None:
    """The proven side of the enclosure, so that it is never overstated. None, where it is undefined."""
    try:
        value = to_float(ends(compiled(formula, frame.arithmetic)(frame, effort))[0])
    except (NotApplicable, Undecided, EndOfRun):  # 0/0 and the like
        return None
    return min(max(value, 0.0), LARGEST_TIGHTNESS)


@dataclass
class LineRecord:
    """One line of a proof, on one run or on many. `undecided` counts the runs with an open step."""

    steps: Ledger = field(default_factory=Ledger)
    undecided: int = 0
    tightness: float | None = None

    def absorb(self, other: "LineRecord") -> None:
        self.steps.absorb(other.steps)
        self.undecided += other.undecided
        self.reach(other.tightness)

    def reach(self, tightness: float | None) -> None:
        if tightness is not None:
            self.tightness = max(tightness, self.tightness or 0.0)

    def summary(self) -> dict[str, Any]:
        return {
            "verdict": self.steps.verdict,
            "checks": self.steps.decided,
            "undecided": self.undecided,
            "tightness": self.tightness,
            "ledger": self.steps.describe(),
        }

    @staticmethod
    def from_summary(summary: dict[str, Any]) -> "LineRecord":
        steps = Ledger.from_description(summary["ledger"])
        return LineRecord(steps, summary["undecided"], summary["tightness"])


def judge_proof(run: Run, records: list[LineRecord], frame: Frame, t: int) -> Violation | None:
    """Enters this step for each line that has not failed yet, and gives the first that fails here."""
    first = None
    for number, (line, record) in enumerate(zip(_compiled(run.claim), records, strict=True), 1):
        if record.steps.violated:
            continue
        try:
            failure = _judge_line(line, record, frame, t)
        except EndOfRun:
            continue
        except (NotApplicable, Undecided) as error:
            if run.is_recorded and isinstance(error, NotApplicable):
                # The value may well exist, where a trace only does not show it.
                error = Undecided(Cause.NOT_RECORDED, str(error))
            record.steps.note(error)
            record.undecided = int(bool(record.steps.open))
            continue
        if failure and first is None:
            first = failure._replace(line=number)
    return first


class _CompiledLine(NamedTuple):
    relation: Comparison
    when: list[Comparison]
    measure: Any


def _judge_line(line: _CompiledLine, record: LineRecord, frame: Frame, t: int) -> Violation | None:
    if not all_true(line.when, frame):
        record.steps.excuse("the line is not asserted at this step")
        return None
    truth, left, right = decided(line.relation, frame)
    if truth is None:
        raise too_close(line.relation)
    record.steps.decide(truth)
    if line.measure is not None:
        record.reach(tightness_at(line.measure, frame) or 0.0)
    return None if truth else violation_at(line.relation, frame, t, left, right)


@lru_cache(maxsize=256)
def _compiled(claim: Claim) -> list[_CompiledLine]:
    def measure(line: Line) -> Any:
        return (
            default_tightness(line.relation, claim.definitions)
            if line.tightness == "ratio"
            else line.tightness
        )

    return [
        _CompiledLine(comparison(line.relation), list(map(comparison, conjuncts(line.when))), measure(line))
        for line in claim.proof
    ]

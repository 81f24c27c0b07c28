"""Counts what a judge was asked about. `Ledger.verdict` is the only source of a pass."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from fwtheory.runtime.errors import Cause, NotApplicable, Reason, Undecided

Verdict: TypeAlias = Literal["holds", "violated", "undecided", "not-applicable"]

# Of the entries that are not excused, a pass needs this share to be decided.
NEEDED_SHARE = Fraction(9, 10)
# No number of other entries makes up for one of these. It may hide a failure that was seen,
# or it stands for a kind of case that the pass needs.
NEVER_OUTWEIGHED = (Cause.UNCONFIRMED, Cause.CODE_FAILED, Cause.INTERNAL, Cause.TOO_LITTLE)


@dataclass
class Ledger:
    """Each step, line, problem or rule is decided, excused or open. `unit` says which is counted.

    An entry is excused only where there is provably nothing to decide, as where a hypothesis is false.
    """

    unit: str = "step"
    held: int = 0
    violated: int = 0
    excused: Counter[str] = field(default_factory=Counter)
    open: Counter[Reason] = field(default_factory=Counter)

    def decide(self, is_true: bool, count: int = 1) -> None:
        if is_true:
            self.held += count
        else:
            self.violated += count

    def excuse(self, why: str, count: int = 1) -> None:
        if count:
            self.excused[why] += count

    def leave_open(self, reason: Reason, count: int = 1) -> None:
        if count:
            self.open[reason] += count

    def note(self, error: NotApplicable | Undecided, count: int = 1) -> None:
        """Enters what could not be decided because of this error."""
        if isinstance(error, Undecided):
            self.leave_open(error.reason, count)
        else:
            self.excuse(str(error), count)

    def absorb(self, other: Ledger) -> None:
        """Adds the entries of another ledger of the same unit."""
        self.held += other.held
        self.violated += other.violated
        self.excused.update(other.excused)
        self.open.update(other.open)

    def enter(self, part: Ledger) -> None:
        """Adds one entry for a whole ledger, as a problem stands for its steps."""
        verdict, reason = part.verdict, part.main_reason
        if verdict == "not-applicable":
            self.excuse(part.main_excuse)
        elif verdict == "undecided" and reason:
            self.leave_open(reason)
        else:
            self.decide(verdict == "holds")

    @property
    def decided(self) -> int:
        return self.held + self.violated

    @property
    def asked(self) -> int:
        return self.decided + self.excused.total() + self.open.total()

    @property
    def verdict(self) -> Verdict:
        if self.violated:
            return "violated"
        if not self.held and not self.open:
            return "not-applicable"
        if self.held < NEEDED_SHARE * (self.held + self.open.total()):
            return "undecided"
        if any(reason.cause in NEVER_OUTWEIGHED for reason in self.open):
            return "undecided"
        return "holds"

    @property
    def main_reason(self) -> Reason | None:
        """The gravest reason for an open entry, and among equals the commonest."""

        def weight(reason: Reason) -> tuple[bool, int]:
            return reason.cause in NEVER_OUTWEIGHED, self.open[reason]

        return max(self.open, key=weight, default=None)

    @property
    def main_excuse(self) -> str:
        return max(self.excused, key=self.excused.__getitem__, default=f"there is no {self.unit} to judge")

    @property
    def explanation(self) -> str:
        """Why there is no verdict of holds or violated. Empty where there is one."""
        if self.verdict == "not-applicable":
            return self.main_excuse
        if self.verdict == "undecided" and self.main_reason:
            return self.main_reason.detail
        return ""

    def __str__(self) -> str:
        """Such as "1 of 150 steps judged; 149 open: too few digits"."""
        units = self.unit if self.asked == 1 else f"{self.unit}s"
        parts = [f"{self.decided:,} of {self.asked:,} {units} judged"]
        if self.excused:
            parts.append(f"{self.excused.total():,} excused")
        causes: Counter[Cause] = Counter()
        for reason, count in self.open.items():
            causes[reason.cause] += count
        for cause, count in causes.most_common():
            parts.append(f"{count:,} open: {cause.value}")
        return "; ".join(parts)

    def describe(self) -> dict[str, Any]:
        """As a result holds it."""
        return {
            "unit": self.unit,
            "decided": self.decided,
            "violated": self.violated,
            "excused": self.excused.total(),
            "open": self.open.total(),
            "excuses": dict(self.excused.most_common()),
            "reasons": [
                {"cause": reason.cause.value, "detail": reason.detail, "count": count}
                for reason, count in self.open.most_common()
            ],
            "text": str(self),
        }

    @staticmethod
    def from_description(described: Mapping[str, Any]) -> Ledger:
        violated = described["violated"]
        ledger = Ledger(described["unit"], described["decided"] - violated, violated)
        ledger.excused.update(described["excuses"])
        for entry in described["reasons"]:
            ledger.leave_open(Reason(Cause(entry["cause"]), entry["detail"]), entry["count"])
        return ledger

    @staticmethod
    def without_decision(error: NotApplicable | Undecided, unit: str, count: int = 1) -> Ledger:
        """For work that this error stopped before it began."""
        ledger = Ledger(unit)
        ledger.note(error, count)
        return ledger

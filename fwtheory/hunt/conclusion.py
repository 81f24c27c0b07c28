"""Says what a hunt's findings amount to."""

import json
from dataclasses import replace
from typing import Any, NamedTuple

from fwtheory.claims.results import Result, Verdict
from fwtheory.hunt.findings import SUSPECT, Findings
from fwtheory.hunt.quarry import Quarry
from fwtheory.support.exhibits import Section, Table

_SLACK = 0.25


class Conclusion(NamedTuple):
    """`undecided` holds the first few open cases, each with its reason."""

    result: Result
    trials: int
    undecided: list[dict[str, Any]]
    was_interrupted: bool

    @property
    def details(self) -> dict[str, Any]:
        """What the results document holds besides the result."""
        rows: list[Any] = [[each["reason"], json.dumps(each["case"])] for each in self.undecided]
        table = Table(
            id="undecided", title="The first undecided cases", columns=["reason", "case"], rows=rows
        )
        return {
            "trials": self.trials,
            "interrupted": self.was_interrupted,
            "undecided_cases": self.undecided,
            "sections": [Section(title="Undecided cases", tables=[table])] if rows else [],
        }


def conclude(quarry: Quarry, findings: Findings, was_interrupted: bool) -> Conclusion:
    result = findings.result or quarry.without_cases("undecided")
    verdict, message = _verdict(result, findings)
    remarks = [message, "interrupted" if was_interrupted else ""]
    if result.undecided and verdict != "undecided":
        suspects = sum(count for reason, count in result.skipped.items() if reason.startswith(SUSPECT))
        warning = f", {suspects:,} of them violated in floats" if suspects and verdict == "holds" else ""
        remarks.insert(1, f"{result.undecided:,} undecided{warning}")
    is_slack = verdict == "holds" and result.tightness is not None and result.tightness < _SLACK
    result = replace(
        result,
        verdict=verdict,
        message="; ".join(filter(None, remarks)),
        weakness="no case came near the bound" if is_slack else "",
    )
    return Conclusion(result, findings.trials, findings.undecided, was_interrupted)


def _verdict(result: Result, findings: Findings) -> tuple[Verdict, str]:
    if result.witness:
        return "violated", ""
    if result.instances:
        return "holds", f"no counterexample in {findings.trials:,} trials, which is evidence and not proof"
    if result.undecided:
        reason = findings.undecided[0]["reason"] if findings.undecided else next(iter(result.skipped))
        return "undecided", f"{result.undecided:,} undecided, and none decided: {reason}"
    if result.skipped:
        return "not-applicable", f"it applied to no case; most often {next(iter(result.skipped))}"
    return "undecided", "no case was decided in the time given"

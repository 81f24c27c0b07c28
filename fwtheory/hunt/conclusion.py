"""Says what a hunt's findings amount to."""

import json
from dataclasses import replace
from typing import Any, NamedTuple

from fwtheory.claims.results import Result, Verdict
from fwtheory.claims.tally import noting_unmet_sets
from fwtheory.claims.typeset import presentation
from fwtheory.hunt.findings import Findings
from fwtheory.hunt.implementation import EVIDENCE_NOTE
from fwtheory.hunt.request import Request
from fwtheory.search.examiner import SUSPECT
from fwtheory.support.exhibits import Section, Table

_SLACK = 0.25


class Conclusion(NamedTuple):
    """`undecided` holds the first few open cases, each with its reason."""

    result: Result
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
            "trials": self.result.trials,
            "interrupted": self.was_interrupted,
            "undecided_cases": self.undecided,
            "sections": [Section(title="Undecided cases", tables=[table])] if rows else [],
        }


def conclude(
    request: Request, findings: Findings, *, cause: str = "", was_interrupted: bool = False
) -> Conclusion:
    """`cause` says why the hunt could not begin."""
    result = findings.result or Result("", "undecided")
    shown = dict(presentation(request.hunted))
    if request.subject or result.evidence == "numerical":
        shown |= {
            "evidence": "numerical",
            "evidence_note": EVIDENCE_NOTE if request.subject else result.evidence_note,
        }
    verdict, message = _verdict(result, findings, cause)
    remarks = [message, "interrupted" if was_interrupted else ""]
    if result.undecided and verdict != "undecided":
        remarks.insert(1, f"{result.undecided:,} undecided")
    is_slack = verdict == "holds" and result.tightness is not None and result.tightness < _SLACK
    result = replace(
        result,
        **shown,
        verdict=verdict,
        trials=findings.trials,
        message="; ".join(filter(None, remarks)),
        weakness="no case came near the bound" if is_slack else "",
    )
    return Conclusion(noting_unmet_sets(request.hunted, result), findings.undecided, was_interrupted)


def _verdict(result: Result, findings: Findings, cause: str) -> tuple[Verdict, str]:
    if cause:
        return "not-applicable", cause
    if result.witness:
        return "violated", result.message
    reason = findings.undecided[0]["reason"] if findings.undecided else next(iter(result.skipped), "")
    if result.undecided > result.instances or reason.startswith(SUSPECT):
        return "undecided", f"{result.undecided:,} undecided, and {result.instances:,} decided: {reason}"
    if result.instances and result.tightness == 0:
        return "undecided", "the tightness was 0 on every case, so the bound was not put to the test"
    if result.instances:
        return "holds", f"no counterexample in {findings.trials:,} trials, which is evidence and not proof"
    if result.skipped:
        return "not-applicable", f"it applied to no case; most often {next(iter(result.skipped))}"
    return "undecided", "no case was decided in the time given"

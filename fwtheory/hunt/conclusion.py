"""Says what a hunt's findings amount to."""

import json
from dataclasses import replace
from typing import Any, NamedTuple

from fwtheory.claims.reasoning.argument import with_argument
from fwtheory.claims.results import Result, ledger_in
from fwtheory.claims.tally import noting_unmet_sets, weakness_of
from fwtheory.claims.typeset import presentation
from fwtheory.hunt.findings import Findings, recounted
from fwtheory.hunt.implementation import EVIDENCE_NOTE
from fwtheory.hunt.request import Request
from fwtheory.runtime.errors import Cause, Reason
from fwtheory.runtime.exhibits import Section, Table
from fwtheory.runtime.ledger import Ledger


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
    request: Request, findings: Findings, *, cause: str = "", ending: str = "", was_interrupted: bool = False
) -> Conclusion:
    """`cause` says why the hunt could not begin, and `ending` why it stopped early."""
    result = findings.result or Result("", "undecided")
    problems = _with_what_is_missing(result, cause)
    result = recounted(result, problems, ledger_in(result, "step"))
    shown = dict(presentation(request.hunted))
    if request.subject or result.evidence == "numerical":
        shown |= {
            "evidence": "numerical",
            "evidence_note": EVIDENCE_NOTE if request.subject else result.evidence_note,
        }
    remarks = [_message(result, problems, findings.trials), "interrupted" if was_interrupted else ending]
    weakness = ""
    if result.verdict == "holds":
        lines = [Ledger.from_description(line["ledger"]) for line in result.proof]
        weakness = weakness_of(lines, result.tightness)
    result = replace(
        result, **shown, trials=findings.trials, message="; ".join(filter(None, remarks)), weakness=weakness
    )
    if not was_interrupted:
        result = with_argument(result, request.hunted)
    return Conclusion(noting_unmet_sets(request.hunted, result), findings.undecided, was_interrupted)


def _with_what_is_missing(result: Result, cause: str) -> Ledger:
    """The ledger of the cases, with an entry for a hunt that had none or none that tested the bound."""
    problems = ledger_in(result, "problem")
    if cause:
        problems.excuse(cause)
    elif not problems.asked:
        problems.leave_open(Reason(Cause.OUT_OF_TIME, "no case was decided in the time given"))
    elif problems.verdict == "holds" and result.tightness == 0:
        detail = "the tightness was 0 on every case, so the bound was not put to the test"
        problems.leave_open(Reason(Cause.TOO_LITTLE, detail))
    return problems


def _message(result: Result, problems: Ledger, trials: int) -> str:
    if result.verdict == "violated":
        return result.message
    if result.verdict == "holds":
        return f"no counterexample in {trials:,} trials, which is evidence and not proof"
    if result.verdict == "not-applicable" and trials:
        return f"it applied to no case; most often {problems.explanation}"
    return problems.explanation

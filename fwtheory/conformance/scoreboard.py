"""Adds up the findings on many problems into one Result for each check and each claim."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from fwtheory.claims.catalogue import is_installed
from fwtheory.claims.claim import Claim
from fwtheory.claims.judge import Outcome, judge
from fwtheory.claims.reasoning.argument import with_argument
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.tally import Tally, weakness_of
from fwtheory.conformance.examination import checks_of
from fwtheory.conformance.guarantees import TraceRun
from fwtheory.conformance.witness import fault_witness
from fwtheory.runtime.errors import Cause, NotApplicable, Reason, Undecided
from fwtheory.runtime.ledger import Ledger
from fwtheory.traces.checks import AFTER_A_FAULT, OPTIONAL, START, Findings, Habits
from fwtheory.traces.trace import Trace

_UNTESTED = Reason(Cause.UNTESTED, "no step was taken that could test it")


class Scoreboard:
    """With `must_test`, a check that met no case is undecided."""

    def __init__(self, checks: Sequence[str], claims: Sequence[Claim], *, must_test: bool = True) -> None:
        self.witnesses: dict[str, dict[str, Any]] = {}
        self._checks, self._must_test = checks, must_test
        self._tallies = {claim.id: Tally(claim) for claim in claims}
        self._problems = {check: Ledger("problem") for check in checks}
        self._steps = {check: Ledger() for check in checks}
        self._families: dict[str, Counter[str]] = defaultdict(Counter)
        self._tolerance, self._habits = 0.0, Habits()

    def add(self, trace: Trace, findings: Findings) -> None:
        self._habits = trace.habits
        if len(trace.points) and trace.tolerance.diameter:
            share = trace.tolerance.length(len(trace.points)) / trace.tolerance.diameter
            self._tolerance = max(self._tolerance, share)
        for check in self._checks:
            steps = findings.ledgers[check]
            self._steps[check].absorb(steps)
            if findings.faults and not steps.asked and check not in OPTIONAL:
                self._problems[check].leave_open(AFTER_A_FAULT)
            else:
                self._problems[check].enter(steps)
            if steps.verdict in ("holds", "violated"):
                self._families[check][trace.problem.feasible_set.family] += 1

    def note(self, error: NotApplicable | Undecided, count: int = 1, *, claim: Claim | None = None) -> None:
        """Enters problems that gave no trace: under this claim, or else under every check."""
        for ledger in [self._tallies[claim.id].problems] if claim else self._problems.values():
            ledger.note(error, count)

    def judge(
        self, claim: Claim, trace: Trace, *, most_steps: int | None = None, proof: bool = False
    ) -> Outcome:
        outcome = judge(TraceRun(claim, trace, most_steps=most_steps), proof=proof)
        self._tallies[claim.id].add(outcome)
        return outcome

    def show(self, outcome: Outcome) -> None:
        """Makes this violation the one that its claim's result plots. It is not counted again."""
        self._tallies[outcome.run.claim.id].violated = outcome

    def check_results(self) -> list[Result]:
        return [
            self._check_result(check)
            for check in self._checks
            if check not in OPTIONAL or self._steps[check].asked
        ]

    def claim_results(self) -> list[Result]:
        return [self._claim_result(tally) for tally in self._tallies.values()]

    def _check_result(self, check: str) -> Result:
        problems, steps, families = self._problems[check], self._steps[check], self._families[check]
        ledgers = [problems, steps]
        if problems.asked == 1 and steps.asked:  # a single trace is judged by its steps alone
            ledgers = [steps]
        if self._must_test and ledgers[0].verdict == "not-applicable":
            untested = Ledger(ledgers[0].unit)
            untested.leave_open(_UNTESTED, max(ledgers[0].asked, 1))
            ledgers[0] = untested
        result = result_of(
            *ledgers,
            claim=check,
            title=self._habits.statement(check),
            evidence="numerical",
            evidence_note=self._note,
            coverage={"family": dict(sorted(families.items()))} if families else {},
            witness=self.witnesses.get(check),
        )
        if problems.violated and problems.decided > 1:
            result.message = f"on {problems.violated} of {problems.decided} problems"
        return result

    def _claim_result(self, tally: Tally) -> Result:
        result = as_guarantee(tally.result())
        if tally.claim.proof and not is_installed(tally.claim):  # `verify` answers for the catalogue's proofs
            result = with_argument(result, tally.claim)
        result.witness = result.witness and self.witnesses.get(tally.claim.id, result.witness)
        result.evidence, result.evidence_note = "numerical", self._note
        return result

    @property
    def _note(self) -> str:
        return f"In floats, with a tolerance for rounding of at most {self._tolerance:.1e} of the diameter."


def as_guarantee(result: Result) -> Result:
    """That a rate is far from tight says nothing of how well a code was tested."""
    if result.weakness == weakness_of([], result.tightness):
        result.weakness = ""
    return result


def begins_well(trace: Trace, findings: Findings) -> bool:
    """Whether the trace is a run from the problem's start at all, as every claim assumes."""
    return len(trace.points) > 0 and findings.ledgers[START].held > 0


def results_on(
    trace: Trace, findings: Findings, claims: Sequence[Claim], *, proof: bool = False
) -> tuple[list[Result], list[Result]]:
    """For a single trace, as `habits.as_declared` gives it: those on conformance, and those on the claims."""
    checks = [check for check in checks_of(trace.method, trace.rule) if check != START or trace.first == 1]
    board = Scoreboard(checks, claims)
    board.add(trace, findings)
    board.witnesses |= {fault.check: fault_witness(trace, fault) for fault in findings.faults}
    if begins_well(trace, findings):
        for claim in claims:
            board.judge(claim, trace, proof=proof)
    guarantees = board.claim_results()
    if trace.exact is not None:
        for result in guarantees:
            result.evidence, result.evidence_note = "exact", ""
    return board.check_results(), guarantees

"""Decides a claim step by step: a proof, or else a counterexample."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fwtheory.claims.claim import Claim
from fwtheory.claims.judge import Outcome
from fwtheory.claims.results import Result
from fwtheory.claims.tally import result_from
from fwtheory.claims.witness import claim_fields
from fwtheory.problem import FORMAT
from fwtheory.proving.checker.certificate import Proof, flaw
from fwtheory.proving.checker.coverage import Coverage, covered, players_text, saved_name, steps_text
from fwtheory.proving.checker.goals import Goal, Subject
from fwtheory.proving.checker.replaying import proved_result
from fwtheory.proving.checker.scope import scope
from fwtheory.proving.checker.terms import OutsideModel
from fwtheory.proving.multipliers import find_proof
from fwtheory.proving.refuting import refutation, searched_refutation
from fwtheory.runtime.errors import Cause, Reason, Undecided
from fwtheory.runtime.progress import progress_bar

_STOPPED = Reason(Cause.UNTESTED, "the proofs stopped where another rule had none")
_REFUTED_FIRST = Reason(Cause.AFTER_A_FAULT, "the statement was refuted under another rule")


def decide(claim: Claim, coverage: Coverage, last: int, *, refutes: bool = True) -> Result:
    """Proofs stop at the first step that has none. The search for a counterexample goes on to `last`."""
    attempt, rules = _Attempt(claim, coverage.subjects, last, refutes), coverage.ledger()
    outcome = attempt.run()
    if outcome is not None:
        rules.decide(False)
        rules.leave_open(_REFUTED_FIRST, len(coverage.subjects) - 1)
        result = result_from(outcome)
        return replace(result, message=attempt.proofs.summary(), ledgers=[rules.describe(), *result.ledgers])
    for subject in coverage.subjects:
        if attempt.gaps:
            rules.leave_open(attempt.gaps.get(subject, _STOPPED))
        elif subject in attempt.asserted:
            rules.decide(True)
        else:
            rules.excuse(f"it asserts nothing up to t = {last}")
    # What stopped the proofs comes first.
    reasons = [*attempt.gaps.values(), *coverage.ledger().open][:1]
    remarks = [reason.detail for reason in reasons] or [rules.explanation]
    if coverage.outside and (attempt.gaps or len(coverage.outside) > 1):
        remarks.append(f"the model leaves out {players_text(list(coverage.outside), ', ')}")
    message = "; ".join(filter(None, [*remarks, attempt.proofs.summary()]))
    return proved_result(claim, rules, attempt.proofs.certificate(), message)


class _Attempt:
    """`gaps` has the rule at which the proofs stopped, and `asserted` those under which there was a goal."""

    def __init__(self, claim: Claim, subjects: Sequence[Subject], last: int, refutes: bool) -> None:
        self._subjects, self._last, self._refutes = subjects, last, refutes
        self.proofs = _Proofs(claim, subjects)
        self.gaps: dict[Subject, Reason] = {}
        self.asserted: set[Subject] = set()

    def run(self) -> Outcome | None:
        """A counterexample, if one is found."""
        with progress_bar("proving", self._last, "step") as bar:
            for t in range(1, self._last + 1):
                for subject in self._subjects:
                    try:
                        if (outcome := self._step(subject, t)) is not None:
                            return outcome
                    except OutsideModel as error:
                        self._stop(subject, Reason(Cause.OUTSIDE_MODEL, f"outside the model: {error}"))
                    except Undecided as error:
                        self._stop(subject, _left_open(subject, t, error.reason))
                if not self.gaps:
                    self.proofs.last = t
                bar.update()
        return None

    def _step(self, subject: Subject, t: int) -> Outcome | None:
        for case, goal in enumerate(subject.goals(t), start=1):
            self.asserted.add(subject)
            if not self.gaps and self.proofs.prove(subject, goal, case):
                continue
            if self._refutes and (outcome := refutation(subject, goal)) is not None:
                return outcome
            if self.gaps or self.proofs.prove(subject, goal, case, in_detail=True):
                continue
            self._stop(subject, _left_open(subject, t, _why_open(subject, goal)))
            if self._refutes and (outcome := searched_refutation(subject, self._last)) is not None:
                return outcome
        return None

    def _stop(self, subject: Subject, reason: Reason) -> None:
        """A statement outside the model is so under each rule. Otherwise only the first gap is known."""
        if not self.gaps or reason in self.gaps.values():
            self.gaps.setdefault(subject, reason)


def _left_open(subject: Subject, t: int, why: Reason) -> Reason:
    return Reason(why.cause, f"t = {t} is neither proved nor refuted under {subject.rule}: {why.detail}")


def _why_open(subject: Subject, goal: Goal) -> Reason:
    if goal.is_strict:
        return Reason(Cause.OUTSIDE_MODEL, "a certificate proves no strict inequality")
    if goal.is_stronger:
        detail = "part of it, or of an assumption, is not linear in the errors, gaps and squared lengths"
        return Reason(Cause.OUTSIDE_MODEL, detail)
    if not subject.is_open_loop or "D_L" in goal.quantities:
        return Reason(Cause.OUTSIDE_MODEL, "the model holds more runs than the method can take")
    return Reason(Cause.TOO_CLOSE, "it is too near the worst case, or rests on more than the model knows")


class _Proofs:
    """Those of all the steps up to `last`, and perhaps some of the next."""

    def __init__(self, claim: Claim, subjects: Sequence[Subject]) -> None:
        self._claim, self._subjects, self.last = claim, subjects, 0
        self._found: dict[tuple[str, int, int], list[tuple[list[str], Proof]]] = {}

    def prove(self, subject: Subject, goal: Goal, case: int, *, in_detail: bool = False) -> bool:
        known = self._found.setdefault((subject.method, goal.step, case), [])
        for rules, earlier in known:  # one proof often serves several rules
            if flaw(subject, goal, earlier) is None:
                rules.append(subject.rule)
                return True
        if (proof := find_proof(subject, goal, in_detail=in_detail)) is not None:
            known.append(([subject.rule], proof))
        return proof is not None

    @property
    def _steps(self) -> list[int]:
        return sorted({t for _, t, _ in self._found if t <= self.last})

    def summary(self) -> str:
        return f"proved at {steps_text(self._steps)} only" if self._steps else ""

    def certificate(self) -> dict[str, Any] | None:
        if not self._steps:
            return None
        proofs = [
            {
                "method": saved_name(self._claim, method),
                "rules": rules,
                "step": t,
                "case": case,
                **proof.describe(),
            }
            for (method, t, case), known in self._found.items()
            for rules, proof in known
            if t <= self.last
        ]
        return {
            "format": FORMAT,
            **claim_fields(self._claim),
            "kind": "certificate",
            "scope": scope(self._subjects, self._steps),
            "covers": covered(self._subjects),
            "up_to": self.last,
            "steps": self._steps,
            "proofs": proofs,
        }

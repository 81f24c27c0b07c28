"""Decides a claim step by step: a proof, or else a counterexample."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.claims.tally import result_from
from fwtheory.claims.typeset import presentation
from fwtheory.claims.witness import claim_fields
from fwtheory.problem import FORMAT
from fwtheory.proving.checker.certificate import Proof, flaw
from fwtheory.proving.checker.coverage import covered, scope, steps_text
from fwtheory.proving.checker.goals import Goal, Subject
from fwtheory.proving.checker.replaying import proved_result
from fwtheory.proving.multipliers import find_proof
from fwtheory.proving.refuting import refutation, searched_refutation
from fwtheory.support.progress import progress_bar


def decide(claim: Claim, subjects: Sequence[Subject], last: int, *, refutes: bool = True) -> Result:
    """Proofs stop at the first step that has none. The search for a counterexample goes on to `last`."""
    found, gap = _Proofs(claim, subjects), ""
    with progress_bar("proving", last, "step") as bar:
        for t in range(1, last + 1):
            for subject in subjects:
                for case, goal in enumerate(subject.goals(t), start=1):
                    if not gap and found.prove(subject, goal, case):
                        continue
                    if refutes and (outcome := refutation(subject, goal)) is not None:
                        return replace(result_from(outcome), message=found.summary())
                    if not (gap or found.prove(subject, goal, case, in_detail=True)):
                        gap = _why_open(subject, goal)
                        if refutes and (outcome := searched_refutation(subject, last)) is not None:
                            return replace(result_from(outcome), message=found.summary())
            if not gap:
                found.last = t
            bar.update()
    if gap:
        message = "; ".join(filter(None, [gap, found.summary()]))
        return Result(
            **presentation(claim), verdict="undecided", message=message, certificate=found.certificate()
        )
    if (certificate := found.certificate()) is None:
        return Result(
            **presentation(claim), verdict="not-applicable", message=f"it asserts nothing up to t = {last}"
        )
    checks = sum(len(entry["rules"]) for entry in certificate["proofs"])
    return replace(proved_result(claim, certificate, checks), message=found.summary())


def _why_open(subject: Subject, goal: Goal) -> str:
    if goal.is_strict:
        cause = "a certificate proves no strict inequality"
    elif goal.is_stronger:
        cause = "part of it, or of an assumption, is not linear in the errors, gaps and squared lengths"
    elif not subject.is_open_loop or "D_L" in goal.quantities:
        cause = "the model holds more runs than the method can take"
    else:
        cause = "it is too near the worst case, or rests on more than the model knows"
    return f"t = {goal.step} is neither proved nor refuted under {subject.rule}: {cause}"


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
            {"method": method, "rules": rules, "step": t, "case": case, **proof.describe()}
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

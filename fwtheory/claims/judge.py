"""Decides one claim on one case."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import sympy

from fwtheory.claims.families import in_family
from fwtheory.claims.frames import EndOfRun, Frame, Run
from fwtheory.claims.lines import (
    LARGEST_TIGHTNESS,
    LineRecord,
    Violation,
    all_true,
    decided,
    judge_proof,
    tightness_at,
    violation_at,
)
from fwtheory.claims.quantities import RESTS_ON
from fwtheory.claims.results import Verdict
from fwtheory.exact.arrays import is_exact, to_float
from fwtheory.exact.real import ends
from fwtheory.formulas.compiling import EXACT, Comparison, comparison, conjuncts
from fwtheory.methods.ball_runs import Enclosed
from fwtheory.support.errors import Cause, NotApplicable, Undecided


@dataclass
class Outcome:
    """`curve` holds t and the two sides of the plotted relation. `reason` explains a missing verdict.

    `line` is the first line of the proof that failed. Where the statement held, it is the `violation` too.
    """

    run: Run
    verdict: Verdict = "holds"
    checks: int = 0
    tightness: float | None = None
    reason: str = ""
    violation: Violation | None = None
    line: Violation | None = None
    lines: list[LineRecord] = field(default_factory=list)
    curve: list[tuple[int, float, float]] = field(default_factory=list)
    milestones: list[str] = field(default_factory=list)
    skipped_steps: Counter[str] = field(default_factory=Counter)

    @property
    def is_refuted(self) -> bool:
        """Whether the statement itself failed, and not just its proof."""
        return self.violation is not None and self.violation.line is None


def judge(run: Run, *, tightness_effort: int = 0, proof: bool = True) -> Outcome:
    """Stops where the statement first fails. An undecided step does not hide a later one.

    The proof is judged on exact runs of the reference alone, since its lines are often equalities.
    """
    outcome = Outcome(run)
    if proof and run.arithmetic is EXACT and not run.is_recorded:
        outcome.lines = [LineRecord() for _ in run.claim.proof]
    try:
        require_hypotheses(run)
        _judge_frames(outcome, tightness_effort)
    except NotApplicable as error:
        outcome.verdict, outcome.reason = "not-applicable", str(error)
    except Undecided as error:
        outcome.verdict, outcome.reason = "undecided", str(error)
    # An erratum is refuted only by its statement.
    if outcome.line and run.claim.expected == "holds":
        outcome.violation = outcome.violation or outcome.line
    if outcome.violation is None:
        return outcome
    if run.has_inexact_steps:
        again = judge(
            run.with_exact_steps(outcome.violation.step), tightness_effort=tightness_effort, proof=proof
        )
        reason = "it failed with rounded steps, and that could not be confirmed with exact ones"
        return again if again.violation else Outcome(run, "undecided", reason=reason)
    try:
        _audit(run, outcome.violation)
    except Undecided as error:
        return Outcome(run, "undecided", reason=str(error))
    outcome.verdict, outcome.reason = "violated", ""
    return outcome


def _audit(run: Run, violation: Violation) -> None:
    if "constants" in vars(run):
        names = {"f_star", *(RESTS_ON[key] for key in RESTS_ON.keys() & {*run, *violation.frame})}
        # A line of a proof may fail long before the run ends.
        by_nearness = sorted(enumerate(run.iterates_so_far, 1), key=lambda at: abs(at[0] - violation.step))
        points = [each.x for _, each in by_nearness if not isinstance(each, Enclosed) and is_exact(each.x)]
        run.constants.audit(names, points)


def require_hypotheses(run: Run) -> None:
    claim, method = run.claim, run.method_name or ""
    if claim.methods and method not in claim.methods:
        raise NotApplicable(f"it is about {' or '.join(claim.methods)}, not {method}")
    if claim.methods and not claim.allows(method, run.rule):
        rules = " or ".join(claim.methods[method]) or "to be left out"
        raise NotApplicable(f"it needs the rule {rules}, not {run.rule}")
    if claim.sets and not any(in_family(run.problem.feasible_set, name) for name in claim.sets):
        raise NotApplicable(f"it needs a set of the family {' or '.join(claim.sets)}")
    for text, test in claim.assumes:
        if callable(test) and not isinstance(test, sympy.Basic):
            is_met = test(run)
        else:
            is_met = all_true([comparison(each, run.arithmetic) for each in conjuncts(test)], run)
        if not is_met:
            raise NotApplicable(f"it needs {text}")


def _judge_frames(outcome: Outcome, tightness_effort: int) -> None:
    run, claim = outcome.run, outcome.run.claim
    relations = [comparison(relation, run.arithmetic) for relation in claim.relations]
    when = [comparison(condition, run.arithmetic) for condition in claim.conditions]
    untested, last = set(relations), None
    for index, frame in enumerate(run.frames(), start=1):
        t = getattr(frame, "t", index)
        if outcome.lines:
            failed = judge_proof(claim, outcome.lines, frame, t)
            outcome.line = outcome.line or failed
        try:
            tested = _judge_frame(outcome, relations, frame, t) if all_true(when, frame) else []
        except (EndOfRun, NotApplicable, Undecided) as error:
            _note(outcome, error)
            continue
        if tested:
            outcome.checks += 1
            _measure_tightness(outcome, frame, tightness_effort)
            untested, last = untested.difference(tested), frame
        if outcome.violation:
            return
    if (untested or last is None) and outcome.verdict == "holds":
        unmet = "the run has no step" + (f" with {' and '.join(map(str, claim.conditions))}" if when else "")
        raise NotApplicable(next(iter(outcome.skipped_steps), unmet))
    if last is not None:
        tests = {name: comparison(test, run.arithmetic) for name, test in claim.milestones.items()}
        outcome.milestones = [name for name, test in tests.items() if test.decide(last)[0]]


def _judge_frame(outcome: Outcome, relations: list[Comparison], frame: Frame, t: int) -> list[Comparison]:
    """Gives those that were decided. One that is undefined here hides no other."""
    tested = []
    for relation in relations:
        try:
            truth, left, right = decided(relation, frame)
            if relation.relation == outcome.run.claim.plotted:
                outcome.curve.append((t, _middle(left), _middle(right)))
            if truth is None:
                raise Undecided(
                    Cause.TOO_CLOSE, f"the two sides of {relation.relation} could not be told apart"
                )
        except (EndOfRun, NotApplicable, Undecided) as error:
            _note(outcome, error)
            continue
        tested.append(relation)
        if not truth:
            outcome.violation = violation_at(relation, frame, t, left, right)
            break
    return tested


def _note(outcome: Outcome, error: Exception) -> None:
    if isinstance(error, Undecided):
        outcome.verdict, outcome.reason = "undecided", str(error)
    elif isinstance(error, NotApplicable):
        outcome.skipped_steps[str(error)] += 1


def _middle(number: Any) -> float:
    lo, hi = ends(number)
    return to_float(lo if lo is hi else (lo + hi) / 2)


def _measure_tightness(outcome: Outcome, frame: Frame, effort: int) -> None:
    formula = outcome.run.claim.tightness_formula
    if formula is None:
        return
    value = tightness_at(formula, frame, effort)
    if outcome.violation and frame.arithmetic is EXACT and value <= 1:
        # The measure breaks down, as a linear rate's does where the method has not moved at all.
        low, high = sorted((_middle(outcome.violation.left), _middle(outcome.violation.right)))
        value = min(high / low, LARGEST_TIGHTNESS) if 0 < low < math.inf else 1.0
    outcome.tightness = max(value, outcome.tightness or 0.0)

"""Decides one claim on one case."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy

from fwtheory.claims.frames import EndOfRun, Frame, Run
from fwtheory.claims.results import Verdict
from fwtheory.exact.arrays import to_float
from fwtheory.exact.real import ends
from fwtheory.formulas.compiling import EXACT, Comparison, comparison, compiled
from fwtheory.support.errors import NotApplicable, Undecided


class Violation(NamedTuple):
    """`left` and `right` are the sides of `relation` as it is written."""

    step: int
    relation: Any
    left: Any
    right: Any


@dataclass
class Outcome:
    """`curve` holds t and the two sides of the first relation. `reason` explains a missing verdict."""

    run: Run
    verdict: Verdict = "holds"
    checks: int = 0
    tightness: float | None = None
    reason: str = ""
    violation: Violation | None = None
    curve: list[tuple[int, float, float]] = field(default_factory=list)
    milestones: list[str] = field(default_factory=list)
    skipped_steps: Counter[str] = field(default_factory=Counter)


def judge(run: Run, *, tightness_effort: int = 0) -> Outcome:
    """Stops at the first violation. An undecided step does not hide a later one."""
    outcome = Outcome(run)
    try:
        require_hypotheses(run)
        _judge_frames(outcome, tightness_effort)
    except NotApplicable as error:
        outcome.verdict, outcome.reason = "not-applicable", str(error)
    except Undecided as error:
        outcome.verdict, outcome.reason = "undecided", str(error)
    if outcome.violation and run.has_inexact_steps:
        confirmed = judge(run.with_exact_steps(outcome.violation.step), tightness_effort=tightness_effort)
        reason = "it failed with rounded steps, and that could not be confirmed with exact ones"
        return confirmed if confirmed.violation else Outcome(run, "undecided", reason=reason)
    return outcome


def require_hypotheses(run: Run) -> None:
    claim = run.claim
    if claim.methods:
        if run.method_name not in claim.methods:
            raise NotApplicable(f"it is about {' or '.join(claim.methods)}, not {run.method_name}")
        rules = claim.methods[run.method_name or ""]
        if run.rule is not None and run.rule not in rules:
            raise NotApplicable(f"it needs the rule {' or '.join(rules) or 'to be left out'}, not {run.rule}")
    for text, test in claim.assumes:
        if not (comparison(test, run.arithmetic).truth(run) if isinstance(test, sympy.Basic) else test(run)):
            raise NotApplicable(f"it needs {text}")


def _judge_frames(outcome: Outcome, tightness_effort: int) -> None:
    run, claim = outcome.run, outcome.run.claim
    relations = [comparison(relation, run.arithmetic) for relation in claim.relations]
    when = None if claim.when is None else comparison(claim.when, run.arithmetic)
    last = None
    for index, frame in enumerate(claim.observe(run) if claim.observe else run.steps(), start=1):
        try:
            if when is None or when.truth(frame):
                _judge_frame(outcome, relations, frame, getattr(frame, "t", index))
                _measure_tightness(outcome, frame, tightness_effort)
                last = frame
        except EndOfRun:
            break
        except NotApplicable as error:
            outcome.skipped_steps[str(error)] += 1
        except Undecided as error:
            outcome.verdict, outcome.reason = "undecided", str(error)
        if outcome.violation:
            outcome.verdict, outcome.reason = "violated", ""
            return
    if last is not None:
        reached = claim.milestones.items()
        outcome.milestones = [
            name for name, test in reached if comparison(test, run.arithmetic).decide(last)[0]
        ]
    elif outcome.verdict == "holds":
        unmet = "the run has no step" + ("" if when is None else f" with {claim.when}")
        raise NotApplicable(next(iter(outcome.skipped_steps), unmet))


def _judge_frame(outcome: Outcome, relations: list[Comparison], frame: Frame, t: int) -> None:
    open_relation = None
    for relation in relations:
        truth, smaller, larger = relation.decide(frame, frame.efforts)
        left, right = (larger, smaller) if relation.is_reversed else (smaller, larger)
        if relation is relations[0]:
            outcome.curve.append((t, _middle(left), _middle(right)))
        if truth is False:
            outcome.violation = Violation(t, relation.relation, left, right)
            break
        if truth is None and not frame.overlap_holds(smaller, larger):
            open_relation = relation.relation
    if open_relation is not None and not outcome.violation:
        raise Undecided(f"the two sides of {open_relation} could not be told apart")
    outcome.checks += 1


def _middle(number: Any) -> float:
    lo, hi = ends(number)
    return to_float(lo if lo is hi else (lo + hi) / 2)


def _measure_tightness(outcome: Outcome, frame: Frame, effort: int) -> None:
    """Keeps the proven side of the enclosure, so tightness is never overstated."""
    formula = outcome.run.claim.tightness_formula
    if formula is None:
        return
    try:
        value = to_float(ends(compiled(formula, frame.arithmetic)(frame, effort))[0])
    except (NotApplicable, Undecided):  # 0/0 and the like
        value = 0.0
    if outcome.violation and frame.arithmetic is EXACT and value <= 1:
        # The measure breaks down, as a linear rate's does where the method has not moved at all.
        low, high = sorted((_middle(outcome.violation.left), _middle(outcome.violation.right)))
        value = high / low if 0 < low < math.inf else 1.0
    outcome.tightness = min(max(value, outcome.tightness or 0.0), _LARGEST_TIGHTNESS)


_LARGEST_TIGHTNESS = 1e300  # JSON has no infinity

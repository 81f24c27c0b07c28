"""Decides one claim on one case."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import sympy

from fwtheory.claims.claim import Claim
from fwtheory.claims.families import in_family
from fwtheory.claims.frames import EndOfRun, Frame, Run, Stretch
from fwtheory.claims.lines import (
    LARGEST_TIGHTNESS,
    LineRecord,
    Violation,
    all_true,
    decided,
    judge_proof,
    tightness_at,
    too_close,
    violation_at,
)
from fwtheory.claims.quantities import OF_STEP, RESTS_ON
from fwtheory.exact.arrays import is_exact, to_float
from fwtheory.exact.real import ends
from fwtheory.formulas.compiling import EXACT, Comparison, comparison, conjuncts
from fwtheory.formulas.notation import key_of
from fwtheory.methods.ball_runs import Enclosed
from fwtheory.objectives.base import Objective
from fwtheory.runtime.errors import Cause, NotApplicable, Reason, Undecided
from fwtheory.runtime.ledger import Ledger, Verdict


@dataclass
class Outcome:
    """One claim on one run. Its verdict is that of `steps`.

    curve: t and the two sides of the plotted relation.
    tightnesses: the tightness at each step that has one. `tightness` is the greatest.
    blurred: the steps at which the actual value cannot be told from 0.
    line: the first line of the proof that failed. Where the statement held, it is the `violation` too.
    lines: a record for each line, and empty where the proof was not asked for.
    """

    run: Run
    steps: Ledger = field(default_factory=Ledger)
    tightness: float | None = None
    violation: Violation | None = None
    line: Violation | None = None
    lines: list[LineRecord] = field(default_factory=list)
    curve: list[tuple[int, float, float]] = field(default_factory=list)
    milestones: list[str] = field(default_factory=list)
    tightnesses: dict[int, float] = field(default_factory=dict)
    blurred: set[int] = field(default_factory=set)

    @property
    def verdict(self) -> Verdict:
        return self.steps.verdict

    @property
    def checks(self) -> int:
        return self.steps.decided

    @property
    def reason(self) -> str:
        """Explains a missing verdict."""
        return self.steps.explanation

    @property
    def open_reason(self) -> Reason | None:
        return self.steps.main_reason if self.verdict == "undecided" else None

    @property
    def is_refuted(self) -> bool:
        """Whether the statement itself failed, and not just its proof."""
        return self.violation is not None and self.violation.line is None


def unjudged(run: Run, error: NotApplicable | Undecided) -> Outcome:
    """A run of which no step counts, because of this error."""
    return Outcome(run, Ledger.without_decision(error, "step", _steps_asked(run)))


def excused(run: Run, why: str) -> Outcome:
    return unjudged(run, NotApplicable(why))


@lru_cache(maxsize=256)
def outside_when(claim: Claim) -> str:
    """The excuse for a step at which the statement is not asserted."""
    return f"it is asserted only where {' and '.join(map(str, claim.conditions))}"


def judge(run: Run, *, tightness_effort: int = 0, proof: bool | None = None) -> Outcome:
    """Stops where the statement first fails. An open step does not hide a later one.

    Unless `proof` says otherwise, the lines of the proof are judged on a reference run and not on a trace.
    """
    if proof is None:
        proof = not run.is_recorded
    outcome = Outcome(run)
    if proof and run.arithmetic is EXACT:
        outcome.lines = [LineRecord() for _ in run.claim.proof]
    try:
        require_hypotheses(run)
        _judge_frames(outcome, tightness_effort)
    except NotApplicable as error:
        if outcome.violation is None:
            return unjudged(run, error)
    except Undecided as error:
        outcome.steps.note(error, max(_steps_asked(run) - outcome.steps.asked, 1))
    if outcome.violation is None:
        return outcome
    if run.has_inexact_steps:
        return _confirmed(outcome.violation, run, tightness_effort, proof)
    try:
        _audit(run, outcome.violation)
    except Undecided as error:
        return unjudged(run, Undecided(Cause.UNCONFIRMED, str(error)))
    return outcome


def _steps_asked(run: Run) -> int:
    """How many a whole run has. One that ends early leaves the rest open."""
    claim = run.claim
    if not (claim.methods and claim.is_plain_run):
        return 1
    steps = run.case.steps
    if steps is None:
        steps = vars(run).get("step_count", 0)
    return max(steps + (not claim.is_about_next_step), 1)


def _confirmed(violation: Violation, run: Run, tightness_effort: int, proof: bool) -> Outcome:
    """A violation after rounded steps counts only if exact steps bring it about too."""
    again = judge(run.with_exact_steps(violation.step), tightness_effort=tightness_effort, proof=proof)
    if again.violation:
        return again
    detail = "it failed with rounded steps, and that could not be confirmed with exact ones"
    return unjudged(run, Undecided(Cause.UNCONFIRMED, detail))


def _audit(run: Run, violation: Violation) -> None:
    """Checks again, by other code, the constants that the run has asked for."""
    if "constants" in vars(run):
        at_other_steps = OF_STEP.keys() & map(key_of, run.claim.symbols)
        used = RESTS_ON.keys() & {*run, *violation.frame, *at_other_steps}
        names = {"f_star", *(RESTS_ON[key] for key in used)}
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
    if claim.needs_problem and claim.functions == "convex" and run.case.problem is not None:
        _require_convexity(claim, run.problem.objective)
    if claim.sets and not any(in_family(run.problem.feasible_set, name) for name in claim.sets):
        raise NotApplicable(f"it needs a set of the family {' or '.join(claim.sets)}")
    for text, test in claim.assumes:
        if callable(test) and not isinstance(test, sympy.Basic):
            is_met = test(run)
        else:
            is_met = all_true([comparison(each, run.arithmetic) for each in conjuncts(test)], run)
        if not is_met:
            raise NotApplicable(f"it needs {text}")


def _require_convexity(claim: Claim, f: Objective) -> None:
    """A conjecture may be tried on any objective of the user's own, of which no least value is then known."""
    if f.is_convex or (claim.typed and f.is_own):
        return
    hint = "; to drop that, give --functions nonconvex" if claim.typed else ""
    raise NotApplicable(f"it needs a convex objective{hint}")


def _judge_frames(outcome: Outcome, tightness_effort: int) -> None:
    run, claim = outcome.run, outcome.run.claim
    untested = {comparison(relation, run.arithmetic) for relation in claim.relations}
    last = None
    frames = run.frames() if outcome.lines else run.frames_and_stretches(lambda: outcome.steps.held > 0)
    for index, frame in enumerate(frames, start=1):
        if isinstance(frame, Stretch):
            _enter_stretch(outcome, frame)
            untested, last = set(), frame.last
            continue
        t = getattr(frame, "t", index)
        has_line_failed = _judge_lines(outcome, frame, t)
        tested, trouble = _judge_statement(outcome, frame, t)
        if tested:
            _measure_tightness(outcome, frame, t, tightness_effort)
            untested, last = untested.difference(tested), frame
        if outcome.is_refuted or has_line_failed:
            outcome.steps.decide(False)
        elif isinstance(trouble, Undecided) or (trouble and not tested):
            outcome.steps.note(trouble)
        elif tested:
            outcome.steps.decide(True)
        if outcome.is_refuted:
            return
    if untested and not outcome.steps.open:
        raise NotApplicable(_why_untested(outcome))
    if last is not None:
        tests = {name: comparison(test, run.arithmetic) for name, test in claim.milestones.items()}
        outcome.milestones = [name for name, test in tests.items() if test.decide(last)[0]]


def _enter_stretch(outcome: Outcome, stretch: Stretch) -> None:
    outcome.steps.decide(True, len(stretch.curve))
    outcome.curve += stretch.curve
    outcome.blurred.update(stretch.blurred)
    if stretch.tightnesses:
        outcome.tightness = max(*stretch.tightnesses.values(), outcome.tightness or 0.0)
        first = outcome.run.claim.first_measured_step
        outcome.tightnesses |= {t: value for t, value in stretch.tightnesses.items() if value or t >= first}


def _why_untested(outcome: Outcome) -> str:
    claim = outcome.run.claim
    for excuse in outcome.steps.excused:
        if excuse != outside_when(claim):
            return excuse
    if claim.conditions:
        return f"the run has no step with {' and '.join(map(str, claim.conditions))}"
    return "the run has no step"


def _judge_lines(outcome: Outcome, frame: Frame, t: int) -> bool:
    """Whether the proof first fails here. An erratum is refuted only by its statement."""
    if not outcome.lines:
        return False
    failed = judge_proof(outcome.run, outcome.lines, frame, t)
    if failed is None or outcome.line is not None:
        return False
    outcome.line = failed
    if outcome.run.claim.expected == "violated":
        return False
    outcome.violation = failed
    return True


def _judge_statement(
    outcome: Outcome, frame: Frame, t: int
) -> tuple[list[Comparison], NotApplicable | Undecided | None]:
    """The relations that were decided here, and what kept the others from it. One hides no other."""
    claim, arithmetic = outcome.run.claim, outcome.run.arithmetic
    try:
        if not all_true([comparison(each, arithmetic) for each in claim.conditions], frame):
            return [], NotApplicable(outside_when(claim))
    except EndOfRun:
        return [], None
    except (NotApplicable, Undecided) as error:
        return [], error
    tested: list[Comparison] = []
    trouble: NotApplicable | Undecided | None = None
    for relation in (comparison(each, arithmetic) for each in claim.relations):
        try:
            truth, left, right = decided(relation, frame)
            if relation.relation == claim.plotted:
                outcome.curve.append((t, _middle(left), _middle(right)))
                if truth and _is_blurred(claim, frame, right if claim.side_of_bound == "left" else left):
                    outcome.blurred.add(t)
            if truth is None:
                raise too_close(relation)
        except EndOfRun:
            continue
        except (NotApplicable, Undecided) as error:
            if not isinstance(trouble, Undecided):
                trouble = error
            continue
        tested.append(relation)
        if not truth:
            outcome.violation = violation_at(relation, frame, t, left, right)
            break
    return tested, trouble


def _is_blurred(claim: Claim, frame: Frame, actual: Any) -> bool:
    lo, hi = ends(actual)
    if claim.setting and (precision := claim.setting.precision(frame)):
        return abs(to_float(hi)) <= precision
    # A confidence interval often reaches 0, and its middle is still an estimate.
    return lo is not hi and claim.evidence != "statistical" and bool(lo <= 0 < hi)


def _middle(number: Any) -> float:
    lo, hi = ends(number)
    return to_float(lo if lo is hi else (lo + hi) / 2)


def _measure_tightness(outcome: Outcome, frame: Frame, t: int, effort: int) -> None:
    formula = outcome.run.claim.tightness_formula
    if formula is None:
        return
    value = tightness_at(formula, frame, effort)
    if outcome.violation and outcome.is_refuted and frame.arithmetic is EXACT and (value or 0) <= 1:
        # The measure breaks down, as a linear rate's does where the method has not moved at all.
        low, high = sorted((_middle(outcome.violation.left), _middle(outcome.violation.right)))
        value = min(high / low, LARGEST_TIGHTNESS) if 0 < low < math.inf else 1.0
    outcome.tightness = max(value or 0.0, outcome.tightness or 0.0)
    if value is not None and (value or t >= outcome.run.claim.first_measured_step):
        outcome.tightnesses[t] = value

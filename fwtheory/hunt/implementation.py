"""Runs someone else's method in place of the reference, through the guard's interface."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import Outcome, judge, require_hypotheses, unjudged
from fwtheory.claims.validation import validated
from fwtheory.conformance.examination import first_outside
from fwtheory.conformance.guarantees import TraceRun, schedule_of
from fwtheory.constants import Constants
from fwtheory.constants.estimates import Estimates
from fwtheory.exact.arrays import Matrix, Vector, rational
from fwtheory.formats.problem import parse_problem
from fwtheory.guard.posing import problem_of, task_of, trace_of
from fwtheory.guard.process import Misbehaved
from fwtheory.guard.subjects import Subject
from fwtheory.guard.task import Task
from fwtheory.hunt.findings import Findings
from fwtheory.hunt.rounds import Round
from fwtheory.methods.base import Iterate
from fwtheory.methods.dicg import suits_dicg
from fwtheory.runtime.errors import Cause, InputError, NotApplicable, Undecided
from fwtheory.strategies.draft import Draft

EVIDENCE_NOTE = "The iterates are the implementation's own floats. A violation exceeds their rounding."
_MOST_VERTICES = 64


class ImplementationRound(Round):
    """The implementation is given doubles, so to it a third is a long number."""

    dyadic = True

    def __init__(self, claim: Claim, send: Callable[[Findings], None], subject: Subject) -> None:
        super().__init__(claim, send)
        self._subject, self._failed = subject, False

    def float_run(self, draft: Draft, estimates: Estimates) -> Run:
        """After a failure, which is decided as a case of its own, the round asks no more."""
        if self._failed:
            raise NotApplicable("the implementation failed")
        run = super().float_run(draft, estimates)
        require_hypotheses(run)
        task = Task(
            method=_method_of(run),
            rule=run.rule,
            steps=run.step_count,
            vertices=estimates.shape.vertices,
            Q=draft.hessian,
            c=draft.linear,
            start=run.problem.start,
            beta=run["beta"],
            rho=_schedule(run),
        )
        try:
            iterates = [Iterate(x) for x in self._points(task)]
        except Undecided as error:
            self._failed = True
            exact = Run(self.claim, draft.case_on(draft.exact_problem(rational), rational))
            self.record(unjudged(exact, error))
            raise
        return Run(self.claim, run.case, constants=estimates, iterates=iterates)

    def judged(self, case: Case, tightness_effort: int) -> Outcome:
        """On the case's problem, rounded to doubles."""
        run = Run(self.claim, case)
        if not run.problem.polytope.has_at_most(_MOST_VERTICES):
            raise NotApplicable("the set has too many vertices to hand over")
        problem = replace(run.problem, beta=run["beta"])
        task = task_of(problem, _method_of(run), run.rule, run.step_count, _schedule(run))
        try:
            rounded = parse_problem(problem_of(task).describe(), "rounding")
            validated(Constants(rounded), "rounding")
        except InputError:
            raise NotApplicable("rounding to doubles made the problem invalid") from None
        trace = replace(trace_of(task, self._points(task)), problem=rounded)
        outcome = judge(TraceRun(self.claim, trace), tightness_effort=tightness_effort, proof=True)
        if outcome.verdict != "violated" and (outside := first_outside(trace)):
            raise Undecided(Cause.CODE_FAILED, f"the implementation left the set: {outside.found}")
        return outcome

    def _points(self, task: Task) -> Matrix:
        try:
            points = self._subject.iterates(task)
        except Misbehaved as error:
            raise Undecided(Cause.CODE_FAILED, f"the implementation failed: {error}") from None
        if np.abs(points[0] - task.start).max() > 1e-6 * np.abs(task.vertices).max():
            raise Undecided(
                Cause.CODE_FAILED, "the implementation failed: its first iterate is not the start"
            )
        return points


def _method_of(run: Run) -> str:
    if run.method_name == "dicg" and not suits_dicg(run.problem.feasible_set):
        raise NotApplicable("the set does not suit dicg")
    return run.method_name or ""


def _schedule(run: Run) -> Vector | None:
    """The claim's own ρ, and 1/(t+1) where it has none."""
    if not run.method.traits.takes_rho:
        return None
    has_own = "rho" in run.claim.definitions
    return np.array(schedule_of(run)) if has_own else 1 / np.arange(2, run.step_count + 2)

"""Runs someone else's method in place of the reference, through the guard's interface."""

from dataclasses import replace
from typing import Any

import numpy as np

from fwtheory.claims.frames import Run
from fwtheory.claims.validation import validated_constants
from fwtheory.conformance.guarantees import TraceRun, schedule_of
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.files.problem import parse_problem
from fwtheory.guard.process import Misbehaved
from fwtheory.guard.subjects import Subject
from fwtheory.guard.task import Task, problem_of, task_of, trace_of
from fwtheory.methods.base import Iterate
from fwtheory.methods.dicg import suits_dicg
from fwtheory.support.errors import InputError, NotApplicable
from fwtheory.traces.trace import TAKES_RHO

EVIDENCE_NOTE = "The iterates are the implementation's own floats. A violation exceeds their rounding."
_MOST_VERTICES = 64


class Implementation:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject

    def iterates(self, run: Run) -> list[Iterate]:
        """On the problem of a run in floats."""
        problem: Any = run.problem
        task = Task(
            method=_method_of(run),
            rule=run.rule,
            steps=run.step_count,
            vertices=problem.feasible_set.vertices,
            Q=problem.objective.hessian.entries,
            c=problem.objective.linear,
            start=problem.start,
            beta=run["beta"],
            rho=_schedule(run),
        )
        return [Iterate(x) for x in self._points(task)]

    def replacing(self, run: Run) -> TraceRun:
        """On the problem of an exact run, rounded to doubles."""
        if run.problem.polytope.vertex_count > _MOST_VERTICES:
            raise NotApplicable("the set has too many vertices to hand over")
        problem = replace(run.problem, beta=run["beta"])
        task = task_of(problem, _method_of(run), run.rule, run.step_count, _schedule(run))
        try:
            rounded = parse_problem(problem_of(task).describe(), "rounding")
            validated_constants(rounded, "rounding")
        except InputError:
            raise NotApplicable("rounding to doubles made the problem invalid") from None
        return TraceRun(run.claim, replace(trace_of(task, self._points(task)), problem=rounded))

    def _points(self, task: Task) -> Matrix:
        points = self.subject.iterates(task)
        if np.abs(points[0] - task.start).max() > 1e-6 * np.abs(task.vertices).max():
            raise Misbehaved("its first iterate is not the start")
        return points


def _method_of(run: Run) -> str:
    if run.method_name == "dicg" and not suits_dicg(run.problem.feasible_set):
        raise NotApplicable("the set does not suit dicg")
    return run.method_name or ""


def _schedule(run: Run) -> Vector | None:
    """The claim's own ρ, and 1/(t+1) where it has none."""
    if run.method_name not in TAKES_RHO:
        return None
    has_own = "rho" in run.claim.definitions
    return np.array(schedule_of(run)) if has_own else 1 / np.arange(2, run.step_count + 2)

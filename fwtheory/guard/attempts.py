"""Asks an implementation for its reply to one task, and examines it."""

from typing import Any, NamedTuple

import numpy as np

from fwtheory.conformance.examination import checks_of, examine
from fwtheory.exact.arrays import Matrix
from fwtheory.guard.oracles import ORACLES, examine_answers, queries_for
from fwtheory.guard.process import Misbehaved
from fwtheory.guard.solvers import SOLVER, examine_final_point
from fwtheory.guard.subjects import Subject, is_finite, points_in
from fwtheory.guard.task import Task, trace_of
from fwtheory.traces.checks import (
    BEST,
    CERTIFICATE,
    EXTREME,
    FEASIBLE,
    GAP,
    INSIDE,
    RATE,
    REPLY,
    STOP,
    Fault,
    Findings,
)
from fwtheory.traces.trace import Trace

VALID_REPLY = "a valid reply"


class Attempt(NamedTuple):
    """`details` are the `queries` put to an oracle, or the `gap` that a solver reported."""

    trace: Trace
    findings: Findings
    details: dict[str, Any]
    failure: Misbehaved | None = None


def checks_for(method: str, rule: str | None) -> tuple[str, ...]:
    if method in ORACLES:
        return REPLY, INSIDE, EXTREME, BEST
    if method == SOLVER:
        return REPLY, FEASIBLE, CERTIFICATE, RATE, GAP
    return REPLY, *checks_of(method, rule), STOP


def attempt(subject: Subject, task: Task) -> Attempt:
    try:
        points, details = _ask(subject, task)
    except Misbehaved as failure:
        fault = Fault(REPLY, None, VALID_REPLY, str(failure))
        return Attempt(trace_of(task, np.empty((0, task.dim))), Findings(faults=[fault]), {}, failure)
    trace = trace_of(task, points)
    return Attempt(trace, examine_reply(trace, details), details)


def _ask(subject: Subject, task: Task) -> tuple[Matrix, dict[str, Any]]:
    if task.method in ORACLES:
        queries = queries_for(task).tolist()
        return points_in(subject.ask(task, "answers", queries=queries), task.dim, len(queries)), {
            "queries": queries
        }
    if task.method == SOLVER:
        reply = subject.ask(task, "final point")
        if not is_finite(reply["gap"]):
            raise Misbehaved(f"the gap {reply['gap']}, which is not a finite number")
        return points_in(reply, task.dim, 1), {"gap": reply["gap"]}
    return subject.iterates(task), {}


def examine_reply(trace: Trace, details: dict[str, Any]) -> Findings:
    if trace.method in ORACLES:
        findings = examine_answers(trace, np.array(details["queries"]))
    elif trace.method == SOLVER:
        findings = examine_final_point(trace, details["gap"])
    else:
        findings = examine(trace)
    findings.passed[REPLY] += 1
    return findings

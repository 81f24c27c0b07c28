"""Asks an implementation for its reply to one task, and examines it."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from fwtheory.conformance.examination import checks_of, examine
from fwtheory.conformance.habits import as_declared
from fwtheory.conformance.witness import fault_witness
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.guard.batches import batches_in, examine_with_draws
from fwtheory.guard.domain import check_domain, farthest_outside, screen
from fwtheory.guard.oracles import ORACLES, examine_answers, queries_for
from fwtheory.guard.posing import trace_of, under_habits
from fwtheory.guard.process import Misbehaved
from fwtheory.guard.solvers import SOLVER, examine_final_point
from fwtheory.guard.subjects import Subject, is_finite, points_in
from fwtheory.guard.task import Task
from fwtheory.methods.registry import ANY, traits_of
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.traces.checks import (
    BATCH,
    BEST,
    CERTIFICATE,
    DOMAIN,
    EXTREME,
    FEASIBLE,
    GAP,
    INSIDE,
    OPTIONAL,
    RATE,
    REPLY,
    STOP,
    Fault,
    Findings,
    Habits,
    point_text,
)
from fwtheory.traces.trace import Trace

VALID_REPLY = "a valid reply"


class Attempt(NamedTuple):
    """`details` are the `queries` to an oracle, a solver's `gap`, the worst point `evaluated`, and `draws`.

    `known` are the checks after whose faults the examination went on.
    `ignored_rho` says that a function was offered ρ and never read it.
    `unsuited` says why the implementation cannot take the problem, if so. `calls` counts each oracle's.
    """

    trace: Trace
    findings: Findings
    details: dict[str, Any]
    failure: Misbehaved | None = None
    known: Collection[str] = ()
    ignored_rho: bool = False
    unsuited: NotApplicable | None = None
    calls: Mapping[str, int] = MappingProxyType({})

    def witness(self, fault: Fault) -> dict[str, Any]:
        if fault.check == REPLY:
            return fault_witness(replace(self.trace, points=self.trace.points[:0]), fault)
        details = dict(self.details)
        if fault.check != DOMAIN:
            details.pop("evaluated", None)
        earlier = self.findings.faults[: self.findings.faults.index(fault)]
        if passed_over := [each.check for each in earlier if each.check in self.known]:
            details["known_failures"] = passed_over
        return fault_witness(self.trace, fault) | details


def checks_for(method: str, rule: str | None) -> tuple[str, ...]:
    if method in ORACLES:
        return REPLY, INSIDE, EXTREME, BEST
    if method == SOLVER:
        return REPLY, FEASIBLE, CERTIFICATE, RATE, GAP, DOMAIN
    batch = [BATCH] if traits_of(method).is_stochastic else []
    return REPLY, *checks_of(method, rule), *batch, STOP, DOMAIN


def attempt(
    subject: Subject, task: Task, habits: Habits | None = None, known: Collection[str] = ()
) -> Attempt:
    task = under_habits(task, habits or Habits())
    empty = trace_of(task, np.empty((0, task.dim)), habits)
    try:
        if task.method in ORACLES:
            return _of_an_oracle(subject, task, empty)
        reply = subject.ask(task, "final point" if task.method == SOLVER else "iterates")
        trace, details = _read(reply, task, empty)
        calls = _calls_in(reply)
    except Misbehaved as failure:
        return Attempt(empty, Findings(faults=[Fault(REPLY, None, VALID_REPLY, str(failure))]), {}, failure)
    except NotApplicable as error:
        findings = Findings()
        findings.excuse(
            [check for check in checks_for(task.method, task.rule) if check not in OPTIONAL], str(error)
        )
        return Attempt(empty, findings, {}, unsuited=error)
    except Undecided as error:
        findings = Findings()
        findings.leave_open(
            [check for check in checks_for(task.method, task.rule) if check not in OPTIONAL], error.reason
        )
        return Attempt(empty, findings, {})
    ignored_rho = task.rho is not None and reply.get("took rho") is False
    findings = examine_reply(trace, details, known)
    return Attempt(trace, findings, details, known=known, ignored_rho=ignored_rho, calls=calls)


def _calls_in(reply: dict[str, Any]) -> dict[str, int]:
    calls = reply.get("calls") or {}
    if not isinstance(calls, dict) or not all(is_finite(count) and count >= 0 for count in calls.values()):
        raise Misbehaved('under "calls", no object with a count for each oracle, such as {"lmo": 20}')
    return {name: int(count) for name, count in calls.items()}


def _of_an_oracle(subject: Subject, task: Task, empty: Trace) -> Attempt:
    """A call that fails hides none of the other answers."""
    queries, answers, asked, faults = queries_for(task).tolist(), [], [], []
    for query, reply in zip(queries, subject.ask(task, "answers", queries=queries)["answers"], strict=True):
        try:
            if "error" in reply:
                raise Misbehaved(reply["error"])
            answers.append(points_in(reply, task.dim, 1)[0])
            asked.append(query)
        except Misbehaved as failure:
            faults.append(Fault(REPLY, None, VALID_REPLY, f"for {point_text(query)}: {failure}"))
    trace, details = replace(empty, points=np.array(answers).reshape(-1, task.dim)), {"queries": asked}
    findings = examine_reply(trace, details) if answers else Findings()
    if faults:
        findings.ledgers.pop(REPLY, None)
        answered, findings = findings, Findings(faults[:1])
        findings.absorb(answered)
    return Attempt(trace, findings, details)


def _read(reply: dict[str, Any], task: Task, empty: Trace) -> tuple[Trace, dict[str, Any]]:
    """Raises Misbehaved."""
    details: dict[str, Any] = {}
    if task.method == SOLVER:
        trace = replace(empty, points=points_in(reply, task.dim, 1))
        if not is_finite(gap := reply["gap"]):
            raise Misbehaved(f"the gap {gap}, which is not a finite number")
        details["gap"] = gap
    else:
        points = points_in(reply, task.dim, task.steps + 1)
        trace = replace(empty, points=points)
        if task.method == ANY.name:
            trace = replace(trace, gaps=_gaps(reply.get("gap"), len(points)))
        with np.errstate(all="ignore"):
            trace = as_declared(replace(trace, gradients=_noisy_gradients(reply, task, points)))
        screen(trace)
        if "draws" in reply:
            details["draws"] = [each for each in reply["draws"] if np.isfinite(each["at"]).all()]
    evaluated = np.frombuffer(bytes.fromhex(reply.get("evaluated bytes", ""))).reshape(-1, task.dim)
    if reply.get("evaluated"):
        evaluated = points_in(reply, task.dim, 10**9, key="evaluated")
    # An inner solver such as FISTA extrapolates beyond the set. The pass says that this went untested.
    if len(evaluated) and not trace.habits.inexact_correction:
        details["evaluated"] = [farthest_outside(trace, evaluated).tolist()]
    return trace, details


def _gaps(given: Any, count: int) -> Vector | None:
    """One number is the last point's. A list begins with the first point's, and may lack the last one's."""
    if given is None:
        return None
    gaps = given if isinstance(given, list) else [*[None] * (count - 1), given]
    if len(gaps) not in (count - 1, count) or not all(gap is None or is_finite(gap) for gap in gaps):
        raise Misbehaved(f'under "gap", neither one finite number nor one for each of the {count} points')
    return np.array([*gaps, None][:count], dtype=float)


def _noisy_gradients(reply: dict[str, Any], task: Task, points: Matrix) -> Matrix | None:
    if task.noise is None:
        return None
    noise = task.noise
    if task.batch is not None:
        noise = np.array([rows.mean(axis=0) for rows in batches_in(task)])
    elif reply.get("noise rows"):
        noise = noise[reply["noise rows"]]
    gradients = [task.grad(x) + row for x, row in zip(points[:-1], noise, strict=False)]
    return np.array(gradients).reshape(-1, task.dim)


def examine_reply(trace: Trace, details: dict[str, Any], known: Collection[str] = ()) -> Findings:
    if trace.method in ORACLES:
        findings = examine_answers(trace, np.array(details["queries"]))
    elif trace.method == SOLVER:
        findings = examine_final_point(trace, details["gap"])
    elif "draws" in details:
        findings = examine_with_draws(trace, details["draws"], known)
    else:
        findings = examine(trace, known)
    if "evaluated" in details:
        check_domain(trace, findings, np.array(details["evaluated"]))
    findings.hold([REPLY])
    return findings

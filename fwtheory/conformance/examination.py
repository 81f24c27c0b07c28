"""Is each step of a trace a legal move of its method and rule?"""

import math
from collections.abc import Collection

import numpy as np

from fwtheory.conformance.habits import as_declared, check_start, check_stop
from fwtheory.conformance.progress import Progress, check_reported_gap
from fwtheory.conformance.step_sizes import descends
from fwtheory.conformance.walk import Walk, suspicion
from fwtheory.methods.registry import ANY, all_methods, examined_method, rule_for, schedule_of_rule
from fwtheory.runtime.errors import NotApplicable, Reason, Undecided
from fwtheory.traces.checks import (
    AFTER_A_FAULT,
    CERTIFICATE,
    CORRECTION,
    DESCENT,
    FEASIBLE,
    GAP,
    OPTIONAL,
    ORACLE,
    PROGRESS,
    STALL,
    START,
    STEP,
    STOP,
    TOO_COARSE,
    WEIGHTS,
    Fault,
    Findings,
    point_text,
)
from fwtheory.traces.moves import MOVES
from fwtheory.traces.moves.base import Correction
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

__all__ = ["METHODS", "checks_of", "conforming_rule", "examine", "first_outside"]

# Those whose steps the iterates alone can bear out.
METHODS = tuple(name for name, method in all_methods().items() if not method.traits.is_stochastic)
# A run that ends with this many idle steps may be at the beginning of a stall.
_SUSPICIOUS_IDLING = 4
_KNOWN_FAULT = "the step has a known failure"


def conforming_rule(method: str, rule: str | None) -> str | None:
    """The rule in its normal form, or the method's default."""
    found = examined_method(method)
    return None if found is ANY and rule is None else rule_for(found, rule)


def judges_single_steps(method: str) -> bool:
    """Whether a step of the method can be judged without those before it."""
    if method not in METHODS:
        return False
    moves = MOVES[method]
    return not isinstance(moves, Correction) and not moves.has_memory


def checks_of(method: str, rule: str | None) -> tuple[str, ...]:
    """Those of `examine`, but for the stop, which only a run of a requested length has."""
    return (
        START,
        FEASIBLE,
        *_step_checks(method, rule),
        *[PROGRESS, STALL, CERTIFICATE, GAP] * (method == ANY.name),
    )


def _step_checks(method: str, rule: str | None) -> tuple[str, ...]:
    traits, descent = examined_method(method).traits, [DESCENT] * descends(rule)
    if method == ANY.name:
        return tuple(descent)
    if traits.corrects:
        return ORACLE, CORRECTION, DESCENT
    return ORACLE, STEP, *[WEIGHTS] * traits.keeps_weights, *descent, STALL


def examine(trace: Trace, known: Collection[str] = ()) -> Findings:
    """Enters every step under each of its checks.

    What is legal after a fault is undefined, so the later steps stay open. After a fault of one of the
    `known` checks they are judged, as far as the method's state can still be inferred.
    """
    findings, checks = Findings(), checks_of(trace.method, trace.rule)
    with np.errstate(all="ignore"):  # a wild point overflows, and fails as infeasible
        trace = as_declared(trace)
        outside = first_outside(trace)
        try:
            if trace.first == 1:
                check_start(trace, findings)
        except Fault as fault:
            findings.add(fault)
        count = trace.last if outside is None else outside.step or 0
        if not _has_news(findings, known):
            (_check_progress if trace.method == ANY.name else _check_steps)(trace, findings, count, known)
        findings.add(outside)
        _count_feasible(trace, findings, count)
        if trace.steps is not None and (outside or _has_news(findings, known)):
            findings.leave_open([STOP], AFTER_A_FAULT)
        else:
            try:
                check_stop(trace, findings)
            except Fault as fault:
                findings.add(fault)
    for check in checks if findings.faults else ():
        if check not in (START, *OPTIONAL):
            unreached = len(trace.points) - 1 - findings.ledgers[check].asked
            findings.leave_open([check], AFTER_A_FAULT, max(unreached, 0))
    return findings


def _has_news(findings: Findings, known: Collection[str]) -> bool:
    """Whether a fault ends the examination. A wrong gap spoils no later step."""
    return any(fault.check not in known and fault.check not in OPTIONAL for fault in findings.faults)


def _count_feasible(trace: Trace, findings: Findings, count: int) -> None:
    for t in range(trace.first, count):
        _count(trace, findings, t, [FEASIBLE])


def first_outside(trace: Trace, *, steps_before: int = 0) -> Fault | None:
    steps_before += trace.first - 1
    for step, excess in enumerate(trace.excesses, steps_before):
        if not excess <= trace.tolerance.length(step):
            point = point_text(trace.points[step - steps_before])
            found = f"x_{step + 1} = {point}, outside it by {excess:.3g} or more"
            return Fault(FEASIBLE, step, "a point of the set", found)
    return None


def _check_progress(trace: Trace, findings: Findings, count: int, known: Collection[str]) -> None:
    if trace.first > 1:
        raise NotApplicable("the progress of an unnamed method is measured from its first iterate")
    if not count:
        return
    progress = Progress(trace, count)
    for t in range(count):
        if t:
            if descends(trace.rule):
                _judge_descent(Transition(trace, t), findings)
            progress.judge(t, findings)
        if _has_news(findings, known):
            return
        if trace.gaps is not None and not math.isnan(trace.gaps[t]):
            check_reported_gap(trace, findings, trace.points[t], trace.gaps[t], t + 1)
    if trace.steps is None:  # a block method often rests, and a guard's runs are long enough for a verdict
        _doubt_last_rest(trace, findings, progress.idle_steps)


def _check_steps(trace: Trace, findings: Findings, count: int, known: Collection[str]) -> None:
    """Judges the steps up to the point x_count."""
    checks, schedule = _step_checks(trace.method, trace.rule), schedule_of_rule(trace.rule)
    of_moves = [check for check in checks if check != DESCENT]
    walk = Walk(trace, is_astray=bool(findings.faults))
    for t in range(trace.first, count):
        now = Transition(trace, t)
        now.eta = now.eta if schedule is None else schedule.approximate(t)
        try:
            walk.follow(now)
        except Fault as fault:
            findings.add(fault)
            if fault.check not in known:
                return
            others = [check for check in of_moves if check != fault.check]
            if fault.check in (ORACLE, STALL, FEASIBLE):  # without a legal move there is no step to size
                findings.excuse(others, _KNOWN_FAULT)
            else:
                _count(trace, findings, t, others)
            walk.recover(now)
            if fault.check == DESCENT:
                continue
        except NotApplicable as error:
            findings.excuse(of_moves, str(error))
        except Undecided as error:
            findings.leave_open(of_moves, error.reason)
        else:
            findings.hold(of_moves)
        if DESCENT in checks:
            _judge_descent(now, findings)
        if _has_news(findings, known):
            return
    _doubt_last_rest(trace, findings, walk.idle_steps)


def _doubt_last_rest(trace: Trace, findings: Findings, idle_steps: int) -> None:
    if idle_steps >= _SUSPICIOUS_IDLING:
        reason = Reason(suspicion(trace), "the run ends standing still, too soon to call it a stall")
        findings.doubt(STALL, reason, min(idle_steps, findings.ledgers[STALL].held))


def _count(trace: Trace, findings: Findings, t: int, checks: list[str]) -> None:
    if trace.tolerance.resolves(t, trace.radius_at(t)):
        findings.hold(checks)
    else:
        findings.leave_open(checks, TOO_COARSE)


def _judge_descent(now: Transition, findings: Findings) -> None:
    rise = now.change(now.moved, 1.0)
    if rise > 2 * now.value and rise > 2 * (now.value + now.noise):
        findings.add(now.fault(DESCENT, "no rise in f", f"a rise of {rise:.6g}"))
    else:
        _count(now.trace, findings, now.t, [DESCENT])

"""Is each step of a trace a legal move of its method and rule?"""

import math
from collections.abc import Collection

import numpy as np

from fwtheory.conformance.clearing import cleared_steps
from fwtheory.conformance.habits import as_declared, check_start, check_stop
from fwtheory.conformance.own_method import OwnMethodWalk, require_sound_method
from fwtheory.conformance.progress import Progress, check_reported_gap
from fwtheory.conformance.step_sizes import descends
from fwtheory.conformance.walk import Walk, suspicion
from fwtheory.methods.registry import ANY, all_methods, examined_method, known_method, rule_for, traits_of
from fwtheory.runtime.errors import NotApplicable, Reason, Undecided
from fwtheory.traces.checks import (
    AFTER_A_FAULT,
    CERTIFICATE,
    CORRECTION,
    DESCENT,
    FEASIBLE,
    GAP,
    METHOD,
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

# The built-in methods whose steps the iterates alone can bear out.
METHODS = tuple(name for name in all_methods() if name in MOVES and not traits_of(name).is_stochastic)
# A run that ends with this many idle steps may be at the beginning of a stall.
_SUSPICIOUS_IDLING = 4
_KNOWN_FAULT = "the step has a known failure"


def conforming_rule(method: str, rule: str | None) -> str | None:
    """The rule in its normal form, or the method's default."""
    found = examined_method(method)
    if found is ANY and rule is None:
        return None
    return rule_for(found, rule)


def is_own_method(method: str) -> bool:
    """Whether it is a user's, whose legal moves only its generator knows."""
    found = known_method(method)
    return found is not None and method not in MOVES


def judges_single_steps(method: str) -> bool:
    """Whether a step of the method can be judged without those before it."""
    if method not in METHODS:
        return False
    moves = MOVES[method]
    return not isinstance(moves, Correction) and not moves.has_memory


def checks_of(method: str, rule: str | None) -> tuple[str, ...]:
    """Those of `examine`, but for the stop, which only a run of a requested length has."""
    checks = [START, FEASIBLE, *_step_checks(method, rule)]
    if method == ANY.name:
        checks += [PROGRESS, STALL, CERTIFICATE, GAP]
    return tuple(checks)


def _step_checks(method: str, rule: str | None) -> list[str]:
    if is_own_method(method):
        return [METHOD]
    traits = examined_method(method).traits
    if traits.corrects:
        return [ORACLE, CORRECTION, DESCENT]
    descent = [DESCENT] if descends(rule) else []
    if method == ANY.name:
        return descent
    if traits.keeps_weights:
        return [ORACLE, STEP, WEIGHTS, *descent, STALL]
    return [ORACLE, STEP, *descent, STALL]


def examine(trace: Trace, known: Collection[str] = ()) -> Findings:
    """Enters every step under each of its checks.

    What is legal after a fault is undefined, so the later steps stay open. After a fault of one of the
    `known` checks they are judged, as far as the method's state can still be inferred.
    """
    findings = Findings()
    with np.errstate(all="ignore"):  # a wild point overflows, and fails as infeasible
        trace = as_declared(trace)
        if trace.first == 1:
            check_start(trace, findings)

        # The steps are judged up to x_last, the last point before any that lies outside the set.
        outside = first_outside(trace)
        last = trace.last
        if outside is not None:
            last = outside.step or 0
        walk = None
        if not _has_news(findings, known):
            if trace.method == ANY.name:
                _check_progress(trace, findings, last, known)
            else:
                walk = _check_steps(trace, findings, last, known)
        findings.add(outside)
        _count_feasible(trace, findings, last)

        if trace.steps is not None:
            if outside or _has_news(findings, known):
                findings.leave_open([STOP], AFTER_A_FAULT)
            elif walk and len(trace.points) <= trace.steps and walk.ends_here():
                findings.hold([STOP])
            else:
                check_stop(trace, findings)
    if findings.faults:
        if is_own_method(trace.method):
            require_sound_method(trace, findings.faults[0].step or 0)
        leave_the_rest_open(trace, findings)
    return findings


def leave_the_rest_open(trace: Trace, findings: Findings) -> None:
    """Enters the steps that a fault kept each check from reaching."""
    reason, fault = AFTER_A_FAULT, findings.faults[0]
    if trace.steps is None and fault.step:  # a guard adds up the reasons of many runs
        reason = Reason(reason.cause, f"{reason.detail}: step {fault.step} fails {fault.check}")
        if fault.check == CORRECTION:
            reason = Reason(reason.cause, f"{reason.detail}, with {fault.brief}")
    for check in checks_of(trace.method, trace.rule):
        if check not in (START, *OPTIONAL):
            unreached = len(trace.points) - 1 - findings.ledgers[check].asked
            findings.leave_open([check], reason, max(unreached, 0))


def _has_news(findings: Findings, known: Collection[str]) -> bool:
    """Whether a fault ends the examination. A wrong gap spoils no later step."""
    return any(fault.check not in known and fault.check not in OPTIONAL for fault in findings.faults)


def _count_feasible(trace: Trace, findings: Findings, count: int) -> None:
    resolved = max(min(count, trace.last_resolved_step + 1), trace.first)
    findings.hold([FEASIBLE], resolved - trace.first)
    for t in range(resolved, count):
        _count(trace, findings, t, [FEASIBLE])


def first_outside(trace: Trace, *, steps_before: int = 0) -> Fault | None:
    steps_before += trace.first - 1
    for row in np.flatnonzero(trace.excesses).tolist():
        step, excess = row + steps_before, trace.excesses[row]
        if not excess <= trace.tolerance.length(step):
            point = point_text(trace.points[row])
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


def _check_steps(trace: Trace, findings: Findings, last: int, known: Collection[str]) -> Walk | OwnMethodWalk:
    """Judges the steps up to the point x_last."""
    checks = _step_checks(trace.method, trace.rule)
    of_moves = [check for check in checks if check != DESCENT]
    walk = _walk_along(trace, is_astray=bool(findings.faults))
    unjudged = trace.first
    for t in (trace.first + np.flatnonzero(~cleared_steps(trace))).tolist():
        if t >= last:
            break
        findings.hold(checks, t - unjudged)
        unjudged = t + 1
        now = Transition(trace, t)
        fault = _judge_move(walk, now, findings, of_moves)
        if fault is not None:
            if fault.check not in known:
                return walk
            _pass_over(fault, now, findings, of_moves)
            walk.recover(now)
        has_risen = fault is not None and fault.check == DESCENT
        if DESCENT in checks and not has_risen:
            _judge_descent(now, findings)
        if _has_news(findings, known):
            return walk
    findings.hold(checks, max(last - unjudged, 0))
    _doubt_last_rest(trace, findings, walk.idle_steps)
    return walk


def _walk_along(trace: Trace, *, is_astray: bool) -> Walk | OwnMethodWalk:
    if is_own_method(trace.method):
        return OwnMethodWalk(trace, is_astray=is_astray)
    return Walk(trace, is_astray=is_astray)


def _judge_move(
    walk: Walk | OwnMethodWalk, now: Transition, findings: Findings, checks: list[str]
) -> Fault | None:
    """Enters the step under all these checks, or else its fault under the one that failed."""
    try:
        walk.follow(now)
    except Fault as fault:
        findings.add(fault)
        return fault
    except NotApplicable as error:
        findings.excuse(checks, str(error))
    except Undecided as error:
        findings.leave_open(checks, error.reason)
    else:
        findings.hold(check for check in checks if check not in now.excuses)
        for check, why in now.excuses.items():
            findings.excuse([check], why)
    return None


def _pass_over(fault: Fault, now: Transition, findings: Findings, checks: list[str]) -> None:
    """Enters a step with a known failure under the other checks."""
    others = [check for check in checks if check != fault.check]
    if fault.check in (ORACLE, STALL, FEASIBLE):  # without a legal move there is no step to size
        findings.excuse(others, _KNOWN_FAULT)
    else:
        _count(now.trace, findings, now.t, others)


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

"""Is each step of a trace a legal move of its method and rule?"""

import numpy as np

from fwtheory.conformance.correction import CorrectionFollower
from fwtheory.conformance.segments import SegmentFollower
from fwtheory.exact.arrays import floats
from fwtheory.methods.moves import Correction
from fwtheory.methods.registry import all_methods, find_method, rule_for
from fwtheory.support.errors import InputError, Undecided
from fwtheory.traces.checks import (
    DESCENT,
    FEASIBLE,
    STALL,
    START,
    STOP,
    Fault,
    Findings,
    point_text,
    step_checks,
)
from fwtheory.traces.trace import Trace, norm
from fwtheory.traces.transition import Transition, gap_at

METHODS = tuple(name for name, method in all_methods().items() if not method.traits.is_stochastic)
TOO_COARSE = "the iterates have too few digits to judge the steps"
# A run that ends with this many idle steps may be at the beginning of a stall.
_SUSPICIOUS_IDLING = 4


def conforming_rule(method: str, rule: str | None) -> str | None:
    """The rule, or the method's default, for a method whose steps can be checked."""
    if method not in METHODS:
        raise InputError(f"the steps of {method!r} cannot be checked; the methods are {', '.join(METHODS)}")
    return rule_for(find_method(method), rule)


def examine(trace: Trace) -> Findings:
    """Stops at the first fault, since what is legal afterwards is undefined."""
    findings = Findings()
    try:
        with np.errstate(all="ignore"):  # a wild point overflows, and fails as infeasible
            _check_start(trace, findings)
            outside = first_outside(trace)
            _check_steps(trace, findings, len(trace.points) if outside is None else outside.step or 0)
            if outside:
                raise outside
            _check_stop(trace, findings)
    except Fault as fault:
        findings.fault = fault
    return findings


def _check_start(trace: Trace, findings: Findings) -> None:
    start = floats(trace.problem.start)
    if not norm(trace.points[0] - start) <= trace.tolerance.length(0):
        raise Fault(START, 0, f"x_1 = {point_text(start)}", f"x_1 = {point_text(trace.points[0])}")
    findings.passed[START] += 1


def first_outside(trace: Trace, *, steps_before: int = 0) -> Fault | None:
    for step, excess in enumerate(trace.excesses, steps_before):
        if not excess <= trace.tolerance.length(step):
            point = point_text(trace.points[step - steps_before])
            found = f"x_{step + 1} = {point}, outside it by {excess:.3g} or more"
            return Fault(FEASIBLE, step, "a point of the set", found)
    return None


def _check_steps(trace: Trace, findings: Findings, end: int) -> None:
    """Judges the steps before step `end`."""
    checks = step_checks(trace.traits, trace.rule)
    follower: CorrectionFollower | SegmentFollower | None
    moves = find_method(trace.method).moves
    follower = (
        CorrectionFollower(trace, moves) if isinstance(moves, Correction) else SegmentFollower(moves(trace))
    )
    for t in range(1, end):
        now, is_judged = Transition(trace, t), False
        if follower and follower.has_memory and now.from_optimum:
            follower = None  # all vertices of the optimal face tie, so the weights can no longer be inferred
        try:
            is_judged = follower is not None and _follow(follower, now)
        except Undecided as error:
            findings.leave_open(checks, str(error))
            follower = follower if follower and not follower.has_memory else None
        if not is_judged or trace.traits.corrects:
            _check_descent(now)
        if trace.tolerance.is_fine(t):
            findings.passed.update((FEASIBLE, *checks) if is_judged else (FEASIBLE,))
        else:
            findings.leave_open((FEASIBLE, *checks), TOO_COARSE)
    if follower and follower.idle_steps >= _SUSPICIOUS_IDLING:
        findings.leave_open([STALL], "the run ends standing still, too soon to call it a stall")


def _follow(follower: CorrectionFollower | SegmentFollower, now: Transition) -> bool:
    """False where the step tests nothing: any method may rest at an optimum, and all of DICG's moves tie."""
    if (
        now.trace.rule != "open-loop"
        and now.from_optimum
        and (now.is_still or now.trace.traits.keeps_weights)
    ):
        return False
    try:
        follower.follow(now)
    except Fault as fault:
        if now.knows_all_answers:
            raise
        raise Undecided("the oracle's answer is tied, among too many vertices to list") from fault
    return True


def _check_descent(now: Transition) -> None:
    if now.trace.rule != "open-loop" and (rise := now.change(now.moved, 1.0)) > now.value:
        raise now.fault(DESCENT, "no rise in f", f"a rise of {rise:.6g}")


def _check_stop(trace: Trace, findings: Findings) -> None:
    if trace.steps is None:
        return
    t, last = len(trace.points), trace.points[-1]
    if t <= trace.steps:
        gap = gap_at(trace, last, trace.problem.objective.gradient(last))
        if not trace.tolerance.is_optimal(t, gap):
            found = f"a stop at x_{t} = {point_text(last)}, where the gap is {gap:.6g}"
            raise Fault(STOP, t, "another step, or an optimum", found)
        if not trace.tolerance.is_fine(t):
            findings.leave_open([STOP], TOO_COARSE)
            return
    findings.passed[STOP] += 1

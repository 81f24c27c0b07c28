"""Is each step of a trace a legal move of its method and rule?"""

import math

import numpy as np

from fwtheory.conformance.correction import CorrectionFollower
from fwtheory.conformance.habits import as_declared, check_start, check_stop
from fwtheory.conformance.progress import Progress, check_reported_gap
from fwtheory.conformance.segments import SegmentFollower
from fwtheory.conformance.step_sizes import descends, is_scheduled
from fwtheory.methods.moves import Correction
from fwtheory.methods.registry import ANY, all_methods, examined_method, rule_for, schedule_of_rule
from fwtheory.support.errors import Cause, NotApplicable, Undecided
from fwtheory.traces.checks import (
    CERTIFICATE,
    CORRECTION,
    DESCENT,
    FEASIBLE,
    GAP,
    ORACLE,
    PROGRESS,
    STALL,
    START,
    STEP,
    TOO_COARSE,
    WEIGHTS,
    Fault,
    Findings,
    point_text,
)
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

__all__ = ["METHODS", "TOO_COARSE", "checks_of", "conforming_rule", "examine", "first_outside"]

# Those whose steps the iterates alone can bear out.
METHODS = tuple(name for name, method in all_methods().items() if not method.traits.is_stochastic)
# A run that ends with this many idle steps may be at the beginning of a stall.
_SUSPICIOUS_IDLING = 4
_LEGIBLE_GAP = 256


def conforming_rule(method: str, rule: str | None) -> str | None:
    """The rule in its normal form, or the method's default."""
    found = examined_method(method)
    return None if found is ANY and rule is None else rule_for(found, rule)


def judges_single_steps(method: str) -> bool:
    """Whether a step of the method can be judged without those before it."""
    if method not in METHODS:
        return False
    moves = examined_method(method).moves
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


def examine(trace: Trace) -> Findings:
    """Stops at the first fault, since what is legal afterwards is undefined, but reports a point outside."""
    findings = Findings()
    with np.errstate(all="ignore"):  # a wild point overflows, and fails as infeasible
        trace = as_declared(trace)
        outside = first_outside(trace)
        try:
            if trace.first == 1:
                check_start(trace, findings)
            count = trace.last if outside is None else outside.step or 0
            (_check_progress if trace.method == ANY.name else _check_steps)(trace, findings, count)
            if not outside:
                check_stop(trace, findings)
        except Fault as fault:
            findings.add(fault)
    findings.add(outside)
    return findings


def first_outside(trace: Trace, *, steps_before: int = 0) -> Fault | None:
    steps_before += trace.first - 1
    for step, excess in enumerate(trace.excesses, steps_before):
        if not excess <= trace.tolerance.length(step):
            point = point_text(trace.points[step - steps_before])
            found = f"x_{step + 1} = {point}, outside it by {excess:.3g} or more"
            return Fault(FEASIBLE, step, "a point of the set", found)
    return None


def _check_progress(trace: Trace, findings: Findings, count: int) -> None:
    if trace.first > 1:
        raise NotApplicable("the progress of an unnamed method is measured from its first iterate")
    if not count:
        return
    progress = Progress(trace, count)
    for t in range(count):
        if t:
            if descends(trace.rule):
                _check_descent(Transition(trace, t))
            _count(trace, findings, t, _step_checks(trace.method, trace.rule))
            progress.judge(t, findings)
        if trace.gaps is not None and not math.isnan(trace.gaps[t]):
            check_reported_gap(trace, findings, trace.points[t], trace.gaps[t], t + 1)


def _check_steps(trace: Trace, findings: Findings, count: int) -> None:
    """Judges the steps up to the point x_count."""
    checks, schedule = _step_checks(trace.method, trace.rule), schedule_of_rule(trace.rule)
    if trace.traits.is_stochastic and trace.gradients is None:
        findings.leave_open([ORACLE], "the iterates do not show the noisy gradients")
    moves = examined_method(trace.method).moves
    follower: CorrectionFollower | SegmentFollower | None
    follower = (
        CorrectionFollower(trace, moves) if isinstance(moves, Correction) else SegmentFollower(moves(trace))
    )
    for t in range(trace.first, count):
        now, is_judged = Transition(trace, t), False
        now.eta = now.eta if schedule is None else schedule.approximate(t)
        if follower and follower.has_memory and now.from_optimum and not _is_legible(now):
            follower = None  # all vertices of the optimal face tie, so the weights can no longer be inferred
        try:
            is_judged = follower is not None and _follow(follower, now)
        except Undecided as error:
            findings.leave_open(
                () if follower and follower.has_memory and now.from_optimum else checks, str(error)
            )
            follower = follower if follower and not follower.has_memory else None
        if DESCENT in checks and (not is_judged or trace.traits.corrects):
            _check_descent(now)
        _count(trace, findings, t, checks, is_judged=is_judged)
    if follower and follower.idle_steps >= _SUSPICIOUS_IDLING:
        findings.leave_open([STALL], "the run ends standing still, too soon to call it a stall")


def _is_legible(now: Transition) -> bool:
    """Whether a move shows its vertices, though a step could no longer lower f by more than rounding."""
    return now.trace.traits.keeps_weights and not now.is_still and now.gap > _LEGIBLE_GAP * now.value


def _count(
    trace: Trace, findings: Findings, t: int, checks: tuple[str, ...], *, is_judged: bool = True
) -> None:
    if trace.tolerance.is_fine(t):
        findings.passed.update((FEASIBLE, *checks) if is_judged else (FEASIBLE,))
    else:
        findings.leave_open((FEASIBLE, *checks), TOO_COARSE)


def _follow(follower: CorrectionFollower | SegmentFollower, now: Transition) -> bool:
    """False where the step tests nothing: any method may rest at an optimum, where many moves tie."""
    trace = now.trace
    if now.from_optimum and not is_scheduled(trace.rule):
        is_flat = norm(now.gradient) * trace.tolerance.diameter <= now.value
        if now.is_still or is_flat or (trace.traits.keeps_weights and not _is_legible(now)):
            return False
    try:
        follower.follow(now)
    except Fault as fault:
        if fault.check == FEASIBLE or now.knows_all_answers:
            raise
        raise Undecided(
            Cause.AMBIGUOUS, "the oracle's answer is tied, among too many vertices to list"
        ) from fault
    return True


def _check_descent(now: Transition) -> None:
    if (rise := now.change(now.moved, 1.0)) > now.value:
        raise now.fault(DESCENT, "no rise in f", f"a rise of {rise:.6g}")

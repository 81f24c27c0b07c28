"""What can be said of a log without any theorem."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fwtheory.checking.logs import NO_ITERATES, Log, log_witness
from fwtheory.claims.results import Result
from fwtheory.conformance.examination import checks_of, examine, judges_single_steps
from fwtheory.conformance.progress import DEFAULT_RATE_FACTOR, error_between
from fwtheory.exact.arrays import floats
from fwtheory.methods.registry import ANY
from fwtheory.traces import checks
from fwtheory.traces.checks import DESCENT, FEASIBLE, PROGRESS, Fault, Findings, point_text

VALUES = "conformance/values"
STATEMENTS = checks.STATEMENTS | {
    VALUES: "No logged f is below the optimal value, no lower bound is above it, and no gap is negative"
}
_NOT_CONSECUTIVE = "it needs consecutive iterates"


def log_results(log: Log) -> list[Result]:
    findings, trace = examine_log(log), log.trace
    faults, results = {fault.check: fault for fault in findings.faults}, []
    wanted = [check for check in checks_of(trace.method, trace.rule) if check not in checks.OPTIONAL]
    for check in [VALUES] * bool(log.values) + wanted:
        result = Result(check, "holds", "numerical", instances=1, checks=findings.passed[check])
        result.title, result.evidence_note = STATEMENTS[check], trace.tolerance.note(int(log.times[-1]))
        if fault := faults.get(check):
            told = {"statement": result.title, "expected": fault.expected, "found": fault.found}
            witness = log_witness(log, {"claim": check}, {"step": fault.step, **told})
            result.verdict, result.witness, result.checks = "violated", witness, result.checks + 1
        elif reason := findings.undecided.get(check):
            result.verdict, result.message, result.instances = "undecided", reason, 0
        elif not result.checks:
            result.verdict, result.instances = "not-applicable", 0
            result.message = NO_ITERATES if log.values else _NOT_CONSECUTIVE
        results.append(result)
    return results


def examine_log(log: Log) -> Findings:
    findings, wanted = Findings(), checks_of(log.trace.method, log.trace.rule)
    judges = [_check_values] if log.values else [_check_points, _check_stretches]
    for judge in judges + [_check_descent] * (DESCENT in wanted) + [_check_progress] * (PROGRESS in wanted):
        try:
            judge(log, findings)
        except Fault as fault:
            findings.add(fault)
            break
    return findings


def _check_points(log: Log, findings: Findings) -> None:
    trace = log.trace
    for t, row in log.rows.items():
        if not trace.excesses[row] <= trace.tolerance.length(t):
            found = (
                f"x_{t} = {point_text(trace.points[row])}, outside it by {trace.excesses[row]:.3g} or more"
            )
            raise Fault(FEASIBLE, t - 1, "a point of the set", found)
        findings.passed[FEASIBLE] += 1


def _check_stretches(log: Log, findings: Findings) -> None:
    """Rows that follow each other show steps. Those of a method with memory count only from the start."""
    trace, ends = log.trace, [0, *(np.flatnonzero(np.diff(log.times) > 1) + 1), len(log.times)]
    for begin, end in pairwise(ends):
        first = int(log.times[begin])
        if first == 1 or (end > begin + 1 and judges_single_steps(trace.method)):
            found = examine(trace.excerpt(slice(begin, 1 if trace.method == ANY.name else end), first))
            del found.passed[FEASIBLE], found.passed[DESCENT]
            findings.passed.update(found.passed)
            if found.fault:
                raise found.fault


def _series(log: Log, name: str) -> Iterator[tuple[int, float, float]]:
    """The t, the value and its tolerance, for each row that has one."""
    for t, row in log.rows.items():
        if (found := log.logged(name, row)) is not None:
            yield t, found[0], found[1] + 2 * log.trace.tolerance.value(t)


def _errors(log: Log) -> list[tuple[int, float, float]]:
    """The t, and the least and the most that the error can be."""
    of_f = [(t, *error_between(log.trace, value), slack) for t, value, slack in _series(log, "f")]
    found = of_f or [(t, value, value, slack) for t, value, slack in _series(log, "h")]
    return [(t, least - slack, most + slack) for t, least, most, slack in found]


def _check_values(log: Log, findings: Findings) -> None:
    for name in log.values:
        for t, value, slack in _series(log, name):
            least, most = error_between(log.trace, value) if name in ("f", "dual") else (value, value)
            if name == "dual" and least > slack:
                raise Fault(VALUES, t - 1, f"a lower bound of at most {value - least:.10g}", f"{value:.10g}")
            if name in ("f", "gap") and most < -slack:
                raise Fault(VALUES, t - 1, f"{name} ≥ {value - most:.10g}", f"{name} = {value:.10g} at x_{t}")
            findings.passed[VALUES] += name != "h"


def _check_descent(log: Log, findings: Findings) -> None:
    series = list(_series(log, "f")) or list(_series(log, "h"))
    for (before, old, old_slack), (t, new, slack) in pairwise(series):
        if new - old > old_slack + slack:
            raise Fault(DESCENT, t - 1, "no rise in f", f"a rise of {new - old:.6g} from x_{before} to x_{t}")
        findings.passed[DESCENT] += 1


def _check_progress(log: Log, findings: Findings) -> None:
    """As on a whole trace, for a method without a theorem of its own."""
    trace, start = log.trace, floats(log.trace.problem.start)
    first_gap = next((gap for t, gap, _ in _series(log, "gap") if t == 1), None)
    if log.knows_start:
        first_gap = trace.problem.gap_at(start)
    if first_gap is None:
        findings.leave_open([PROGRESS], "it needs the start, or the first gap")
        return
    factor, errors = trace.habits.rate_factor or DEFAULT_RATE_FACTOR, _errors(log)
    scale = 2 * factor * max(trace.beta * float(trace.extremes.diameter_sq_range[1]), first_gap)
    for t, least, most in errors[1:]:
        if least > (bound := scale / (t + 1)):
            expected = f"an error of at most {bound:.6g}, which is {factor:g} times the classic rate"
            raise Fault(PROGRESS, t - 1, expected, f"{least:.6g} at x_{t}")
        if most > bound:
            findings.leave_open([PROGRESS], "the optimal value is not known closely enough")
        elif bound < errors[0][1] or most <= errors[0][1] / 2:  # or a run that never moves would pass too
            findings.passed[PROGRESS] += 1


def gaps_lag(log: Log) -> bool:
    """Whether each gap bounds the error of the row before."""
    gaps = {t - 1: gap + slack for t, gap, slack in _series(log, "gap")}
    fits = [least <= gaps[t] for t, least, _ in _errors(log) if t in gaps]
    return bool(log.values and fits and all(fits))


def settled_numbering(log: Log) -> Log:
    """Many logs number a row by the steps taken so far, which is t − 1."""
    if log.values or not examine_log(log).fault:
        return log
    raised = replace(log, times=log.times + 1, knows_start=log.trace.problem.start_given)
    return log if examine_log(raised).fault else raised

"""What can be said of a log without any theorem."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fwtheory.checking.log_rest import Level, is_legible, rest_in
from fwtheory.checking.logs import NO_ITERATES, Log, log_witness
from fwtheory.claims.results import Result, result_of
from fwtheory.conformance.examination import checks_of, examine, judges_single_steps
from fwtheory.conformance.progress import DEFAULT_RATE_FACTOR, error_between
from fwtheory.exact.arrays import floats
from fwtheory.methods.registry import ANY
from fwtheory.runtime.errors import Cause, Reason
from fwtheory.traces import checks
from fwtheory.traces.checks import DESCENT, FEASIBLE, PROGRESS, STALL, Fault, Findings, point_text

VALUES = "conformance/values"
STATEMENTS = checks.STATEMENTS | {
    VALUES: "Each logged f is finite and not below the optimal value, no lower bound is above it,"
    " and no gap is negative"
}
_NOT_CONSECUTIVE = "it needs consecutive iterates"
_NO_FIRST_GAP = Reason(Cause.NOT_RECORDED, "it needs the start, or the first gap")
# Each of these gains a fixed share of what a short step would, so a run cannot rest for long.
_RULES_THAT_GAIN = ("line-search", "short", "sufficient", "backtracking")
# An infinite gap, and a lower bound of −inf, are true and say nothing.
_IMPOSSIBLE = {"f": (np.inf, -np.inf), "h": (np.inf, -np.inf), "gap": (-np.inf,), "dual": (np.inf,)}


def log_results(log: Log) -> list[Result]:
    findings, trace = examine_log(log), log.trace
    faults, results = {fault.check: fault for fault in findings.faults}, []
    wanted = [check for check in checks_of(trace.method, trace.rule) if check not in checks.OPTIONAL]
    note = trace.tolerance.note(int(log.times[-1]))
    for check in dict.fromkeys([VALUES] * bool(log.values) + wanted + [STALL]):
        ledger = findings.ledgers[check]
        if not ledger.asked:
            ledger.excuse(NO_ITERATES if log.values else _NOT_CONSECUTIVE)
        result = result_of(
            ledger, claim=check, evidence="numerical", title=STATEMENTS[check], evidence_note=note
        )
        result.instances, result.undecided = min(result.instances, 1), min(result.undecided, 1)  # one run
        if fault := faults.get(check):
            told = {"statement": result.title, "expected": fault.expected, "found": fault.found}
            result.witness = log_witness(log, {"claim": check}, {"step": fault.step, **told})
        results.append(result)
    return results


def examine_log(log: Log) -> Findings:
    findings, wanted = Findings(), checks_of(log.trace.method, log.trace.rule)
    if log.values:
        _check_values(log, findings)
    else:
        _check_points(log, findings)
        if not findings.fault:
            _check_stretches(log, findings)
        if findings.fault:
            unreached = [check for check in wanted if not findings.ledgers[check].asked]
            findings.leave_open(unreached, checks.AFTER_A_FAULT)
            return findings
    if DESCENT in wanted:
        _check_descent(log, findings)
    if PROGRESS in wanted:
        _check_progress(log, findings)
    _check_rest(log, findings)
    return findings


def _check_points(log: Log, findings: Findings) -> None:
    trace = log.trace
    for t, row in log.rows.items():
        if trace.excesses[row] <= trace.tolerance.length(t):
            findings.hold([FEASIBLE])
        else:
            found = (
                f"x_{t} = {point_text(trace.points[row])}, outside it by {trace.excesses[row]:.3g} or more"
            )
            findings.add(Fault(FEASIBLE, t - 1, "a point of the set", found))


def _check_stretches(log: Log, findings: Findings) -> None:
    """Rows that follow each other show steps. Those of a method with memory count only from the start."""
    trace, ends = log.trace, [0, *(np.flatnonzero(np.diff(log.times) > 1) + 1), len(log.times)]
    for begin, end in pairwise(ends):
        first = int(log.times[begin])
        if first == 1 or (end > begin + 1 and judges_single_steps(trace.method)):
            found = examine(trace.excerpt(slice(begin, 1 if trace.method == ANY.name else end), first))
            findings.absorb(found, without=[FEASIBLE, DESCENT])
            if found.fault:
                findings.add(None if findings.fault else found.fault)
                return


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


def _objective_column(log: Log) -> str:
    return "h" if "h" in log.values and "f" not in log.values else "f"


def _count_absent(log: Log, name: str, check: str, findings: Findings) -> None:
    if name in log.values:
        for row in np.flatnonzero(~np.isfinite(log.values[name].numbers)).tolist():
            findings.ledgers[check].note(log.why_absent(name, row))


def _check_values(log: Log, findings: Findings) -> None:
    findings.ledgers[VALUES].unit = "value"
    for name, column in log.values.items():
        for t, row in log.rows.items():
            value = column.numbers[row]
            if (found := log.logged(name, row)) is not None:
                fault = _wrong_value(log, name, t, value, found[1] + 2 * log.trace.tolerance.value(t))
            elif row and value in _IMPOSSIBLE[name]:
                fault = Fault(VALUES, t - 1, f"a finite {name}", f"{name} = {value} at x_{t}")
            else:
                findings.ledgers[VALUES].note(log.why_absent(name, row))
                continue
            findings.add(fault)
            findings.hold([VALUES], fault is None)


def _wrong_value(log: Log, name: str, t: int, value: float, slack: float) -> Fault | None:
    least, most = error_between(log.trace, value) if name in ("f", "dual") else (value, value)
    if name == "dual" and least > slack and log.trace.problem.objective.is_convex:
        return Fault(VALUES, t - 1, f"a lower bound of at most {value - least:.10g}", f"{value:.10g}")
    if name in ("f", "gap") and most < -slack:
        return Fault(VALUES, t - 1, f"{name} ≥ {value - most:.10g}", f"{name} = {value:.10g} at x_{t}")
    return None


def _check_descent(log: Log, findings: Findings) -> None:
    name = _objective_column(log)
    _count_absent(log, name, DESCENT, findings)
    for (before, old, old_slack), (t, new, slack) in pairwise(_series(log, name)):
        if new - old > old_slack + slack:
            found = f"a rise of {new - old:.6g} from x_{before} to x_{t}"
            findings.add(Fault(DESCENT, t - 1, "no rise in f", found))
        else:
            findings.hold([DESCENT])


def _rate_scale(log: Log) -> float | None:
    """The error that any method owes at step t is this over t + 1."""
    trace = log.trace
    first_gap = next((gap for t, gap, _ in _series(log, "gap") if t == 1), None)
    if log.knows_start:
        first_gap = trace.problem.gap_at(floats(trace.problem.start))
    if first_gap is None:
        return None
    return 2 * _rate_factor(log) * max(trace.beta * float(trace.extremes.diameter_sq_range[1]), first_gap)


def _rate_factor(log: Log) -> float:
    return log.trace.habits.rate_factor or DEFAULT_RATE_FACTOR


def _too_slow(log: Log, check: str, t: int, error: float, bound: float) -> Fault:
    expected = f"an error of at most {bound:.6g}, which is {_rate_factor(log):g} times the classic rate"
    return Fault(check, t - 1, expected, f"{error:.6g} at x_{t}")


def _check_progress(log: Log, findings: Findings) -> None:
    """As on a whole trace, for a method without a theorem of its own."""
    if not log.trace.problem.objective.is_convex:
        findings.excuse([PROGRESS], "it needs a convex objective")
        return
    if (scale := _rate_scale(log)) is None:
        findings.leave_open([PROGRESS], _NO_FIRST_GAP, len(log.times))
        return
    errors = _errors(log)
    _count_absent(log, _objective_column(log), PROGRESS, findings)
    for t, least, most in errors[1:]:
        if least > (bound := scale / (t + 1)):
            findings.add(_too_slow(log, PROGRESS, t, least, bound))
        elif most > bound:
            findings.leave_open([PROGRESS], checks.UNKNOWN_OPTIMUM)
        elif bound < errors[0][1] or most <= errors[0][1] / 2:
            findings.hold([PROGRESS])
        else:
            findings.excuse([PROGRESS], "the bound is still above the first error")


def _levels(log: Log, name: str) -> list[Level]:
    """With the tolerance of single precision wherever the run may have had it, as such a run rests early."""
    may_be_single = log.fits_single and log.in_single.trace.tolerance.is_fine(1)
    tolerance, levels = (log.in_single if may_be_single else log).trace.tolerance, []
    for t, row in log.rows.items():
        if (found := log.logged(name, row)) is not None:
            value = error_between(log.trace, found[0])[1] if name == "f" else found[0]
            levels.append(Level(t, value, found[1] + 2 * tolerance.value(t), found[1]))
    return levels


def _check_rest(log: Log, findings: Findings) -> None:
    """A run that rests far above the optimum is no pass, whatever its method."""
    # Without convexity a run may well rest above f*, at a stationary point.
    names = ("f", "h", "gap") if log.trace.problem.objective.is_convex else ("gap",)
    candidates = [levels for name in names if len(levels := _levels(log, name)) > 1]
    if not candidates:
        return
    # A large constant in f can take all its digits, and leaves the gap legible.
    levels = next((each for each in candidates if is_legible(each)), candidates[0])
    rest = rest_in(levels)
    if rest is None:
        findings.hold([STALL], len(levels) - 1 if log.values else 0)
    elif fault := _proven_rest(log):
        findings.add(fault)
    else:
        findings.leave_open([STALL], rest.reason, rest.rows)
        findings.hold([STALL], max(0, len(levels) - 1 - rest.rows))


def _proven_rest(log: Log) -> Fault | None:
    if not log.trace.problem.objective.is_convex:
        return None
    trace, errors = log.trace, _errors(log)
    if trace.rule not in _RULES_THAT_GAIN or trace.traits.takes_rho or not errors:
        return None
    (t, least, _), scale = errors[-1], _rate_scale(log)
    if scale is None or least <= scale / (t + 1):
        return None
    return _too_slow(log, STALL, t, least, scale / (t + 1))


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

"""Checks a solver that returns only its final point and gap."""

from fwtheory.conformance.examination import first_outside
from fwtheory.conformance.progress import check_reported_gap, error_between
from fwtheory.exact.arrays import floats
from fwtheory.traces.checks import FEASIBLE, RATE, UNKNOWN_OPTIMUM, Fault, Findings, point_text
from fwtheory.traces.trace import Trace

SOLVER = "solver"


def examine_final_point(trace: Trace, reported: float) -> Findings:
    findings, x, steps = Findings(), trace.points[0], trace.steps or 0
    if outside := first_outside(trace, steps_before=steps):
        return Findings(faults=[Fault(FEASIBLE, None, outside.expected, outside.found)])
    findings.hold([FEASIBLE])
    check_reported_gap(trace, findings, x, reported, steps)
    _check_rate(trace, findings, steps)
    return findings


def _check_rate(trace: Trace, findings: Findings, steps: int) -> None:
    f, x, slack = trace.problem.objective, trace.points[0], 2 * trace.tolerance.value(steps)
    bound = 2 * trace.beta * float(trace.problem.feasible_set.diameter_sq) / (steps + 2)
    first, last = (trace.problem.gap_at(point) for point in (floats(trace.problem.start), x))
    if last > max(bound, trace.habits.tol, trace.habits.rel_tol * first) + slack:
        least, most = error_between(trace, f.value(x))
        if least > bound + slack:
            findings.add(
                Fault(RATE, None, f"an error of at most {bound:.10g}", f"{least:.10g} at {point_text(x)}")
            )
            return
        if most > bound + slack:
            findings.leave_open([RATE], UNKNOWN_OPTIMUM)
            return
    findings.hold([RATE])

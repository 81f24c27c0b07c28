"""Checks a solver that returns only its final point and gap."""

from fwtheory.conformance.examination import first_outside
from fwtheory.traces.checks import CERTIFICATE, FEASIBLE, GAP, RATE, Fault, Findings, point_text
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import gap_at

SOLVER = "solver"


def examine_final_point(trace: Trace, reported: float) -> Findings:
    findings, x, steps = Findings(), trace.points[0], trace.steps or 0
    if outside := first_outside(trace, steps_before=steps):
        return Findings(fault=Fault(FEASIBLE, None, outside.expected, outside.found))
    findings.passed[FEASIBLE] += 1
    objective, slack = trace.problem.objective, 2 * trace.tolerance.value(steps)
    error, gap = objective.value(x) - float(trace.constants.f_star), gap_at(trace, x, objective.gradient(x))
    bound = 2 * trace.beta * float(trace.constants.diameter_sq) / (steps + 2)
    told = f"a gap of {reported:.10g} at {point_text(x)}"
    for check, holds, expected, found in (
        (CERTIFICATE, error <= reported + slack, f"a gap of at least the error, {error:.10g}", told),
        (
            RATE,
            error <= bound + slack,
            f"an error of at most {bound:.10g}",
            f"{error:.10g} at {point_text(x)}",
        ),
        (GAP, abs(reported - gap) <= slack, f"a gap of {gap:.10g}", told),
    ):
        if not holds:
            findings.fault = Fault(check, None, expected, found)
            break
        findings.passed[check] += 1
    return findings

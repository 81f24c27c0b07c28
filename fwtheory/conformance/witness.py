"""Witnesses that hold an implementation's reply, so that `replay` needs no code of the user's."""

import math
from typing import Any

from fwtheory.conformance.examination import judges_single_steps
from fwtheory.exact.arrays import to_json
from fwtheory.formats.numbers import parse_float, parse_floats
from fwtheory.problem import FORMAT
from fwtheory.traces.checks import STALL, Fault
from fwtheory.traces.trace import Trace

_MOST_NUMBERS = 2000


def fault_witness(trace: Trace, fault: Fault) -> dict[str, Any]:
    place = {} if fault.step is None else {"step": fault.step}
    told = {
        "statement": trace.habits.statement(fault.check),
        "expected": fault.expected,
        "found": fault.found,
    }
    told |= fault.workings
    if fault.step and fault.step > trace.first and _needs_one_step(trace, fault):
        trace = trace.excerpt(slice(fault.step - trace.first, None), fault.step)
    # That a recording moves on from a repeated point is part of the evidence.
    spare = int(fault.check == STALL and trace.steps is None)
    return trace_witness(fault.check, trace, place | told, fault.step and fault.step + spare)


def precision_in(witness: dict[str, Any], count: int, where: str) -> dict[str, Any]:
    """The fields of a Trace of `count` points that say how they and the problem were rounded."""
    fields: dict[str, Any] = {
        key: abs(parse_float(witness.get(key, 0), f"{where}: {key}")) for key in ("radius", "data_error")
    }
    if "radii" in witness:
        fields["radii"] = abs(parse_floats(witness["radii"], f"{where}: radii", count))
    return fields


def names_a_line(witness: dict[str, Any]) -> bool:
    """Whether what failed is a line of the claim's proof."""
    violation = witness.get("violation")
    return isinstance(violation, dict) and violation.get("line") is not None


def _needs_one_step(trace: Trace, fault: Fault) -> bool:
    """Whether a large recording can be cut down to the bad step, which then fails by itself."""
    is_large = trace.steps is None and trace.points.size > _MOST_NUMBERS
    if trace.habits.own_estimate:  # which the earlier steps have brought down
        return False
    return is_large and fault.check != STALL and judges_single_steps(trace.method)


def trace_witness(claim: str, trace: Trace, violation: dict[str, Any], step: int | None) -> dict[str, Any]:
    """Keeps the iterates up to the one that the bad step reached."""
    kept, steps = slice(None), trace.steps
    if step is not None:
        kept = slice(step + 2 - trace.first)
        if steps is not None:
            steps = min(steps, max(step, 1))
    iterates = trace.points[kept].tolist()
    if trace.exact is not None:
        iterates = to_json(trace.exact[kept])
    return {
        "format": FORMAT,
        "kind": "trace",
        "claim": claim,
        "problem": trace.problem.describe(),
        "method": trace.method,
        "rule": trace.rule,
        "steps": steps,
        "dtype": trace.dtype,
        **_optional_fields(trace, kept),
        "iterates": iterates,
        "violation": violation,
    }


def _optional_fields(trace: Trace, kept: slice) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if trace.rho is not None:
        fields["rho"] = trace.rho[kept].tolist()
    if trace.gradients is not None:
        fields["gradients"] = trace.gradients[kept].tolist()
    if trace.gaps is not None:
        fields["gaps"] = [None if math.isnan(gap) else gap for gap in trace.gaps[kept].tolist()]
    if trace.habits.declared:
        fields["habits"] = trace.habits.declared
    if trace.first > 1:
        fields["first"] = trace.first
    if trace.radius:
        fields["radius"] = trace.radius
        if trace.radii is not None:
            fields["radii"] = trace.radii[kept].tolist()
    if trace.data_error:
        fields["data_error"] = trace.data_error
    if trace.exact is not None:
        fields["exact"] = True
    return fields

"""Witnesses that hold an implementation's reply, so that `replay` needs no code of the user's."""

from typing import Any

from fwtheory.claims.judge import Outcome
from fwtheory.claims.typeset import text
from fwtheory.conformance.guarantees import TraceRun
from fwtheory.exact.arrays import to_json
from fwtheory.exact.real import enclosure_json
from fwtheory.problem import FORMAT
from fwtheory.traces.checks import STATEMENTS, Fault
from fwtheory.traces.trace import Trace


def fault_witness(trace: Trace, fault: Fault) -> dict[str, Any]:
    place = {} if fault.step is None else {"step": fault.step}
    told = {"statement": STATEMENTS[fault.check], "expected": fault.expected, "found": fault.found}
    return _witness(fault.check, trace, place | told, fault.step)


def claim_witness(outcome: Outcome) -> dict[str, Any]:
    run, violation = outcome.run, outcome.violation
    assert violation is not None and isinstance(run, TraceRun)
    sides = {"left": enclosure_json(violation.left), "right": enclosure_json(violation.right)}
    told = {"step": violation.step, "statement": text(violation.relation), **sides}
    witness = _witness(run.claim.id, run.trace, told, violation.step)
    if run.get("alpha") and "alpha" not in run.claim.definitions:
        witness["problem"]["alpha"] = to_json(run["alpha"])
    return witness


def _witness(claim: str, trace: Trace, violation: dict[str, Any], step: int | None) -> dict[str, Any]:
    """Keeps the iterates up to the one that the bad step reached."""
    kept = slice(None if step is None else step + 1)
    steps = trace.steps if step is None or trace.steps is None else min(trace.steps, max(step, 1))
    optional = {
        "rho": None if trace.rho is None else trace.rho[kept].tolist(),
        "radius": trace.radius or None,
        "exact": trace.exact is not None or None,
    }
    return {
        "format": FORMAT,
        "kind": "trace",
        "claim": claim,
        "problem": trace.problem.describe(),
        "method": trace.method,
        "rule": trace.rule,
        "steps": steps,
        "dtype": trace.dtype,
        **{key: value for key, value in optional.items() if value is not None},
        "iterates": trace.points[kept].tolist() if trace.exact is None else to_json(trace.exact[kept]),
        "violation": violation,
    }

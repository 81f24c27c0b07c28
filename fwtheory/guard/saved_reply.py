"""Decides a witness of the guard again, from the reply that it holds."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from fwtheory.checking.recorded import results_on
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.claims.validation import require_vertex_start, validated_constants
from fwtheory.claims.witness import MOST_STEPS
from fwtheory.conformance.examination import conforming_rule
from fwtheory.conformance.scoreboard import Scoreboard
from fwtheory.conformance.witness import fault_witness
from fwtheory.exact.arrays import Matrix, floats, to_float
from fwtheory.files.numbers import parse_integer, parse_matrix, parse_number
from fwtheory.files.problem import parse_problem
from fwtheory.guard.attempts import VALID_REPLY, checks_for, examine_reply
from fwtheory.guard.oracles import ORACLES
from fwtheory.guard.reproducer import schedule_in
from fwtheory.guard.solvers import SOLVER
from fwtheory.methods.registry import all_methods, traits_of
from fwtheory.support.errors import InputError, NotApplicable
from fwtheory.traces.checks import REPLY, STATEMENTS, Fault, Findings
from fwtheory.traces.trace import Trace


def decide_reply(witness: dict[str, Any], where: str, claim: Callable[[], Claim]) -> list[Result]:
    """The result on the witness's own check or claim, and on any other check that its reply fails first."""
    trace, name = trace_in(witness, where), witness["claim"]
    details = _details_in(witness, trace, where) if len(trace.points) else {}
    findings = examine_reply(trace, details) if len(trace.points) else _without_reply(witness)
    if name not in STATEMENTS:
        if trace.method in (*ORACLES, SOLVER):
            raise InputError(f"{where}: claim: {name!r} is not a check on {trace.method}")
        return results_on(trace, findings, [claim()])[1]
    checks = checks_for(trace.method, trace.rule)
    if name not in checks:
        raise InputError(f"{where}: claim: {name!r} is not a check on {trace.method}")
    board = Scoreboard(checks, [])
    board.add(trace, findings)
    if findings.fault:
        board.witnesses[findings.fault.check] = fault_witness(trace, findings.fault) | details
    results = sorted(board.check_results(), key=lambda result: result.claim != name)
    if not len(trace.points):
        results[0].message = "no iterates came, so the record is all there is; its reproducer runs the code"
    return [result for result in results if result.claim == name or result.verdict == "violated"]


def _without_reply(witness: dict[str, Any]) -> Findings:
    violation = witness.get("violation")
    found = violation.get("found") if isinstance(violation, dict) else None
    return Findings(fault=Fault(REPLY, None, VALID_REPLY, found if isinstance(found, str) else "no iterates"))


def trace_in(witness: dict[str, Any], where: str) -> Trace:
    problem = parse_problem(witness.get("problem"), f"{where}: problem", Path(where).parent)
    validated_constants(problem, where)
    method, rule, dtype = witness.get("method"), witness.get("rule"), witness.get("dtype", "float64")
    if not isinstance(method, str) or not isinstance(rule, str | None) or dtype not in ("float64", "float32"):
        raise InputError(f"{where}: expected a method and a rule by name, and a dtype of float64 or float32")
    if method not in (*ORACLES, SOLVER):
        rule = conforming_rule(method, rule)
        require_vertex_start(problem, method, where)
    if problem.polytope.dim == 0 or (
        method in all_methods() and not all_methods()[method].suits(problem.polytope)
    ):
        raise NotApplicable(f"the set does not suit {method}")
    rows, steps = _rows(witness, "iterates", len(problem.start), where), witness.get("steps")
    is_exact = witness.get("exact") is True and all(map(problem.polytope.contains, rows))
    return Trace(
        problem=problem,
        method=method,
        rule=rule,
        traits=traits_of(method),
        points=floats(rows),
        steps=None if steps is None else parse_integer(steps, f"{where}: steps", 1, MOST_STEPS),
        rho=schedule_in(witness, where, len(rows) - 1) if witness.get("rho") else None,
        dtype=dtype,
        radius=abs(_float(witness.get("radius", 0), f"{where}: radius")),
        exact=rows if is_exact else None,
    )


def _rows(witness: dict[str, Any], key: str, dim: int, where: str) -> Matrix:
    if witness.get(key) == []:
        return np.empty((0, dim), dtype=object)
    rows = parse_matrix(witness.get(key), f"{where}: {key}")
    if rows.shape[1] != dim:
        raise InputError(f"{where}: {key}: has {rows.shape[1]} coordinates, and the problem has {dim}")
    _float(abs(rows).max(), f"{where}: {key}")
    return rows


def _float(value: Any, where: str) -> float:
    number = to_float(parse_number(value, where))
    if not np.isfinite(number):
        raise InputError(f"{where}: is too large for a float")
    return number


def _details_in(witness: dict[str, Any], trace: Trace, where: str) -> dict[str, Any]:
    if trace.method == SOLVER:
        return {"gap": _float(witness.get("gap"), f"{where}: gap")}
    if trace.method not in ORACLES:
        return {}
    queries = _rows(witness, "queries", len(trace.problem.start), where)
    if len(queries) != len(trace.points):
        raise InputError(f"{where}: queries: expected one for each of the {len(trace.points)} answers")
    return {"queries": floats(queries).tolist()}

"""Decides a witness of the guard again, from the reply that it holds."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.claims.validation import require_extreme_start, validated
from fwtheory.claims.witness import MOST_STEPS, run_in
from fwtheory.conformance.examination import conforming_rule, judges_single_steps
from fwtheory.conformance.scoreboard import Scoreboard, results_on
from fwtheory.conformance.witness import names_a_line, precision_in
from fwtheory.exact.arrays import Matrix, floats
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.numbers import parse_float, parse_floats, parse_integer, parse_matrix
from fwtheory.guard.attempts import VALID_REPLY, Attempt, checks_for, examine_reply
from fwtheory.guard.given import schedule_in
from fwtheory.guard.oracles import ORACLES
from fwtheory.guard.solvers import SOLVER
from fwtheory.methods.registry import all_methods, traits_of
from fwtheory.runtime.errors import InputError, NotApplicable
from fwtheory.sets.base import FeasibleSet
from fwtheory.sets.polytope import Polytope
from fwtheory.traces.checks import BATCH, DOMAIN, REPLY, STATEMENTS, TOLERANCES, Fault, Findings, Habits
from fwtheory.traces.trace import Trace


def decide_reply(witness: dict[str, Any], where: str, claim: Callable[[], Claim]) -> list[Result]:
    """The result on the witness's own check or claim, and on any other check that its reply fails first."""
    trace, name = trace_in(witness, where), witness["claim"]
    details = _details_in(witness, trace, where) if len(trace.points) else {}
    known = witness.get("known_failures", [])
    if not isinstance(known, list) or not all(isinstance(check, str) for check in known):
        raise InputError(f"{where}: known_failures: expected a list of checks")
    findings = examine_reply(trace, details, known) if len(trace.points) else _without_reply(witness)
    if name not in STATEMENTS:
        if trace.method in (*ORACLES, SOLVER):
            raise InputError(f"{where}: claim: {name!r} is not a check on {trace.method}")
        return results_on(trace, findings, [claim()], proof=names_a_line(witness))[1]
    checks = checks_for(trace.method, trace.rule)
    if name not in checks:
        raise InputError(f"{where}: claim: {name!r} is not a check on {trace.method}")
    board = Scoreboard(checks, [])
    board.add(trace, findings)
    tried = Attempt(trace, findings, details, known=known)
    board.witnesses |= {fault.check: tried.witness(fault) for fault in findings.faults}
    results = sorted(board.check_results(), key=lambda result: result.claim != name)
    if not len(trace.points):
        results[0].message = "no iterates came, so the record is all there is; its reproducer runs the code"
    return [result for result in results if result.claim == name or result.verdict == "violated"]


def _without_reply(witness: dict[str, Any]) -> Findings:
    violation = witness.get("violation")
    found = violation.get("found") if isinstance(violation, dict) else None
    return Findings(
        faults=[Fault(REPLY, None, VALID_REPLY, found if isinstance(found, str) else "no iterates")]
    )


def trace_in(witness: dict[str, Any], where: str) -> Trace:
    problem, method, rule, dtype = run_in(witness, where)
    feasible_set, first = problem.feasible_set, _count(witness, "first", where) or 1
    if method not in (*ORACLES, SOLVER):
        rule = conforming_rule(method, rule)
        if feasible_set.is_polytope:  # on a curved set, a code's own start carries its rounding
            require_extreme_start(problem, method, where)
    if not feasible_set.dim or (method in all_methods() and not all_methods()[method].suits(feasible_set)):
        raise NotApplicable(f"the set does not suit {method}")
    points, gaps = _rows(witness, "iterates", len(problem.start), where), witness.get("gaps")
    if first > 1 and not judges_single_steps(method):
        raise InputError(f"{where}: first: the steps of {method} cannot be judged without those before them")
    trace = Trace(
        problem=problem,
        method=method,
        rule=rule,
        points=points,
        first=first,
        traits=traits_of(method),
        habits=_habits(witness.get("habits", {}), method, rule, f"{where}: habits"),
        steps=_count(witness, "steps", where),
        rho=schedule_in(witness, where, len(points) - 1) if witness.get("rho") else None,
        dtype=dtype,
        **precision_in(witness, len(points), where),
        exact=_exact_iterates(witness, feasible_set, where) if len(points) else None,
        gradients=_gradients(witness, points, where),
        gaps=None if gaps is None else parse_floats(gaps, f"{where}: gaps", len(points), may_lack=True),
    )
    validated(trace.constants, where)
    return trace


def _count(witness: dict[str, Any], key: str, where: str) -> int | None:
    return None if witness.get(key) is None else parse_integer(witness[key], f"{where}: {key}", 1, MOST_STEPS)


def _habits(declared: Any, method: str, rule: str | None, where: str) -> Habits:
    check_keys(declared, where, [], list(vars(Habits())))
    numbers: dict[str, Any] = {
        key: parse_float(declared[key], where)
        for key in (*TOLERANCES, "rate_factor", "lazy_factor")
        if key in declared
    }
    try:
        habits = Habits(**(declared | numbers))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    if misfit := habits.misfit(method, rule):
        raise InputError(f"{where}: {misfit}")
    return habits


def _draws(witness: dict[str, Any], trace: Trace, where: str) -> list[dict[str, Any]]:
    given, where = witness.get("draws"), f"{where}: draws"
    if not isinstance(given, list) or not trace.habits.batch:
        raise InputError(f"{where}: expected a list, and a batch among the habits")
    draws = []
    for each in given:
        check_keys(each, where, ["at", "count"], [])
        point = parse_floats(each["at"], f"{where}: at", len(trace.problem.start))
        draws.append(
            {"at": point.tolist(), "count": parse_integer(each["count"], f"{where}: count", 1, 2**53)}
        )
    return draws


def _exact_iterates(witness: dict[str, Any], feasible_set: FeasibleSet, where: str) -> Matrix | None:
    if witness.get("exact") is not True or not feasible_set.is_polytope:
        return None
    rows = parse_matrix(witness["iterates"], f"{where}: iterates")
    return rows if all(map(cast(Polytope, feasible_set).contains, rows)) else None


def _gradients(witness: dict[str, Any], points: Matrix, where: str) -> Matrix | None:
    if "gradients" not in witness:
        return None
    if len(rows := _rows(witness, "gradients", points.shape[1], where)) < len(points) - 1:
        raise InputError(f"{where}: gradients: expected one for each step")
    return rows


def _rows(witness: dict[str, Any], key: str, dim: int, where: str) -> Matrix:
    if witness.get(key) == []:
        return np.empty((0, dim))
    rows = parse_matrix(witness.get(key), f"{where}: {key}")
    if rows.shape[1] != dim:
        raise InputError(f"{where}: {key}: has {rows.shape[1]} coordinates, and the problem has {dim}")
    parse_float(abs(rows).max(), f"{where}: {key}")
    return floats(rows)


def _details_in(witness: dict[str, Any], trace: Trace, where: str) -> dict[str, Any]:
    if trace.method not in ORACLES:
        details: dict[str, Any] = {}
        if trace.method == SOLVER:
            details["gap"] = parse_float(witness.get("gap"), f"{where}: gap")
        if "evaluated" in witness or witness["claim"] == DOMAIN:
            details["evaluated"] = _rows(witness, "evaluated", len(trace.problem.start), where).tolist()
        if "draws" in witness or witness["claim"] == BATCH:
            details["draws"] = _draws(witness, trace, where)
        return details
    queries = _rows(witness, "queries", len(trace.problem.start), where)
    if len(queries) != len(trace.points):
        raise InputError(f"{where}: queries: expected one for each of the {len(trace.points)} answers")
    return {"queries": floats(queries).tolist()}

"""Decides the witnesses that only `check` writes: of a reference run in floats, and of a log."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fwtheory.checking import log_checks, logs, numerical
from fwtheory.checking.logs import Log, LogRun, make_log
from fwtheory.checking.verdicts import result_on_trace
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result
from fwtheory.claims.validation import require_extreme_start, validated
from fwtheory.claims.witness import case_of, run_in
from fwtheory.conformance import float_reference
from fwtheory.conformance.examination import conforming_rule
from fwtheory.conformance.witness import names_a_line
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants, suits_rationals
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.numbers import parse_float, parse_floats, parse_integer, parse_list
from fwtheory.formats.recording import Recorded, RecordedTrace
from fwtheory.runtime.errors import InputError
from fwtheory.traces.checks import Habits

KINDS = (float_reference.KIND, logs.KIND)
_LAST_STEP = 2**53


def decide_saved(witness: dict[str, Any], where: str, claim: Callable[[], Claim]) -> list[Result]:
    if witness["kind"] == float_reference.KIND:
        if (case := case_of(witness, where)).problem is None:
            raise InputError(f"{where}: problem: missing")
        require_extreme_start(case.problem, case.method, where)
        return [numerical.judge_in_floats(claim(), case, validated(EnclosedConstants(case.problem), where))]
    log = _log_in(witness, where)
    if witness["claim"] in log_checks.STATEMENTS:
        results = log_checks.log_results(log)
        return [each for each in results if each.claim == witness["claim"] or each.verdict == "violated"]
    problem = log.trace.problem
    constants = Constants(problem) if suits_rationals(problem) else EnclosedConstants(problem)
    run = LogRun(claim(), log, constants=validated(constants, where))
    return [result_on_trace(run, proof=names_a_line(witness))]


def _log_in(witness: dict[str, Any], where: str) -> Log:
    problem, method, rule, dtype = run_in(witness, where)
    steps = [
        parse_integer(t, f"{where}: t", 1, _LAST_STEP) for t in parse_list(witness.get("t"), f"{where}: t")
    ]
    if not steps or (np.diff(steps) <= 0).any():
        raise InputError(f"{where}: t: expected steps that rise")
    points, values = None, {}
    if "x" in witness:
        if len(rows := parse_list(witness["x"], f"{where}: x")) != len(steps):
            raise InputError(f"{where}: x: expected a point for each t")
        table = np.array([parse_floats(row, f"{where}: x", len(problem.start)) for row in rows])
        points = Recorded(table, 0 * table)
    else:
        check_keys(columns := witness.get("columns"), f"{where}: columns", [], ["f", "h", "gap", "dual"])
        if not columns:
            raise InputError(f"{where}: columns: expected at least one")
        for name, column in columns.items():
            check_keys(column, place := f"{where}: columns.{name}", ["values", "radii"], [])
            numbers = parse_floats(column["values"], place, len(steps), may_lack=True)
            values[name] = Recorded(numbers, abs(parse_floats(column["radii"], place, len(steps))))
    factor, radius = (parse_float(witness.get(k) or 0, f"{where}: {k}") for k in ("rate_factor", "radius"))
    recorded, habits = RecordedTrace(points, np.array(steps), values), Habits(rate_factor=factor or None)
    log = make_log(problem, recorded, method, conforming_rule(method, rule), habits)
    return replace(log, trace=log.trace.reread(radius=abs(radius), dtype=dtype))

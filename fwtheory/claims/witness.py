"""Witnesses: counterexamples as JSON, with all that is needed to decide them again."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim, is_installed
from fwtheory.claims.claim import Claim
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.claims.definitions import used
from fwtheory.claims.frames import EndOfRun, Run
from fwtheory.claims.judge import Outcome
from fwtheory.claims.lemmas import sequence_lemma
from fwtheory.claims.lines import Violation
from fwtheory.claims.recurrence import recurrence_of
from fwtheory.claims.restating import restated
from fwtheory.claims.typeset import formula, text
from fwtheory.constants import Constants
from fwtheory.exact.arrays import rational, to_json
from fwtheory.exact.real import Interval, Real, enclosure_json
from fwtheory.exact.short import round_down
from fwtheory.formats.numbers import parse_integer, parse_number
from fwtheory.formats.problem import parse_problem
from fwtheory.formats.text import located, quoted
from fwtheory.formulas.compiling import EXACT
from fwtheory.formulas.notation import VECTORS, key_of, t
from fwtheory.problem import FORMAT, Problem
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided

MOST_STEPS = 1_000_000
_SHOWN_BITS = 200
_SHOWN_DIMENSION, _SHOWN_ITERATES = 6, 50


def settled_case(run: Run, steps: int | None = None) -> Case:
    """The run's case with its defaults written out, so that it outlives a change of defaults."""
    problem = run.case.problem
    if problem is not None:
        used = {
            name: rational(run[name])
            for name in {"alpha", "beta"} - set(run.claim.definitions)
            if isinstance(run.get(name), fmpq | float) and run[name]
        }
        problem = replace(
            problem, alpha=used.get("alpha", problem.alpha), beta=used.get("beta", problem.beta)
        )
    if run.claim.methods and steps is None:
        steps = run.step_count
    return replace(run.case, problem=problem, method=run.method_name, rule=run.rule, steps=steps)


def witness_of(outcome: Outcome) -> dict[str, Any]:
    run, violation = outcome.run, outcome.violation
    assert violation is not None
    if own := run.witness(told := violation_of(outcome)):
        if own["kind"] != "numerical":  # which is the reference method's own run
            own["violation"]["hint"] = _whose_fault(run)
        return own
    # A setting may depend on the length of the run.
    is_cut_short = run.claim.methods and run.claim.is_plain_run
    case = settled_case(run, run.claim.steps_for(violation.step) if is_cut_short else run.case.steps)
    if recurrence := recurrence_of(run.claim):
        case = recurrence.cut(case, run.claim.steps_for(violation.step))
    named = {"format": FORMAT, "kind": "claim", **claim_fields(run.claim)}
    return {**named, **case.describe(), "violation": told, **_illustration(run)}


def _whose_fault(run: Run) -> str:
    """For recorded iterates, which need not be a run of the method at all."""
    claim, method = run.claim, run.method_name
    if claim.expected == "holds" and is_installed(claim):
        return f"the recorded iterates are at fault, not the theorem: no true run of {method} can do this"
    return f"the recorded iterates are at fault, not the statement, unless they are a true run of {method}"


def claim_fields(claim: Claim) -> dict[str, Any]:
    """What a saved file says of its claim, from which `claim_in` makes it again."""
    functions = {} if claim.functions == "convex" else {"functions": claim.functions}
    if claim.typed is None:
        return {"claim": claim.id, **functions}
    typed = {"conjecture": claim.typed.statement, "assume": list(claim.typed.conditions)}
    if recurrence := recurrence_of(claim):
        sequences = [symbol.name for symbol in recurrence.sequences]
        return {"claim": claim.id, "recurrence": list(recurrence.texts), "sequences": sequences, **typed}
    ((method, rules),) = claim.methods.items()
    if claim.typed.oracle_error is not None:
        typed["oracle_error"] = claim.typed.oracle_error
    sets = {"sets": list(claim.sets)} if claim.sets else {}
    return {
        "kind": "conjecture",
        "claim": claim.id,
        **typed,
        **sets,
        **functions,
        "method": method,
        "rule": next(iter(rules), None),
    }


def claim_in(saved: Mapping[str, Any], where: str, known: Mapping[str, Claim]) -> Claim:
    if "recurrence" in saved:
        return _lemma_in(saved, where)
    if "conjecture" not in saved and saved.get("kind") != "conjecture":
        try:
            claim = find_claim(saved["claim"], known)
        except InputError:
            cause = "is not in the catalogue; add its file with --load"
            raise InputError(f"{where}: claim: {quoted(saved['claim'])} {cause}") from None
        with located(where):
            return restated(claim, functions=saved.get("functions"))
    if saved["claim"] != "conjecture":
        raise InputError(f"{where}: claim: {quoted(saved['claim'])} is not the conjecture in the file")
    method, rule, conditions = saved.get("method"), saved.get("rule"), saved.get("assume", [])
    if not (isinstance(method, str) and isinstance(rule, str | None) and isinstance(conditions, list)):
        raise InputError(f"{where}: expected a method and a rule by name, and a list under assume")
    with located(where):
        scope = (saved.get(key) for key in ("sets", "functions", "oracle_error"))
        return conjecture_claim(saved.get("conjecture"), conditions, method, rule, *scope)


def _lemma_in(saved: Mapping[str, Any], where: str) -> Claim:
    if not isinstance(saved.get("conjecture"), str):
        raise InputError(f"{where}: conjecture: expected the conclusion of the lemma, as text")
    given = {key: saved.get(key, []) for key in ("assume", "sequences")}
    with located(where):
        return sequence_lemma(saved["recurrence"], saved["conjecture"], id=saved["claim"], **given)


def violation_of(outcome: Outcome) -> dict[str, Any]:
    claim, violation, line = outcome.run.claim, outcome.violation, outcome.line
    assert violation is not None
    told = _told(claim, violation)
    if len(claim.relations) > 1 and violation.line is None:
        told["link"] = claim.relations.index(violation.relation) + 1
    if line is not None and line.line is not None:
        told["line"] = _told(claim, line) | {
            "number": line.line,
            "statement": formula(line.relation),
            "reason": claim.proof[line.line - 1].reason,
        }
    return told


def _told(claim: Claim, violation: Violation) -> dict[str, Any]:
    values, frame = {}, violation.frame
    sources = [violation.relation, *(claim.definitions.get(name) for name in ("eta", "rho"))]
    symbols = used([*sources, *claim.conditions, t if claim.methods else None], claim.definitions)
    for symbol in sorted(symbols | {each for each in claim.where if each.name in ("eta", "rho")}, key=str):
        with suppress(NotApplicable, Undecided, EndOfRun):
            if symbol not in VECTORS:
                values[symbol.name] = _enclosure(frame.evaluate(symbol), violation.effort)
            elif isinstance(vector := frame[key_of(symbol)], np.ndarray) and len(vector) <= _SHOWN_ITERATES:
                values[symbol.name] = to_json(vector)
    sides = {"left": _enclosure(violation.left), "right": _enclosure(violation.right)}
    return {"step": violation.step, "statement": text(violation.relation), **sides, "values": values}


def _enclosure(value: Any, effort: int = 0) -> dict[str, str]:
    return enclosure_json(value if isinstance(value, Interval | Real) else rational(value), effort)


def _illustration(run: Run) -> dict[str, Any]:
    problem = run.case.problem if run.arithmetic is EXACT else None
    if (
        problem is None
        or not problem.feasible_set.is_polytope
        or not problem.objective.is_convex
        or not isinstance(run.constants, Constants)
        or len(problem.start) > _SHOWN_DIMENSION
    ):
        return {}
    return {
        "iterates": to_json(
            [list(map(_shown, iterate.x)) for iterate in run.iterates_so_far[:_SHOWN_ITERATES]]
        ),
        "optimal_face": to_json(run.exact_constants.face.vertices),
    }


def _shown(number: fmpq) -> fmpq:
    """The iterates only illustrate, and those of a line search soon have thousands of digits."""
    return number if number.height_bits() <= _SHOWN_BITS else round_down(number, _SHOWN_BITS // 4)


def case_of(witness: dict[str, Any], where: str) -> Case:
    """Reads the case from a witness. Its record of the violation is never consulted."""

    def field(name: str, kind: type, default: Any = None) -> Any:
        value = witness.get(name)
        if value is not None and not isinstance(value, kind):
            raise InputError(f"{where}: {name}: expected a {kind.__name__}")
        return default if value is None else value

    problem, steps = field("problem", dict), witness.get("steps")
    return Case(
        problem=None if problem is None else parse_problem(problem, f"{where}: problem", Path(where).parent),
        method=field("method", str),
        rule=field("rule", str),
        steps=None if steps is None else parse_integer(steps, f"{where}: steps", 0, MOST_STEPS),
        ties=tuple(
            parse_integer(choice, f"{where}: ties", 0, MOST_STEPS) for choice in field("ties", list, [])
        ),
        inputs={
            name: _numbers(value, f"{where}: inputs.{name}")
            for name, value in field("inputs", dict, {}).items()
        },
    )


def _numbers(value: Any, where: str) -> Any:
    return (
        [_numbers(entry, where) for entry in value] if isinstance(value, list) else parse_number(value, where)
    )


def run_in(witness: dict[str, Any], where: str) -> tuple[Problem, str, str | None, str]:
    """The problem, method, rule and dtype of a witness that holds someone else's run."""
    problem = parse_problem(witness.get("problem"), f"{where}: problem", Path(where).parent)
    method, rule, dtype = witness.get("method"), witness.get("rule"), witness.get("dtype", "float64")
    if not isinstance(method, str) or not isinstance(rule, str | None) or dtype not in ("float64", "float32"):
        raise InputError(f"{where}: expected a method and a rule by name, and a dtype of float64 or float32")
    return problem, method, rule, dtype

"""Witnesses: counterexamples as JSON, with all that is needed to decide them again."""

import re
import shlex
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import loaded_from
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import Outcome
from fwtheory.claims.results import Result
from fwtheory.claims.typeset import text
from fwtheory.exact.arrays import rational, to_json
from fwtheory.exact.real import Interval, enclosure_json
from fwtheory.files.numbers import parse_number
from fwtheory.files.problem import parse_problem
from fwtheory.problem import FORMAT
from fwtheory.sets.polytope import Polytope
from fwtheory.support.errors import InputError

MOST_STEPS = 1_000_000
_SHOWN_DIMENSION, _SHOWN_ITERATES = 6, 50


def settled_case(run: Run, steps: int | None = None) -> Case:
    """The run's case with its defaults written out, so that it outlives a change of defaults."""
    problem = run.case.problem
    if problem is not None:
        used = {
            name: rational(run[name])
            for name in {"alpha", "beta"} - set(run.claim.definitions)
            if run.get(name)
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
    # A claim that plays or observes in its own way may depend on the length of the run.
    cut_short = run.claim.methods and not run.claim.observe
    case = settled_case(run, violation.step if cut_short else run.case.steps)
    sides = {
        name: enclosure_json(side if isinstance(side, Interval) else rational(side))
        for name, side in (("left", violation.left), ("right", violation.right))
    }
    return {
        "format": FORMAT,
        "kind": "claim",
        "claim": run.claim.id,
        **case.describe(),
        "violation": {"step": violation.step, "statement": text(violation.relation), **sides},
        **_illustration(run),
    }


def _illustration(run: Run) -> dict[str, Any]:
    problem = None if run.claim.float_constants else run.case.problem
    if (
        problem is None
        or not isinstance(problem.feasible_set, Polytope)
        or len(problem.start) > _SHOWN_DIMENSION
    ):
        return {}
    return {
        "iterates": to_json([iterate.x for iterate in run.iterates_so_far[:_SHOWN_ITERATES]]),
        "optimal_face": to_json(run.constants.face.vertices),
    }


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
        steps=None if steps is None else _whole(steps, f"{where}: steps"),
        ties=tuple(_whole(choice, f"{where}: ties") for choice in field("ties", list, [])),
        inputs={
            name: _numbers(value, f"{where}: inputs.{name}")
            for name, value in field("inputs", dict, {}).items()
        },
    )


def _whole(value: Any, where: str) -> int:
    number = parse_number(value, where)
    if number.q != 1 or not 0 <= number <= MOST_STEPS:
        raise InputError(f"{where}: expected a whole number from 0 to {MOST_STEPS}")
    return int(number.p)


def _numbers(value: Any, where: str) -> Any:
    return (
        [_numbers(entry, where) for entry in value] if isinstance(value, list) else parse_number(value, where)
    )


def locate_witnesses(results: Iterable[Result], folder: Path | None) -> None:
    """Names each witness's file in the report's `folder`, and the command that replays it."""
    taken: set[str] = set()
    for result in results:
        if result.witness is None or folder is None:
            continue
        stem = name = re.sub(r"[^A-Za-z0-9_-]+", "-", result.claim)
        while name in taken:
            name = f"{stem}-{len(taken)}-{len(name)}"
        taken.add(name)
        result.witness_file = f"witnesses/{name}.json"
        source = loaded_from(result.claim)
        load = ["--load", str(source)] if source else []
        result.replay = shlex.join(["fwtheory", "replay", str(folder / result.witness_file), *load])

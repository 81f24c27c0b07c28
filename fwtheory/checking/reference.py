"""Checks claims on one problem, with the reference methods."""

from collections.abc import Iterable, Mapping

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.claims.results import Result
from fwtheory.claims.tally import Tally
from fwtheory.claims.validation import require_vertex_start, validated_constants
from fwtheory.constants import Constants
from fwtheory.methods.registry import find_method, rule_for
from fwtheory.methods.rules import RULES
from fwtheory.problem import Problem
from fwtheory.support.errors import InputError
from fwtheory.support.progress import progress_bar

# Tightness is worth more work on one problem than on thousands.
_TIGHTNESS_EFFORT = 2


def usual_claims(known: Mapping[str, Claim]) -> list[Claim]:
    """Those that should hold on a problem."""
    return [claim for claim in known.values() if claim.expected == "holds" and claim.needs_problem]


def check_problem(
    problem: Problem,
    claims: Iterable[Claim],
    *,
    method: str | None = None,
    rule: str | None = None,
    steps: int | None = None,
    where: str = "problem",
    constants: Constants | None = None,
) -> list[Result]:
    if method is not None:
        rule = rule_for(find_method(method), rule)
    elif rule is not None and rule not in RULES:
        raise InputError(f"unknown rule {rule!r}; the rules are {', '.join(RULES)}")
    constants = constants or validated_constants(problem, where)
    runs = [
        Run(claim, Case(problem, method or _method_with(rule, claim), rule, steps), constants=constants)
        for claim in claims
    ]
    for run in runs:
        if run.method_name in run.claim.methods:
            require_vertex_start(problem, run.method_name, where)
    results = []
    with progress_bar("claims", len(runs), "claim") as bar:
        while runs:  # each run is dropped once judged, since it holds all its iterates
            results.append(result_of(runs.pop(0)))
            bar.update()
    return results


def _method_with(rule: str | None, claim: Claim) -> str | None:
    return next((name for name, rules in claim.methods.items() if rule in rules), None)


def result_of(run: Run) -> Result:
    tally = Tally(run.claim)
    tally.add(judge(run, tightness_effort=_TIGHTNESS_EFFORT))
    return tally.result()

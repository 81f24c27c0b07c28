"""What `check` was asked, once the options are known to fit together."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.claim import Claim
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.claims.witness import MOST_STEPS
from fwtheory.conformance.examination import conforming_rule
from fwtheory.formats.numbers import parse_integer
from fwtheory.formats.problem.reading import ProblemLike, load_problem
from fwtheory.methods.registry import (
    ANY,
    MethodLike,
    all_methods,
    files_named_by,
    find_method,
    method_name,
    normal_rule,
    rule_for,
)
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError
from fwtheory.traces.checks import Habits

PRECISIONS = ("single", "double")


@dataclass(frozen=True, kw_only=True)
class Request:
    """`claims` are all that should hold, unless one `is_named`. `where` begins messages on the problem."""

    source: ProblemLike
    where: str
    claims: list[Claim]
    is_named: bool
    method: str | None
    rule: str | None
    steps: int | None
    trace: object
    habits: Habits
    precision: str | None = None
    data_digits: int | None = None

    @cached_property
    def problem(self) -> Problem:
        """Read on demand, so that the time limit covers the reading."""
        return load_problem(self.source)


def usual_claims(known: Mapping[str, Claim]) -> list[Claim]:
    """Those that should hold on a problem. A twin in floats adds nothing, as any claim may be run so."""
    return [
        claim
        for claim in known.values()
        if claim.expected == "holds" and claim.needs_problem and not is_twin(claim)
    ]


def _extended_to(method: str | None, claim: Claim) -> Claim:
    """What holds of every method, such as h ≤ gap, is checked on a user's too. So it is always run."""
    if method is None or not find_method(method).is_own:
        return claim
    deterministic = {name for name, each in all_methods().items() if not each.traits.is_stochastic}
    if not deterministic <= set(claim.methods) or method in claim.methods:
        return claim
    return replace(claim, methods={**claim.methods, method: find_method(method).rules})


def is_twin(claim: Claim) -> bool:
    return claim.setting is not None and claim.setting.in_floats


def make_request(
    problem: ProblemLike,
    claim: Claim | str | None = None,
    *,
    method: MethodLike | None = None,
    rule: str | None = None,
    steps: int | None = None,
    trace: object = None,
    conjecture: str | None = None,
    assume: str | Sequence[str] = (),
    sets: str | Sequence[str] | None = None,
    rate_factor: float | None = None,
    precision: str | None = None,
    data_digits: int | None = None,
) -> Request:
    known = catalogue(files_named_by(method))
    method = method_name(method)
    if conjecture is not None and claim is not None:
        raise InputError("give a claim or a conjecture, and not both")
    if conjecture is None and (assume or sets):
        raise InputError(f"{'assume' if assume else 'sets'}: it needs a conjecture")
    claim = claim if conjecture is None else conjecture_claim(conjecture, assume, method, rule, sets)
    if rate_factor is not None and method != ANY.name:
        raise InputError("the rate factor is for the method any")
    if precision not in (None, *PRECISIONS):
        raise InputError(f"precision: expected single or double, not {precision!r}")
    if trace is None and (precision or data_digits is not None):
        raise InputError(f"{'precision' if precision else 'data_digits'}: it needs a trace")
    if (named := None if claim is None else find_claim(claim, known)) and is_twin(named):
        named = known.get(named.id.removesuffix("-numerical"), named)
    if method is not None:
        rule = (
            rule_for(find_method(method), rule) if trace is None else rule and conforming_rule(method, rule)
        )
    elif rule is not None:
        rule = normal_rule(rule)
    if named:
        claims = [named]
    elif trace is not None and isinstance(method, str):
        claims = usual_claims(known.on_runs_of(method))
    else:
        claims = [_extended_to(method, each) for each in usual_claims(known)]
    return Request(
        source=problem,
        where=str(problem) if isinstance(problem, str | os.PathLike) else "problem",
        claims=claims,
        is_named=claim is not None,
        method=method,
        rule=rule,
        steps=None if steps is None else parse_integer(steps, "steps", 1, MOST_STEPS),
        trace=trace,
        habits=Habits(rate_factor=rate_factor),
        precision=precision,
        data_digits=None if data_digits is None else parse_integer(data_digits, "data_digits", 1, 17),
    )

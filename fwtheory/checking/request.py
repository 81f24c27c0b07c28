"""What `check` was asked, once the options are known to fit together."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from fwtheory.claims.catalogue import Catalogue, catalogue, find_claim
from fwtheory.claims.claim import Claim, function_class
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.claims.restating import restated
from fwtheory.claims.results import Result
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
_OF_ANY_METHOD = "classic/gap-certificate"


class Question(NamedTuple):
    """One claim on one run. None leaves the choice to the claim."""

    claim: Claim
    method: str | None
    rule: str | None


@dataclass(frozen=True, kw_only=True)
class Request:
    """The questions are on the `named` claims, or else on all that should hold.

    `method` and `rule` are those of all questions, or None. `where` begins messages on the problem.
    """

    source: ProblemLike
    where: str
    questions: list[Question]
    named: list[Claim]
    has_several_methods: bool
    method: str | None
    rule: str | None
    steps: int | None
    trace: object
    habits: Habits
    precision: str | None = None
    data_digits: int | None = None
    must_be_convex: bool = True

    @property
    def is_named(self) -> bool:
        return bool(self.named)

    @property
    def claims(self) -> list[Claim]:
        return list({question.claim.id: question.claim for question in self.questions}.values())

    def marked(self, question: Question, result: Result) -> Result:
        """With its method, where the claim alone would not say which question it answers."""
        return replace(result, method=question.method or "") if self.has_several_methods else result

    @cached_property
    def problem(self) -> Problem:
        """Read on demand, so that the time limit covers the reading."""
        return load_problem(self.source, must_be_convex=self.must_be_convex)


def usual_claims(known: Mapping[str, Claim]) -> list[Claim]:
    """Those that should hold on a problem. A twin in floats adds nothing, as any claim may be run so."""
    return [
        claim
        for claim in known.values()
        if claim.expected == "holds" and claim.needs_problem and not (is_twin(claim) or claim.on_request)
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
    claim: Claim | str | Sequence[Claim | str] | None = None,
    *,
    method: MethodLike | Sequence[MethodLike] | None = None,
    rule: str | None = None,
    steps: int | None = None,
    trace: object = None,
    conjecture: str | None = None,
    assume: str | Sequence[str] = (),
    sets: str | Sequence[str] | None = None,
    functions: str | None = None,
    oracle_error: str | None = None,
    rate_factor: float | None = None,
    inexact_correction: bool = False,
    rho: str | float | None = None,
    lazy_factor: float | None = None,
    own_estimate: bool = False,
    precision: str | None = None,
    data_digits: int | None = None,
) -> Request:
    given = _listed(method, "method")
    known = catalogue([file for each in given for file in files_named_by(each)])
    methods = _names_of(given)
    if conjecture is not None and claim is not None:
        raise InputError("give a claim or a conjecture, and not both")
    if conjecture is None and (assume or sets):
        raise InputError(f"{'assume' if assume else 'sets'}: it needs a conjecture")
    if conjecture is None and oracle_error is not None:
        raise InputError("oracle_error: it needs a conjecture")
    if functions is not None:
        function_class(functions)
    if rate_factor is not None and methods != [ANY.name]:
        raise InputError("the rate factor is for the method any")
    if precision not in (None, *PRECISIONS):
        raise InputError(f"precision: expected single or double, not {precision!r}")
    habits = Habits(
        rate_factor=rate_factor,
        inexact_correction=inexact_correction,
        rho=rho,  # type: ignore[arg-type]
        lazy_factor=lazy_factor,
        own_estimate=own_estimate,
    )
    if trace is None and (of_a_code := habits.declared.keys() - {"rate_factor"}):
        raise InputError(f"{max(of_a_code)}: it needs a trace")
    if trace is None and (precision or data_digits is not None):
        raise InputError(f"{'precision' if precision else 'data_digits'}: it needs a trace")
    if trace is not None and len(methods) > 1:
        raise InputError("method: a trace is the run of one method, and several are given")

    named = [restated(each, functions=functions) for each in _named(claim, known)]
    scope = sets, functions, oracle_error
    if len(methods) > 1:
        rules = _rules_of(methods, rule)
        if conjecture is None:
            questions = _on_several_methods(named, rules, known)
        else:
            named = [conjecture_claim(conjecture, assume, each, own, *scope) for each, own in rules.items()]
            questions = [Question(one, *pair) for one, pair in zip(named, rules.items(), strict=True)]
        only = rule = None
    else:
        only = next(iter(methods), None)
        if conjecture is not None:
            named = [conjecture_claim(conjecture, assume, only, rule, *scope)]
        rule = _normal_rule(only, rule, has_trace=trace is not None)
        claims = named or _unnamed(only, known, has_trace=trace is not None)
        questions = [Question(each, only, rule) for each in claims]
    return Request(
        source=problem,
        where=str(problem) if isinstance(problem, str | os.PathLike) else "problem",
        questions=questions,
        named=named,
        has_several_methods=len(methods) > 1,
        method=only,
        rule=rule,
        steps=None if steps is None else parse_integer(steps, "steps", 1, MOST_STEPS),
        trace=trace,
        habits=habits,
        precision=precision,
        must_be_convex=functions != "nonconvex" and all(each.functions == "convex" for each in named),
        data_digits=None if data_digits is None else parse_integer(data_digits, "data_digits", 1, 17),
    )


def _listed(given: Any, name: str) -> list[Any]:
    if not isinstance(given, list | tuple):
        return [] if given is None else [given]
    if not given or any(each is None or isinstance(each, list | tuple) for each in given):
        raise InputError(f"{name}: expected one, or a list of one or more")
    return list(given)


def _names_of(methods: Sequence[Any]) -> list[str]:
    names = list(map(method_name, methods))
    for name in names:
        if not isinstance(name, str):
            raise InputError(f"method: expected a name or a generator function, not {type(name).__name__}")
    return list(dict.fromkeys(names))


def _named(claims: Any, known: Catalogue) -> list[Claim]:
    found: dict[str, Claim] = {}
    for name in _listed(claims, "claim"):
        if is_twin(claim := find_claim(name, known)):
            claim = known.get(claim.id.removesuffix("-numerical"), claim)
        if found.setdefault(claim.id, claim) is not claim:
            raise InputError(f"claim: two different claims have the id {claim.id}")
    return list(found.values())


def _unnamed(method: str | None, known: Catalogue, *, has_trace: bool) -> list[Claim]:
    if has_trace and method is not None:
        return usual_claims(known.on_runs_of(method))
    return [_extended_to(method, each) for each in usual_claims(known)]


def _normal_rule(method: str | None, rule: str | None, *, has_trace: bool) -> str | None:
    if method is None:
        return None if rule is None else normal_rule(rule)
    if has_trace:
        return rule and conforming_rule(method, rule)
    return rule_for(find_method(method), rule)


def _rules_of(methods: Sequence[str], rule: str | None) -> dict[str, str | None]:
    """The rule is for those of the methods that take one."""
    takers = [name for name in methods if find_method(name).rules] or methods
    return {name: rule_for(find_method(name), rule if name in takers else None) for name in methods}


def _on_several_methods(named: list[Claim], rules: dict[str, str | None], known: Catalogue) -> list[Question]:
    """Each claim on the methods that it is about. No named claim and no method is left without a result."""
    questions = []
    for method, rule in rules.items():
        claims = named or _unnamed(method, known, has_trace=False)
        own = [claim for claim in claims if method in claim.methods]
        if not any(claim.allows(method, rule) for claim in own):
            own.append(_extended_to(method, find_claim(_OF_ANY_METHOD, known)))
        questions += [Question(claim, method, rule) for claim in own]
    asked = {question.claim.id for question in questions}
    others = [claim for claim in named or usual_claims(known) if claim.id not in asked]
    return questions + [Question(claim, *next(iter(rules.items()))) for claim in others]

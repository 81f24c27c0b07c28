"""The guard as calls for a maintainer's own tests."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any, TypedDict, Unpack

import numpy as np

from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.results import Result, document, overall
from fwtheory.conformance.examination import conforming_rule
from fwtheory.guard.attempts import checks_for
from fwtheory.guard.calling import Function
from fwtheory.guard.oracles import ORACLES
from fwtheory.guard.reproducer import given_task
from fwtheory.guard.session import DEFAULT_EXAMPLES, Plan, Session
from fwtheory.guard.solvers import SOLVER
from fwtheory.guard.subjects import DEFAULT_TIMEOUT, Subject, Target
from fwtheory.report.terminal import summary
from fwtheory.strategies.dyadic import usable_sets
from fwtheory.support.errors import InputError

GUARANTEES = "guarantees"


class Options(TypedDict, total=False):
    """sets: the families of sets that the code supports. By default all.
    examples, seed: how many problems to generate, and which.
    dtype: "float32" for code that computes in single precision.
    timeout: the seconds allowed for one problem. With None, a function runs in this process.
    known_failures: a reason for each check that is known to fail. It is an error if one then holds.
    problems: these in place of generated ones, in the form that a reproducer has.
    """

    sets: Sequence[str] | None
    examples: int
    seed: int
    dtype: Any
    timeout: float | None
    known_failures: Mapping[str, str]
    problems: Sequence[Mapping[str, Any]]


def guard(
    implementation: Target, *, method: str, rule: str | None = None, **options: Unpack[Options]
) -> list[Result]:
    """Checks a function's iterates on generated problems, and raises AssertionError unless all is well.

    `implementation` may also be "MODULE:FUNCTION", or a command that speaks the protocol, as a list of words.
    """
    __tracebackhide__ = True
    return _asserted(implementation, plan_for(method, conforming_rule(method, rule), options), options)


def check_oracle(oracle: Function, *, kind: str = "lmo", **options: Unpack[Options]) -> list[Result]:
    """Checks `oracle(vector, …)`, which returns a vertex that minimises ⟨v, vector⟩, or a nearest one."""
    __tracebackhide__ = True
    if kind not in ORACLES:
        raise InputError(f"kind: expected {' or '.join(ORACLES)}, not {kind!r}")
    return _asserted(_function(oracle), plan_for(kind, None, options), options)


def check_solver(solver: Function, **options: Unpack[Options]) -> list[Result]:
    """Checks a function that returns only its final point and the Frank-Wolfe gap there."""
    __tracebackhide__ = True
    return _asserted(_function(solver), plan_for(SOLVER, None, options), options)


def parametrize_with_checks(
    implementation: Target, *, method: str, rule: str | None = None, **options: Unpack[Options]
) -> Callable[[Function], Function]:
    """Makes `def test(check): check()` one test for each conformance check, and one for the guarantees."""
    import pytest  # only here, since it is slow to import

    plan = plan_for(method, conforming_rule(method, rule), options)
    names, known = _names(plan), options.get("known_failures", {})
    results = cache(partial(run_plan, Subject(implementation, timeout=_timeout(options)), plan))

    def check(name: str) -> None:
        __tracebackhide__ = True
        own = [result for result in results() if _name_of(result, names) == name]
        if overall(own) == "not-applicable":
            pytest.skip(own[0].message if own else "the catalogue has none for this method")
        if overall(own) != "holds":
            raise AssertionError(_explained(own))

    def marks(name: str) -> list[Any]:
        return (
            [pytest.mark.xfail(reason=known[name], raises=AssertionError, strict=True)]
            if name in known
            else []
        )

    cases = [pytest.param(partial(check, name), id=name, marks=marks(name)) for name in names]
    return pytest.mark.parametrize("check", cases)


def plan_for(method: str, rule: str | None, options: Options) -> Plan:
    if unknown := set(options) - set(Options.__annotations__):
        raise InputError(
            f"unknown option {min(unknown)!r}; the options are {', '.join(Options.__annotations__)}"
        )
    examples, seed = options.get("examples", DEFAULT_EXAMPLES), options.get("seed", 0)
    for name, value, least in (("examples", examples, 1), ("seed", seed, 0)):
        if not isinstance(value, int | np.integer) or value < least:
            raise InputError(f"{name}: expected a whole number of at least {least}, not {value!r}")
    dtype, tasks = _dtype(options.get("dtype", "float64")), None
    if (problems := options.get("problems")) is not None:
        if isinstance(problems, Mapping) or not problems:
            raise InputError("problems: expected a list with at least one problem")
        tasks = [
            given_task(data, f"problems[{index}]", method, rule, dtype) for index, data in enumerate(problems)
        ]
    sets = usable_sets(method, options.get("sets"))
    plan = Plan(method=method, rule=rule, sets=sets, examples=examples, seed=seed, dtype=dtype, tasks=tasks)
    if unknown := set(options.get("known_failures", {})) - set(_names(plan)):
        raise InputError(
            f"known_failures: no check {min(unknown)!r}; the checks are {', '.join(_names(plan))}"
        )
    return plan


def run_plan(subject: Subject, plan: Plan) -> list[Result]:
    with subject:
        return Session(subject, plan, catalogue().values()).run()


def reproducer_of(results: Sequence[Result]) -> str:
    """That of the first failure, as a paragraph."""
    codes = [result.witness["reproducer"] for result in results if result.witness]
    return f"\nTo keep the first failure as a test:\n\n{codes[0]}\n" if codes else ""


def _dtype(given: Any) -> str:
    for name in ("float64", "float32"):
        if np.dtype(name) == given if not isinstance(given, str) else name == given:
            return name
    raise InputError(f"dtype: expected float64 or float32, not {given!r}")


def _function(given: Any) -> Any:
    if not callable(given) and not isinstance(given, str):
        raise InputError("expected a function or MODULE:FUNCTION")
    return given


def _timeout(options: Options) -> float | None:
    return options.get("timeout", DEFAULT_TIMEOUT)


def _names(plan: Plan) -> list[str]:
    has_claims = plan.method not in (*ORACLES, SOLVER)
    return [*checks_for(plan.method, plan.rule), *[GUARANTEES] * has_claims]


def _name_of(result: Result, names: Sequence[str]) -> str:
    return result.claim if result.claim in names else GUARANTEES


def _explained(results: Sequence[Result]) -> str:
    return f"\n{summary(document('guard', results))}\n{reproducer_of(results)}"


def _asserted(implementation: Target, plan: Plan, options: Options) -> list[Result]:
    __tracebackhide__ = True
    results = run_plan(Subject(implementation, timeout=_timeout(options)), plan)
    names, known = _names(plan), options.get("known_failures", {})
    failing = {_name_of(result, names) for result in results if result.verdict == "violated"}
    others = [result for result in results if _name_of(result, names) not in known]
    if overall(others) in ("violated", "undecided"):
        raise AssertionError(_explained(others))
    if mended := set(known) - failing:
        raise AssertionError(f"{min(mended)} is marked as a known failure, but did not fail")
    return results

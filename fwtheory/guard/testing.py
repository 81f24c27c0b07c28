"""The guard as calls for a maintainer's own tests."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, Unpack

from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.results import Result, Verdict, document, ledger_in, overall, shortfall
from fwtheory.conformance.examination import conforming_rule
from fwtheory.guard.adversary import adversary_results
from fwtheory.guard.calling import Function
from fwtheory.guard.oracles import ORACLES
from fwtheory.guard.plan import GUARANTEES, Options, Plan, plan_for
from fwtheory.guard.session import Session
from fwtheory.guard.solvers import SOLVER
from fwtheory.guard.subjects import DEFAULT_TIMEOUT, Subject, Target
from fwtheory.methods.registry import method_name
from fwtheory.report.baseline import OBSERVER, conclude
from fwtheory.report.terminal import summary
from fwtheory.runtime.errors import Cause, InputError

_OF_CONSTANTS = (Cause.TOO_COSTLY, Cause.TOO_CLOSE)


def guard(
    implementation: Target, *, method: str | Function, rule: str | None = None, **options: Unpack[Options]
) -> list[Result]:
    """Checks a function's iterates on generated problems, and raises AssertionError unless all is well.

    `implementation` may also be "MODULE:FUNCTION", or a command that speaks the protocol, as a list of words.
    `method` names a built-in method, or is your own, as a generator function or "FILE.py:FUNCTION".
    """
    __tracebackhide__ = True
    return _asserted(implementation, plan_of_method(method, rule, options), options)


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
    implementation: Target, *, method: str | Function, rule: str | None = None, **options: Unpack[Options]
) -> Callable[[Function], Function]:
    """Makes `def test(check): check()` one test for each conformance check, and one for the guarantees."""
    import pytest  # only here, since it is slow to import

    plan = plan_of_method(method, rule, options)
    names, known = plan.names, plan.known_failures
    results = cache(partial(run_plan, Subject(implementation, timeout=_timeout(options)), plan))

    def check(name: str) -> None:
        __tracebackhide__ = True
        own = [result for result in results() if plan.name_of(result) == name]
        verdict = _verdict_of(own, plan)
        if verdict == "not-applicable" and not (plan.strict and out_of_reach(own, plan)):
            pytest.skip(own[0].message if own else "nothing in this run calls for it")
        if name in known and verdict != "violated":
            return  # which the strict mark turns into a failure: an undecided check has not failed
        _require(verdict, own, plan)

    def marks(name: str) -> list[Any]:
        return (
            [pytest.mark.xfail(reason=known[name], raises=AssertionError, strict=True)]
            if name in known
            else []
        )

    cases = [pytest.param(partial(check, name), id=name, marks=marks(name)) for name in names]
    if plan.baseline or plan.out or OBSERVER.get():
        cases.append(pytest.param(lambda: _conclude(results(), plan), id="baseline"))
    return pytest.mark.parametrize("check", cases)


def plan_of_method(method: str | Function, rule: str | None, options: Options) -> Plan:
    name = method_name(method)
    if not isinstance(name, str):
        raise InputError(f"method: expected a name or a generator function, not {type(name).__name__}")
    plan = plan_for(name, conforming_rule(name, rule), options)
    return replace(plan, method_as_given=method)


def run_plan(subject: Subject, plan: Plan) -> list[Result]:
    subject.is_told_families = bool(subject.command) and plan.names_sets
    games = adversary_results(subject, plan) if plan.adversary else []  # first, as it may refuse the code
    with subject:
        return [*Session(subject, plan, catalogue().values()).run(), *games]


def reproducer_of(results: Sequence[Result]) -> str:
    """That of the first failure, as a paragraph."""
    codes = [result.witness["reproducer"] for result in results if result.witness]
    return f"\nTo keep the first failure as a test:\n\n{codes[0]}\n" if codes else ""


def _function(given: Any) -> Any:
    if not callable(given) and not isinstance(given, str):
        raise InputError("expected a function or MODULE:FUNCTION")
    return given


def _timeout(options: Options) -> float | None:
    return options.get("timeout", DEFAULT_TIMEOUT)


def unexpected(results: Sequence[Result], plan: Plan) -> list[Result]:
    """Without the known failures."""
    return [result for result in results if plan.name_of(result) not in plan.known_failures]


def out_of_reach(results: Sequence[Result], plan: Plan) -> dict[str, str]:
    """The bounds that stayed undecided for want of sharp constants, and why. The code is not to blame."""
    found = {}
    for result in unexpected(results, plan):
        if plan.name_of(result) == GUARANTEES and result.verdict == "undecided":
            problems = ledger_in(result, "problem")
            if all(reason.cause in _OF_CONSTANTS for reason in problems.open):
                found[result.claim] = f"its constants are not known closely enough ({problems})"
    return found


def _verdict_of(results: Sequence[Result], plan: Plan) -> Verdict:
    """Nobody asked for a bound by name, so one that is out of reach decides nothing."""
    unchecked = out_of_reach(results, plan)
    return overall(result for result in results if result.claim not in unchecked)


def concluded(results: Sequence[Result], plan: Plan) -> tuple[Verdict, list[str]]:
    """The verdict of the whole run, in which each known failure must fail, and remarks on the rest."""
    failing = {plan.name_of(result) for result in results if result.verdict == "violated"}
    verdict = _verdict_of(unexpected(results, plan), plan)
    remarks = [f"{claim} was not checked, as {why}" for claim, why in out_of_reach(results, plan).items()]
    for name in plan.known_failures:
        if name in failing:
            remarks.append(f"{name} is a known failure, and does not count")
            continue
        remarks.append(f"{name} is marked as a known failure, but did not fail")
        if verdict != "violated":
            verdict = "undecided"
    return verdict, remarks


def _require(verdict: Verdict, results: Sequence[Result], plan: Plan, remarks: Sequence[str] = ()) -> None:
    __tracebackhide__ = True
    lacking = {result.claim: shortfall(result) for result in results} | out_of_reach(results, plan)
    objections = [
        f"not enough for strict: {name}: {why}" for name, why in lacking.items() if plan.strict and why
    ]
    if verdict != "holds" or objections:
        found = document("guard", results, verdict=verdict)
        told = summary(found, None, "\n".join([*remarks, *objections]))
        raise AssertionError(f"\n{told}\n{reproducer_of(results)}")


def _conclude(results: Sequence[Result], plan: Plan) -> None:
    """Writes the report and compares with the baseline, where the plan has them."""
    __tracebackhide__ = True
    verdict, remarks = concluded(results, plan)
    details = {"known_failures": list(plan.known_failures), "unchecked": out_of_reach(results, plan)}
    conclude(
        "guard", results, plan.out, plan.baseline, verdict=verdict, notes=remarks, seed=plan.seed, **details
    )


def _asserted(implementation: Target, plan: Plan, options: Options) -> list[Result]:
    __tracebackhide__ = True
    results = run_plan(Subject(implementation, timeout=_timeout(options)), plan)
    verdict, remarks = concluded(results, plan)
    try:
        _conclude(results, plan)
    finally:  # a violation is the graver news
        _require(verdict, unexpected(results, plan), plan, remarks)
    return results

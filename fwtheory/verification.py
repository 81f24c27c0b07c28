"""Tests a claim and proves what it can, for `pytest properties` and `verify` alike."""

import functools
import json
import math
import traceback
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

import hypothesis.core

from fwtheory.bounds import exhibits_of
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.claim import Claim
from fwtheory.claims.reasoning.argument import with_argument
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.typeset import presentation
from fwtheory.methods.base import Method
from fwtheory.proving.all_steps import whole_proof
from fwtheory.proving.first_steps import early_constants, first_steps
from fwtheory.proving.running import objection
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.runtime.exhibits import Section
from fwtheory.runtime.faults import crash_message
from fwtheory.runtime.ledger import Ledger
from fwtheory.search.confirming import PROFILES as PROFILES
from fwtheory.search.confirming import Property as Property
from fwtheory.search.confirming import judged_on_runs
from fwtheory.strategies.drawing import digest
from fwtheory.strategies.runs import samples_in


def verify_claim(
    claim: Claim,
    *,
    examples: int = PROFILES["default"],
    seed: int = 0,
    method: Method | None = None,
    shrink: bool = True,
    test: Property | None = None,
) -> Result:
    """`method` stands in for the reference implementation, and `test` for the claim's own property."""
    result = judged_on_runs(claim, examples, seed, method=method, shrink=shrink, test=test)
    if method is None:
        result = with_argument(result, claim)
    if result.verdict == claim.expected == "holds" and method is None and not claim.tested_only:
        return _with_proof(claim, result)
    return result


def _with_proof(claim: Claim, tested: Result) -> Result:
    """For every t where a proof is found, or else for its first steps."""
    proved = whole_proof(claim)
    if proved is None or proved.certificate is None or (proved.rests_on and objection(claim, tested)):
        return replace(tested, certificate=first_steps(claim))
    # The queries would be most of a report. `replay --out` writes them.
    certificate: dict[str, Any] = proved.certificate | {"queries": []} | early_constants(claim)
    cites = ", given what it cites" if proved.rests_on else ""
    return replace(
        tested,
        certificate=certificate,
        rests_on=proved.rests_on,
        account=proved.account,
        weakness="",
        message="; ".join(filter(None, (tested.message, proved.message + cites))),
    )


def verify_with_exhibits(
    claim: Claim, *, examples: int, seed: int, test: Property | None = None
) -> tuple[Result, list[Section]]:
    """A check that crashes is undecided, so that the other claims still get their report."""
    try:
        return verify_claim(claim, examples=examples, seed=seed, test=test), exhibits_of(claim.id)
    except InputError:
        raise
    except Exception as error:
        traceback.print_exc()
        crash = Ledger.without_decision(Undecided(Cause.INTERNAL, crash_message(error)), "claim")
        return result_of(crash, **presentation(claim)), []


def verifies(claim: Claim | str, *, share: float = 1.0) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Above `@given`, it makes a test do all that `verify` does, with the test's own strategy and body.

    The test gets `share` of the examples that are asked for, in place of any `@settings`.
    """
    return functools.partial(_as_property, claim=_expecting(claim, "holds", "refutes"), share=share)


def refutes(claim: Claim | str, *, share: float = 1.0) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """As `verifies`, for a claim with expected="violated". The test passes where its assertion fails."""
    return functools.partial(_as_property, claim=_expecting(claim, "violated", "verifies"), share=share)


def _expecting(name: Claim | str, verdict: str, other_decorator: str) -> Claim:
    claim = find_claim(name)
    if claim.expected != verdict:
        raise InputError(f"{claim.id} has expected={claim.expected!r}, so its test needs @{other_decorator}")
    return claim


def _as_property(test: Any, claim: Claim, share: float) -> Callable[..., Any]:
    if not hypothesis.is_hypothesis_test(test) or len(test.hypothesis._given_kwargs) != 1:
        raise InputError(f"the property of {claim.id} needs @given(ONE STRATEGY) on the line below")
    if not (isinstance(share, int | float) and 0 < share < math.inf):
        raise InputError(f"share: expected a positive number, not {share!r}")
    ((name, strategy),) = test.hypothesis._given_kwargs.items()
    samples = [each._replace(share=share * each.share) for each in samples_in(strategy)]
    explicit = getattr(test, "hypothesis_explicit_examples", ())
    examples = [case for each in explicit for case in (*each.args, *each.kwargs.values())]

    @functools.wraps(test)
    def run(*instance: Any, **fixtures: Any) -> None:
        __tracebackhide__ = True

        def body(case: Case) -> None:
            test.hypothesis.inner_test(*instance, **fixtures, **{name: case})

        RUN_PROPERTY.get()(claim, Property(samples, body, examples))

    vars(run).update(claim=claim, samples=samples)
    return run


def hypothesis_seed() -> int:
    """That of --hypothesis-seed, which may be any text, or else 0."""
    seed = getattr(hypothesis.core, "global_force_seed", None) or 0
    if isinstance(seed, int) and 0 <= seed < 2**64:
        return seed
    return int.from_bytes(digest(seed))


def _run_property(claim: Claim, test: Property) -> None:
    __tracebackhide__ = True
    result = verify_claim(claim, seed=hypothesis_seed(), test=test)
    if result.verdict != claim.expected:
        detail = json.dumps(result.witness, ensure_ascii=False) if result.witness else result.message
        raise AssertionError(f"{claim.id}: expected {claim.expected}, found {result.verdict}: {detail}")


# The pytest plugin puts in a function of its own, which reads its options and keeps the result.
RUN_PROPERTY: ContextVar[Callable[[Claim, Property], object]] = ContextVar("run", default=_run_property)

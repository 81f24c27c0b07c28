"""Checks a claim on its known cases and on generated ones, for `pytest properties` and `verify`."""

import contextlib
import hashlib
import math
import traceback
from collections.abc import Sequence

import hypothesis
from hypothesis import Phase
from hypothesis.errors import Unsatisfiable
from hypothesis.strategies import SearchStrategy

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import Outcome, judge
from fwtheory.claims.results import Result
from fwtheory.claims.tally import Tally
from fwtheory.claims.typeset import presentation
from fwtheory.guard.power import fault_section
from fwtheory.methods.base import Method
from fwtheory.strategies import cases
from fwtheory.support.discovery import declared
from fwtheory.support.errors import InputError
from fwtheory.support.exhibits import Section

PROFILES = {"quick": 25, "default": 250, "deep": 2500}
# A pass needs this share of the requested examples to be distinct, applicable and decided.
_REQUIRED_SHARE = 0.8
# Steering toward tight cases dwells on a few families, so this share is drawn without it.
_BROAD_SHARE = 0.7
_MOST_ROUNDS = 9


class _Refuted(Exception):
    """Tells Hypothesis to shrink."""


class _Crashed(BaseException):
    """Carries an error past Hypothesis, which would take it for a counterexample."""


def verify_claim(
    claim: Claim,
    *,
    examples: int = PROFILES["default"],
    seed: int = 0,
    method: Method | None = None,
    shrink: bool = True,
) -> Result:
    """`method` stands in for the reference implementation."""
    tally = Tally(claim)
    required = 0
    for case in claim.known_cases() if claim.known_cases else ():
        outcome = judge(Run(claim, case, method=method))
        if outcome.verdict == "not-applicable":  # generated cases must not make up for it
            outcome.verdict, outcome.reason = "undecided", f"a known case does not apply: {outcome.reason}"
        tally.add(outcome)
        required += 1
    for index, sample in enumerate(_samples(claim)):
        wanted = math.ceil(sample.share * examples) if examples >= sample.least_examples else 0
        required += math.ceil(_REQUIRED_SHARE * wanted)
        if not tally.violated:
            _Search(tally, method, tally.instances + wanted, shrink).run(
                sample.cases, f"{seed} {claim.id} {index}"
            )
    return tally.result(least_instances=max(required, 1))


def verify_with_exhibits(claim: Claim, *, examples: int, seed: int) -> tuple[Result, list[Section]]:
    """A check that crashes is undecided, so that the other claims still get their report."""
    try:
        return verify_claim(claim, examples=examples, seed=seed), [claim.exhibit()] if claim.exhibit else []
    except InputError:
        raise
    except Exception as error:
        traceback.print_exc()
        return Result(**presentation(claim), verdict="undecided", message=f"the check crashed: {error!r}"), []


def overviews(results: Sequence[Result]) -> list[Section]:
    """Sections that set results side by side. A module of the catalogue offers one as `overview`."""
    offered = (overview(results) for overview in declared("fwtheory.bounds", "overview"))
    sections = [section for section in offered if section is not None]
    is_whole_run = set(catalogue()) <= {result.claim for result in results}
    return [*sections, fault_section()] if is_whole_run else sections


def _samples(claim: Claim) -> Sequence[Sample]:
    return claim.samples or (() if claim.known_cases else (Sample(cases(claim.methods)),))


class _Search:
    """Draws until `goal` instances are counted. A repeat, or a step of shrinking, is not an instance."""

    def __init__(self, tally: Tally, method: Method | None, goal: int, shrink: bool) -> None:
        self._tally, self._method, self._goal = tally, method, goal
        self._shrink = shrink
        self._tightness_of: dict[bytes, float] = {}

    def run(self, strategy: SearchStrategy[Case], seed: str) -> None:
        for attempt in range(_MOST_ROUNDS):
            missing = self._goal - self._tally.instances
            if missing <= 0 or self._tally.violated:
                return
            # Later rounds make up for repeats and for cases in which a hypothesis failed.
            count = max(missing, 10) * min(attempt, 3) if attempt else math.ceil(_BROAD_SHARE * missing)
            self._round(strategy, count, _digest(f"{seed} {attempt}"), steer=attempt > 0)

    def _round(self, strategy: SearchStrategy[Case], count: int, seed: bytes, *, steer: bool) -> None:
        wanted = {Phase.generate: True, Phase.target: steer, Phase.shrink: self._shrink}

        @hypothesis.seed(int.from_bytes(seed))
        @hypothesis.settings(
            max_examples=count,
            database=None,
            deadline=None,
            derandomize=False,
            phases=[phase for phase, is_on in wanted.items() if is_on],
            suppress_health_check=list(hypothesis.HealthCheck),
            report_multiple_bugs=False,
            verbosity=hypothesis.Verbosity.quiet,
        )
        @hypothesis.given(strategy)
        def holds(case: Case) -> None:
            hypothesis.target(self._tightness(case))

        try:
            with contextlib.suppress(_Refuted, Unsatisfiable):
                holds()
        except _Crashed as crashed:
            raise crashed.args[0] from None

    def _tightness(self, case: Case) -> float:
        if self._tally.violated:
            self._raise_if_violated(self._judge(case))
            return 0.0
        key = _digest(repr(case))
        if key not in self._tightness_of and self._tally.instances < self._goal:
            outcome = self._judge(case)
            self._tally.add(outcome)
            self._raise_if_violated(outcome)
            self._tightness_of[key] = outcome.tightness or 0.0
        return self._tightness_of.get(key, 0.0)

    def _judge(self, case: Case) -> Outcome:
        try:
            return judge(Run(self._tally.claim, case, method=self._method))
        except Exception as error:
            error.add_note(f"on {case}")
            raise _Crashed(error) from None

    def _raise_if_violated(self, outcome: Outcome) -> None:
        if outcome.verdict == "violated":
            # Hypothesis runs the smallest failing case last.
            self._tally.violated = outcome
            raise _Refuted


def _digest(text: str) -> bytes:
    return hashlib.blake2b(text.encode(), digest_size=8).digest()

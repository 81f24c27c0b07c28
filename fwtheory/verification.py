"""Checks a claim on drawn, searched and stored cases, for `pytest properties` and `verify`."""

import math
import traceback
from collections.abc import Iterable
from dataclasses import replace

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.judge import Outcome, unjudged
from fwtheory.claims.results import Result, result_of
from fwtheory.claims.tally import Tally, noting_unmet_sets
from fwtheory.claims.typeset import presentation
from fwtheory.experiments.exhibits import exhibits_of
from fwtheory.methods.base import Method
from fwtheory.proving.first_steps import first_steps
from fwtheory.runtime.errors import Cause, InputError, Undecided
from fwtheory.runtime.exhibits import Section
from fwtheory.runtime.faults import crash_message
from fwtheory.runtime.ledger import Ledger
from fwtheory.search.corpus import corpus_of, was_hunted
from fwtheory.search.examiner import Examiner
from fwtheory.search.guided import Search
from fwtheory.search.sampling import Sampler
from fwtheory.search.space import Space

PROFILES = {"quick": 25, "default": 250, "deep": 2500}
# Of the guided search. A statement that a long hunt has been through, and left a corpus for, needs fewer.
TRIALS_AN_EXAMPLE, _TRIALS_AFTER_A_HUNT = 26, 4
# A pass needs this share of the requested examples to be distinct, applicable and decided.
_REQUIRED_SHARE = 0.8
_PATIENCE = 2
# A run that the search in floats cannot take gets so many steered instances for each example.
_STEERED = 2


def verify_claim(
    claim: Claim,
    *,
    examples: int = PROFILES["default"],
    seed: int = 0,
    method: Method | None = None,
    shrink: bool = True,
) -> Result:
    """`method` stands in for the reference implementation."""
    check = _Verification(claim, method, examples, seed)
    known = list(claim.known_cases()) if claim.known_cases else []
    if claim.expected == "violated":
        # The stored witness is the one shown, as it is the one explained.
        check.search(shrink and not known)
        check.sample(shrink and not known)
        found_afresh = check.is_refuted
        check.replay(known)
        return replace(check.result(), found_afresh=found_afresh)
    check.replay(known)
    check.try_out(variant for case in known if not claim.samples for variant in check.space.at_ends(case))
    check.try_out([] if check.space.is_confined else corpus_of(claim))
    check.search(shrink)
    if claim.samples or not known:
        check.sample(shrink)
    result = check.result()
    return (
        replace(result, certificate=first_steps(claim))
        if result.verdict == "holds" and not method
        else result
    )


def verify_with_exhibits(claim: Claim, *, examples: int, seed: int) -> tuple[Result, list[Section]]:
    """A check that crashes is undecided, so that the other claims still get their report."""
    try:
        return verify_claim(claim, examples=examples, seed=seed), exhibits_of(claim.id)
    except InputError:
        raise
    except Exception as error:
        traceback.print_exc()
        crash = Ledger.without_decision(Undecided(Cause.INTERNAL, crash_message(error)), "claim")
        return result_of(crash, **presentation(claim)), []


class _Verification(Examiner):
    def __init__(self, claim: Claim, method: Method | None, examples: int, seed: int) -> None:
        super().__init__(claim, method)
        self.space, self._tally, self._examples, self._seed = Space(claim), Tally(claim), examples, seed
        self._required = self._trials = 0

    def record(self, outcome: Outcome) -> None:
        self._tally.add(outcome)

    def improve(self, outcome: Outcome) -> None:
        self._tally.violated = outcome

    @property
    def is_refuted(self) -> bool:
        return self._tally.violated is not None and self._tally.violated.is_refuted

    def replay(self, known: Iterable[Case]) -> None:
        for outcome in map(self.decide, known):
            if outcome.verdict == "not-applicable":  # generated cases must not make up for it
                detail = f"a known case does not apply: {outcome.reason}"
                outcome = unjudged(outcome.run, Undecided(Cause.TOO_LITTLE, detail))
            self.record(outcome)
            if outcome.is_refuted:
                self.improve(outcome)
            self._required += 1

    def try_out(self, cases: Iterable[Case]) -> None:
        """Those that do not apply are passed over."""
        for outcome in map(self.decide, cases):
            if outcome.verdict != "not-applicable":
                self.record(outcome)

    def sample(self, shrink: bool) -> None:
        sampler = Sampler(self, self.space, shrinks=shrink)
        is_run = bool(self.claim.methods) and self.space.is_plain
        for index, sample in enumerate(self.space.samples()):
            wanted = sample.wanted(self._examples)
            self._required += math.ceil(_REQUIRED_SHARE * wanted)
            if wanted and not self._tally.violated:
                sampler.draw(sample.cases, wanted, (self._seed, index), steered=_STEERED * wanted * is_run)

    def search(self, shrink: bool) -> None:
        if self.space.searchable and not self.is_refuted:
            search = Search(self, self.space, (self._seed, self.claim.id), patience=_PATIENCE * shrink)
            is_hunted = self.method is None and was_hunted(self.claim)
            search.climb.run((_TRIALS_AFTER_A_HUNT if is_hunted else TRIALS_AN_EXAMPLE) * self._examples)
            search.decide_tightest(0, thoroughly=False)
            self._trials = search.climb.trials

    def result(self) -> Result:
        self._tally.require(self._required)
        result = replace(self._tally.result(), trials=self._trials)
        return noting_unmet_sets(self.claim, result)

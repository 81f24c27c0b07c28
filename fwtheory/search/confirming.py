"""Judges a claim and its lines on stored, searched and drawn cases."""

import contextlib
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import is_installed
from fwtheory.claims.claim import Claim, Sample
from fwtheory.claims.judge import Outcome, unjudged
from fwtheory.claims.reached import reached_in
from fwtheory.claims.results import Result
from fwtheory.claims.tally import Tally, noting_unmet_sets
from fwtheory.methods.base import Method
from fwtheory.runtime.errors import Cause, InputError, Reason, Undecided
from fwtheory.runtime.exhibits import Reached
from fwtheory.search.asserting import Violated, deciding
from fwtheory.search.corpus import corpus_of, was_hunted
from fwtheory.search.decay import Rate
from fwtheory.search.examiner import Examiner
from fwtheory.search.following import Follower
from fwtheory.search.guided import Search
from fwtheory.search.lengthening import Lengthener
from fwtheory.search.sampling import Sampler
from fwtheory.search.space import Space
from fwtheory.search.steering import Quota
from fwtheory.strategies.drawing import explore

PROFILES = {"quick": 25, "default": 250, "deep": 2500}
# Of the guided search. A statement that a long hunt has been through, and left a corpus for, needs fewer.
TRIALS_AN_EXAMPLE, _TRIALS_AFTER_A_HUNT = 26, 4
# A pass needs this share of the requested examples to be distinct, applicable and decided.
_REQUIRED_SHARE = 0.8
_PATIENCE = 2
# By this factor, in the search for a wrong order.
_LESS_FOR_THE_CATALOGUE = 25
_LEAST_EFFORT = 25
# A run that the search in floats cannot take gets so many steered instances for each example.
_STEERED = 2
# A baseline keeps the errors of so many runs. The catalogue's change only when the reference methods do.
_NOTED_RUNS, _NOTED_OWN_RUNS = 8, 100


class Property(NamedTuple):
    """A `@given` test of one claim, taken apart: what it draws from, its body, and its `@example`s."""

    samples: Sequence[Sample]
    body: Callable[[Case], object]
    examples: Sequence[Case] = ()


def judged_on_runs(
    claim: Claim,
    examples: int,
    seed: int = 0,
    *,
    method: Method | None = None,
    shrink: bool = True,
    test: Property | None = None,
) -> Result:
    check = _Verification(claim, method, examples, seed, test)
    known = list(claim.known_cases()) if claim.known_cases else []
    if claim.expected == "violated":
        return check.refute(known, shrink)
    return check.confirm(known, shrink)


class _Verification(Examiner):
    def __init__(
        self, claim: Claim, method: Method | None, examples: int, seed: int, test: Property | None
    ) -> None:
        super().__init__(claim, method)
        self._space = Space(claim, samples=test.samples if test else None)
        self._tally, self._examples, self._seed, self._test = Tally(claim), examples, seed, test
        self._required = self._trials = self._to_note = 0
        self._reached: list[Reached] = []
        self._is_rate = self._space.is_plain and self._space.has_long_runs and Rate(claim).exists
        self._lengthener = Lengthener(self) if self._is_rate and not self._space.searchable else None

    def record(self, outcome: Outcome) -> None:
        self._tally.add(outcome)
        if self._lengthener:
            self._lengthener.offer(outcome)
        if len(self._reached) < self._to_note and outcome.verdict == "holds":
            run = outcome.run
            self._reached += reached_in(outcome, run.method_name, run.rule, run.case.steps, run.case.ties)

    def improve(self, outcome: Outcome) -> None:
        self._tally.violated = outcome

    @property
    def _is_refuted(self) -> bool:
        return self._tally.violated is not None and self._tally.violated.is_refuted

    def confirm(self, known: list[Case], shrink: bool) -> Result:
        """For a claim that should hold. The cheapest ways to refute it come first."""
        replayed = self._replay(known)
        if self._test:
            self._try_out(self._test.examples)
        if not self._space.own_samples:
            self._try_out(variant for case in known for variant in self._space.at_ends(case))
        if not self._space.is_confined:
            self._try_out(corpus_of(self.claim))
        self._search(shrink)
        if self._space.own_samples or not known:
            self._sample(shrink)
        else:
            self._show_to_the_test(replayed)
        self._test_the_order(shrink)
        return self._result()

    def refute(self, known: list[Case], shrink: bool) -> Result:
        """For an erratum, which must be found without its stored witness.

        That witness is still the one shown, as it is the one explained. So no other needs shrinking.
        """
        self._search(shrink and not known)
        if self._tally.violated:
            self._show_to_the_test([self._tally.violated])
        self._sample(shrink and not known)
        self._test_the_order(shrink and not known)
        found_afresh = self._is_refuted
        fresh = self._tally.violated
        self._replay(known)
        is_stored = self._tally.violated is not fresh
        return replace(self._result(), found_afresh=found_afresh, is_stored_case=is_stored)

    def _replay(self, known: Iterable[Case]) -> list[Outcome]:
        outcomes = []
        for outcome in map(self.decide, known):
            if outcome.verdict == "not-applicable":  # generated cases must not make up for it
                detail = f"a known case does not apply: {outcome.reason}"
                outcome = unjudged(outcome.run, Undecided(Cause.TOO_LITTLE, detail))
            self.record(outcome)
            if outcome.is_refuted:
                self.improve(outcome)
            self._required += 1
            if not self._space.own_samples:  # a run of d = 10,000 is too large to keep for nothing
                outcomes.append(outcome)
        return outcomes

    def _try_out(self, cases: Iterable[Case]) -> None:
        """Those that do not apply are passed over."""
        for outcome in map(self.decide, cases):
            if outcome.verdict != "not-applicable":
                self.record(outcome)

    def _sample(self, shrink: bool) -> None:
        is_run = bool(self.claim.methods) and self._space.is_plain
        quotas = []
        for sample in self._space.samples():
            if wanted := sample.wanted(self._examples):
                self._required += math.ceil(_REQUIRED_SHARE * wanted)
                quotas.append(Quota(sample.cases, wanted, steered=_STEERED * wanted if is_run else 0))
        if quotas and not self._tally.violated:
            body = self._test.body if self._test else None
            # The drawn cases are those that a later run with this seed meets again.
            self._to_note = _NOTED_RUNS if is_installed(self.claim) else _NOTED_OWN_RUNS
            Sampler(self, self._space, shrinks=shrink).draw(quotas, self._seed, body)

    def _search(self, shrink: bool) -> None:
        if not self._space.searchable or self._is_refuted:
            return
        search = Search(self, self._space, (self._seed, self.claim.id), patience=_PATIENCE if shrink else 0)
        is_hunted = self.method is None and was_hunted(self.claim)
        trials_an_example = _TRIALS_AFTER_A_HUNT if is_hunted else TRIALS_AN_EXAMPLE
        search.climb.run(trials_an_example * self._examples)
        search.decide_tightest(0, thoroughly=False)
        self._trials = search.climb.trials

    def _test_the_order(self, shrink: bool) -> None:
        """A rate that is slower than claimed, and crosses its bound out of reach, is no pass."""
        if not self._is_rate or self._tally.violated:
            return
        patience = _PATIENCE if shrink else 0
        tester = self._lengthener or Follower(
            self, self._space, (self._seed, self.claim.id), patience=patience
        )
        is_known = self.method is None and is_installed(self.claim) and self.claim.expected == "holds"
        # A wrong order takes a certain length of run to show, however few examples are asked for.
        effort = max(self._examples, _LEAST_EFFORT)
        tester.run(effort // _LESS_FOR_THE_CATALOGUE if is_known else effort)
        if tester.doubt and not self._tally.violated:
            self._tally.problems.leave_open(Reason(Cause.UNCONFIRMED, tester.doubt))

    def _show_to_the_test(self, outcomes: list[Outcome]) -> None:
        """Where nothing is drawn, the property's body runs on these cases, which are not decided again."""
        if self._test is None or not outcomes:
            return
        body, asked = self._test.body, []

        def recalled(case: Case) -> Outcome:
            asked.append(case)
            return next((each for each in outcomes if each.run.case is case), None) or self.decide(case)

        def visit(outcome: Outcome) -> None:
            with contextlib.suppress(Violated):  # the result tells of it
                body(outcome.run.case)

        with deciding(self.claim, recalled):
            explore(visit, st.sampled_from(outcomes), len(outcomes), self._seed)
        if not asked:
            raise InputError(f"the property of {self.claim.id} never calls assert_holds with that claim")

    def _result(self) -> Result:
        self._tally.require(self._required)
        result = replace(self._tally.result(), trials=self._trials, reached=self._reached)
        return noting_unmet_sets(self.claim, result)

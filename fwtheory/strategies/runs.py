"""Cases: a problem, with a method, a rule, a tie-break and a claim's own inputs."""

import math
from collections.abc import Mapping, Sequence
from typing import Any
from weakref import WeakKeyDictionary

from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import find_claim
from fwtheory.claims.claim import Claim, Sample
from fwtheory.problem import Problem
from fwtheory.strategies.planted import problems as planted_problems
from fwtheory.strategies.sets import is_representative, representative

_EVERY_PROBLEM = planted_problems()
_SOME_STEPS = st.integers(2, 6) | st.integers(2, 30)
_TIE_BREAKS = st.lists(st.integers(0, 5), max_size=3).map(tuple)
_SAMPLES_IN: WeakKeyDictionary[st.SearchStrategy[Case], tuple[Sample, ...]] = WeakKeyDictionary()


def unit_fractions(*, largest_denominator: int = 12) -> st.SearchStrategy[fmpq]:
    """Rationals in [0, 1], ends included, that shrink toward 1."""
    return st.integers(1, largest_denominator).flatmap(
        lambda q: st.integers(0, q).map(lambda p: 1 - fmpq(p, q))
    )


def cases(
    methods: Mapping[str, Sequence[str]],
    problems: st.SearchStrategy[Problem] = _EVERY_PROBLEM,
    *,
    steps: st.SearchStrategy[int | None] = _SOME_STEPS,
    inputs: Mapping[str, st.SearchStrategy[Any]] | None = None,
) -> st.SearchStrategy[Case]:
    """`methods` is as in a Claim. Each of `inputs` is either drawn or left at its default."""

    @st.composite
    def case(draw: st.DrawFn) -> Case:
        problem = draw(problems)
        drawn = {name: draw(values) for name, values in (inputs or {}).items() if draw(st.booleans())}
        if not methods:
            return Case(problem, inputs=drawn)
        method = draw(st.sampled_from(list(methods)))
        rule = draw(st.sampled_from(methods[method])) if methods[method] else None
        return Case(problem, method, rule, draw(steps), draw(_TIE_BREAKS), drawn)

    return representative(case()) if is_representative(problems) else case()


def mixture(*samples: Sample) -> st.SearchStrategy[Case]:
    """Draws from each sample in proportion to its share. Under `verifies` each gets exactly its share."""
    tickets = [sample.cases for sample in samples for _ in range(math.ceil(1000 * sample.share))]
    mixed = st.integers(0, len(tickets) - 1).flatmap(tickets.__getitem__)
    _SAMPLES_IN[mixed] = samples
    return mixed


def stored_cases(claim: Claim | str) -> st.SearchStrategy[Case]:
    """The cases that a claim brings with it, for one that is about those alone."""
    known_cases = find_claim(claim).known_cases or list
    stored = st.deferred(lambda: st.sampled_from(list(known_cases())))
    _SAMPLES_IN[stored] = ()
    return stored


def samples_in(strategy: st.SearchStrategy[Case]) -> tuple[Sample, ...]:
    return _SAMPLES_IN.get(strategy, (Sample(strategy),))

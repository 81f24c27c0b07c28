"""What may vary in the cases of one claim."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from random import Random

import sympy
from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Free, Sample
from fwtheory.claims.recurrence import recurrence_of
from fwtheory.claims.symbols import d, dim_F, dominance, heb_mu, heb_theta, t
from fwtheory.exact.arrays import rational
from fwtheory.formulas.compiling import APPROXIMATE, comparison
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.search.mutation import mutated
from fwtheory.sets.registry import is_curved
from fwtheory.strategies import cases, hard_problems, problems
from fwtheory.strategies.draft import Draft
from fwtheory.strategies.families import problems_on, small_problems_on
from fwtheory.strategies.sequences import LONGEST, sequences
from fwtheory.strategies.sets import is_representative
from fwtheory.strategies.shapes import hard_draft, shapes_that_fit, spread
from fwtheory.strategies.steerable import constant_problem, flat_problem, nonconvex_problem
from fwtheory.strategies.tame import near_start_draft, tame_drafts

LONGEST_RUN = 1000
_MOST_DIMENSIONS = 32
# How far a draw goes beyond the least dimension allowed, and beyond the first step asserted.
_RISES, _EXTRA_STEPS = (0, 1, 1, 1, 1, 1, 1, 2, 2, 3), (0, 0, 0, 1, 1, 1, 2, 2, 3, 6)
_TIES = ((), (), (1,), (0, 1), (1, 0), (2,))
# An exact line search triples the digits at each step.
_DIGIT_HUNGRY_RULES = {"line-search", "short"}


class Space:
    """A claim is `searchable` in floats if it is about a plain run, and neither its `sets` nor its
    `samples` confine it to some problems. `reach` stretches the dimensions and the runs drawn.
    `samples` stand in for the claim's own."""

    def __init__(self, claim: Claim, reach: int = 1, samples: Sequence[Sample] | None = None) -> None:
        self.claim, self._reach = claim, reach
        self.own_samples = own = list(claim.samples if samples is None else samples)
        self.is_plain = claim.needs_problem and claim.is_plain_run and claim.evidence == "exact"
        self.is_confined = bool(own) and not any(is_representative(each.cases) for each in own)
        self._sets = claim.sets or (("standard-form",) if list(claim.methods) == ["dicg"] else ("hull",))
        self._on_any_set = "hull" in self._sets
        self._players = [
            (method, rule) for method, rules in claim.methods.items() for rule in rules or (None,)
        ]
        self._counting = [each for each in claim.conditions if each.free_symbols <= {t, d, dim_F}]
        self._sizing = [each for each in claim.hypotheses if each.free_symbols <= {d, dim_F}]
        self._faces, self._asserted = cache(self._allowed_faces), cache(self._asserted_steps)
        self._dims = [dim for dim in range(1, _MOST_DIMENSIONS + 1) if self._faces(dim)]
        self.searchable = self.is_plain and self._on_any_set and not self.is_confined and bool(self._dims)
        # Whether some of its problems are out of that search's reach, so that its strategies are steered.
        self.goes_beyond_search = claim.functions == "nonconvex" or any(map(is_curved, self._sets))
        self._usual = self._asserted(dim := self._dim_at(1), self._faces(dim)[0]) if self._dims else [1]
        self.has_long_runs = self._usual[-1] == LONGEST_RUN

    def _allowed_faces(self, dim: int) -> list[int]:
        return [face_dim for face_dim in range(dim + 1) if _meets(self._sizing, d=dim, dim_F=face_dim)]

    def _asserted_steps(self, dim: int, face_dim: int) -> list[int]:
        steps = range(1, LONGEST_RUN + 1 if self._players else 2)
        if all(each.free_symbols == {t} for each in self._counting) and hasattr(self, "_usual"):
            return self._usual
        return [step for step in steps if _meets(self._counting, t=step, d=dim, dim_F=face_dim)] or [1]

    def _dim_at(self, index: int) -> int:
        return self._dims[min(index, len(self._dims) - 1)]

    def draw(self, random: Random) -> Draft:
        extra, shape = random.choice(_EXTRA_STEPS) * random.randint(1, self._reach), None
        dim = self._dim_at(random.choice(_RISES) + random.randrange(self._reach))
        if random.random() < 0.15:  # each step can make use of a new direction
            wanted = self._usual[0] + extra + random.randint(0, self._reach)
            dim, shape = min(self._dims, key=lambda each: abs(each - wanted)), "corner"
        faces = self._faces(dim)
        face_dim = random.choice([faces[0], faces[-1], *random.choices(faces, k=2 if shape else 6)])
        asserted, draft = self._asserted(dim, face_dim), hard_draft(random, dim, face_dim, shape)
        extra += asserted[0] == 1 and not self.claim.is_about_next_step  # or the method would not run
        draft = draft._replace(steps=asserted[min(extra, len(asserted) - 1)] * bool(self._players))
        return self._with_choices(draft, random, afresh=True)

    @property
    def players(self) -> list[tuple[str, str | None]]:
        """Each method with each of its rules."""
        return list(self._players)

    def tame_drafts(self) -> Iterator[Draft]:
        """In the two least dimensions in which a run can zigzag."""
        yield near_start_draft()
        for dim in [dim for dim in self._dims if dim > 1][:2] or self._dims:
            for face_dim in self._faces(dim)[:4]:
                yield from tame_drafts(dim, face_dim)

    def varied(self, draft: Draft, random: Random, power: float) -> Draft:
        kind = random.random()
        if kind < (0.15 if self.claim.free else 0.05):
            return self._with_choices(draft, random, afresh=False)
        size = len(draft.linear), draft.face_dim or 0
        if kind > 0.85 and draft.shape in shapes_that_fit(*size):  # a change may have dropped an axis
            fresh = hard_draft(random, *size, draft.shape)
            return fresh.run_as(draft.case_on(None))
        return mutated(draft, random, power)

    def _with_choices(self, draft: Draft, random: Random, *, afresh: bool) -> Draft:
        """The method, the rule, the tie-breaks and the free parameters."""
        inputs = dict(draft.inputs)
        for name, free in self.claim.free.items() if random.random() < 0.5 or not afresh else ():
            if name in inputs and random.random() < 0.5:
                nudged = inputs[name] + random.gauss(0, 10 ** random.uniform(-3, 0)) * (
                    abs(inputs[name]) or 1
                )
                inputs[name] = min(max(nudged, float(free.least)), float(free.most))
            elif random.random() < 0.7:
                inputs[name] = float(_any_value(free, random))
        if self._players and (afresh or random.random() < 0.5):
            method, rule = random.choice(self._players)
            draft = draft._replace(method=method, rule=rule, ties=random.choice(_TIES))
        return draft._replace(inputs=inputs)

    def samples(self) -> list[Sample]:
        """The claim's own strategies, or else general ones. Half of their cases vary its free parameters."""
        claim = self.claim
        if recurrence_of(
            claim
        ):  # its strategy picks the free parameters, before the terms that depend on them
            return self.own_samples or [Sample(sequences(claim, LONGEST * self._reach))]
        has_own = self.own_samples and (self.is_confined or self._on_any_set)
        drawn = self.own_samples if has_own or not self.is_plain else self._general_samples()
        if not claim.free:
            return drawn
        seeds = st.integers(0, 2**32)
        return [each._replace(cases=st.builds(self._with_free, each.cases, seeds)) for each in drawn]

    def _general_samples(self) -> list[Sample]:
        claim, first = self.claim, self._usual[0]
        is_hungry = claim.typed and any(rule in _DIGIT_HUNGRY_RULES for _, rule in self._players)
        steps = st.integers(first, first + 5) | st.integers(first, first + (5 if is_hungry else 28))
        drawn = [(problems(), 0.8), (hard_problems(), 0.2)] if self._on_any_set else []
        if named := tuple(name for name in self._sets if is_curved(name) or not self._on_any_set):
            drawn.append((problems_on(named), 1))
        if claim.functions == "nonconvex":
            drawn = [(each, share / 4) for each, share in drawn]
            drawn.append((small_problems_on(self._sets, nonconvex_problem), 1))
        # Only a claim that names their constants tells these objectives from the usual ones.
        if polytopes := tuple(name for name in self._sets if not is_curved(name)):
            if heb_theta in claim.symbols:
                drawn.append((small_problems_on(polytopes, flat_problem), 0.2))
            if claim.symbols & {dominance, heb_mu}:
                drawn.append((small_problems_on(polytopes, constant_problem), 0.05))
        scale = min(1, 30 / first)
        return [Sample(cases(claim.methods, each, steps=steps), share * scale) for each, share in drawn]

    def _with_free(self, case: Case, seed: int) -> Case:
        random = Random(seed)
        varied = [name for name in self.claim.free if random.random() < 0.7] if seed % 2 else []
        return replace(
            case, inputs={**case.inputs, **{n: _any_value(self.claim.free[n], random) for n in varied}}
        )

    def at_ends(self, case: Case) -> Iterable[Case]:
        """With each free parameter in turn at each end of its range."""
        for name, free in self.claim.free.items():
            yield from (replace(case, inputs={**case.inputs, name: end}) for end in (free.least, free.most))


def _any_value(free: Free, random: Random) -> fmpq:
    """An end, or a number spread evenly between them, or over the orders of magnitude from the default."""
    (default, least, most), kind = map(rational, free), random.random()
    if kind < 0.5 or least == most:
        return least if kind < 0.3 else most
    if kind < 0.75:
        return least + (most - least) * random.randrange(1, 64) / 64
    orders = max(math.log2(float(most - least)), 0) + 6
    end = random.choice([each for each in (least, most) if each != default])
    return default + (end - default) * rational(spread(random, -orders, 0))


def _meets(relations: Iterable[sympy.Basic], **counts: int) -> bool:
    values = {name: float(count) for name, count in counts.items()}
    try:
        return all(comparison(each, APPROXIMATE).truth(values) for each in relations)
    except (NotApplicable, Undecided):
        return False

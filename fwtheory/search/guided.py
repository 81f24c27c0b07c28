"""The guided search. Floats propose, and only a case that is rounded and decided exactly counts."""

import math
import time
from collections.abc import Callable, Iterator
from random import Random

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim
from fwtheory.claims.judge import Outcome, unjudged
from fwtheory.claims.symbols import alpha
from fwtheory.exact.arrays import Matrix, rational
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided
from fwtheory.search.climbing import Climb
from fwtheory.search.examiner import SHORT_RUN, Examiner
from fwtheory.search.scoring import TIGHTNESS, VIOLATION, Goal, Score, estimates_of
from fwtheory.search.shrinking import checked_problem, descend
from fwtheory.search.simplifying import moves_for, on_grid
from fwtheory.search.space import Space
from fwtheory.strategies.draft import Draft, meant, simplest

_LADDER_BITS = (3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 26, 30)
_MOVES_A_STAGE, _TEMPERATURE, _MOST_STAGES, _MOST_REJECTIONS = 700, 0.25, 12, 3
# Shorter numbers may cost this share of the tightness.
_GIVE = 0.002
# Of a search that is not thorough, the tightest run is decided up to this step.
_MODEST_RUN = 32


class Search:
    """One search of a claim. `deadline` is on the monotonic clock.

    A counterexample is shrunk until `patience` stages in a row gain nothing.
    """

    def __init__(
        self, examiner: Examiner, space: Space, seed: object, *, patience: int, deadline: float = math.inf
    ) -> None:
        self._examiner, self._patience, self._deadline = examiner, patience, deadline
        self._random, self._read = Random(repr(seed)), rational if examiner.dyadic else meant
        self.climb = Climb(space, examiner.score, self.refutes, self._random, deadline)
        self.has_refuted = False

    def decide_tightest(self, floor: float, *, thoroughly: bool) -> None:
        """Decides the tightest short run exactly, and then the tightest of all, where they beat `floor`."""
        elites = self.climb.elites
        ranked = sorted(
            elites, key=lambda niche: (niche.goal.measure == TIGHTNESS, elites[niche].value), reverse=True
        )
        ranked = [niche for niche in ranked if thoroughly or niche.goal.last_step <= _MODEST_RUN] or ranked
        short = [niche for niche in ranked if niche.goal.last_step <= SHORT_RUN]
        for niche in dict.fromkeys([*short[:1], *ranked[:1]]):
            # Without a tightness one case stands for the search, if only to say why it does not apply.
            value = elites[niche].value if niche.goal.measure == TIGHTNESS else 1.0
            if not self.has_refuted and value > floor * (1 + _GIVE):
                self._decide_elite(niche.goal, *elites[niche], thoroughly)
                floor = value

    def _decide_elite(self, goal: Goal, value: float, draft: Draft, thoroughly: bool) -> None:
        def is_tight(score: Score) -> bool:
            return score.values.get(goal, 0) >= value * (1 - _GIVE)

        draft = self._rounded(draft._replace(steps=min(draft.steps, goal.last_step)), is_tight)
        case = (self._exact(self._smaller(draft, is_tight)) if thoroughly else None) or self._exact(draft)
        outcome = (
            self._examiner.decide(self._examiner.affordable_run(case).case, 2 * thoroughly) if case else None
        )
        if outcome:
            self._examiner.record(outcome)

    def refutes(self, draft: Draft) -> bool:
        def fails(score: Score) -> bool:
            return VIOLATION in score.values

        draft = self._rounded(
            draft._replace(steps=min(draft.steps, self._examiner.score(draft).steps)), fails
        )
        last, idle, rejections = self._confirmed(draft), 0, 0
        for _ in range(_MOST_STAGES):
            patience = self._patience if self.has_refuted else 1
            if idle >= patience or rejections >= _MOST_REJECTIONS or time.monotonic() > self._deadline:
                break
            # Even if it is not yet confirmed: shorter numbers often land on a tie that floats only came near.
            if (smaller := self._smaller(draft, fails)) is draft:
                idle += 1
            elif (outcome := self._confirmed(smaller)) and outcome.is_refuted:
                draft, idle = smaller, 0
            else:
                draft, rejections, last = (
                    draft if self.has_refuted else smaller,
                    rejections + 1,
                    outcome or last,
                )
        if last and not self.has_refuted:
            if last.verdict != "violated" and (reason := last.steps.main_reason):
                detail = f"violated in floats, but {reason.detail}"
                last = unjudged(last.run, Undecided(Cause.UNCONFIRMED, detail))
            self._examiner.record(last)
        return self.has_refuted

    def _confirmed(self, draft: Draft) -> Outcome | None:
        outcome = self._examiner.decide(case) if (case := self._exact(draft)) else None
        if outcome and outcome.is_refuted:
            (self._examiner.improve if self.has_refuted else self._examiner.record)(outcome)
            self.has_refuted = True
        return outcome

    def _exact(self, draft: Draft) -> Case | None:
        problem = checked_problem(draft, self._read)
        return draft.case_on(problem, self._read) if problem else None

    def _rounded(self, draft: Draft, will_do: Callable[[Score], bool]) -> Draft:
        rungs = (
            fitted(rung, self._examiner.claim, 2.0**-number / 16) for number, rung in enumerate(ladder(draft))
        )
        fit = (
            rung
            for rung in rungs
            if will_do(self._examiner.score(rung)) and checked_problem(rung, self._read)
        )
        return next(fit, draft)

    def _smaller(self, draft: Draft, will_do: Callable[[Score], bool]) -> Draft:
        def passes(smaller: Draft) -> Draft | None:
            if time.monotonic() > self._deadline:
                return None
            smaller = fitted(smaller, self._examiner.claim, 10 ** self._random.uniform(-3, -0.5))
            return smaller if will_do(self._examiner.score(smaller)) else None

        start, count = draft._replace(shape="hull"), _MOVES_A_STAGE * 4 // min(max(draft.steps, 4), 40)
        moves = [move for moves in moves_for(start) for move in moves]
        best = descend(start, passes, self._read, self._random, moves, count, _TEMPERATURE)
        return draft if best is start else best


def fitted(draft: Draft, claim: Claim, slack: float) -> Draft:
    """With the simplest α that is valid, and within the share `slack` of the best known."""
    try:
        best = estimates_of(draft).best_alpha if alpha in claim.symbols else 0
    except NotApplicable:
        return draft
    return draft._replace(alpha=float(simplest(best * (1 + 1e-13), best * (1 - slack))) or None)


def ladder(draft: Draft) -> Iterator[Draft]:
    """The whole draft on ever finer binary grids."""
    for bits in _LADDER_BITS:
        beta = float(_short(draft.beta, bits))
        scaled = draft.times(beta / draft.beta)
        hessian, unit = scaled.hessian, np.eye(len(draft.hessian))
        if (hessian * (1 - unit)).any():
            # Eigenvalues move in from 0 and β by more than rounding can move them back.
            room = min(len(unit) * 2.0 ** (1 - bits), 0.5)
            hessian = (1 - 2 * room) * hessian + room * beta * unit
        inputs = {name: float(_short(value, bits)) for name, value in draft.inputs.items()}
        yield scaled._replace(
            points=_short(draft.points, bits),
            hessian=on_grid(hessian, beta, bits),
            linear=_short(scaled.linear, bits),
            beta=beta,
            inputs={
                name: value if meant(value).q < 2**bits else inputs[name]
                for name, value in draft.inputs.items()
            },
        )


def _short(numbers: Matrix, bits: int) -> Matrix:
    return on_grid(numbers, np.where(numbers, numbers, 1), bits)

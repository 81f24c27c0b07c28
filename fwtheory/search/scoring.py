"""Scores a draft by how near it comes to refuting a claim, in floats."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import sympy

from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import EndOfRun, Frame, Run, Step
from fwtheory.claims.symbols import t
from fwtheory.constants.estimates import Estimates
from fwtheory.constants.float_geometry import shape_of
from fwtheory.formulas.compiling import APPROXIMATE, comparison, compiled
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.strategies.draft import Draft

# A violation counts from this share of the terms' size, and an error down to this share of the range of f.
_MARGIN, _NOISE = 1e-7, 1e-9
# Where one side is 0, only this share of the least error tells a violation from rounding.
_NOISE_OF_A_SIDE = 1e-4
_ARRIVED = 0.98
_LONGEST = 2**20
_OPEN = (NotApplicable, Undecided, ArithmeticError, EndOfRun)


class Goal(NamedTuple):
    """What the search may try to raise: one measure, over one range of t.

    `measure` is TIGHTNESS, or n for the margin of relation n. `move` is its kind, for a claim on one step.
    """

    measure: int
    step_range: int = 0
    move: str | None = None

    @property
    def last_step(self) -> int:
        if self == APPROACH:
            return _LONGEST
        if self.step_range <= 4:
            return self.step_range
        return 1 << (self.step_range - 2)


TIGHTNESS = 0
# How near a failing hypothesis or condition is to being met, and the share by which the claim fails.
APPROACH, VIOLATION = Goal(-1), Goal(-2)
# Goals are few, and looking one up is quicker than making it.
_goal = cache(Goal)


class Score(NamedTuple):
    """`values` are positive, and reach 1 where the claim is tight. `steps` is the last t looked at."""

    values: dict[Goal, float]
    applies: bool = False
    steps: int = 0
    stays_at_first: bool = False


def _range_of(step: int) -> int:
    """Each of the first four steps is a range, and then they double."""
    return step if step <= 4 else 2 + (step - 1).bit_length()


def estimates_of(draft: Draft) -> Estimates:
    shape, start = shape_of(draft.points, draft.face_dim or 0), draft.points[draft.start]
    return Estimates(shape, draft.hessian, draft.linear, start, draft.beta, draft.alpha)


class Scorer:
    """`run_of` gives the run of a draft, and raises NotApplicable where it has none."""

    def __init__(self, claim: Claim, run_of: Callable[[Draft, Estimates], Run]) -> None:
        self._run_of, formula = run_of, claim.tightness_formula
        self._hypotheses = [comparison(each, APPROXIMATE) for each in claim.hypotheses]
        self._tests = [
            test for _, test in claim.assumes if callable(test) and not isinstance(test, sympy.Basic)
        ]
        self._conditions = [
            comparison(each, APPROXIMATE) for each in claim.conditions if each.free_symbols != {t}
        ]
        on_t = [comparison(each, APPROXIMATE) for each in claim.conditions if each.free_symbols == {t}]
        self._is_due = cache(lambda n: not any(each.failure(Frame(t=float(n)))[0] for each in on_t))
        # The bound of a linear rate may hardly move, and a method that stalls then fails by that little.
        self._margin = _MARGIN * (1e-4 if claim.is_linear_rate else 1)
        self._tightness = None if formula is None else compiled(formula, APPROXIMATE)
        self._is_about_move = claim.is_about_next_step
        is_descent = (
            self._is_about_move and claim.tightness == "ratio" and any(s.is_Add for s in claim.plotted.args)
        )
        # A relation gets a goal of its own where the tightness says nothing of it, or tends to 1 regardless.
        self._relations = [
            (comparison(each, APPROXIMATE), number * (formula is None or each != claim.plotted or is_descent))
            for number, each in enumerate(claim.relations, start=1)
        ]

    def __call__(self, draft: Draft) -> Score:
        try:
            estimates = estimates_of(draft)
            values = estimates.values(draft.points).tolist()
            if values[draft.start] <= (noise := _NOISE * max(values)):
                return Score({})  # a start at the optimum tests nothing
            run = self._run_of(draft, estimates)
            for passed, hypothesis in enumerate(self._hypotheses):
                if share := hypothesis.failure(run)[0]:
                    return Score({APPROACH: (passed + 1.001 - share) / (2 * len(self._hypotheses) + 1)})
            if not all(test(run) for test in self._tests):
                return Score({})
            return self._steps(run, draft.steps or 1, noise)
        except _OPEN:
            return Score({})

    def _steps(self, run: Run, last: int, noise: float) -> Score:
        values: dict[Goal, float] = {}
        applies, count, error = False, 0, 0.0
        for count, step in enumerate(run.steps(), start=1):
            if self._is_due(count):
                if 0 < (error := abs(step["h"])) < noise:
                    break  # from here on the run would show only rounding
                applies |= self._step(step, values, _NOISE_OF_A_SIDE * noise)
                if VIOLATION in values or (applies and not error):
                    break
            if count >= last:
                break
        if applies:
            values.pop(APPROACH, None)
            if not values and self._hypotheses:
                # Meeting them may be rare. A run that had not reached the optimum is nearer to a telling one.
                values[APPROACH] = _ARRIVED if error > noise else _ARRIVED / 2
        moves = run.iterates_so_far
        return Score(values, applies, count, len(moves) > 1 and moves[0].x.tolist() == moves[1].x.tolist())

    def _step(self, step: Step, values: dict[Goal, float], noise: float) -> bool:
        """Says whether the claim is asserted here."""
        for condition in self._conditions:
            try:
                share = condition.failure(step)[0]
            except _OPEN:
                return False
            if share:
                values[APPROACH] = max(values.get(APPROACH, 0), _ARRIVED - share / 2)
                return False
        found = []
        for relation, measure in self._relations:
            try:
                share, nearness = relation.failure(step, self._margin, noise)
            except _OPEN:
                continue
            if share:
                values[VIOLATION] = share
                return True
            found.append((measure, nearness * bool(measure)))
        if found and self._tightness is not None:
            with suppress(*_OPEN):  # 0/0 and the like
                found.append((TIGHTNESS, min(self._tightness(step, 0), 1)))
        moves = step.run.iterates_so_far
        kind = moves[step.t].kind if self._is_about_move and len(moves) > step.t else None
        for measure, value in found:
            if value > values.get(goal := _goal(measure, _range_of(step.t), kind), 0):
                values[goal] = float(value)
        return bool(found)

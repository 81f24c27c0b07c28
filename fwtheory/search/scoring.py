"""Scores a draft by how near it comes to refuting a claim, in floats."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import sympy

from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import EndOfRun, Frame, Run, Step
from fwtheory.constants.estimates import Estimates
from fwtheory.constants.float_geometry import ROUNDING, shape_of
from fwtheory.formulas.compiling import APPROXIMATE, comparison, compiled
from fwtheory.strategies.draft import Draft
from fwtheory.support.errors import NotApplicable, Undecided

# A measure and a range of t. Measure 0 is the claim's tightness, and measure n the margin of relation n.
Goal: TypeAlias = tuple[int, int]
# How near a failing hypothesis or condition is to being met, and the share by which the claim fails.
APPROACH, VIOLATION = (-1, 0), (-2, 0)
# A violation counts from this share of the terms' size, and an error down to this share of the range of f.
_MARGIN, _NOISE = 1e-7, 1e-9
_OPEN = (NotApplicable, Undecided, ArithmeticError, EndOfRun)


class Score(NamedTuple):
    """`values` are positive, and reach 1 where the claim is tight. `steps` is the last t looked at."""

    values: dict[Goal, float]
    applies: bool = False
    steps: int = 0
    moves_at_once: bool = False


def _range_of(t: int) -> int:
    """Each of the first four steps is a range, and then they double."""
    return t if t <= 4 else 2 + (t - 1).bit_length()


def last_step_of(goal: Goal) -> float:
    return math.inf if goal == APPROACH else goal[1] if goal[1] <= 4 else 2 ** (goal[1] - 2)


def estimates_of(draft: Draft) -> Estimates:
    shape, start = shape_of(draft.points, draft.face_dim or 0), draft.points[draft.start]
    return Estimates(shape, draft.hessian, draft.linear, start, draft.beta, draft.alpha)


class _Relation:
    """Measured by how far its smaller side exceeds the other."""

    def __init__(self, relation: sympy.Basic) -> None:
        sides = comparison(relation, APPROXIMATE)
        self._is_equation, self._is_strict = sides.is_equation, sides.is_strict
        self.terms = [
            (sign, compiled(term, APPROXIMATE))
            for sign, side in ((1, sides.smaller), (-1, sides.larger))
            for term in sympy.Add.make_args(side)
        ]

    def failure(self, frame: Frame, margin: float) -> tuple[float, float]:
        """By what share of all its terms it fails, or 0. Then how near it is to failing, by its least term.

        For `a <= b` that is a/b. For `h_next <= h - gain` it is the gain promised over the gain made.
        """
        terms = [sign * term(frame, 0) for sign, term in self.terms]
        excess = abs(sum(terms)) if self._is_equation else sum(terms)
        sizes = [abs(term) for term in terms if term]
        share = excess / sum(sizes) if sizes else 0.0
        if share > margin or (self._is_strict and share > -ROUNDING):
            return max(share, ROUNDING), 1.0
        if share != share:
            raise Undecided("a number is too large for a float")
        return 0.0, 1 / (1 - min(excess, 0) / min(sizes)) if len(sizes) > 1 else 0.0


class Scorer:
    """`run_of` gives the run of a draft, and raises NotApplicable where it has none."""

    def __init__(self, claim: Claim, run_of: Callable[[Draft, Estimates], Run]) -> None:
        self._run_of, formula = run_of, claim.tightness_formula
        self._hypotheses = [_Relation(each) for each in claim.hypotheses]
        self._tests = [
            test for _, test in claim.assumes if callable(test) and not isinstance(test, sympy.Basic)
        ]
        self._conditions = [_Relation(each) for each in claim.conditions]
        self._tightness = None if formula is None else compiled(formula, APPROXIMATE)
        # A relation gets a goal of its own where the tightness says nothing of it, or tends to 1 regardless.
        self._relations = [
            (_Relation(each), number * (formula is None or each != claim.plotted or is_step))
            for number, each in enumerate(claim.relations, start=1)
            for is_step in [claim.is_about_next_step and claim.tightness == "ratio"]
        ]
        self._has_method = bool(claim.methods)

    def __call__(self, draft: Draft) -> Score:
        try:
            estimates = estimates_of(draft)
            run = self._run_of(draft, estimates)
            for passed, hypothesis in enumerate(self._hypotheses):
                if share := hypothesis.failure(run, ROUNDING)[0]:
                    return Score({APPROACH: (passed + 1.001 - share) / (2 * len(self._hypotheses) + 1)})
            if not all(test(run) for test in self._tests):
                return Score({})
            return self._steps(run, draft.steps or 1, _NOISE * estimates.greatest_value)
        except (*_OPEN, ValueError):
            return Score({})

    def _steps(self, run: Run, last: int, noise: float) -> Score:
        values: dict[Goal, float] = {}
        applies, t = False, 0
        for t, step in enumerate(run.steps(), start=1):
            if 0 < (error := abs(step["h"])) < noise:
                break  # from here on the run would show only rounding
            with suppress(*_OPEN):
                applies |= self._step(step, values)
            if t >= last or VIOLATION in values or (applies and not error):
                break
        if applies:
            values.pop(APPROACH, None)
        points = run.iterates_so_far
        return Score(values, applies, t, len(points) > 1 and points[0].x.tolist() != points[1].x.tolist())

    def _step(self, step: Step, values: dict[Goal, float]) -> bool:
        """Says whether the claim is asserted here."""
        for condition in self._conditions:
            if share := condition.failure(step, ROUNDING)[0]:
                values[APPROACH] = max(values.get(APPROACH, 0), 1 - share / 2)
                return False
        found = []
        for relation, measure in self._relations:
            try:
                share, nearness = relation.failure(step, _MARGIN)
            except _OPEN:
                continue
            if share:
                values[VIOLATION] = share
                return True
            found.append((measure, nearness * bool(measure)))
        if found and self._tightness is not None:
            with suppress(*_OPEN):  # 0/0 and the like
                found.append((0, min(self._tightness(step, 0), 1)))
        for measure, value in found:
            if value > values.get(goal := (measure, _range_of(step.t)), 0):
                values[goal] = float(value)
        return bool(found)

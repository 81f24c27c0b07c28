"""Scores a sketch by how near it comes to refuting a claim, in floats.

Scores rise through four bands: a hypothesis fails, no step is asserted, the claim holds, it is violated.
Within the first two they rise as the failing condition comes nearer to being met.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy

from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import EndOfRun, Frame, Run, Step
from fwtheory.exact.arrays import same
from fwtheory.formulas.compiling import APPROXIMATE, comparison, compiled
from fwtheory.guard.process import Misbehaved
from fwtheory.hunt.estimates import Estimates
from fwtheory.hunt.sketch import ROUNDING, Sketch
from fwtheory.methods.base import Iterate
from fwtheory.methods.registry import find_method
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.support.errors import InputError, NotApplicable, Undecided

INVALID, _HYPOTHESIS_FAILS, _NOT_ASSERTED, APPLIES, VIOLATED = -6.0, -5.0, -2.0, -1.0, 2.0
# A violation counts from this share of the terms' size, and an error down to this share of the range of f.
_MARGIN = 1e-7
_NOISE = 1e-9
_OPENING_MOVES = 2


class Score(NamedTuple):
    """`opening` says how the run began. The score is smooth only among runs that begin alike."""

    value: float
    opening: tuple[str, ...]


class _Side:
    """A relation, measured by how far its smaller side exceeds the other, as a share of all its terms."""

    def __init__(self, relation: Any) -> None:
        sides = comparison(relation, APPROXIMATE)
        self._is_equation, self._is_strict = sides.is_equation, sides.is_strict
        self._terms = [
            (sign, compiled(term, APPROXIMATE))
            for sign, side in ((1, sides.smaller), (-1, sides.larger))
            for term in sympy.Add.make_args(side)
        ]

    def excess(self, frame: Frame) -> float:
        """In [−1, 1]."""
        terms = [sign * term(frame, 0) for sign, term in self._terms]
        share = float(sum(terms) / (sum(map(abs, terms)) or 1))
        if math.isnan(share):
            raise Undecided("a number is too large for a float")
        return abs(share) if self._is_equation else share

    def fails(self, excess: float, margin: float) -> bool:
        return excess > margin or (self._is_strict and excess > -ROUNDING)


_side = cache(_Side)


class _FloatStep(Step):
    def __missing__(self, name: str) -> Any:
        if name == "shift":
            self[name] = self.run.constants.least_shift(*self._decomposition())
            return self[name]
        value = super().__missing__(name)
        if name == "h" and value != 0 and value < _NOISE * self.run.constants.greatest_value:
            del self[name]
            raise EndOfRun  # from here on the run would show only rounding
        return value

    def _decomposition(self) -> tuple[Any, Any]:
        iterate = self.run.iterate(self.t)
        if iterate.atoms is not None:
            return iterate.atoms, iterate.weights
        moves: list[Any] = [self.run.iterate(t) for t in range(2, self.t + 1)]
        weights = np.ones(1)
        for move in moves:
            weights = np.append((1 - move.step) * weights, move.step)
        return np.array([self.run.problem.start, *(move.vertex for move in moves)]), weights


class _FloatRun(Run):
    def new_step(self, t: int) -> Step:
        return _FloatStep(self, t)


class Scorer:
    """`conditions` pick the steps at which the claim is asserted. `replacement` takes the
    reference's run, and gives the iterates of other code in its place.

    Where the claim holds, the score is its tightness. That can be flat or undefined, so with `aim` it is
    instead the excess of that relation at the last step asserted.
    """

    def __init__(
        self,
        claim: Claim,
        conditions: Sequence[Any],
        *,
        aim: int | None = None,
        replacement: Callable[[Run], list[Iterate]] | None = None,
    ) -> None:
        self.claim, self._aim, self._replacement = claim, aim, replacement
        self._relations = [_side(relation) for relation in claim.relations]
        self._conditions = [_side(condition) for condition in conditions]
        # A claim's own functions may need rationals or a Polytope, and then fail in any way.
        own = [*claim.definitions.values(), *(assumption.test for assumption in claim.assumes)]
        has_code = any(callable(each) and not isinstance(each, sympy.Basic) for each in own)
        self._expected = (Exception,) if has_code else (NotApplicable, Undecided, ArithmeticError, ValueError)
        formula = claim.tightness_formula
        self._tightness = None if formula is None or aim is not None else compiled(formula, APPROXIMATE)

    def __call__(self, sketch: Sketch) -> Score:
        try:
            with np.errstate(all="ignore"):
                run = self._run(sketch)
                return Score(self._hypotheses(run) or self._steps(run), _opening(run))
        except (InputError, Misbehaved):
            raise
        except self._expected:
            return Score(INVALID, ())

    def _run(self, sketch: Sketch) -> Run:
        constants, start = Estimates(sketch), sketch.points[sketch.start]
        needs_vertex = self._replacement or (sketch.method and find_method(sketch.method).needs_vertex_start)
        if needs_vertex and start.tolist() not in constants.shape.vertices.tolist():
            raise NotApplicable("the start is not a vertex")
        problem = Problem(constants.shape, Quadratic(sketch.hessian, sketch.gradient), start)
        case = sketch.case_with(problem, sketch.inputs)
        run = _FloatRun(self.claim, case, constants=constants)
        if self._replacement is None or self._hypotheses(run):
            return run
        return _FloatRun(self.claim, case, constants=constants, iterates=self._replacement(run))

    def _hypotheses(self, run: Run) -> float | None:
        """None where they all hold."""
        for passed, (_, test) in enumerate(self.claim.assumes):
            try:
                if isinstance(test, sympy.Basic):
                    excess = _side(test).excess(run)
                    met = not _side(test).fails(excess, ROUNDING)
                else:
                    excess, met = 1, test(run)
            except NotApplicable:
                excess, met = 1, False
            if not met:
                return _HYPOTHESIS_FAILS + (passed + (1 - excess) / 3) / len(self.claim.assumes)
        return None

    def _steps(self, run: Run) -> float:
        best = INVALID
        for step in run.steps():
            try:
                score = self._step(step)
            except (NotApplicable, Undecided, OverflowError):
                continue
            except EndOfRun:
                break
            follows_last = self._tightness is None and best < VIOLATED and score >= APPLIES
            best = score if follows_last else max(best, score)
        return best

    def _step(self, step: Step) -> float:
        for condition in self._conditions:
            if condition.fails(excess := condition.excess(step), ROUNDING):
                return _NOT_ASSERTED - excess
        excesses = [relation.excess(step) for relation in self._relations]
        for relation, excess in zip(self._relations, excesses, strict=True):
            if relation.fails(excess, _MARGIN):
                return VIOLATED + max(excess, 0)
        if self._tightness is None:
            return excesses[self._aim or 0]
        try:
            tightness = float(self._tightness(step, 0))
        except NotApplicable:  # 0/0 and the like
            return APPLIES
        return min(tightness, 1) if tightness >= 0 else max(APPLIES, tightness / (1 - tightness))


def _opening(run: Run) -> tuple[str, ...]:
    points, face_dim = (
        [iterate.x for iterate in run.iterates_so_far[: _OPENING_MOVES + 1]],
        run.constants.face.dim,
    )
    return tuple(
        "stays" if same(x, after) else "moves" if after[face_dim:].any() else "lands on the optimal face"
        for x, after in itertools.pairwise(points)
    )

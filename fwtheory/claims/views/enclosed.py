"""The view of an iterate that is known only within a ball, far into an exact run."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, NoReturn

from flint import fmpq

from fwtheory.claims.views.base import View
from fwtheory.exact.arrays import ZERO, norm_sq
from fwtheory.exact.real import Number, between, enclose
from fwtheory.exact.short import round_down, round_up, sqrt_above
from fwtheory.formulas.vectors import Blurred
from fwtheory.methods.ball_problem import BallObjective
from fwtheory.methods.ball_runs import ENCLOSURE_BITS, Enclosed
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, Undecided

if TYPE_CHECKING:
    from fwtheory.claims.frames import Run

_ONLY_ENCLOSED = "this far into the run the iterate is only enclosed, and a quantity needs it exactly"


class EnclosedView(View):
    """Each measurement is taken at the centre, and widened by what the radius could change."""

    def __init__(self, run: Run, t: int, iterate: Enclosed) -> None:
        super().__init__(run, t)
        self._centre, self._radius = iterate.x, iterate.radius

    def _unknown(self) -> NoReturn:
        raise Undecided(Cause.OUTSIDE_MODEL, _ONLY_ENCLOSED)

    point = decomposition = away_gap = _unknown

    def x(self) -> Blurred:
        return Blurred(self._centre, self._radius)

    def grad(self) -> Blurred:
        f = _objective(self.run.problem)
        return Blurred(f.exact.gradient(self._centre), f.steepness * self._radius)

    def x_star(self) -> Blurred:
        # A projection on a convex set moves no two points apart.
        return Blurred(self.run.constants.nearest_optimum(self._centre), self._radius)

    def value(self) -> Number:
        f = _objective(self.run.problem)
        value, spread = f.exact.value(self._centre), f.value_error(self._centre, self._radius)
        return between(value - spread, value + spread)

    def error(self) -> Number:
        return _shortened(*enclose(super().error()))

    def gap(self) -> Number:
        polytope = self.run.problem.polytope
        gradient, blur = self.grad()
        gap = gradient @ (self._centre - polytope.lmo(gradient))
        spread = blur * sqrt_above(polytope.diameter_sq) + abs(gradient).sum() * self._radius
        return _shortened(gap - spread, gap + spread)

    def dist_sq(self) -> Number:
        way = self._centre - self.x_star().centre
        spread = self._radius * (2 * abs(way).sum() + self._radius)
        return _shortened(norm_sq(way) - spread, norm_sq(way) + spread)


@lru_cache(maxsize=1)
def _objective(problem: Problem) -> BallObjective:
    return BallObjective(problem.objective, len(problem.start))


def _shortened(lo: fmpq, hi: fmpq) -> Number:
    """An enclosure with few digits, of a quantity that is never negative."""
    return between(round_down(max(lo, ZERO), ENCLOSURE_BITS), round_up(hi, ENCLOSURE_BITS))

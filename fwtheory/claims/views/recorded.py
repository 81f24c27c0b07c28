"""The views of an iterate that someone else recorded."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from fwtheory.claims.views.base import View, error_of, known
from fwtheory.claims.views.numbers import around, blurred, not_negative
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.exact.arrays import ZERO, exact, floats, norm_sq, rational
from fwtheory.exact.real import Number, between, enclose, ends
from fwtheory.formulas.vectors import Blurred
from fwtheory.runtime.errors import NotApplicable
from fwtheory.traces.trace import Trace, norm

if TYPE_CHECKING:
    from fwtheory.claims.frames import Run

NEEDS_MORE = "it needs the method's own vertices and weights, which iterates do not show"


class RecordedView(View):
    """The point is exact. Of the method's state, only that is known which its moves have shown.

    A sharp view takes the floats at their word, with no allowance for rounding.
    """

    def __init__(self, run: Run, t: int, trace: Trace, *, is_sharp: bool = False) -> None:
        super().__init__(run, t)
        self.trace, self.is_sharp = trace, is_sharp

    @property
    def length_error(self) -> float:
        return 0.0 if self.is_sharp else self.trace.tolerance.length(self.t)

    @property
    def value_error(self) -> float:
        return 0.0 if self.is_sharp else self.trace.tolerance.value(self.t)

    def _unknown(self) -> NoReturn:
        raise NotApplicable(NEEDS_MORE)

    move = decomposition = _unknown

    def _shown(self, name: str) -> Any:
        self.run.iterate(self.t + 1)  # the run may have ended
        return known(getattr(self.trace.shown_at(self.t), name, None), NEEDS_MORE)

    def _shown_range(self, name: str) -> Number:
        least, most = map(rational, self._shown(name))
        return between(least, most)

    def _shown_measure(self, name: str) -> Number:
        """Unlike that of a count, its range comes from rounding."""
        lo, hi = ends(self._shown_range(name))
        return (lo + hi) / 2 if self.is_sharp else between(lo, hi)

    def step_size(self) -> Number:
        return self._shown_measure("step")

    def vertex(self) -> Any:
        return self.trace.problem.feasible_set.nep(exact(self._shown("vertex")))

    def active_count(self) -> Number:
        return self._shown_range("active")

    def away_gap(self) -> Number:
        return self._shown_measure("away_gap")

    def drops(self) -> Number:
        return self._shown_range("drops") if self.trace.traits.keeps_weights else ZERO

    def own(self, name: str) -> Number | Blurred:
        """It was worked out in floats, and its unit is unknown. So its error is a share of its own size."""
        found = known(self._shown("own").get(name), f"the method yields no {name} at this step")
        radius = self._relative_error() * self._largest_size(name)
        return blurred(found, radius) if isinstance(found, np.ndarray) else around(found, radius)

    def _relative_error(self) -> float:
        """That of a point, and that of a value of f."""
        diameter = self.trace.tolerance.diameter
        range_of_f = self.trace.sizes.steepest * diameter
        return self.length_error / diameter + (self.value_error / range_of_f if range_of_f else 0.0)

    def _largest_size(self, name: str) -> float:
        """Over the whole trace, since a variable that falls to 0 keeps the error of its earlier terms."""
        measured, key = self.trace.measured, (f"size of {name}", len(self.trace.shown))
        if key not in measured:
            yielded = [shown.own or {} for shown in self.trace.shown.values()]
            values = [variables[name] for variables in yielded if name in variables]
            measured[key] = max(norm(np.array(value, dtype=float, ndmin=1)) for value in values)
        return measured[key]


class RoundedView(RecordedView):
    """The point is in floats, so each measurement is as wide as the trace's tolerance."""

    def row(self) -> int:
        self.run.iterate(self.t)  # the run may have ended
        return self.t - 1

    def x(self) -> Blurred:
        return blurred(self.point(), self.length_error)

    def grad(self) -> Blurred:
        return blurred(self.gradient(), self.value_error / self.trace.tolerance.diameter)

    def x_star(self) -> Blurred:
        constants = self.run.constants
        if isinstance(constants, EnclosedConstants):
            radius = 0.0 if self._knows_optimum(constants) else constants.optimum.radius
            return blurred(constants.nearest_optimum(self.point()), radius)
        return blurred(constants.nearest_optimum(exact(self.point())), self.length_error)

    def value(self) -> Number:
        return around(self.trace.value_at(self.row()), self.value_error)

    def error(self) -> Number:
        return rounded_error(self.run, self.value())

    def gap(self) -> Number:
        return not_negative(*ends(around(self.trace.gap_at(self.row()), 2 * self.value_error)))

    def dist_sq(self) -> Number:
        if isinstance(constants := self.run.constants, EnclosedConstants):
            if self._knows_optimum(constants):
                return rational(norm_sq(self.point() - constants.optimum.x))
            return constants.distance_sq(self.point(), self.length_error)
        lo, hi = ends(not_negative(*ends(around(self._distance(), self.length_error))))
        return between(lo * lo, hi * hi)

    def _knows_optimum(self, constants: EnclosedConstants) -> bool:
        """A sharp view takes x* at its word too, where only rounding blurs it."""
        return self.is_sharp and constants.optimum.is_sharp

    def _distance(self) -> float:
        constants = self.run.exact_constants
        if constants.unique:
            return norm(self.point() - floats(constants.x_star))
        point = exact(self.point())
        return math.sqrt(norm_sq(point - constants.nearest_optimum(point)))

    def vertex(self) -> Blurred:
        return blurred(self._shown("vertex"), self.length_error)


def rounded_error(run: Run, value: Number) -> Number:
    """h, for a value of f that rounding may have carried below f*."""
    return not_negative(*enclose(error_of(run, value)))

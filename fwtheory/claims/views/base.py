"""The one view of an iterate, and its plainest form: that of a point which is known."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fwtheory.claims.views import weights
from fwtheory.claims.views.numbers import as_value
from fwtheory.exact.arrays import Matrix, Vector, norm_sq
from fwtheory.exact.real import Real
from fwtheory.methods.base import Iterate
from fwtheory.runtime.errors import NotApplicable

if TYPE_CHECKING:
    from fwtheory.claims.frames import Run


def error_of(run: Run, value: Any) -> Any:
    """h, for a value of f."""
    least = run.constants.f_star
    if isinstance(least, Real):
        return Real(lambda effort: value - least.at(effort))
    if isinstance(least, float):
        least = run.number(least)
    return value - least


def known(value: Any, otherwise: str) -> Any:
    if value is None:
        raise NotApplicable(otherwise)
    return value


class View:
    """The measurements of x_t and of the move from it, in the arithmetic of the run.

    Here they are exact, or plain floats in a search. A subclass knows less of the iterate, and gives
    enclosures instead: an Interval for a number, and a Blurred for a vector. No quantity asks which.
    """

    def __init__(self, run: Run, t: int) -> None:
        self.run, self.t = run, t
        self._gradient: Vector | None = None
        self._nearest_optimum: Vector | None = None
        self._decomposition: tuple[Matrix, Vector] | None = None

    # Plain arrays, which make no allowance for rounding.

    def point(self) -> Vector:
        return self.run.iterate(self.t).x

    def gradient(self) -> Vector:
        if self._gradient is None:
            self._gradient = self.run.problem.objective.gradient(self.point())
        return self._gradient

    def nearest_optimum(self) -> Vector:
        if self._nearest_optimum is None:
            self._nearest_optimum = self.run.constants.nearest_optimum(self.point())
        return self._nearest_optimum

    def decomposition(self) -> tuple[Matrix, Vector]:
        """The vertices in use, and their weights."""
        if self._decomposition is None:
            self._decomposition = weights.decomposition(self.run, self.t)
        return self._decomposition

    def move(self) -> Iterate:
        """x_{t+1}, with the method's account of how it got there."""
        return self.run.iterate(self.t + 1)

    # Measurements of x_t.

    def x(self) -> Any:
        return self.point()

    def grad(self) -> Any:
        return self.gradient()

    def x_star(self) -> Any:
        return self.nearest_optimum()

    def value(self) -> Any:
        return self.run.problem.objective.value(self.point())

    def error(self) -> Any:
        return error_of(self.run, self.value())

    def gap(self) -> Any:
        gradient = self.gradient()
        return gradient @ (self.point() - self.run.problem.feasible_set.lmo(gradient))

    def dist_sq(self) -> Any:
        return norm_sq(self.point() - self.nearest_optimum())

    # Measurements of the method's state, and of its move from x_t.

    def step_size(self) -> Any:
        return known(self.move().step, "the method takes no single step size")

    def vertex(self) -> Any:
        return known(self.move().vertex, "the oracle was not asked at this step")

    def active_count(self) -> Any:
        return self.run.number(len(self.decomposition()[1]))

    def away_gap(self) -> Any:
        """The greatest ⟨∇f, a − x_t⟩ over the vertices a in use."""
        # A method that keeps no decomposition names its away vertex itself.
        if self.run.iterate(self.t).atoms is None and (away := self.move().away) is not None:
            atoms = away[None, :]
        else:
            atoms = self.decomposition()[0]
        return ((atoms - self.point()) @ self.gradient()).max()

    def drops(self) -> Any:
        """1 if the move dropped or swapped a vertex, and else 0."""
        return self.run.number(int(self.move().kind in ("drop", "swap")))

    def own(self, name: str) -> Any:
        """A variable of the method, which it yields with x_{t+1}."""
        found = known(self.move().own.get(name), f"the method yields no {name} at this step")
        return as_value(found, self.run)

"""One run as linear inequalities, in floats, on the Gram matrix of its points and gradients.

x* is the origin and β is 1. The gradient at x* enters only by its slope toward each point, which is a
non-negative number, so the Gram matrix holds the other gradients' differences from it.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.proving.checker.goals import Goal, Subject
from fwtheory.proving.checker.linear import Linear
from fwtheory.runtime.errors import Cause, Undecided

DIAMETERS = ("D_star", "D_F", "D_L", "D_K")
# The solver multiplies factors, and the product must still be a float.
_LARGEST_FACTOR = 10**150


class Plan(NamedTuple):
    """Without `steps`, the model holds every run. With them, each solution is a run that takes just those.

    first: the step from which the run is followed.
    is_detailed: whether to use what sets the rule apart from the other rules that choose their step.
    cover: how many vertices hold x* between them. 0 stands for any number.
    unit: what the excess over the bound is measured against. By default, the bound.
    """

    first: int = 1
    is_detailed: bool = False
    steps: Sequence[float] | None = None
    cover: int = 0
    unit: Linear | None = None


class Model:
    """A form is a row of factors: of the Gram matrix's upper triangle, by column, and then of `numbers`."""

    def __init__(self, subject: Subject, goal: Goal, plan: Plan) -> None:
        self.subject, self.goal, self.plan = subject, goal, plan
        self.is_nep, self.last = subject.method == "nep-fw", last_iterate(goal)
        self.moves = range(plan.first, self.last)
        self.eta = {t: float(subject.eta(t)) for t in self.moves}
        self.steps = (
            self.eta if subject.is_open_loop else dict(zip(self.moves, plan.steps or (), strict=False))
        )
        self.is_real = plan.steps is not None
        self._name_vectors()
        self.size = len(self.points) + len(self.gradients)
        self.numbers = [
            *(f"optimal {point}" for point in self.points),
            *(f"convex {point}" for point in self.gradients),
            *(f"nonnegative {name}" for name in (*DIAMETERS, "spread", "best_gap")),
        ]
        self._columns, self._rows = np.tril_indices(self.size)
        self._halves = np.where(self._rows == self._columns, 0.5, 1.0)
        self._unit, self._number = np.eye(self.size), np.eye(len(self.numbers))
        self.at = {"x*": np.zeros(self.size), **dict(zip(self.points, self._unit, strict=False))}
        for t in self.moves:
            x, v = self.at[f"x{t}"], self.at[self.same(f"v{t}")]
            self.at[f"y{t}"] = x + self.eta[t] * (v - x)
            if t in self.steps:
                self.at[f"x{t + 1}"] = x + self.steps[t] * (v - x)

    def _name_vectors(self) -> None:
        first, names = self.plan.first, self.goal.quantities
        self.gaps = [
            t
            for t in range(first, self.last + 1)
            if f"gap{t}" in names or ("best_gap" in names and t <= self.goal.step)
        ]
        iterates = [f"x{t}" for t in range(first, self.last + 1)]
        answered = self.moves if self.is_nep else sorted({*self.moves, *self.gaps})
        self.vertices = [f"v{t}" for t in answered] + [f"u{t}" for t in self.gaps if self.is_nep]
        self.points = self._distinct([iterates[0], *self.vertices, *(() if self.steps else iterates[1:])])
        probes_all = self.plan.is_detailed and self.subject.rule == "safeguarded"
        probed = [t for t in self.moves if probes_all or self.is_refused(t)]
        self.gradients = self._distinct([*iterates, *(f"y{t}" for t in probed)])

    def _distinct(self, names: list[str]) -> list[str]:
        return list(dict.fromkeys(map(self.same, names)))

    def same(self, name: str) -> str:
        """Where a real run stays put, the gradient and the linear oracle's answer stay the same."""
        repeats = name[0] in "xu" or (name[0] == "v" and not self.is_nep)
        if self.is_real and repeats and name != "x*" and self.steps.get(int(name[1:]) - 1) == 0:
            earlier = f"{name[0]}{int(name[1:]) - 1}"
            return self.same(earlier) if name[0] != "u" or earlier in self.vertices else name
        return name

    def is_refused(self, t: int) -> bool:
        return self.is_real and self.subject.rule == "safeguarded" and self.steps[t] == 0 != self.eta[t]

    def place(self, name: str) -> Vector:
        return self.at[self.same(name)]

    def number(self, name: str) -> Vector:
        return np.concatenate([np.zeros(len(self._rows)), self._number[self.numbers.index(name)]])

    def dot(self, left: Vector, right: Vector) -> Vector:
        rows, columns = self._rows, self._columns
        products = (left[rows] * right[columns] + left[columns] * right[rows]) * self._halves
        return np.concatenate([products, np.zeros(len(self.numbers))])

    def distance_sq(self, one: str, other: str) -> Vector:
        return self.dot(way := self.place(one) - self.place(other), way)

    def change(self, name: str) -> Vector:
        """The gradient there, less that at x*."""
        if name == "x*":
            return np.zeros(self.size)
        return self._unit[len(self.points) + self.gradients.index(self.same(name))]

    def slope(self, at: str, start: str, end: str) -> Vector:
        way = self.place(end) - self.place(start)
        form = self.dot(self.change(at), way)
        form[len(self._rows) :][: len(self.points)] += way[: len(self.points)]
        return form

    def error(self, name: str) -> Vector:
        return self.slope("x*", "x*", name) + (
            0 if name == "x*" else self.number(f"convex {self.same(name)}")
        )

    def linear_answer(self, t: int) -> str:
        return f"{'u' if self.is_nep else 'v'}{t}"

    def quantity(self, name: str) -> Vector:
        if name == "dist":
            return self.distance_sq(f"x{self.goal.step}", "x*")
        if not name[-1].isdigit():
            return self.number(f"nonnegative {name}")
        t = step_of(name)
        return self.error(f"x{t}") if name[0] == "h" else self.slope(f"x{t}", self.linear_answer(t), f"x{t}")

    def form(self, linear: Linear) -> Vector:
        form = 0 * self.error("x*")
        for name, factor in linear.items():
            if abs(factor) > _LARGEST_FACTOR:
                raise Undecided(Cause.NOT_FINITE, "a factor is too large for the solver's floats")
            form = form + float(factor) * self.quantity(name)
        return form

    def solution(self, gram: Matrix, numbers: Vector) -> Vector:
        return np.concatenate([gram[self._rows, self._columns], numbers])

    def gram(self, solution: Vector) -> Matrix:
        gram = np.zeros((self.size, self.size))
        gram[self._rows, self._columns] = gram[self._columns, self._rows] = solution[: len(self._rows)]
        return gram


def step_of(name: str) -> int:
    return int(re.sub(r"\D", "", name) or 0)


def last_iterate(goal: Goal) -> int:
    return max([goal.step, *map(step_of, goal.quantities)])


def needs_whole_run(goal: Goal) -> bool:
    return "best_gap" in goal.quantities or any(0 < step_of(name) < goal.step for name in goal.quantities)

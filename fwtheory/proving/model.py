"""One run as linear inequalities, in floats, on the Gram matrix of its points and gradients.

x* is the origin and β is 1. The gradient at x* enters only by its slope toward each point, which is a
non-negative number, so the Gram matrix holds the other gradients' differences from it.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, Matrix, Scalar, Vector
from fwtheory.proving.checker.goals import MOST_VECTORS, Goal, Subject
from fwtheory.proving.checker.linear import Linear
from fwtheory.proving.checker.recording import TILT, Call
from fwtheory.proving.checker.stretch import Stretch, step_in
from fwtheory.proving.checker.sums import Sum, combined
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
    """Of the method's recorded run. Raises NoFact if that needs what came before the plan's first step.

    A form is a row of factors: of the Gram matrix's upper triangle, by column, and then of `numbers`. The
    matrix is that of `points`, the atoms among the points, and of the changes of the gradient at `gradients`.
    """

    def __init__(self, subject: Subject, goal: Goal, plan: Plan) -> None:
        self.subject, self.goal, self.plan = subject, goal, plan
        self.run, self.last = Stretch(subject, plan.first), last_iterate(goal)
        self.moves = range(plan.first, self.last)
        self.eta = {t: float(subject.eta(t)) for t in self.moves}
        self.is_real = plan.steps is not None
        # Those that the plan prescribes to a rule that chooses its steps.
        self.steps: dict[int, float] = {}
        if plan.steps is not None and not subject.is_open_loop:
            self.steps = dict(zip(self.moves, plan.steps, strict=True))
        self._same: dict[str, str] = {}
        self._find_calls()
        self._name_vectors()
        self.size = len(self.points) + len(self.gradients)
        if self.size > MOST_VECTORS:
            raise Undecided(Cause.TOO_COSTLY, f"its program has more than {MOST_VECTORS} vectors")
        self.numbers = [
            *(f"optimal {point}" for point in self.points),
            *(f"convex {point}" for point in self.gradients),
            *(f"nonnegative {name}" for name in (*DIAMETERS, "spread", "best_gap")),
        ]
        self._columns, self._rows = np.tril_indices(self.size)
        self._halves = np.where(self._rows == self._columns, 0.5, 1.0)
        self._unit, self._number = np.eye(self.size), np.eye(len(self.numbers))
        self._at = self.placed(dict(zip(self.points, self._unit, strict=False)), self.steps, float)

    def _find_calls(self) -> None:
        names, steps = self.goal.quantities, range(self.plan.first, self.last + 1)
        calls = {call.answer: call for t in self.moves for call in self.run.calls(t)}
        self.gap_calls = {}
        for t in steps:
            if f"gap{t}" in names or ("best_gap" in names and t <= self.goal.step):
                self.gap_calls[t] = self.run.gap_call(t)
        calls |= {call.answer: call for call in self.gap_calls.values()}
        self.calls = list(calls.values())
        self.is_nep = any(call.weight is not None for call in self.calls)

    def _name_vectors(self) -> None:
        iterates = [f"x{t}" for t in range(self.plan.first, self.last + 1)]
        if self.is_real:
            self._merge_repeats()
        chosen = [] if self.is_real or self.subject.is_open_loop else iterates[1:]
        answers = [call.answer for call in self.calls]
        self.points = list(dict.fromkeys(map(self.same, [iterates[0], *answers, *chosen])))
        probes_all = self.plan.is_detailed and self.subject.rule == "safeguarded"
        probes = [name for t in self.moves for name in self.run.probes(t)]
        probes += [f"y{t}" for t in self.moves if probes_all or self.is_refused(t)]
        self.gradients = list(dict.fromkeys(map(self.probed_as, [*iterates, *probes])))

    def _merge_repeats(self) -> None:
        """Where a real run stays put, the gradient stays the same. The same question has the same answer."""
        for t in self.moves:
            here, following = f"x{t}", f"x{t + 1}"
            if self.steps.get(t) == 0 or self.run.point(following) == self.run.point(here):
                self._same[following] = self.same(here)
        answers: dict[frozenset[tuple[str, fmpq]], str] = {}
        for call in self.calls:
            if call.weight is None:
                parts = ((factor, {self._same_atom(atom): ONE}) for atom, factor in call.direction.items())
                question = frozenset(combined(*parts).items())
                self._same[call.answer] = answers.setdefault(question, call.answer)

    def _same_atom(self, atom: str) -> str:
        return f"g({self.same(atom[2:-1])})" if atom.startswith("g(") else self.same(atom)

    def same(self, name: str) -> str:
        return self._same.get(name, name)

    def probed_as(self, name: str) -> str:
        return self.run.probed_as(self.same(name))

    def is_refused(self, t: int) -> bool:
        return self.is_real and self.subject.rule == "safeguarded" and self.steps[t] == 0 != self.eta[t]

    def is_vertex(self, point: str) -> bool:
        """The set of a real run is the hull of its points, and so has the start as a vertex."""
        return point[0] in "uv" or (point == "x1" and (self.is_real or self.subject.starts_at_vertex))

    def placed(
        self, points: dict[str, Vector], steps: Mapping[int, Scalar], number: Callable[[fmpq], Scalar]
    ) -> Callable[[str], Vector]:
        """Where each named point lies, given `points` and the chosen `steps`, in `number`'s arithmetic."""
        atoms, origin = dict(points), 0 * points[self.points[0]]

        def combination(name: str) -> Vector:
            parts = self.run.point(name).items()
            return sum((number(factor) * atoms[self.same(atom)] for atom, factor in parts), origin)

        for t, step in steps.items():
            x = combination(f"x{t}")
            atoms[f"x{t + 1}"] = x + step * (combination(f"v{t}") - x)
        return cache(combination)

    def place(self, name: str) -> Vector:
        return self._at(name)

    def vector(self, terms: Sum) -> Vector:
        """Without its part along the gradient at x*, which the Gram matrix does not hold."""
        total = np.zeros(self.size)
        for atom, factor in terms.items():
            if atom.startswith("g("):
                total += float(factor) * self.change(atom[2:-1])
            elif atom != TILT:
                total += float(factor) * self.place(atom)
        return total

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
        return self._unit[len(self.points) + self.gradients.index(self.probed_as(name))]

    def _along(self, change: Vector, tilt: float, way: Vector) -> Vector:
        """The inner product of `way` with `change` plus `tilt` times the gradient at x*."""
        form = self.dot(change, way)
        form[len(self._rows) :][: len(self.points)] += tilt * way[: len(self.points)]
        return form

    def slope(self, at: str, start: str, end: str) -> Vector:
        return self._along(self.change(at), 1, self.place(end) - self.place(start))

    def error(self, name: str) -> Vector:
        tangent = self.slope("x*", "x*", name)
        return tangent if name == "x*" else tangent + self.number(f"convex {self.probed_as(name)}")

    def score_above_answer(self, call: Call, name: str) -> Vector:
        point, answer = self.place(name), self.place(call.answer)
        slope = self._along(self.vector(call.direction), float(call.direction.get(TILT, 0)), point - answer)
        if call.weight is None:
            return slope
        centre = self.vector(call.centre)
        return slope + float(call.weight) * self.dot(point - answer, point + answer - 2 * centre)

    def quantity(self, name: str) -> Vector:
        if name in self.goal.forms:
            parts = self.goal.forms[name].items()
            return sum(float(factor) * self._entry(key) for key, factor in parts)
        if name == "dist":
            return self.distance_sq(f"x{self.goal.step}", "x*")
        if not (t := step_in(name)):
            return self.number(f"nonnegative {name}")
        if name == f"h{t}":
            return self.error(f"x{t}")
        return self.score_above_answer(self.gap_calls[t], f"x{t}")

    def _entry(self, key: str | tuple[str, str]) -> Vector:
        """One of an exact form: the rise of f at a point, or the inner product of two atoms."""
        if isinstance(key, str):
            return self.number(f"convex {self.probed_as(key[5:-1])}")
        one, other = key
        return self._along(self.vector({one: ONE}), one == TILT, self.vector({other: ONE}))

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


def _steps_named(goal: Goal) -> list[int]:
    return [step_in(name) for name in goal.quantities if name not in goal.forms]


def last_iterate(goal: Goal) -> int:
    """A form may hold anything of the goal's step. What is asked for in another step needs that move too."""
    keys = [key for form in goal.forms.values() for key in form]
    atoms = [atom for key in keys for atom in ([key] if isinstance(key, str) else key)]
    in_forms = [step_in(atom) + (atom.startswith("v") or "(z" in atom) for atom in atoms]
    return max([goal.step + bool(goal.forms), *_steps_named(goal), *in_forms])


def needs_whole_run(goal: Goal) -> bool:
    return (
        bool(goal.forms)
        or "best_gap" in goal.quantities
        or any(0 < t < goal.step for t in _steps_named(goal))
    )

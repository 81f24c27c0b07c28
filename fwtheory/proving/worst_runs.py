"""The worst runs that the reference method can really take, as rational cases."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import Vector
from fwtheory.proving.checker.goals import Goal, Subject
from fwtheory.proving.checker.linear import Linear
from fwtheory.proving.model import Model, Plan, last_iterate
from fwtheory.proving.program import Program, Solved
from fwtheory.proving.realising import realised

# How many vertices may surround x*. The model's limit is approached like 1 − 1/count.
COVERS = (1, 2, 4, 10, 25, 64)
_SHORTEST_STEP, _LONGEST_STEP = 0.02, 0.99


class Worst(NamedTuple):
    """A model's solution with the largest actual/bound."""

    ratio: float
    model: Model
    solution: Vector

    @property
    def plan(self) -> Plan:
        return self.model.plan

    def solved_for(self, subject: Subject, goal: Goal) -> "Worst":
        return worst_of(subject, goal, self.plan)

    def under(self, subject: Subject, goal: Goal) -> "Worst":
        """The same run, against a goal that differs in its factors alone. The plan must have a unit."""
        excess = -(self.model.form(goal.slack) @ self.solution) / (
            self.model.form(self.plan.unit or {}) @ self.solution
        )
        return Worst(1 + float(excess), Model(subject, goal, self.plan), self.solution)


def worst_of(subject: Subject, goal: Goal, plan: Plan) -> Worst:
    found = Program(model := Model(subject, goal, plan)).worst_ratio()
    return Worst(found.value, model, found.solution)


def solves_at(goal: Goal) -> int:
    """How many programs a search may solve. They grow dear with the step."""
    return min(max(1500 // goal.step**2, 3), 60)


def worst_run(
    subject: Subject, goal: Goal, solves: int, *, enough: float = np.inf, unit: Linear | None = None
) -> Worst | None:
    """A rule that chooses its step is searched over its steps, for `solves` programs or until `enough`."""
    return _Search(subject, goal, Plan(steps=(), unit=unit), enough, solves).run() if goal.slack else None


def case_above(worst: Worst, ratio: float, covers: tuple[int, ...] = COVERS) -> Case | None:
    """One on which the program's run has actual/bound above `ratio`. Only the judge can say that it does."""
    subject, goal = worst.model.subject, worst.model.goal
    for cover in covers if worst.model.is_nep else (1,):
        program = Program(Model(subject, goal, worst.plan._replace(cover=cover)))
        found = program.widest_margin(ratio)
        if found.value > 0 and (problem := realised(program, found.solution, ratio)) is not None:
            return Case(problem, subject.method, subject.rule, max(last_iterate(goal) - 1, 1))
    return None


class _Spent(Exception):
    """The search has found enough, or may solve no more."""


class _Search:
    def __init__(self, subject: Subject, goal: Goal, plan: Plan, enough: float, solves: int) -> None:
        self._subject, self._goal, self._plan = subject, goal, plan
        self._enough, self._solves = enough, solves
        self._etas = [float(subject.eta(t)) for t in range(1, last_iterate(goal))]
        self._best: Worst | None = None

    def run(self) -> Worst | None:
        try:
            self._solved(self._etas)
            if self._subject.rule == "safeguarded":
                self._refuse_steps()
            elif not self._subject.is_open_loop and self._etas:
                self._solved([1.0] * len(self._etas))
                self._vary_steps(self._etas)
                self._vary_steps([1 / (t + 1) for t in range(1, len(self._etas) + 1)])
        except _Spent:
            pass
        return self._best

    def _program(self, steps: list[float]) -> Program:
        return Program(Model(self._subject, self._goal, self._plan._replace(steps=steps)))

    def _solved(self, steps: list[float]) -> tuple[Program, Solved]:
        if self._solves <= 0 or (self._best is not None and self._best.ratio >= self._enough):
            raise _Spent
        self._solves -= 1
        program = self._program(steps)
        found = program.worst_ratio()
        if np.isfinite(found.value) and (self._best is None or found.value > self._best.ratio * (1 + 1e-4)):
            self._best = Worst(found.value, program.model, found.solution)
        return program, found

    def _refuse_steps(self) -> None:
        """The reference takes η or stays put. Each choice is changed in turn, while that helps."""
        before = None
        while self._best is not None and self._best is not before:
            before = self._best
            for index, eta in enumerate(self._etas):
                steps = list(self._best.plan.steps or ())
                steps[index] = eta - steps[index]
                self._solved(steps)

    def _vary_steps(self, start: list[float]) -> None:
        """The multipliers give the ratio's slope in each step that is not a whole one."""
        free = [index for index, step in enumerate(start) if step < 1]

        def loss(values: Vector) -> tuple[float, Vector]:
            steps = np.array(start)
            steps[free] = values.round(3)
            program, found = self._solved(steps.tolist())
            if not np.isfinite(found.value):
                return 0.0, 0 * values
            moved = [self._program((steps + 1e-6 * shift).tolist()) for shift in np.eye(len(steps))[free]]
            slopes = (
                np.array([_lagrangian(other, found) - _lagrangian(program, found) for other in moved]) / 1e-6
            )
            return -found.value, -slopes

        if free:
            limits, options = (
                [(_SHORTEST_STEP, _LONGEST_STEP)] * len(free),
                {"maxfun": self._solves // 2, "ftol": 1e-4},
            )
            minimize(loss, np.array(start)[free], jac=True, method="L-BFGS-B", bounds=limits, options=options)


def _lagrangian(program: Program, found: Solved) -> float:
    rows = np.vstack([program.rows, program.equations])
    return float((program.actual - found.value * program.bound + found.multipliers @ rows) @ found.solution)

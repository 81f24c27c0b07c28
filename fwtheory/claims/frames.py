"""The values of a claim's symbols, worked out on first use from the problem and the iterates alone.

A `Run` holds those that never change, such as β. A `Step` holds those at x_t, and gets them from the run's
`View` of that iterate. Another kind of run overrides `view_at`, and no quantity knows of it.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

import sympy

from fwtheory.claims import stepping
from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Free
from fwtheory.claims.definitions import varies
from fwtheory.claims.history import EndOfRun as EndOfRun
from fwtheory.claims.history import Given, OtherStep, extreme_so_far
from fwtheory.claims.quantities import OF_RUN, OF_STEP
from fwtheory.claims.views.base import View, error_of
from fwtheory.claims.views.enclosed import EnclosedView
from fwtheory.constants import Constants
from fwtheory.constants.interface import ProblemConstants
from fwtheory.exact.arrays import Vector, floats, rational
from fwtheory.exact.real import EFFORTS, enclose, refinable
from fwtheory.formulas.compiling import APPROXIMATE, EXACT, Arithmetic, Comparison, compiled, compiled_vector
from fwtheory.formulas.notation import name_of
from fwtheory.formulas.schedules import Schedule
from fwtheory.formulas.vectors import Blurred, is_vector
from fwtheory.methods.ball_runs import Enclosed
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.registry import find_method, schedule_of_rule
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided

DEFAULT_STEPS = 100
_SHORTEST_DEFAULT_RUN, _LONGEST_DEFAULT_RUN = 10, 1000


class Frame(dict[str, Any]):
    """Values by name: rationals, Intervals or Reals, or else all floats."""

    arithmetic: Arithmetic = EXACT
    efforts: range = EFFORTS

    @property
    def unrounded(self) -> Frame | None:
        """The same step without the rounding of its step size, where there was any."""
        return None

    def evaluate(self, expression: Any) -> Any:
        """A number. One that is only enclosed comes as a Real, which more effort may narrow."""
        formula = compiled(expression, self.arithmetic)
        if self.arithmetic is APPROXIMATE:
            return formula(self, 0)
        return refinable(partial(formula, self))

    def evaluate_vector(self, expression: Any) -> Any:
        value = compiled_vector(expression, self.arithmetic)(self, 1)
        if isinstance(value, Blurred) and not value.radius:
            return value.centre
        return value

    def overlap_holds(self, relation: Comparison, smaller: Any, larger: Any) -> bool:
        """Whether sides that cannot be told apart count as holding. On exact data they never do."""
        return False


class Stretch(NamedTuple):
    """Steps in a row at which the whole statement holds. The fields are those of an `Outcome`."""

    curve: list[tuple[int, float, float]]
    tightnesses: dict[int, float]
    blurred: list[int]
    last: Frame


class Run(Frame):
    """One case under one claim.

    `iterates` replaces the run by a recorded one, and `method` the reference by other code.
    A problem in floats, with `constants` to match, makes every value a float.
    Searched steps are rounded to short ones, except with `exact_steps`, or at the `unrounded_step`.
    """

    def __init__(
        self,
        claim: Claim,
        case: Case,
        *,
        constants: ProblemConstants | None = None,
        iterates: Iterable[Iterate] | None = None,
        method: Method | None = None,
        exact_steps: bool = False,
        unrounded_step: int | None = None,
    ) -> None:
        super().__init__()
        if claim.setting and claim.setting.in_floats and case.problem is not None:
            in_floats = replace(case.problem, start=floats(case.problem.start))
            case, constants = replace(case, problem=in_floats), None
        self.claim, self.case = claim, case
        if constants is not None:
            self.constants = constants
        if case.problem is not None and not case.problem.start.dtype.hasobject:
            self.arithmetic = APPROXIMATE

        self.method_name = case.method or next(iter(claim.methods), None)
        self.rule = case.rule or next(iter(claim.methods.get(self.method_name or "", ())), None)
        self.has_exact_steps = exact_steps or claim.typed is not None
        self.unrounded_step = unrounded_step
        self._method, self._recorded = method, iterates

        # What the run has come to so far.
        self.ties_met, self.has_inexact_steps = 0, False
        self.iterates_so_far: list[Iterate] = []
        self.histories: dict[Any, list[Any]] = {}
        self._steps: dict[int, Step] = {}
        self._stopped_by: Exception | None = None
        self.step_rules: Mapping[str, Callable[[Step], Any]] = _step_rules(claim)

    # The problem, and the values that are the same at every step.

    @property
    def problem(self) -> Problem:
        if self.case.problem is None:
            raise NotApplicable("it needs a problem")
        return self.case.problem

    @cached_property
    def constants(self) -> ProblemConstants:
        problem, setting = self.problem, self.claim.setting
        of_setting = setting.constants(self.case) if setting else None
        return of_setting or Constants(problem)

    @property
    def exact_constants(self) -> Constants:
        """For what only an exact solution has, such as the optimal face itself."""
        if not isinstance(self.constants, Constants):
            raise NotApplicable("it needs the problem to be solved exactly")
        return self.constants

    def number(self, value: Any) -> Any:
        return rational(value) if self.arithmetic is EXACT else float(value)

    def __missing__(self, name: str) -> Any:
        definition = self.claim.definitions.get(name)
        if isinstance(definition, Free):
            value = self.number(self._free(name_of(name), definition))
        elif isinstance(definition, sympy.Basic):
            value = self.evaluate_vector(definition) if is_vector(definition) else self.evaluate(definition)
        elif isinstance(definition, Given) or (isinstance(definition, OtherStep) and definition.is_fixed):
            value = definition.of_run(self)
        elif name in OF_RUN:
            value = OF_RUN[name](self)
        else:
            raise InputError(f"{self.claim.id} uses {name_of(name)}, which is not defined there")
        self[name] = value
        return value

    def _free(self, name: str, free: Free) -> Any:
        value = self.case.inputs.get(name, free.default)
        if isinstance(value, list | tuple) or not free.least <= rational(value) <= free.most:
            raise NotApplicable(f"it needs {name} between {free.least} and {free.most}")
        return value

    def first_error(self) -> Any:
        """h at the problem's start. It needs no run of the method."""
        return error_of(self, self.problem.objective.value(self.problem.start))

    # The method, and its iterates.

    @property
    def method(self) -> Method:
        return self._method or find_method(self.method_name or "")

    @cached_property
    def step_count(self) -> int:
        if self.case.steps is not None:
            return self.case.steps
        if self.claim.horizon is None:
            return DEFAULT_STEPS
        _, horizon = enclose(self.evaluate(self.claim.horizon))
        if horizon > _LONGEST_DEFAULT_RUN:
            return DEFAULT_STEPS
        return max(math.ceil(float(horizon)), _SHORTEST_DEFAULT_RUN)

    def eta(self, t: int) -> Any:
        """The step of the rule's schedule. A claim may define another."""
        if self._schedule is None:
            return self.number(2) / (t + 1)
        if self.arithmetic is EXACT:
            return self._schedule.exact(t) if self._schedule.is_rational else self._schedule.enclosure(t)
        return self._schedule.approximate(t)

    @cached_property
    def _schedule(self) -> Schedule | None:
        return schedule_of_rule(self.rule)

    def tuning(self) -> Tuning:
        return stepping.tuning_of(self)

    def with_exact_steps(self, steps: int) -> Run:
        case = replace(self.case, steps=self.claim.steps_for(steps))
        return Run(self.claim, case, constants=self.constants, method=self._method, exact_steps=True)

    def with_unrounded_step(self, t: int) -> Run:
        return Run(self.claim, self.case, constants=self.constants, method=self._method, unrounded_step=t)

    @cached_property
    def _upcoming(self) -> Iterator[Iterate]:
        if self._recorded is not None:
            return iter(self._recorded)
        return stepping.iterates_of(self)

    def iterate(self, t: int) -> Iterate:
        """x_t, running the method only as far as needed."""
        iterates = self.iterates_so_far
        while len(iterates) < t:
            if self._stopped_by is not None:
                raise self._stopped_by
            try:
                iterates.append(next(self._upcoming))
            except StopIteration:
                raise EndOfRun from None
            except (NotApplicable, Undecided) as error:
                self._stopped_by = error  # or the dead generator would pass for a finished run
                raise
        return iterates[t - 1]

    @property
    def may_enclose(self) -> bool:
        """Whether the run goes on in balls once its rationals are too long."""
        return self.has_exact_steps and self.arithmetic is EXACT and not self.is_recorded

    @property
    def is_recorded(self) -> bool:
        return self._recorded is not None

    # What a recorded run does differently.

    def view_at(self, t: int) -> View:
        if self.may_enclose and isinstance(iterate := self.iterate(t), Enclosed):
            return EnclosedView(self, t, iterate)
        return View(self, t)

    def exact_steps(self) -> Iterator[Step]:
        """Those from the start whose iterates are known without any error."""
        return itertools.takewhile(lambda step: not isinstance(self.iterate(step.t), Enclosed), self.steps())

    def lacks_steps_before(self, t: int) -> bool:
        return False

    def least_so_far(self, t: int, term: Any) -> Any:
        """The least value of a formula over the steps 1 to t."""
        return extreme_so_far(self.step(t), term, self.arithmetic.minimum)

    def rounding_explains(self, t: int, relation: Comparison, smaller: Any, larger: Any) -> bool:
        """Whether it is only the rounding of x_t that makes these sides overlap."""
        return False

    @property
    def rounding(self) -> str:
        """The tolerance with which it is judged, in words. Empty, where it has none."""
        return ""

    def witness(self, violation: dict[str, Any]) -> dict[str, Any] | None:
        """Where its case alone would not bring the violation about again."""
        return None

    # The steps.

    def step(self, t: int) -> Step:
        step = self._steps.get(t)
        if step is None:
            step = self._steps[t] = Step(self, t)
        return step

    def release(self, t: int) -> None:
        """Or a long run would keep every gradient."""
        self._steps.pop(t, None)

    def forget(self, kept: int) -> None:
        """Its inputs have changed, though not in what the first `kept` steps read."""
        self.clear()
        self._steps.clear()
        for history in self.histories.values():
            del history[kept:]

    def steps(self) -> Iterator[Step]:
        """A frame for each iterate. A claim about no method has one, at the start."""
        if not self.claim.methods:
            yield self.step(1)
            return
        for t in itertools.count(1):
            try:
                self.iterate(t)
            except EndOfRun:
                return
            self.release(t - 2)
            yield self.step(t)

    def frames(self) -> Iterable[Frame]:
        """Those on which the statement is judged."""
        of_setting = self.claim.setting.frames(self) if self.claim.setting else None
        return self.steps() if of_setting is None else of_setting

    def frames_and_stretches(self, has_held: Callable[[], bool]) -> Iterable[Frame | Stretch]:
        """The same, though a run may clear many at once. `has_held` tells whether any frame has so far."""
        return self.frames()


class Step(Frame):
    """The values at x_t."""

    def __init__(self, run: Run, t: int) -> None:
        self.run: Run = run
        self.t: int = t
        self.arithmetic, self.efforts = run.arithmetic, run.efforts
        self._view: View | None = None

    @property
    def view(self) -> View:
        """Made on first use, since a value such as η_t is wanted where there is no x_t."""
        if self._view is None:
            self._view = self.run.view_at(self.t)
        return self._view

    @property
    def x(self) -> Vector:
        return self.view.point()

    @property
    def move(self) -> Iterate:
        """x_{t+1}, with the method's account of how it got there."""
        return self.view.move()

    @cached_property
    def unrounded(self) -> Frame | None:
        if not self.run.has_inexact_steps:
            return None
        return self.run.with_unrounded_step(self.t).step(self.t)

    def overlap_holds(self, relation: Comparison, smaller: Any, larger: Any) -> bool:
        return self.run.rounding_explains(self.t, relation, smaller, larger)

    def accumulated(self, name: Any, fold: Callable[[Any, Step], Any]) -> Any:
        """A value that each step works out from the one before, which at t = 1 is None."""
        history = self.run.histories.setdefault(name, [])
        while len(history) < self.t:
            before = history[-1] if history else None
            history.append(fold(before, self.run.step(len(history) + 1)))
        return history[self.t - 1]

    def __missing__(self, name: str) -> Any:
        rule = self.run.step_rules.get(name)
        value = self[name] = rule(self) if rule else self.run[name]
        return value


@lru_cache(maxsize=256)
def _step_rules(claim: Claim) -> dict[str, Callable[[Step], Any]]:
    """How to get each value that changes from step to step. All others are worked out once a run."""
    rules = {key: rule for key, rule in OF_STEP.items() if key not in claim.definitions}
    for key, definition in claim.definitions.items():
        if not isinstance(definition, sympy.Basic):
            if callable(definition) and not (isinstance(definition, OtherStep) and definition.is_fixed):
                rules[key] = definition
        elif varies(definition, claim.definitions):
            evaluate = Step.evaluate_vector if is_vector(definition) else Step.evaluate
            rules[key] = partial(evaluate, expression=definition)
    return rules

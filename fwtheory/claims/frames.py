"""The values of a claim's symbols, worked out on first use from the problem and the iterates alone."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import Any

import sympy

from fwtheory.claims.balls import OF_BALL, ONLY_ENCLOSED
from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Free
from fwtheory.claims.definitions import varies
from fwtheory.claims.quantities import OF_RUN, OF_STEP
from fwtheory.constants import Constants
from fwtheory.constants.interface import ProblemConstants
from fwtheory.exact.arrays import Vector, floats, rational
from fwtheory.exact.real import EFFORTS, Interval, Real, enclose
from fwtheory.exact.short import brief
from fwtheory.formulas.compiling import APPROXIMATE, EXACT, Arithmetic, Comparison, compiled, compiled_vector
from fwtheory.formulas.notation import name_of
from fwtheory.formulas.schedules import Schedule
from fwtheory.formulas.vectors import Blurred, is_vector
from fwtheory.methods.ball_runs import Enclosed, followed
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.penalties import scheduled
from fwtheory.methods.registry import find_method, schedule_of_rule, step_rule
from fwtheory.methods.rounding import rounded
from fwtheory.methods.rules import Segment, StepRule
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Cause, InputError, NotApplicable, Undecided
from fwtheory.sets.base import cycling

DEFAULT_STEPS = 100
_LONGEST_DEFAULT_RUN = 1000
# A step that depends on the iterate can double its digits every time.
_MOST_STEP_BITS = 30_000


class EndOfRun(Exception):
    """A statement about x_{t+1} has reached the last iterate."""


class Frame(dict[str, Any]):
    """Values by name: rationals, Intervals or Reals, or else all floats."""

    arithmetic: Arithmetic = EXACT
    efforts: range = EFFORTS

    @property
    def unrounded(self) -> Frame | None:
        """The same step without the rounding of its step size, where there was any."""
        return None

    def evaluate(self, expression: Any) -> Any:
        formula = compiled(expression, self.arithmetic)
        try:
            value = formula(self, 0)
        except Undecided:
            return Real(lambda effort: formula(self, effort))
        if not isinstance(value, Interval):
            return value
        return Real(lambda effort: formula(self, effort) if effort else value)

    def overlap_holds(self, relation: Comparison, smaller: Any, larger: Any) -> bool:
        """Whether sides that cannot be told apart count as holding. On exact data they never do."""
        return False


class Run(Frame):
    """One case under one claim.

    `iterates` replaces the run by a recorded one, and `method` the reference by other code.
    A problem in floats, with `constants` to match, makes every value a float.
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
        self.method_name = case.method or next(iter(claim.methods), None)
        self.rule = case.rule or next(iter(claim.methods.get(self.method_name or "", ())), None)
        self.ties_met, self.has_inexact_steps = 0, False
        self._method, self._exact_steps = method, exact_steps or claim.typed is not None
        self._recorded, self._unrounded_step = iterates, unrounded_step
        self._stopped_by: Exception | None = None
        self._iterates: list[Iterate] = []
        self._steps: dict[int, Step] = {}
        self.histories: dict[Any, list[Any]] = {}
        if constants is not None:
            self.constants = constants
        if case.problem is not None and not case.problem.start.dtype.hasobject:
            self.arithmetic = APPROXIMATE

    @property
    def problem(self) -> Problem:
        if self.case.problem is None:
            raise NotApplicable("it needs a problem")
        return self.case.problem

    @cached_property
    def constants(self) -> ProblemConstants:
        problem, setting = self.problem, self.claim.setting
        return (setting.constants(self.case) if setting else None) or Constants(problem)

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
            value = self.evaluate(definition)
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

    @cached_property
    def step_count(self) -> int:
        if self.case.steps is not None:
            return self.case.steps
        if self.claim.horizon is None:
            return DEFAULT_STEPS
        horizon = enclose(self.evaluate(self.claim.horizon))[1]
        return max(math.ceil(float(horizon)), 10) if horizon <= _LONGEST_DEFAULT_RUN else DEFAULT_STEPS

    def eta(self, t: int) -> Any:
        """Unless the claim defines it."""
        if (schedule := self._schedule) is None:
            return self.number(2) / (t + 1)
        return schedule.exact(t) if self.arithmetic is EXACT else schedule.approximate(t)

    @cached_property
    def _schedule(self) -> Schedule | None:
        return schedule_of_rule(self.rule)

    def _step_size(self, t: int, x: Vector) -> Any:
        if "eta" not in self.claim.definitions:
            return self.eta(t)
        eta = self.step(t)["eta"]
        if self.arithmetic is not EXACT:
            if not 0 <= eta <= 1:
                raise Undecided(Cause.TOO_CLOSE, "a step lies outside [0, 1] in floats")
            return eta
        if isinstance(eta, Real | Interval):
            raise Undecided(
                Cause.OUTSIDE_MODEL,
                f"the step at t = {t} is only enclosed, and an exact run needs a rational one",
            )
        if not 0 <= eta <= 1:
            raise InputError(
                f"{self.claim.id}: where: eta is {brief(eta)} at t = {t}, and must lie in [0, 1]"
            )
        if rational(eta).height_bits() > _MOST_STEP_BITS:
            raise Undecided(Cause.TOO_COSTLY, "the exact iterates have too many digits to go on")
        return eta

    def tuning(self) -> Tuning:
        choose = cycling(self.case.ties)

        def ties(count: int) -> int:
            self.ties_met += 1
            return choose(count)

        searches = self.claim.allows_search and self.case.inputs.get("search")
        has_schedule = "rho" in self.claim.definitions and not searches
        return Tuning(
            beta=self["beta"],
            rule=self._step_rule(),
            ties=ties,
            eta=self._step_size,
            penalty=scheduled(lambda t, x: self.step(t)["rho"]) if has_schedule else None,
        )

    def _step_rule(self) -> StepRule:
        unnamed = self.rule is None and self.claim.is_plain_run and "open-loop" not in self.method.rules
        name = next(iter(self.method.rules), None) if unnamed else self.rule
        rule = step_rule(name)
        if self.arithmetic is not EXACT or self._exact_steps:
            return rule
        short = rounded(rule, self._note_inexact_step)

        def step_size(segment: Segment) -> Any:
            is_spared = len(self._iterates) == self._unrounded_step
            return rule(segment) if is_spared else short(segment)

        return step_size

    def _note_inexact_step(self) -> None:
        self.has_inexact_steps = True

    def with_exact_steps(self, steps: int) -> Run:
        case = replace(self.case, steps=steps)
        return Run(self.claim, case, constants=self.constants, method=self._method, exact_steps=True)

    def with_unrounded_step(self, t: int) -> Run:
        return Run(self.claim, self.case, constants=self.constants, method=self._method, unrounded_step=t)

    @property
    def method(self) -> Method:
        return self._method or find_method(self.method_name or "")

    @cached_property
    def _upcoming(self) -> Iterator[Iterate]:
        if self._recorded is not None:
            return iter(self._recorded)
        problem = self.problem
        iterates = self.claim.setting.iterates(self) if self.claim.setting else None
        if iterates is None and self.may_enclose:
            iterates = followed(self.method, problem, self.tuning)
        if iterates is None:
            iterates = self.method.run(problem.objective, problem.feasible_set, problem.start, self.tuning())
        return itertools.islice(iterates, self.step_count + 1)

    def iterate(self, t: int) -> Iterate:
        """x_t, running the method only as far as needed."""
        while len(self._iterates) < t:
            if self._stopped_by is not None:
                raise self._stopped_by
            try:
                self._iterates.append(next(self._upcoming))
            except StopIteration:
                raise EndOfRun from None
            except (NotApplicable, Undecided) as error:
                self._stopped_by = error  # or the dead generator would pass for a finished run
                raise
        return self._iterates[t - 1]

    @property
    def may_enclose(self) -> bool:
        """Whether the run goes on in balls once its rationals are too long."""
        return self._exact_steps and self.arithmetic is EXACT and not self.is_recorded

    @property
    def is_recorded(self) -> bool:
        return self._recorded is not None

    @property
    def rounding(self) -> str:
        """The tolerance with which it is judged, in words. Empty, where it has none."""
        return ""

    def witness(self, violation: dict[str, Any]) -> dict[str, Any] | None:
        """Where its case alone would not bring the violation about again."""
        return None

    @property
    def iterates_so_far(self) -> list[Iterate]:
        return self._iterates

    def step(self, t: int) -> Step:
        if t not in self._steps:
            self._steps[t] = self.new_step(t)
        return self._steps[t]

    def new_step(self, t: int) -> Step:
        return Step(self, t)

    def frames(self) -> Iterable[Frame]:
        """Those on which the statement is judged."""
        own = self.claim.setting.frames(self) if self.claim.setting else None
        return self.steps() if own is None else own

    def steps(self) -> Iterator[Step]:
        """A frame for each iterate. A claim about no method has one, at the start."""
        for t in itertools.count(1) if self.claim.methods else (1,):
            try:
                if self.claim.methods:
                    self.iterate(t)
            except EndOfRun:
                return
            self._steps.pop(t - 2, None)  # or a long run would keep every gradient
            yield self.step(t)


class Step(Frame):
    """The values at x_t."""

    def __init__(self, run: Run, t: int) -> None:
        self.run: Run = run
        self.t: int = t
        self.arithmetic, self.efforts = run.arithmetic, run.efforts
        self._rules = _step_rules(run.claim)

    @property
    def x(self) -> Vector:
        if isinstance(iterate := self.run.iterate(self.t), Enclosed):
            raise Undecided(Cause.OUTSIDE_MODEL, ONLY_ENCLOSED)
        return iterate.x

    @property
    def move(self) -> Iterate:
        """x_{t+1}, with the method's account of how it got there."""
        return self.run.iterate(self.t + 1)

    @cached_property
    def unrounded(self) -> Frame | None:
        if not self.run.has_inexact_steps:
            return None
        return self.run.with_unrounded_step(self.t).step(self.t)

    def accumulated(self, name: Any, fold: Callable[[Any, Step], Any]) -> Any:
        """A value that each step works out from the one before, which at t = 1 is None."""
        history = self.run.histories.setdefault(name, [])
        while len(history) < self.t:
            history.append(fold(history[-1] if history else None, self.run.step(len(history) + 1)))
        return history[self.t - 1]

    def __missing__(self, name: str) -> Any:
        rule = self._rules.get(name)
        is_standard = name in OF_BALL and rule is OF_STEP[name]
        if is_standard and self.run.may_enclose and isinstance(at := self.run.iterate(self.t), Enclosed):
            rule = partial(OF_BALL[name], x=at.x, radius=at.radius)
        value = self[name] = rule(self) if rule else self.run[name]
        return value


@lru_cache(maxsize=256)
def _step_rules(claim: Claim) -> dict[str, Callable[[Step], Any]]:
    """How to get each value that changes from step to step. All others are worked out once a run."""
    rules: dict[str, Callable[[Step], Any]] = {
        key: OF_STEP[key] for key in OF_STEP.keys() - claim.definitions.keys()
    }
    for key, definition in claim.definitions.items():
        if not isinstance(definition, sympy.Basic):
            rules |= {key: definition} if callable(definition) else {}
        elif varies(definition, claim.definitions):
            rules[key] = partial(_vector if is_vector(definition) else Step.evaluate, expression=definition)
    return rules


def _vector(step: Step, expression: Any) -> Any:
    value = compiled_vector(expression, step.arithmetic)(step, 1)
    return value.centre if isinstance(value, Blurred) and not value.radius else value

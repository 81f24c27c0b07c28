"""The user's own problems, from a list or from a Hypothesis strategy."""

import contextlib
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from hypothesis.strategies import SearchStrategy

from fwtheory.claims.case import Case
from fwtheory.claims.validation import require_extreme_start, validated
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants, suits_rationals
from fwtheory.exact.arrays import Vector, exact, floats, rational
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.numbers import parse_integer, parse_matrix, parse_vector
from fwtheory.formats.problem import parse_problem
from fwtheory.guard.batches import steps_within_limit
from fwtheory.guard.calling import load
from fwtheory.guard.posing import form_of, task_for, with_integers
from fwtheory.guard.task import Task
from fwtheory.methods.registry import all_methods, traits_of
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.sets.polytope import Hull
from fwtheory.strategies.drawing import Refuted, explore
from fwtheory.strategies.dyadic_sets import require_shown_atoms
from fwtheory.traces.checks import Habits

_OF_THE_OBJECTIVE = ("Q", "c", "A", "b", "diagonal", "huber")
_OF_THE_PROBLEM = ("set", "objective", "start", "beta")
_OTHERS = ("format", "alpha", "vertices", "form", "steps", "rho", "family", "integers")
_DEFAULT_STEPS, _MOST_STEPS = 50, 100_000
# A float with no more significant bits than this is taken as it is, and any other as the decimal it prints.
_DYADIC_BITS = 40
_SHRINKING_TRIES = 200


class Poser(NamedTuple):
    """Makes tasks of problems. Without a `form`, each has that in which it is written."""

    method: str
    rule: str | None
    dtype: str
    form: str | None
    habits: Habits

    def task(self, given: Any, where: str) -> Task:
        """Of a Problem, a Case, or a dict. Raises NotApplicable where the method cannot run on it."""
        data: Mapping[str, Any] = given if isinstance(given, Mapping) else {}
        if isinstance(given, Case):
            given, data = given.problem, {"steps": given.steps or _DEFAULT_STEPS}
        problem = self._suited(given if isinstance(given, Problem) else _problem_in(given, where), where)
        steps = parse_integer(data.get("steps", _DEFAULT_STEPS), f"{where}: steps", 1, _MOST_STEPS)
        steps = steps_within_limit(self.habits, steps)
        inputs = {}
        if traits_of(self.method).takes_rho:
            halving = 2.0 ** -np.minimum(1 + np.arange(steps) // 2, 8)
            inputs["rho"] = list(exact(schedule_in(data, where, steps) if "rho" in data else halving))
        form = str(data.get("form") or self.form or form_of(problem.objective))
        task = task_for(Case(problem, self.method, self.rule, steps, inputs=inputs), self.dtype, form)
        return with_integers(task) if data.get("integers") else task

    def _suited(self, problem: Problem, where: str) -> Problem:
        feasible_set, method = problem.feasible_set, all_methods().get(self.method)
        if not feasible_set.is_polytope:
            require_shown_atoms(self.method, feasible_set.family)
        if not feasible_set.diameter_sq or problem.beta == 0:
            raise NotApplicable("it needs a set of more than one point, and β > 0")
        if method and not method.suits(feasible_set):
            raise NotApplicable(f"{self.method} is not defined on this set")
        require_extreme_start(problem, self.method, where)
        constants = Constants(problem) if suits_rationals(problem) else EnclosedConstants(problem)
        try:
            beta = validated(constants, where).beta
        except Undecided as error:
            raise NotApplicable(str(error)) from None
        return replace(problem, beta=beta if problem.beta else _double_above(beta))


def _double_above(number: fmpq) -> fmpq:
    nearest = float(number) or 1.0
    return rational(nearest if rational(nearest) >= number else math.nextafter(nearest, math.inf))


def _problem_in(data: Any, where: str) -> Problem:
    """As in a problem file, or with the objective's keys and `vertices` at the top, as in a request."""
    check_keys(data, where, [], [*_OF_THE_PROBLEM, *_OF_THE_OBJECTIVE, *_OTHERS])
    data = _with_exact_dyadics(data)
    objective = {key: data[key] for key in _OF_THE_OBJECTIVE if key in data}
    if data.get("form") == "logistic" and "A" in objective:
        objective["logistic"] = objective.pop("A")
    parts = {"set": {"vertices": data["vertices"]}} if "vertices" in data else {}
    parts |= {"objective": objective} if objective else {}
    problem = parse_problem(parts | {key: data[key] for key in _OF_THE_PROBLEM if key in data}, where)
    if "vertices" not in data or "set" in data:
        return problem
    vertices = parse_matrix(data["vertices"], f"{where}: vertices")  # in the order given, which breaks ties
    if problem.polytope.vertex_count != len(vertices):
        raise InputError(f"{where}: vertices: each must be extreme, and be listed once")
    return replace(problem, feasible_set=Hull(vertices, family=str(data.get("family", "hull"))))


def _with_exact_dyadics(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _with_exact_dyadics(entry) for key, entry in value.items()}
    if isinstance(value, np.ndarray):
        return _with_exact_dyadics(value.tolist())
    if isinstance(value, list | tuple):
        return [_with_exact_dyadics(entry) for entry in value]
    is_short = isinstance(value, float) and (math.frexp(value)[0] * 2**_DYADIC_BITS).is_integer()
    return str(rational(value)) if is_short else value


def schedule_in(data: Mapping[str, Any], where: str, steps: int) -> Vector:
    rho = parse_vector(data.get("rho"), f"{where}: rho")
    if len(rho) < steps or (rho < 0).any() or (rho > 1).any():
        raise InputError(f"{where}: rho: expected a number in [0, 1] for each of {steps} steps")
    return floats(rho)


def listed_tasks(problems: Any, poser: Poser) -> list[Task]:
    if not isinstance(problems, list | tuple) or not problems:
        raise InputError("problems: expected a list with at least one problem")
    tasks = []
    for index, given in enumerate(problems):
        try:
            tasks.append(poser.task(given, f"problems[{index}]"))
        except NotApplicable as error:
            raise InputError(f"problems[{index}]: {error}") from None
    return tasks


class _Enough(Exception):
    """Ends a run of Hypothesis."""


class Drawn:
    """The tasks of a strategy. Only it knows which problems the code takes, so Hypothesis shrinks them."""

    def __init__(self, strategy: Any, poser: Poser, examples: int, seed: int) -> None:
        strategy = load(strategy, must_be_callable=False) if isinstance(strategy, str) else strategy
        self._poser, self._examples, self._seed = poser, examples, seed
        self.unsuited = "it gave none"
        self.tasks: list[Task] = []
        try:
            self._strategy = strategy() if callable(strategy) else strategy
            if not isinstance(self._strategy, SearchStrategy):
                raise InputError("strategy: expected a Hypothesis strategy, or a function that returns one")
            values: list[Any] = []
            explore(values.append, self._strategy, examples, seed)
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"strategy: {type(error).__name__}: {error}") from error
        self.tasks = [task for value in values if (task := self._task(value)) is not None]
        if not self.tasks:
            raise InputError(f"strategy: no problem suits {poser.method}: {self.unsuited}")
        self.left_out = count = len(values) - len(self.tasks)
        self.note = f"{count} drawn problems were left out: {self.unsuited}" if count else ""

    def _task(self, value: Any) -> Task | None:
        try:
            return self._poser.task(value, "strategy")
        except NotApplicable as error:
            self.unsuited = str(error)
            return None

    def shrink(self, fails: Callable[[Task], bool]) -> None:
        """Draws the same values again, until one fails."""
        tries = 0

        def attempt(value: Any) -> None:
            nonlocal tries
            if tries > _SHRINKING_TRIES:
                raise _Enough
            is_failing = (task := self._task(value)) is not None and fails(task)
            tries += is_failing or tries > 0
            if is_failing:
                raise Refuted

        with contextlib.suppress(_Enough):
            explore(attempt, self._strategy, self._examples, self._seed)

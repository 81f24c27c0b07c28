"""`run`: the iterates of a method on one problem, exactly or in floats."""

import itertools
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.claims.frames import DEFAULT_STEPS
from fwtheory.claims.validation import require_extreme_start, validated
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants, has_exact_constants
from fwtheory.exact.arrays import Matrix, Scalar, floats, is_exact
from fwtheory.exact.public import array_of, rational_of
from fwtheory.formats.numbers import parse_integer
from fwtheory.formats.problem.reading import ProblemLike, load_problem
from fwtheory.methods.base import Iterate, Method, Tuning
from fwtheory.methods.registry import MethodLike, find_method, method_name, rule_for, tuning_for
from fwtheory.methods.rounding import rounded
from fwtheory.methods.rules import RULES_WITH_BETA, Segment, StepRule, open_loop
from fwtheory.problem import Problem
from fwtheory.running.choices import penalty_of, with_batches
from fwtheory.running.constants import FloatConstants
from fwtheory.running.series import series_of
from fwtheory.runtime.errors import InputError, NotApplicable, Undecided
from fwtheory.sets.base import cycling

MOST_STEPS = 10**7
# A run keeps all its iterates.
_MOST_NUMBERS = 2 * 10**8
# An exact line search triples the digits at every step. From this many bits on, its step is rounded.
_MOST_BITS = 10_000


class MethodRun:
    """A finished run. `x` holds x₁ and each iterate after it, one a row.

    `rounded_from` is the first step of an exact run whose size was rounded to keep the digits few, or None.
    """

    def __init__(
        self, case: Case, iterates: Sequence[Iterate], constants: Any, rounded_from: int | None
    ) -> None:
        self.method, self.rule, self.rounded_from = case.method, case.rule, rounded_from
        self._case, self._iterates, self._constants = case, iterates, constants

    @cached_property
    def x(self) -> Matrix:
        points = np.array([iterate.x for iterate in self._iterates])
        if not is_exact(points):
            return points
        return array_of([rational_of(entry) for entry in points.flat]).reshape(points.shape)

    def series(self, expression: Any) -> Any:
        """The values from t = 1 of a name or an expression of a conjecture, such as "h" or "x - x_star".

        One that needs the step from x_t has no value at the last iterate. Where a value is undefined, an
        exact run has None and a float run NaN. An exact run gives Fractions, and else Enclosures.
        """
        return series_of(expression, self._case, self._iterates, self._constants)

    def __repr__(self) -> str:
        arithmetic = "exactly" if is_exact(self._iterates[0].x) else "in floats"
        named = " with ".join(name for name in (self.method, self.rule) if name)
        return f"<{len(self._iterates) - 1} steps of {named}, {arithmetic}>"


def run(
    problem: ProblemLike | Case,
    method: MethodLike | None = None,
    *,
    rule: str | None = None,
    steps: int | None = None,
    rho: Any = None,
    exact: bool = True,
    batch: Any = None,
    sample_grad: Callable[..., Any] | None = None,
    seed: int = 0,
) -> MethodRun:
    """Runs a reference method, or your own. A drawn case brings its method, rule, steps and tie-breaks.

    rho: for Algorithm 2, a formula in t or a list. By default each step takes the best of 1, ½, ¼, …
    batch: for a stochastic method, how many samples step t averages, given as `rho` is.
    sample_grad: gives one sample of the gradient at x, in floats. A second parameter gets a NumPy generator
        that has `seed`. By default a sample is d times a random coordinate of the gradient.
    """
    where = str(problem) if isinstance(problem, str | os.PathLike) else "problem"
    case, loaded = _case_of(problem, method, rule, steps)
    chosen, count = find_method(str(case.method)), case.steps or 0
    _require_options_fit(chosen, rho, batch, sample_grad, exact)
    try:
        _require_problem_fits(loaded, chosen, exact, where)
        constants = _exact_constants(loaded, where) if exact else FloatConstants(loaded, where)
        tuning = tuning_for(case.rule, _beta(constants, chosen, case.rule))
        tuning = replace(tuning, ties=cycling(case.ties))
        if rho is not None:
            tuning = replace(tuning, penalty=penalty_of(rho, count, exact))
        if chosen.traits.is_stochastic:
            seed = parse_integer(seed, "seed", 0, 2**64 - 1)
            tuning = with_batches(tuning, loaded.objective, batch, sample_grad, count, seed)
        if not exact:
            loaded = replace(loaded, start=floats(loaded.start))
        iterates, rounded_from = _iterates(chosen, loaded, tuning, count)
    except (NotApplicable, Undecided, np.linalg.LinAlgError) as error:
        raise InputError(f"{where}: {chosen.name} cannot run on it: {error}") from None
    return MethodRun(replace(case, problem=loaded), iterates, constants, rounded_from)


def _case_of(given: ProblemLike | Case, method: Any, rule: str | None, steps: Any) -> tuple[Case, Problem]:
    """What the caller names counts before what a drawn case brings."""
    case = given if isinstance(given, Case) else Case(load_problem(given))
    if case.problem is None:
        raise InputError("problem: this case has none")
    name = case.method if method is None else method_name(method)
    if name is None:
        raise InputError("method: name the one to run, such as 'fw' or 'nep-fw'")
    if rule is None and name == case.method:
        rule = case.rule
    if steps is None:
        steps = DEFAULT_STEPS if case.steps is None else case.steps
    steps = parse_integer(steps, "steps", 0, min(MOST_STEPS, _MOST_NUMBERS // len(case.problem.start)))
    return replace(case, method=name, rule=rule_for(find_method(name), rule), steps=steps), case.problem


def _require_options_fit(method: Method, rho: Any, batch: Any, sample_grad: Any, exact: Any) -> None:
    if not isinstance(exact, bool):
        raise InputError(f"exact: expected True or False, not {exact!r}")
    if rho is not None and not method.traits.takes_rho:
        raise InputError(f"rho: {method.name} takes none; nep-fc and nep-fc-model do")
    for name, value in (("batch", batch), ("sample_grad", sample_grad)):
        if value is not None and not method.traits.is_stochastic:
            raise InputError(f"{name}: {method.name} draws no samples; sfw and nep-sfw do")
    if sample_grad is not None and not callable(sample_grad):
        raise InputError("sample_grad: expected a function of x and a NumPy generator")


def _require_problem_fits(problem: Problem, method: Method, exact: bool, where: str) -> None:
    if exact and not (problem.feasible_set.is_polytope and problem.objective.is_rational):
        part = "objective" if problem.feasible_set.is_polytope else "set"
        raise InputError(f"{where}: its {part} works in floats alone, so run it with exact=False")
    if not method.suits(problem.feasible_set):
        raise NotApplicable("the method is not defined on this set")
    require_extreme_start(problem, method.name, where)


def _exact_constants(problem: Problem, where: str) -> Constants | EnclosedConstants:
    if has_exact_constants(problem):
        return validated(Constants(problem), where)
    return validated(EnclosedConstants(problem), where)


def _beta(constants: Any, method: Method, rule: str | None) -> Scalar:
    """β may cost more than the run, or be unknown, so it is found only for a method that reads it."""
    asks = "beta" in method.parameters or method.adapter.takes_any_keyword
    if asks or method.traits.takes_rho or rule in RULES_WITH_BETA:
        return constants.beta
    return 0


def _iterates(
    method: Method, problem: Problem, tuning: Tuning, steps: int
) -> tuple[list[Iterate], int | None]:
    """With the first step that was rounded."""
    iterates: list[Iterate] = []
    rounded_steps: list[int] = []
    if is_exact(problem.start) and tuning.rule is not open_loop:
        rule = _rounded_once_long(tuning.rule, lambda: rounded_steps.append(len(iterates)))
        tuning = replace(tuning, rule=rule)
    upcoming: Iterator[Iterate] = method.run(problem.objective, problem.feasible_set, problem.start, tuning)
    iterates.extend(itertools.islice(upcoming, steps + 1))  # one by one, so that `len` above counts steps
    return iterates, min(rounded_steps, default=None)


def _rounded_once_long(rule: StepRule, on_inexact: Callable[[], None]) -> StepRule:
    short = rounded(rule, on_inexact)

    def step_of(segment: Segment) -> Scalar:
        is_long = any(entry.q.bit_length() > _MOST_BITS for entry in segment.x)
        return short(segment) if is_long else rule(segment)

    return step_of

"""What a run of the guard is to do, from the options that the user gave."""

import itertools
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypedDict

import numpy as np

from fwtheory.claims.results import Result
from fwtheory.guard.attempts import checks_for
from fwtheory.guard.batches import affordable_steps
from fwtheory.guard.given import Drawn, Poser, listed_tasks
from fwtheory.guard.oracles import ORACLES
from fwtheory.guard.posing import task_for, with_integers
from fwtheory.guard.solvers import SOLVER
from fwtheory.guard.task import Task
from fwtheory.methods.registry import ANY
from fwtheory.report.baseline import Baseline, read_baseline
from fwtheory.report.folder import check_folder
from fwtheory.runtime.errors import InputError
from fwtheory.strategies.dyadic import Menu, Recipe, recipes
from fwtheory.strategies.dyadic_objectives import FORMS
from fwtheory.strategies.dyadic_sets import usable_sets
from fwtheory.traces.checks import Habits

DEFAULT_EXAMPLES = 160
GUARANTEES = "guarantees"


class Options(TypedDict, total=False):
    """tol, rel_tol: the code may stop at this Frank-Wolfe gap, or at this multiple of the first gap.
    f_tol, x_tol: it may stop once a step changes f, or moves x, by no more than this.
    own_start: it chooses its first iterate.
    rate_factor: for the method `any`, the multiple of the classic rate that it must keep up with.
    inexact_correction: a corrective method solves its inner problem only roughly.
    rho: Algorithm 2's own ρ, as a formula in t, or "any" where it searches for one.
    batch: how many samples step t of a stochastic method averages, as a formula in t.
    lazy_factor: it may reuse a vertex whose gap is the Frank-Wolfe gap, or its estimate of that, over this.
    own_estimate: under the rule sufficient, its first estimate of β may be far too high, and then falls.
    sets: the families of sets that it supports. objective: the form of f that it needs.
    unit_scale: it is meant only for problems of about unit size.
    examples, seed: how many problems to generate, and which.
    dtype: "float32" for code that computes in single precision.
    timeout: the seconds allowed for one problem. With None, a function runs in this process.
    known_failures: a reason for each check that is known to fail. It is an error if one then holds.
    adversary: it also plays the game of Theorem 2, on cubes of up to 10,000 coordinates.
    strict: a pass that left anything open, or that tested little, is not enough.
    problems, strategy: a list of problems, or a Hypothesis strategy for them, in place of generated ones.
    out: a folder for the report. baseline: an earlier `out`; what is worse than there gives a warning.
    fail_on_regression: it gives a failure instead.
    """

    tol: float
    rel_tol: float
    f_tol: float
    x_tol: float
    own_start: bool
    rate_factor: float | None
    inexact_correction: bool
    rho: str | float | None
    batch: str | int | None
    lazy_factor: float | None
    own_estimate: bool
    sets: Sequence[str] | None
    objective: str | None
    unit_scale: bool
    examples: int
    seed: int
    dtype: Any
    timeout: float | None
    known_failures: Mapping[str, str]
    adversary: bool
    strict: bool
    problems: Sequence[Any]
    strategy: Any
    out: str | os.PathLike[str] | None
    baseline: str | os.PathLike[str] | None
    fail_on_regression: bool


@dataclass(frozen=True, kw_only=True)
class Plan:
    """`method` may also be a kind of oracle, or the final-point solver. `tasks` replace generated ones."""

    method: str
    rule: str | None
    menu: Menu
    examples: int = DEFAULT_EXAMPLES
    seed: int = 0
    tasks: Sequence[Task] | None = None
    drawn: Drawn | None = None
    known_failures: Mapping[str, str] = field(default_factory=dict)
    names_sets: bool = False
    adversary: bool = False
    strict: bool = False
    out: str | os.PathLike[str] | None = None
    baseline: Baseline | None = None
    # A user's own method is a function or FILE.py:FUNCTION, which a test to paste must name again.
    method_as_given: Any = None

    def task(self, recipe: Recipe) -> Task:
        recipe = replace(recipe, steps=affordable_steps(self.menu.habits, recipe.steps))
        task = task_for(recipe.case(self.method, self.rule), self.menu.dtype, self.menu.form)
        return with_integers(task) if recipe.integers else task

    def recipes(self) -> Iterator[Recipe]:
        return itertools.islice(recipes(self.method, self.menu, self.seed), self.examples)

    @property
    def names(self) -> list[str]:
        """Those that `known_failures` may have."""
        names = list(checks_for(self.method, self.rule))
        if self.method not in (*ORACLES, SOLVER):
            names.append(GUARANTEES)
        return names

    def name_of(self, result: Result) -> str:
        return result.claim if result.claim in self.names else GUARANTEES


def plan_for(method: str, rule: str | None, options: Options) -> Plan:
    if unknown := set(options) - set(Options.__annotations__):
        known = ", ".join(Options.__annotations__)
        raise InputError(f"unknown option {min(unknown)!r}; the options are {known}")
    examples, seed = options.get("examples", DEFAULT_EXAMPLES), options.get("seed", 0)
    for name, value, least in (("examples", examples, 1), ("seed", seed, 0)):
        if not isinstance(value, int | np.integer) or value < least:
            raise InputError(f"{name}: expected a whole number of at least {least}, not {value!r}")
    menu, tasks, drawn = _menu(method, rule, options), None, None
    poser = Poser(method, rule, menu.dtype, options.get("objective"), menu.habits)
    if options.get("strategy") is not None:
        if others := [key for key in ("problems", "sets", "unit_scale") if options.get(key)]:
            raise InputError(f"strategy: it chooses the problems, so {others[0]} cannot be given with it")
        drawn = Drawn(options["strategy"], poser, examples, seed)
        tasks = drawn.tasks
    elif options.get("problems") is not None:
        tasks = listed_tasks(options["problems"], poser)
    plan = Plan(method=method, rule=rule, menu=menu, examples=examples, seed=seed, tasks=tasks, drawn=drawn)
    if not isinstance(adversary := options.get("adversary", False), bool):
        raise InputError(f"adversary: expected True or False, not {adversary!r}")
    if adversary and method in (*ORACLES, SOLVER):
        raise InputError("adversary: it plays a method that yields its iterates")
    plan = replace(plan, adversary=adversary, names_sets=options.get("sets") is not None)
    if not isinstance(strict := options.get("strict", False), bool):
        raise InputError(f"strict: expected True or False, not {strict!r}")
    check_folder(out := options.get("out"))
    baseline = read_baseline(options.get("baseline"), options.get("fail_on_regression", False))
    failures = _known(options.get("known_failures") or {}, plan.names)
    return replace(plan, known_failures=failures, strict=strict, out=out, baseline=baseline)


def _known(given: Any, names: Sequence[str]) -> dict[str, str]:
    """By the checks' full ids. As with a claim, an id may drop its prefix."""
    if isinstance(given, list | tuple | set):
        given = dict.fromkeys(given, "known to fail")
    if not isinstance(given, Mapping):
        raise InputError(f"known_failures: expected a reason for each check, not {given!r}")
    full = {name.rpartition("/")[2]: name for name in names} | {name: name for name in names}
    for name in given:
        if name not in full:
            raise InputError(f"known_failures: no check {name!r}; the checks are {', '.join(names)}")
    return {full[name]: reason for name, reason in given.items()}


def _menu(method: str, rule: str | None, options: Mapping[str, Any]) -> Menu:
    declared = {
        each.name: options[each.name] for each in fields(Habits) if options.get(each.name) is not None
    }
    habits, form = Habits(**declared), options.get("objective") or "quadratic"
    if habits.rate_factor and method != ANY.name:
        raise InputError("rate_factor: only the method any is judged by its rate")
    if misfit := habits.misfit(method, rule):
        raise InputError(misfit)
    if habits.declared and method in ORACLES:
        raise InputError(f"{min(habits.declared)}: an oracle neither starts nor stops")
    if form not in FORMS:
        raise InputError(f"objective: expected one of {', '.join(FORMS)}, not {form!r}")
    if not isinstance(unit_scale := options.get("unit_scale", False), bool):
        raise InputError(f"unit_scale: expected True or False, not {unit_scale!r}")
    sets, dtype = usable_sets(method, options.get("sets")), _dtype(options.get("dtype", "float64"))
    return Menu(sets=sets, form=form, dtype=dtype, habits=habits, unit_scale=unit_scale)


def _dtype(given: Any) -> str:
    for name in ("float64", "float32"):
        if name == given or (not isinstance(given, str) and np.dtype(name) == given):
            return name
    raise InputError(f"dtype: expected float64 or float32, not {given!r}")

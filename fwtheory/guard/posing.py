"""Turns a problem in rationals into a task in floats, and back."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeGuard

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import DiagonalMap, Matrix, Vector, exact, floats, rational
from fwtheory.guard.batches import noise_for
from fwtheory.guard.task import Task, power_of_two
from fwtheory.methods.registry import traits_of
from fwtheory.objectives.base import Objective
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.polytope import Hull
from fwtheory.strategies.dyadic_sets import DESCRIBED, can_be_listed
from fwtheory.traces.checks import Habits
from fwtheory.traces.declared import ANY_RHO, rho_values
from fwtheory.traces.trace import Trace

_SIGNIFICANT_BITS = 20
# Beyond so many coordinates a diagonal Q is not written out, and beyond so many no Q is.
_LARGE, _MOST_DENSE = 500, 3000


def task_of(
    problem: Problem,
    method: str,
    rule: str | None,
    steps: int,
    rho: Vector | None = None,
    form: str = "quadratic",
) -> Task:
    """Rounds to the nearest doubles. Raises NotApplicable where f does not have the form."""
    feasible_set, start = problem.feasible_set, floats(problem.start)
    if problem.beta is None:
        raise NotApplicable("another implementation needs a β")
    vertices = described = None
    if can_be_listed(feasible_set):
        vertices = floats(problem.polytope.vertices)
    # A hull may keep the name of the family that it came from, but then has no sizes to tell.
    if vertices is None or (feasible_set.family in DESCRIBED and not feasible_set.is_listed):
        described = feasible_set.describe()
        if "radius" in described:
            described["radius"] = float(Fraction(described["radius"]))
    task = Task(
        method=method,
        rule=rule,
        steps=steps,
        vertices=vertices,
        start=start,
        beta=float(problem.beta),
        rho=rho,
        set=described,
        form=None if form == "quadratic" else form,
        **_data_for(problem, form),
    )
    if not traits_of(method).is_stochastic:
        return task
    return replace(task, noise=noise_for(task, [1] * steps))


def under_habits(task: Task, habits: Habits) -> Task:
    """With the ρ and the batches that the code declares."""
    if habits.rho and (rho := rho_values(habits.rho, task.steps)) is not None:
        task = replace(task, rho=rho)
    if habits.batch:
        sizes = [habits.batch_at(t) for t in range(1, task.steps + 1)]
        task = replace(task, batch=sizes, noise=noise_for(task, sizes))
    return task


def form_of(f: Objective) -> str:
    """The one in which it is written."""
    if _is_large_diagonal(f):
        return "quadratic"
    return next(iter(f.requests()), f.kind)


def _data_for(problem: Problem, form: str) -> dict[str, Any]:
    """On a polytope that comes as its oracles, a large Q is not written out."""
    f, feasible_set = problem.objective, problem.feasible_set
    if feasible_set.is_polytope and not can_be_listed(feasible_set):
        if _is_large_diagonal(f) and form in ("quadratic", "separable"):
            diagonal = f.curvature(np.ones(feasible_set.ambient_dim))
            return {"Q": None, "curvatures": diagonal, "c": floats(f.linear)}
        if feasible_set.ambient_dim > _MOST_DENSE:
            raise NotApplicable(f"beyond {_MOST_DENSE:,} coordinates, f must be a diagonal quadratic")
    return _data_of(f, form)


def _is_large_diagonal(f: Objective) -> TypeGuard[Quadratic]:
    return isinstance(f, Quadratic) and isinstance(f.hessian, DiagonalMap) and len(f.linear) > _LARGE


def _data_of(f: Objective, form: str) -> dict[str, Any]:
    forms = f.requests()
    if form not in forms:
        raise NotApplicable(f"the objective does not have the form {form}")
    return forms[form]


def task_for(case: Case, dtype: str, form: str = "quadratic") -> Task:
    assert case.problem and case.method and case.steps
    rho = np.array(case.inputs["rho"][: case.steps], dtype=float) if "rho" in case.inputs else None
    task = task_of(case.problem, case.method, case.rule, case.steps, rho, form)
    return replace(task, family=case.problem.feasible_set.family, dtype=dtype, origin=case.problem)


def task_like(task: Task, case: Case) -> Task:
    """For a case that the shrinker proposes, which knows nothing of forms. Raises NotApplicable."""
    assert case.problem
    f = case.problem.objective
    if task.form in ("least-squares", "distance") and f.is_quadratic and not f.is_sum_of_squares:
        case = replace(case, problem=replace(case.problem, objective=_as_least_squares(f, task.A)))
    smaller = task_for(case, task.dtype, task.form or "quadratic")
    if task.form == "separable" and (
        not smaller.Q.diagonal().all() or (task.c > 0).all() > (smaller.c > 0).all()
    ):
        raise NotApplicable("the costs are no longer positive and rising")
    if task.family == "k-sparse" and smaller.set is None:
        raise NotApplicable("the set is no longer described")
    return with_integers(smaller) if task.integers else smaller


def _as_least_squares(f: Objective, before: Matrix) -> Objective:
    data = _data_of(f, "quadratic")
    hessian, linear = data["Q"], data["c"]
    for matrix in _designs(hessian, before):
        if np.array_equal(matrix.T @ matrix, hessian):
            target = _short(np.linalg.lstsq(matrix.T, -linear)[0])
            if np.array_equal(target @ matrix, -linear):
                return Quadratic.least_squares(exact(matrix), exact(target))
    raise NotApplicable("the objective is no longer least squares in short numbers")


def _designs(hessian: Matrix, before: Matrix) -> Iterator[Matrix]:
    yield _short(np.diag(np.sqrt(np.abs(hessian.diagonal()))))
    for matrix in (before, *(np.delete(before, axis, 1) for axis in range(before.shape[1]))):
        if matrix.any():
            yield matrix[matrix.any(axis=1)] * _short(np.sqrt(abs(hessian.trace()) / (matrix**2).sum()))


def _short(numbers: Matrix) -> Matrix:
    grid = power_of_two(np.abs(numbers).max() or 1) / 2**_SIGNIFICANT_BITS
    return np.round(numbers / grid) * grid + 0.0


def with_integers(task: Task) -> Task:
    """Where the start and the vertices are whole numbers."""
    points = task.start if task.vertices is None else np.vstack([task.vertices, task.start])
    return replace(task, integers=bool((points == np.round(points)).all() and np.abs(points).max() < 2**31))


def cut(task: Task, steps: int) -> Task:
    rows = {key: task[key][:steps] for key in ("rho", "noise") if task.get(key) is not None}
    return replace(task, steps=min(steps, task.steps), **rows)


def case_of(task: Task) -> Case:
    inputs = {} if task.rho is None else {"rho": list(exact(task.rho))}
    return Case(problem_of(task), task.method, task.rule, task.steps, inputs=inputs)


def problem_of(task: Task) -> Problem:
    """Without an origin it is a quadratic on a polytope, exactly as the implementation sees it."""
    if task.origin is not None:
        return task.origin
    polytope = Hull(exact(task.vertices), family=task.family)
    objective = Quadratic(exact(task.Q), exact(task.c), kind="quadratic" if task.Q.any() else "linear")
    return Problem(polytope, objective, exact(task.start), beta=rational(task.beta))


def trace_of(task: Task, points: Matrix, habits: Habits | None = None) -> Trace:
    return Trace(
        problem=problem_of(task),
        method=task.method,
        rule=task.rule,
        points=points,
        traits=traits_of(task.method),
        habits=habits or Habits(),
        steps=task.steps,
        rho=None if habits and habits.rho == ANY_RHO else task.rho,
        dtype=task.dtype,
    )

"""What an implementation is asked to do: one quadratic on one polytope, all in floats."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import Matrix, Vector, exact, floats, rational
from fwtheory.methods.registry import traits_of
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import FORMAT, Problem
from fwtheory.sets.polytope import Hull
from fwtheory.support.errors import NotApplicable
from fwtheory.traces.trace import Trace

ARRAYS = ("vertices", "Q", "c", "start", "rho")
_PROTOCOL = ("method", "rule", "steps", "vertices", "Q", "c", "start", "beta", "rho")
_KEYS = (*_PROTOCOL, "f", "grad", "lmo", "nep", "x0", "x1", "family", "dim", "radius", "lower", "upper")
# Larger whole numbers are written as floats, lest a reader multiply them as integers and overflow.
_LARGEST_INTEGER = 2**20


@dataclass(frozen=True, eq=False, kw_only=True)
class Task(Mapping[str, Any]):
    """Minimise ½ xᵀQx + cᵀx over the hull of `vertices`, from `start`, for `steps` steps.

    Every value can be read as an attribute or by key. `rho` holds ρ₁, ρ₂, … for Algorithm 2.
    Where `integers` is set, `start` and `vertices` are integer arrays, as a user's might be.
    """

    method: str
    rule: str | None
    steps: int
    vertices: Matrix
    Q: Matrix
    c: Vector
    start: Vector
    beta: float
    rho: Vector | None = None
    family: str = "hull"
    dtype: str = "float64"
    integers: bool = False

    def f(self, x: Vector) -> float:
        x = np.asarray(x)
        return float(x @ self.Q @ x / 2 + self.c @ x)

    def grad(self, x: Vector) -> Vector:
        return self.Q @ x + self.c

    def lmo(self, direction: Vector) -> Vector:
        """A vertex with the least inner product with `direction`."""
        return self.vertices[np.argmin(self.vertices @ direction)].astype(self.dtype)

    def nep(self, point: Vector) -> Vector:
        """A vertex nearest to `point`."""
        shifted = self.vertices - self.vertices[0]
        scores = (shifted * (shifted / 2 - (point - self.vertices[0]))).sum(axis=1)
        return self.vertices[np.argmin(scores)].astype(self.dtype)

    @property
    def x0(self) -> Vector:
        return self.start

    x1 = x0

    @property
    def dim(self) -> int:
        return len(self.start)

    @property
    def radius(self) -> float:
        """Of a simplex or an ℓ₁ ball."""
        return float(np.abs(self.vertices).max())

    @property
    def lower(self) -> Vector:
        return self.vertices.min(axis=0).astype(self.dtype)

    @property
    def upper(self) -> Vector:
        return self.vertices.max(axis=0).astype(self.dtype)

    def __getitem__(self, key: str) -> Any:
        if key not in _KEYS:
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(_KEYS)

    def __len__(self) -> int:
        return len(_KEYS)


def request_of(task: Task, *, whole: bool = False) -> dict[str, Any]:
    """The protocol's request. The `whole` one also has what only a Python function is told."""
    request = {"format": FORMAT} | {key: _plain(task[key]) for key in _PROTOCOL}
    if task.rho is None:
        del request["rho"]
    return request | (
        {"family": task.family, "dtype": task.dtype, "integers": task.integers} if whole else {}
    )


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | list):
        return [_plain(entry) for entry in (value if isinstance(value, list) else value.tolist())]
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_INTEGER
    return int(value) if is_whole else value


def task_from(request: Mapping[str, Any]) -> Task:
    fields = {key: value for key, value in request.items() if key != "format"}
    arrays = {key: np.array(fields[key], dtype=float) for key in ARRAYS if fields.get(key) is not None}
    return Task(**{**fields, **arrays, "beta": float(fields["beta"])})


def handed_over(task: Task) -> Task:
    """A copy for the implementation, in the types that it gets."""
    arrays = {key: task[key].astype(task.dtype) for key in ARRAYS if task[key] is not None}
    if task.integers:
        arrays |= {key: task[key].astype(np.int64) for key in ("start", "vertices")}
    return replace(task, **arrays)


def task_of(problem: Problem, method: str, rule: str | None, steps: int, rho: Vector | None = None) -> Task:
    """Rounds to the nearest doubles. `problem_of` gives the problem that the implementation then sees."""
    objective = problem.objective
    if not isinstance(objective, Quadratic) or problem.beta is None:
        raise NotApplicable("another implementation needs a quadratic objective and a β")
    return Task(
        method=method,
        rule=rule,
        steps=steps,
        vertices=floats(problem.polytope.vertices),
        Q=floats(objective.hessian.dense()),
        c=floats(objective.linear),
        start=floats(problem.start),
        beta=float(problem.beta),
        rho=rho,
    )


def task_for(case: Case, dtype: str) -> Task:
    assert case.problem and case.method and case.steps
    rho = np.array(case.inputs["rho"][: case.steps], dtype=float) if case.inputs else None
    task = task_of(case.problem, case.method, case.rule, case.steps, rho)
    return replace(task, family=case.problem.feasible_set.family, dtype=dtype)


def case_of(task: Task) -> Case:
    inputs = {} if task.rho is None else {"rho": list(exact(task.rho))}
    return Case(problem_of(task), task.method, task.rule, task.steps, inputs=inputs)


def problem_of(task: Task) -> Problem:
    polytope = Hull(exact(task.vertices), family=task.family)
    objective = Quadratic(exact(task.Q), exact(task.c), kind="quadratic" if task.Q.any() else "linear")
    return Problem(polytope, objective, exact(task.start), beta=rational(task.beta))


def trace_of(task: Task, points: Matrix) -> Trace:
    return Trace(
        problem=problem_of(task),
        method=task.method,
        rule=task.rule,
        points=points,
        traits=traits_of(task.method),
        steps=task.steps,
        rho=task.rho,
        dtype=task.dtype,
    )

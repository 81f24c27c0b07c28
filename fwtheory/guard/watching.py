"""The task as a Python function gets it: its own copy, which notes what the function asks of it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.guard.task import ARRAYS, Task
from fwtheory.runtime.errors import InputError

MOST_NOTED = 50_000
# A right code samples at one point a step, so what lies beyond this many tells nothing new.
_DRAWS_A_STEP = 2


class WatchedTask(Task):
    """For a stochastic method, `grad` is noisy: each new point takes the next row of noise.

    With batches it is `sample_grad`, and each call takes the next row.
    """

    knows_steps = took_rho = False
    _samples = 0

    @property
    def rho(self) -> Vector | None:
        vars(self)["took_rho"] = True
        return vars(self)["rho"]

    @rho.setter
    def rho(self, rho: Vector | None) -> None:
        vars(self)["rho"] = rho

    @property
    def steps(self) -> int:
        vars(self)["knows_steps"] = True
        steps: int = vars(self)["steps"]
        return steps

    @steps.setter
    def steps(self, steps: int) -> None:
        vars(self)["steps"] = steps

    @cached_property
    def evaluated(self) -> list[Vector]:
        """The points at which f or its gradient was asked for."""
        return []

    @cached_property
    def _rows(self) -> dict[tuple[float, ...], int]:
        return {}

    @cached_property
    def calls(self) -> Counter[str]:
        return Counter()

    def lmo(self, direction: Vector) -> Vector:
        self.calls["lmo"] += 1
        return super().lmo(direction)

    def nep(self, point: Vector) -> Vector:
        self.calls["nep"] += 1
        return super().nep(point)

    def f(self, x: Vector) -> float:
        self.calls["f"] += 1
        self._note(x)
        return super().f(x)

    @cached_property
    def draws(self) -> list[dict[str, Any]]:
        """Calls of `sample_grad` in a row at one point: their `count`, and the point `at`."""
        return []

    def sample_grad(self, x: Vector) -> Vector:
        if self.batch is None:
            raise InputError("the function takes sample_grad, which comes only with --batch FORMULA")
        self.calls["grad"] += 1
        gradient, point = super().grad(x), self.flat(x).tolist()
        if self.draws and self.draws[-1]["at"] == point:
            self.draws[-1]["count"] += 1
        elif len(self.draws) <= _DRAWS_A_STEP * len(self.batch):
            self._note(x)
            self.draws.append({"at": point, "count": 1})
        row = self.noise[self._samples % len(self.noise)]
        vars(self)["_samples"] = self._samples + 1
        return gradient + row.reshape(gradient.shape)

    def grad(self, x: Vector) -> Vector:
        if self.batch is not None:
            return self.sample_grad(x)
        self.calls["grad"] += 1
        self._note(x)
        gradient = super().grad(x)
        if self.noise is None:
            return gradient
        row = self._rows.setdefault(tuple(self.flat(x).tolist()), len(self._rows) % len(self.noise))
        return gradient + self.noise[row].reshape(gradient.shape)

    def _note(self, x: Vector) -> None:
        if len(self.evaluated) < MOST_NOTED and (point := self.flat(x)).shape == self.start.shape:
            self.evaluated.append(point.astype(float))

    def noise_at(self, points: Matrix) -> list[int] | None:
        """The row that `grad` added nearest to each point. None where it was never called."""
        if not self._rows:
            return None
        asked, rows = np.array(list(self._rows)), list(self._rows.values())
        return [rows[np.abs(asked - point).sum(axis=1).argmin()] for point in points]


def handed_over(task: Task | Mapping[str, Any]) -> WatchedTask:
    """Of a task or its whole request, in the types that the implementation gets."""
    read = (lambda key: getattr(task, key)) if isinstance(task, Task) else task.get
    values: dict[str, Any] = {each.name: read(each.name) for each in fields(Task) if each.name != "origin"}
    for key in ARRAYS:
        is_whole = values["integers"] and key in ("start", "vertices")
        values[key] = (
            None if values[key] is None else np.array(values[key], np.int64 if is_whole else values["dtype"])
        )
    values["beta"] = float(values["beta"])
    return WatchedTask(**values)

"""What an implementation is asked to do: one objective on one set, all in floats."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector, floats, rational
from fwtheory.formats.problem.feasible_set import parse_set
from fwtheory.methods.registry import schedule_of_rule
from fwtheory.problem import FORMAT, Problem
from fwtheory.sets.base import FeasibleSet

ARRAYS = ("vertices", "Q", "c", "start", "rho", "A", "b", "noise", "curvatures")
_PROTOCOL = ("method", "rule", "steps", "vertices", "Q", "c", "start", "beta", "rho")
_KEYS = (*_PROTOCOL, "f", "grad", "lmo", "nep", "x0", "x1", "family", "dim", "radius", "lower", "upper")
# These are there only where an option asks for them, so that older programs meet nothing new.
_FURTHER_PROTOCOL = ("set", "form", "A", "b", "diagonal", "huber", "noise", "batch")
_FURTHER_KEYS = (*_FURTHER_PROTOCOL, "k", "shape", "blocks")
_SQUARE_MATRICES, _ANY_MATRICES = ("birkhoff", "spectrahedron"), ("nuclear-ball", "spectral-ball")
# What a library needs, beside the name of a family, to build an oracle of its own.
_SIZES = {
    **dict.fromkeys(("simplex", "scaled-simplex"), ("radius", "blocks")),
    **dict.fromkeys(("cross-polytope", "k-sparse", "l2-ball", "lp-ball"), ("radius",)),
    **dict.fromkeys(("hypercube", "box"), ("lower", "upper")),
    **dict.fromkeys(("spectrahedron", *_ANY_MATRICES), ("radius", "shape")),
    "simplex-product": ("blocks",),
    "birkhoff": ("shape",),
}
# Larger whole numbers are written as floats, lest a reader multiply them as integers and overflow.
_LARGEST_INTEGER = 2**20


@dataclass(frozen=True, eq=False, kw_only=True)
class Task(Mapping[str, Any]):
    """Minimise `f` over a set, from `start`, for `steps` steps. Each value is an attribute and a key.

    f is ½ xᵀQx + cᵀx, unless `form` names another. Q is None where f is not quadratic.
    A large diagonal Q is None too, and `curvatures` holds its diagonal.
    The set is the hull of `vertices`, or else what `set` describes: it is curved, or has too many to list.
    `rho` holds ρ₁, ρ₂, … for Algorithm 2, and `noise` what a stochastic method adds to each step's gradient.
    With `batch`, which holds the number of samples of each step, `noise` has a row for each sample.
    Where `integers` is set, `start` and `vertices` are integer arrays, as a user's might be.
    `origin` is the guard's own: the problem in rationals, which no implementation sees.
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
    set: Mapping[str, Any] | None = None
    form: str | None = None
    A: Matrix = None
    b: Vector = None
    huber: float | None = None
    noise: Matrix = None
    curvatures: Vector = None
    batch: Sequence[int] | None = None
    origin: Problem | None = field(default=None, repr=False)

    def f(self, x: Vector) -> float:
        x = self.flat(x)
        if self.curvatures is not None:
            return float(x @ (self.curvatures * x) / 2 + self.c @ x)
        if self.A is None:
            return float(x @ self.Q @ x / 2 + self.c @ x)
        if self.form == "logistic":
            return float(np.logaddexp(0, self.A @ x).sum() + self.c @ x)
        residual = self.A @ x - self.b
        if self.huber is None:
            return float(residual @ residual / 2)
        clipped = residual.clip(-self.huber, self.huber)
        return float(clipped @ (residual - clipped / 2) + self.c @ x)

    def grad(self, x: Vector) -> Vector:
        return self._like(x, self._gradient(self.flat(x)))

    def _gradient(self, x: Vector) -> Vector:
        if self.curvatures is not None:
            return self.curvatures * x + self.c
        if self.A is None:
            return self.Q @ x + self.c
        if self.form == "logistic":
            return np.exp(-np.logaddexp(0, -(self.A @ x))) @ self.A + self.c
        residual = self.A @ x - self.b
        if self.huber is None:
            return residual @ self.A
        return residual.clip(-self.huber, self.huber) @ self.A + self.c

    def lmo(self, direction: Vector) -> Vector:
        """An extreme point with the least inner product with `direction`."""
        if self.vertices is None:
            return self._on_described_set(self._described.lmo, direction)
        best = np.argmin(self.vertices @ self.flat(direction))
        return self._like(direction, self.vertices[best].astype(self.dtype))

    def nep(self, point: Vector) -> Vector:
        """An extreme point nearest to `point`."""
        if self.vertices is None:
            return self._on_described_set(self._described.nep, point)
        shifted = self.vertices - self.vertices[0]
        scores = (shifted * (shifted / 2 - (self.flat(point) - self.vertices[0]))).sum(axis=1)
        return self._like(point, self.vertices[np.argmin(scores)].astype(self.dtype))

    def eta(self, t: int) -> float:
        """η_t of the rule, from t = 1. It is 2/(t+1) under every named one."""
        schedule = schedule_of_rule(self.rule)
        if schedule is None:
            return 2 / (t + 1)
        return schedule.approximate(t)

    def _on_described_set(self, oracle: Callable[[Vector], Vector], query: Vector) -> Vector:
        answer = oracle(self.flat(query).astype(float))
        return self._like(query, answer.astype(self.dtype))

    def flat(self, point: Any) -> Vector:
        """A matrix of the set's `shape` row by row, and anything else as it is."""
        point = np.asarray(point)
        return point.ravel() if point.ndim == 2 and point.shape == self.shape else point

    def _like(self, given: Any, answer: Vector) -> Vector:
        return answer.reshape(self.shape) if self.shape and np.shape(given) == self.shape else answer

    @cached_property
    def _described(self) -> FeasibleSet:
        described = dict(self.set or {})
        if isinstance(described.get("radius"), float):  # a double, and not the decimal that it prints
            described["radius"] = str(rational(described["radius"]))
        return parse_set(described, "set", None, None, [])

    @property
    def x0(self) -> Vector:
        return self.start

    x1 = x0

    @property
    def dim(self) -> int:
        return len(self.start)

    @property
    def radius(self) -> float:
        """Of a ball, the sum of a simplex, the trace of a spectrahedron, or the size of a K-sparse entry."""
        if self.set and "radius" in self.set:
            return float(self.set["radius"])
        if self.vertices is not None:
            return float(np.abs(self.vertices).max())
        axes = np.eye(self.dim)
        return float(np.abs([self._described.lmo(axis) for axis in (*axes, *-axes)]).max())

    @property
    def k(self) -> int | None:
        return self.set.get("k") if self.set else None

    @property
    def shape(self) -> tuple[int, int] | None:
        """Where the points are matrices, which `start` holds row by row."""
        family = self.set.get("family") if self.set else self.family
        if self.set and family in _ANY_MATRICES:
            return self.set["rows"], self.set["columns"]
        if family in _SQUARE_MATRICES and (side := math.isqrt(self.dim)) ** 2 == self.dim:
            return side, side
        return None

    @property
    def blocks(self) -> list[list[int]]:
        """The coordinates of each simplex of a product. Any other set is one block."""
        if self.family != "simplex-product":
            return [list(range(self.dim))]
        if self.vertices is None:
            ends = np.cumsum(self._described.describe()["sizes"])
            return [block.tolist() for block in np.split(np.arange(self.dim), ends[:-1])]
        # Two coordinates belong to one simplex if no vertex has both.
        together = (self.vertices.T @ self.vertices == 0) | np.eye(self.dim, dtype=bool)
        return sorted(map(list, {tuple(np.flatnonzero(row).tolist()) for row in together}))

    @property
    def diagonal(self) -> Vector | None:
        if self.curvatures is not None:
            return self.curvatures
        return self.Q.diagonal().copy() if self.form == "separable" else None

    @property
    def lower(self) -> Vector:
        return self._side(-1)

    @property
    def upper(self) -> Vector:
        return self._side(1)

    def _side(self, sign: int) -> Vector | None:
        if self.vertices is not None:
            return sign * (sign * self.vertices).max(axis=0).astype(self.dtype)
        if (sides := self._described.sides) is None:
            return None
        return floats(sides[sign > 0]).astype(self.dtype)

    @property
    def has_too_many_vertices(self) -> bool:
        return self.vertices is None and self._described.is_polytope

    def __getitem__(self, key: str) -> Any:
        if key in _KEYS or (key in _FURTHER_KEYS and getattr(self, key) is not None):
            return getattr(self, key)
        raise KeyError(key)

    def __iter__(self) -> Iterator[str]:
        return iter((*_KEYS, *(key for key in _FURTHER_KEYS if getattr(self, key) is not None)))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def request_of(task: Task, *, whole: bool = False) -> dict[str, Any]:
    """The protocol's request. The `whole` one also has what only a Python function is told."""
    keys = (*_PROTOCOL, *_FURTHER_PROTOCOL, *(("family", "dtype", "integers", "curvatures") if whole else ()))
    values = {key: _plain(getattr(task, key)) for key in keys}
    return {"format": FORMAT} | {
        key: value for key, value in values.items() if value is not None or key == "rule"
    }


def family_of(task: Task) -> dict[str, Any]:
    """The keys of a request that name the set's family, and give its sizes."""
    return {key: _plain(getattr(task, key)) for key in ("family", *_SIZES.get(task.family, ()))}


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, np.ndarray | list):
        return [_plain(entry) for entry in (value if isinstance(value, list) else value.tolist())]
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_INTEGER
    return int(value) if is_whole else value


def power_of_two(size: float) -> float:
    """The largest that is no larger."""
    return 2.0 ** math.floor(math.log2(size)) if size else 0.0

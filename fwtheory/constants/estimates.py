"""The constants of a quadratic whose optimum is at the origin, in floats, for the search."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from fwtheory.constants.entry import Constant
from fwtheory.constants.float_geometry import ROUNDING, Shape, diameter_sq, subsets
from fwtheory.constants.interface import ProblemConstants
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.runtime.errors import NotApplicable

_SINGULAR = 1e-9
_FEW_SEGMENTS = 15


class Estimates(ProblemConstants):
    """Takes the table's `estimated` way, for ½ xᵀQx + cᵀx on `shape`, with c zero but for its last entry.

    Raises NotApplicable unless the optimal set is the origin alone, or all of the shape's face.
    """

    shape: Shape
    hessian: Matrix
    # A valid β, and σ.
    smoothness: float
    convexity: float

    def __init__(
        self, shape: Shape, hessian: Matrix, linear: Vector, start: Vector, beta: float, alpha: float | None
    ) -> None:
        super().__init__({})
        self.shape, self.hessian, self.linear, self.start = shape, hessian, linear, start
        self.smoothness, self._given_alpha = beta, alpha
        self.slope = float(linear[-1])
        least, self._greatest = _extreme_eigenvalues(hessian.tobytes(), len(hessian))
        if least < -ROUNDING * beta or self._greatest > beta * (1 + ROUNDING):
            raise NotApplicable("f is not convex and β-smooth")
        if self.slope < 0 or (self.slope and not shape.heights):
            raise NotApplicable("the origin is not optimal")
        self.convexity = least if least > _SINGULAR * self._greatest else 0.0
        # Whether f is constant on the face, and whether its slope makes f rise at every vertex off it.
        self.is_flat = shape.face_dim > 0 and not self.convexity and not hessian[: shape.face_dim].any()
        self._is_strict = bool(self.slope and min(shape.heights))
        if not self._has_simple_optima():
            raise NotApplicable("the optimal set is neither a point nor a face")

    def way_to(self, entry: Constant) -> Callable[[Any], Any] | None:
        return entry.estimated

    def _has_simple_optima(self) -> bool:
        if self.is_flat:
            return self._is_strict
        return bool(self.convexity) or self._is_unique()

    def _is_unique(self) -> bool:
        """Whether Q is definite on the directions along which the slope does not raise f."""
        free = self.shape.face_dim if self._is_strict else len(self.hessian) - bool(self.slope)
        return not free or bool(
            np.linalg.eigvalsh(self.hessian[:free, :free])[0] > _SINGULAR * self._greatest
        )

    def values(self, points: Matrix) -> Vector:
        return self._bends(points) / 2 + points.dot(self.linear)

    def _bends(self, directions: Matrix) -> Vector:
        return (directions.dot(self.hessian) * directions).sum(axis=1)

    def nearest_optimum(self, x: Vector) -> Vector:
        if not self.is_flat:
            return 0 * x
        face = self.shape.face
        return minimise_on_simplex(face @ face.T, -face @ x, np.eye(len(face))[0]) @ face

    def least_shift(self, atoms: Matrix, weights: Vector, optimum: Vector) -> Vector:
        """The weights that stay use no more of any slack than the optimum has."""
        staying, removed = (weights > 0) & ~atoms[:, self.shape.face_dim :].any(axis=1), weights.copy()
        normals, offsets, _ = self.shape.facets
        room = offsets - normals @ optimum
        usage, most = (offsets[:, None] - normals @ atoms[staying].T)[room > _SINGULAR], weights[staying]
        room = room[room > _SINGULAR]
        if (usage @ most > room).any():
            most = np.minimum(most, (room[:, None] / usage.clip(1e-300)).min(axis=0))
        if (usage @ most > room * (1 + ROUNDING)).any():
            from scipy.optimize import linprog

            found = linprog(-np.ones(len(most)), usage, room, bounds=np.column_stack([0 * most, most]))
            if not found.success:
                raise NotApplicable("floats found no least shift of mass")
            most = found.x
        removed[staying] -= most
        return removed * (removed > ROUNDING)

    @cached_property
    def best_alpha(self) -> float:
        """A valid α. It is the largest where f is linear or the optimum interior, and often elsewhere."""
        least = self.convexity
        if not self._is_strict:
            return least
        if self.is_flat or self.shape.face_dim == 0:
            others = self.shape.others
            away = others - [self.nearest_optimum(vertex) for vertex in others] if self.is_flat else others
            least += 2 * self.slope * float((others[:, -1] / (away * away).sum(axis=1)).min())
        if self.is_flat:
            return least
        # Between 0 and its greatest value H, the last coordinate z is at least z²/H.
        steeper = self.hessian.copy()
        steeper[-1, -1] += 2 * self.slope / max(self.shape.heights)
        return max(least, _extreme_eigenvalues(steeper.tobytes(), len(steeper))[0])

    def valid_alpha(self) -> float:
        alpha = self._given_alpha or self.best_alpha
        if not _SINGULAR * self.smoothness < alpha <= self.best_alpha * (1 + ROUNDING):
            raise NotApplicable("no valid α is known")
        return alpha

    def level_spread_sq(self) -> float:
        """D_L² from below, by points of the level set on and toward the segments between vertices."""
        vertices, start = self.shape.vertices, self.start
        height = float(self.values(start[None])[0]) * (1 + ROUNDING)
        if self.values(vertices).max() <= height:
            return self.shape.diameter_sq
        tails, heads = vertices[subsets(len(vertices), 2).T]
        spans = heads - tails
        enter, leave = self._within(tails, spans, height)
        crossed = enter <= leave
        ends = [(tails + share[:, None] * spans)[crossed] for share in (enter, leave)]
        shares = (0.25, 0.5, 0.75) if len(spans) <= _FEW_SEGMENTS else ()
        targets = np.vstack([vertices, *(tails + share * spans for share in shares)])
        _, reach = self._within(0 * targets, targets, height)
        return diameter_sq(np.vstack([start, 0 * start, *ends, reach[:, None] * targets]))

    def _within(self, tails: Matrix, spans: Matrix, height: float) -> tuple[Vector, Vector]:
        """The least and greatest s in [0, 1] with f(tail + s · span) ≤ height. If none, they cross."""
        bend = np.maximum(self._bends(spans), 1e-300)
        rate = np.einsum("ij,ij->i", tails @ self.hessian + self.linear, spans)
        excess = self.values(tails) - height
        discriminant = rate**2 - 2 * bend * excess
        half_sum = -(rate + np.copysign(np.sqrt(np.maximum(discriminant, 0)), rate))
        one, other, misses = half_sum / bend, 2 * excess / half_sum, discriminant < 0
        return np.maximum(np.fmin(one, other), misses), np.minimum(np.fmax(one, other), ~misses)


@lru_cache(maxsize=64)
def _extreme_eigenvalues(matrix: bytes, size: int) -> tuple[float, float]:
    square = np.frombuffer(matrix).reshape(size, size)
    is_diagonal = np.count_nonzero(square) == np.count_nonzero(square.diagonal())
    values = (square.diagonal() if is_diagonal else np.linalg.eigvalsh(square)).tolist()
    return min(values), max(values)

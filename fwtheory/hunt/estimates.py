"""The constants of a sketch, in floats and on demand, under the names that `Constants` gives them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.hunt.geometry import Shape, covers_of_origin, diameter_sq, subsets
from fwtheory.hunt.sketch import ROUNDING, Sketch
from fwtheory.support.errors import NotApplicable

_SINGULAR = 1e-9


class _Face(NamedTuple):
    dim: int


class _Conditioning(NamedTuple):
    mu_sq: float


class Estimates:
    """Raises NotApplicable where the sketch does not keep its promises.

    The optimal set is either the origin alone, or all of the optimal face.
    """

    f_star = 0.0

    def __init__(self, sketch: Sketch) -> None:
        self._sketch, self.beta, self.face = sketch, sketch.beta, _Face(sketch.face_dim)
        self.shape = Shape(sketch.points)
        vertices = self.shape.vertices
        self.on_face: Vector = ~vertices[:, sketch.face_dim :].any(axis=1)
        self._face_vertices, self._others = vertices[self.on_face], vertices[~self.on_face]
        self._spectrum = np.linalg.eigvalsh(sketch.hessian)
        if self._spectrum[0] < -ROUNDING * self.beta or self._spectrum[-1] > self.beta * (1 + ROUNDING):
            raise NotApplicable("f is not convex and β-smooth")
        if not self._origin_is_inside_face():
            raise NotApplicable("the origin is not inside a face")
        self._is_flat = sketch.face_dim > 0 and not sketch.hessian[: sketch.face_dim].any()
        if not (self.delta if self._is_flat else self._is_unique()):
            raise NotApplicable("the optimal set is neither a point nor a face")

    def _origin_is_inside_face(self) -> bool:
        dim = self.face.dim
        # The first coordinates that are not zero, from the end, are positive: then the others form a face.
        if not all(row[::-1] > [0] * len(row) for row in self._others.tolist()):
            return False
        if len(self._face_vertices) <= dim or self._sketch.slope < 0:
            return False
        if dim == self.shape.ambient_dim and self._sketch.slope:
            return False
        if dim <= 1:
            return dim == 0 or bool(self._face_vertices[0, 0] < 0 < self._face_vertices[-1, 0])
        return len({int(index) for cover in self._covers for index in cover}) == len(self._face_vertices)

    def _is_unique(self) -> bool:
        """Whether Q is definite on the directions along which the slope does not raise f."""
        least = _SINGULAR * self._spectrum[-1]
        if self._spectrum[0] > least:
            return True
        free = self.face.dim if self.delta else self.shape.ambient_dim - bool(self._sketch.slope)
        return free == 0 or bool(np.linalg.eigvalsh(self._sketch.hessian[:free, :free])[0] > least)

    @cached_property
    def _covers(self) -> list[Vector]:
        return covers_of_origin(self._face_vertices[:, : self.face.dim])

    def values(self, points: Matrix) -> Vector:
        return self._bends(points) / 2 + self._sketch.slope * points[:, -1]

    def _bends(self, directions: Matrix) -> Vector:
        return np.einsum("ij,ij->i", directions @ self._sketch.hessian, directions)

    def nearest_optimum(self, x: Vector) -> Vector:
        if not self._is_flat:
            return 0 * x
        face = self._face_vertices
        return minimise_on_simplex(face @ face.T, -face @ x, np.eye(len(face))[0]) @ face

    @cached_property
    def greatest_value(self) -> float:
        return float(self.values(self.shape.vertices).max())

    def least_shift(self, atoms: Matrix, weights: Vector) -> float:
        """As `least_mass_shift`: the weights that stay use no more of any slack than the optimum has."""
        normals, offsets, _ = self.shape.facets
        room = offsets - normals @ self.nearest_optimum(weights @ atoms)
        staying = (weights > 0) & ~atoms[:, self.face.dim :].any(axis=1)
        usage, most = (offsets[:, None] - normals @ atoms[staying].T)[room > _SINGULAR], weights[staying]
        room = room[room > _SINGULAR]
        if (usage @ most > room).any():
            most = np.minimum(most, (room[:, None] / usage.clip(1e-300)).min(axis=0))
        if (usage @ most > room * (1 + ROUNDING)).any():
            most = linprog(-np.ones(len(most)), usage, room, bounds=np.column_stack([0 * most, most])).x
        shift = float(1 - most.sum())
        return shift if shift > ROUNDING else 0.0

    @cached_property
    def delta(self) -> float | None:
        return float(self._sketch.slope * self._others[:, -1].min()) if len(self._others) else None

    @cached_property
    def best_alpha(self) -> float:
        """A valid α. It is the largest where f is linear or the optimum interior, and often elsewhere."""
        slope, least, others = self._sketch.slope, max(float(self._spectrum[0]), 0), self._others
        if not self.delta:
            return least
        if self._is_flat or self.face.dim == 0:
            away = others - [self.nearest_optimum(vertex) for vertex in others] if self._is_flat else others
            least += 2 * slope * float((others[:, -1] / (away * away).sum(axis=1)).min())
        if self._is_flat:
            return least
        # Between 0 and its greatest value H, the last coordinate z is at least z²/H.
        steeper = self._sketch.hessian.copy()
        steeper[-1, -1] += 2 * slope / others[:, -1].max()
        return max(least, float(np.linalg.eigvalsh(steeper)[0]))

    @property
    def alpha(self) -> float:
        alpha = self._sketch.alpha or self.best_alpha
        if not _SINGULAR * self.beta < alpha <= self.best_alpha * (1 + ROUNDING):
            raise NotApplicable("no valid α is known")
        return alpha

    @property
    def diameter_sq(self) -> float:
        return diameter_sq(self.shape.vertices)

    @property
    def face_diameter_sq(self) -> float:
        return diameter_sq(self._face_vertices)

    @property
    def d_star_sq(self) -> float:
        if self._is_flat or len(self._face_vertices) == self.face.dim + 1:
            return self.face_diameter_sq
        return min(diameter_sq(self._face_vertices[cover]) for cover in self._covers)

    @property
    def polytope_conditioning(self) -> _Conditioning:
        return _Conditioning(self.shape.mu_sq(slice(None), self.shape.ambient_dim))

    @cached_property
    def face_conditioning(self) -> _Conditioning | None:
        return _Conditioning(self.shape.mu_sq(self.on_face, self.face.dim)) if self.face.dim else None

    @property
    def level_diameter_sq(self) -> float:
        """From below, by points of the level set on and toward the segments between vertices."""
        sketch, vertices = self._sketch, self.shape.vertices
        start = sketch.points[[sketch.start]]
        height = float(self.values(start)[0]) * (1 + ROUNDING)
        if self.greatest_value <= height:
            return self.diameter_sq
        tails, heads = vertices[subsets(len(vertices), 2).T]
        spans = heads - tails
        enter, leave = self._within(tails, spans, height)
        crossed = (enter <= leave)[:, None]
        ends = [(tails + share[:, None] * spans) * crossed for share in (enter, leave)]
        targets = np.vstack([vertices, *(tails + share * spans for share in (0.25, 0.5, 0.75))])
        _, reach = self._within(0 * targets, targets, height)
        return diameter_sq(np.vstack([start, *ends, np.nan_to_num(reach)[:, None] * targets]))

    def _within(self, tails: Matrix, spans: Matrix, height: float) -> tuple[Vector, Vector]:
        """The least and greatest s in [0, 1] with f(tail + s · span) ≤ height. If none, they cross."""
        bend = np.maximum(self._bends(spans), 1e-300)
        rate = np.einsum("ij,ij->i", tails @ self._sketch.hessian + self._sketch.gradient, spans)
        excess = self.values(tails) - height
        discriminant = rate**2 - 2 * bend * excess
        half_sum = -(rate + np.copysign(np.sqrt(np.maximum(discriminant, 0)), rate))
        roots = np.sort(np.nan_to_num([half_sum / bend, 2 * excess / half_sum]), axis=0)
        return np.where(discriminant < 0, 1, roots[0].clip(0, 2)), np.where(
            discriminant < 0, 0, roots[1].clip(-1, 1)
        )

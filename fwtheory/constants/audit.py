"""Checks constants again before a violation rests on them: by brute force on a small set, else at samples."""

import contextlib
import itertools
import math
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property

import numpy as np
from flint import fmpq

from fwtheory.constants.audit_optima import Optima, brute_diameter_sq, confirm_optimal, require
from fwtheory.constants.d_star import Cover, sampled_cover
from fwtheory.constants.interface import ProblemConstants, Quantity
from fwtheory.constants.solution import Solution
from fwtheory.exact.arrays import Matrix, Vector, exact, floats, norm_sq, rational
from fwtheory.exact.linalg import is_positive_semidefinite, product, rank
from fwtheory.exact.real import Real, ends
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.runtime.errors import NotApplicable, Undecided
from fwtheory.sets.polytope import Hull, Polytope

_MOST_VERTICES = 64
_MOST_PAIRED = 12
_MOST_ROW_CHOICES = 500
_MOST_DIMENSION = 40
_SAMPLES = 8
# How closely a spectral norm in floats must agree with the exact one.
_AGREEMENT = 1e-9


class Audit:
    """Each check is named after the member of `ProblemConstants` that it confirms."""

    def __init__(self, found: Solution, constants: ProblemConstants, covers: Sequence[Cover]) -> None:
        """`covers` gains the one behind the value of D* at each effort."""
        self._found, self._constants, self._covers = found, constants, covers
        self._f = found.problem.objective
        self._visited: Sequence[Vector] = ()

    @property
    def _polytope(self) -> Polytope:
        return self._found.problem.polytope

    def run(self, names: Collection[str], visited: Sequence[Vector]) -> None:
        self._visited = visited
        for name in names:
            check: Callable[[], object] = getattr(self, name, list)
            with contextlib.suppress(NotApplicable):  # then no verdict rests on it
                check()

    @cached_property
    def _optima(self) -> Optima:
        confirm_optimal(self._found, self._found.x_star, "x*")
        return Optima(self._found)

    @cached_property
    def _points(self) -> Matrix:
        corners, x_star = _corners(self._polytope)[:_MOST_PAIRED], self._found.x_star
        return np.vstack([self._found.problem.start, x_star, corners, (corners[:4] + 3 * x_star) / 4])

    def _bends(self) -> Iterable[tuple[fmpq, fmpq]]:
        """For pairs of points: twice the rise of f above its tangent, and their squared distance."""
        seen = [(x, self._f.value(x), self._f.gradient(x)) for x in self._points]
        for (x, low, slope), (y, high, _) in itertools.permutations(seen, 2):
            yield 2 * (high - low - slope @ (y - x)), norm_sq(y - x)

    def _curves_less(self, limit: fmpq, sign: int) -> bool:
        """Whether the curvature is at most `limit`, or with the sign −1 at least."""
        if isinstance(self._f, Quadratic) and 0 < self._polytope.dim <= _MOST_DIMENSION:
            basis = self._polytope.directions
            images = np.array([limit * direction - self._f.curvature(direction) for direction in basis])
            return is_positive_semidefinite(sign * product(images, basis.T))
        return all(sign * (limit * distance_sq - bend) >= 0 for bend, distance_sq in self._bends())

    def f_star(self) -> None:
        confirm_optimal(self._found, self._found.x_star, "x*")

    def face_dim(self) -> Optima:
        return self._optima

    inner_radius_sq = nonzeros = face_dim

    def nearest_optimum(self) -> None:
        self.face_dim()
        for x, nearest in list(self._found.projections):
            self._optima.confirm_nearest(x, nearest)

    least_shift = nearest_optimum

    def beta(self) -> None:
        require(self._curves_less(rational(self._constants.beta), 1), "f is β-smooth")

    def sigma(self) -> None:
        lo, _ = _narrowest(self._constants.sigma)
        require(self._curves_less(lo, -1), "f is σ-strongly convex")

    def alpha(self) -> None:
        alpha, found = self._constants.alpha, self._found
        most = None if found.unique else _SAMPLES
        for x in [*self._points[:most], *filter(self._polytope.contains, self._visited[:most])]:
            self._optima.confirm_nearest(x, nearest := found.nearest_optimum(x))
            require(
                2 * (self._f.value(x) - found.f_star) >= alpha * norm_sq(x - nearest), "f grows as α says"
            )

    def curvature_constant(self) -> None:
        _, hi = _narrowest(self._constants.curvature_constant)
        require(all(bend <= hi for bend, _ in self._bends()), "C_f bounds the curvature")

    def delta(self) -> None:
        face, gradient = self._optima.found.face, self._f.gradient(self._found.x_star)
        gaps = [gradient @ (v - self._found.x_star) for v in _corners(self._polytope) if not face.contains(v)]
        if (delta := self._constants.delta) is None or not gaps:
            require((delta is None) == (face.dim == self._polytope.dim) and not gaps, "δ is undefined")
        else:
            _confirm(delta, min(gaps), -1, self._polytope.has_at_most(_MOST_VERTICES), "δ")

    def diameter_sq(self) -> None:
        _confirm_diameter(self._constants.diameter_sq, self._polytope, "D_K")

    def face_diameter_sq(self) -> None:
        _confirm_diameter(self._constants.face_diameter_sq, self._optima.found.face, "the diameter of F*")

    def level_diameter_sq(self) -> None:
        self.face_dim()
        height = self._f.value(self._found.problem.start)
        inside = np.array([x for x in [*self._points, self._optima.centre] if self._f.value(x) <= height])
        _confirm(self._constants.level_diameter_sq, brute_diameter_sq(inside), 1, False, "D_L")

    def d_star_sq(self) -> None:
        lo, hi = _narrowest(self._constants.d_star_sq)
        self._optima.confirm_no_cover_below(lo)
        face = self._found.face
        if hi >= face.diameter_sq:
            _confirm_diameter(face.diameter_sq, face, "the diameter of F*")
            return
        vertices = self._covers[-1].vertices
        self._optima.confirm_cover(
            sampled_cover(face, self._optima.centre) if vertices is None else vertices, hi
        )

    def mu_sq(self) -> None:
        _confirm_mu(self._constants.mu_sq, self._polytope)

    def mu_face_sq(self) -> None:
        _confirm_mu(self._constants.mu_face_sq, self._optima.found.face)

    def width_sq(self) -> None:
        if not self._polytope.has_at_most(_MOST_PAIRED) or not self._polytope.dim:
            return
        vertices, distances = self._polytope.vertices, []
        faces = {frozenset(range(len(vertices)))}
        for tight in Hull(vertices).incidence:
            faces |= {face & frozenset(np.flatnonzero(tight).tolist()) for face in faces}
        for face in faces:
            if 0 < len(face) < len(vertices):
                others = np.delete(vertices, list(face), axis=0)
                differences = np.vstack([vertices[index] - others for index in face])
                distances.append(norm_sq(Hull(differences).project(0 * vertices[0])))
        _confirm(self._constants.width_sq, min(distances), -1, True, "the pyramidal width")


def _narrowest(value: Quantity) -> tuple[fmpq, fmpq]:
    """The best enclosure found so far, with no further search."""
    if isinstance(value, Real):
        return ends(value.best_so_far())
    return ends(rational(value) if isinstance(value, float) else value)


def _confirm(value: Quantity, seen: fmpq, side: int, is_all: bool, name: str) -> None:
    """The value is at least `seen`, or with the side −1 at most. Where all cases were seen, it is equal."""
    lo, hi = _narrowest(value)
    holds = lo <= seen <= hi if is_all else (seen <= hi if side > 0 else lo <= seen)
    require(holds, f"{name} has the value found")


def _corners(polytope: Polytope) -> Matrix:
    if polytope.has_at_most(_MOST_VERTICES):
        return polytope.vertices
    slopes = exact(np.random.default_rng(0).integers(-9, 10, (_SAMPLES, polytope.ambient_dim)))
    return np.array([polytope.lmo(sign * slope) for slope in slopes for sign in (1, -1)])


def _confirm_diameter(value: Quantity, polytope: Polytope, name: str) -> None:
    _confirm(value, brute_diameter_sq(_corners(polytope)), 1, polytope.has_at_most(_MOST_VERTICES), name)


def _confirm_mu(value: Quantity, polytope: Polytope) -> None:
    if not polytope.has_at_most(_MOST_VERTICES):
        return
    try:
        normals, offsets = polytope.inequalities
    except Undecided:  # then μ came from a closed form
        return
    if math.comb(len(offsets), polytope.dim) > _MOST_ROW_CHOICES:
        return
    slacks, unit = offsets - polytope.vertices @ normals.T, np.abs(normals).max()
    choices = (normals[list(rows)] for rows in itertools.combinations(range(len(offsets)), polytope.dim))
    psi = max(np.linalg.norm(floats(rows / unit), 2) for rows in choices if rank(rows) == polytope.dim)
    seen, (lo, hi) = (rational(psi) * unit / slacks[slacks > 0].min()) ** 2, _narrowest(value)
    margin = rational(_AGREEMENT) * seen
    require(lo - margin <= seen <= hi + margin, "μ has the value found")

"""The sets of Section 1.2 that are not polytopes. They work in floats, on matrices flattened row by row."""

from abc import abstractmethod
from typing import Any

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import ONE, ZERO, Matrix, Vector, is_exact, to_json
from fwtheory.exact.capped import summing_to, summing_to_at_most
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import Family, FeasibleSet, TieBreak, first, nearby_units, pick
from fwtheory.sets.choices import Choices
from fwtheory.sets.cross import checked_radius, l1_excess

# From this many rows and columns on, one eigenvector is found in place of a full decomposition.
_PARTIAL_SIZE = 200


class CurvedSet(FeasibleSet):
    """`radius` times a unit set, all of whose extreme points have one Euclidean norm."""

    def __init__(self, ambient_dim: int, radius: fmpq) -> None:
        self.ambient_dim = ambient_dim
        self.radius = checked_radius(radius)

    @abstractmethod
    def _unit_lmo(self, direction: Vector, ties: TieBreak) -> Vector:
        """The linear oracle at radius 1, for a direction that is zero or has the largest entry ±1."""

    @abstractmethod
    def _unit_excess(self, point: Vector) -> float:
        """At radius 1. It may be negative inside."""

    def excess(self, point: Vector) -> float:
        radius = float(self.radius)
        return radius * max(0.0, self._unit_excess(point / radius))

    @property
    def diameter_sq(self) -> fmpq:
        return 4 * self.radius**2

    @property
    def modulus(self) -> fmpq:
        """Unless it is a Euclidean ball, it has flat faces or no interior."""
        return 1 / self.radius if self._is_ball else ZERO

    @property
    def _is_ball(self) -> bool:
        return False

    @property
    def sphere_centre(self) -> Vector:
        return np.zeros(self.ambient_dim)

    def pulled_inside(self, point: Vector, slack: float) -> Vector:
        return self._pulled_toward(self.sphere_centre, point, slack)

    def lmo(self, direction: Vector, ties: TieBreak = first) -> Vector:
        if is_exact(direction):
            raise NotApplicable(f"the oracles of the {self.family} have irrational answers, and need floats")
        # Rescaled, so that no square overflows or underflows.
        return float(self.radius) * self._unit_lmo(direction / (np.abs(direction).max() or 1), ties)

    def nep(self, point: Vector, ties: TieBreak = first) -> Vector:
        return self.lmo(-point, ties)


class EuclideanBall(CurvedSet):
    family = "l2-ball"

    def __init__(self, dim: int, radius: fmpq = ONE) -> None:
        super().__init__(dim, radius)

    @property
    def _is_ball(self) -> bool:
        return True

    def _unit_lmo(self, direction: Vector, ties: TieBreak) -> Vector:
        if direction.any():
            return -direction / np.linalg.norm(direction)
        return np.eye(1, self.ambient_dim, pick(range(self.ambient_dim), ties))[0]

    def _unit_excess(self, point: Vector) -> float:
        return float(np.linalg.norm(point)) - 1

    def describe(self) -> dict[str, Any]:
        return {"family": self.family, "dim": self.ambient_dim, "radius": to_json(self.radius)}

    def float_projection(self, point: Vector) -> Vector:
        return point / max(float(np.linalg.norm(point)) / float(self.radius), 1)


class Spectrahedron(CurvedSet):
    """The positive semidefinite matrices with `size` rows and the trace `radius`."""

    family = "spectrahedron"

    def __init__(self, size: int, radius: fmpq = ONE) -> None:
        super().__init__(size * size, radius)
        self.size = size

    @property
    def dim(self) -> int:
        return self.size * (self.size + 1) // 2 - 1

    @property
    def diameter_sq(self) -> fmpq:
        return 2 * self.radius**2 if self.size > 1 else ZERO

    def _unit_lmo(self, direction: Vector, ties: TieBreak) -> Vector:
        matrix = direction.reshape(self.size, self.size)
        lowest = _lowest_eigenvector(matrix + matrix.T, ties)
        return np.outer(lowest, lowest).ravel()

    def _unit_excess(self, point: Vector) -> float:
        matrix = point.reshape(self.size, self.size)
        symmetric = (matrix + matrix.T) / 2
        off_trace = abs(matrix.trace() - 1) / self.size**0.5
        return float(max(np.linalg.norm(matrix - symmetric), off_trace, -np.linalg.eigvalsh(symmetric)[0]))

    def pulled_inside(self, point: Vector, slack: float) -> Vector:
        matrix = point.reshape(self.size, self.size)
        values, vectors = np.linalg.eigh((matrix + matrix.T) / 2)
        values = np.maximum(values, 0)
        return (vectors * (values * float(self.radius) / values.sum()) @ vectors.T).ravel()

    def draw_face(
        self, random: np.random.Generator, directions: Matrix, spread: float
    ) -> tuple[Matrix, Vector]:
        if _is_without_face(random, directions):
            return super().draw_face(random, directions, spread)
        blocks, gaps = _leading_blocks(random, self.size, len(directions), spread)
        turn = _rotation(random, self.size)
        return _turned(float(self.radius) * blocks, gaps - np.eye(self.size), turn, turn)

    def describe(self) -> dict[str, Any]:
        return {"family": self.family, "size": self.size, "radius": to_json(self.radius)}

    def float_projection(self, point: Vector) -> Vector:
        matrix, radius = point.reshape(self.size, self.size), float(self.radius)
        values, vectors = np.linalg.eigh((matrix + matrix.T) / (2 * radius))
        return radius * (vectors * summing_to(1, values) @ vectors.T).ravel()

    def float_equations(self) -> Matrix:
        """The matrix is symmetric, and its trace is fixed."""
        units = np.eye(self.ambient_dim).reshape(self.size, self.size, self.ambient_dim)
        above = np.triu_indices(self.size, 1)
        return np.vstack([units[above] - units[above[::-1]], np.eye(self.size).ravel()])


class MatrixBall(CurvedSet):
    def __init__(self, rows: int, columns: int, radius: fmpq = ONE) -> None:
        super().__init__(rows * columns, radius)
        self.shape = rows, columns

    @property
    def _is_ball(self) -> bool:
        return min(self.shape) == 1

    @abstractmethod
    def _unit_face(self, blocks: Matrix, gaps: Matrix) -> tuple[Matrix, Matrix]:
        """Square extreme points at radius 1, and a gradient that all minimise, from `_leading_blocks`."""

    def draw_face(
        self, random: np.random.Generator, directions: Matrix, spread: float
    ) -> tuple[Matrix, Vector]:
        if _is_without_face(random, directions):
            return super().draw_face(random, directions, spread)
        side = min(self.shape)
        atoms, gradient = self._unit_face(*_leading_blocks(random, side, len(directions), spread))
        left, right = (_rotation(random, size)[:, :side] for size in self.shape)
        return _turned(float(self.radius) * atoms, gradient, left, right)

    def describe(self) -> dict[str, Any]:
        rows, columns = self.shape
        return {"family": self.family, "rows": rows, "columns": columns, "radius": to_json(self.radius)}

    def _capped(self, point: Vector, total: int) -> Vector:
        """The nearest matrix whose singular values, in radii, are at most 1 each and `total` in sum."""
        radius = float(self.radius)
        left, values, right = np.linalg.svd(point.reshape(self.shape) / radius, full_matrices=False)
        return radius * (left * summing_to_at_most(total, values) @ right).ravel()


class NuclearBall(MatrixBall):
    family = "nuclear-ball"

    def _unit_lmo(self, direction: Vector, ties: TieBreak) -> Vector:
        return -np.outer(*_leading_singular_pair(direction.reshape(self.shape), ties)).ravel()

    def _unit_excess(self, point: Vector) -> float:
        return l1_excess(np.linalg.svd(point.reshape(self.shape), compute_uv=False), 1)

    def _unit_face(self, blocks: Matrix, gaps: Matrix) -> tuple[Matrix, Matrix]:
        return blocks, gaps - np.eye(len(gaps))

    def float_projection(self, point: Vector) -> Vector:
        return self._capped(point, 1)


class SpectralBall(MatrixBall):
    family = "spectral-ball"

    @property
    def diameter_sq(self) -> fmpq:
        return 4 * min(self.shape) * self.radius**2

    def _unit_lmo(self, direction: Vector, ties: TieBreak) -> Vector:
        left, values, right = np.linalg.svd(direction.reshape(self.shape), full_matrices=False)
        # A zero singular value still gets ±1: with 0 the answer would be optimal, but not extreme.
        signs = [pick((-1, 1), ties) if value == 0 else -1 for value in values]
        return (left * signs @ right).ravel()

    def _unit_excess(self, point: Vector) -> float:
        return float(np.linalg.norm(point.reshape(self.shape), 2)) - 1

    def _unit_face(self, blocks: Matrix, gaps: Matrix) -> tuple[Matrix, Matrix]:
        return np.eye(len(gaps)) - 2 * blocks, -gaps

    def float_projection(self, point: Vector) -> Vector:
        return self._capped(point, min(self.shape))


def _lowest_eigenvector(symmetric: Matrix, ties: TieBreak) -> Vector:
    if len(symmetric) >= _PARTIAL_SIZE:
        from scipy.linalg import eigh

        # Not by Lanczos iterations, which fail to converge where the least eigenvalues are clustered.
        vectors = eigh(symmetric, subset_by_index=(0, 0))[1]
        if vectors.size:  # LAPACK may find none within a cluster
            return vectors[:, 0]
    values, vectors = np.linalg.eigh(symmetric)
    return vectors[:, pick(np.flatnonzero(values == values[0]), ties)]


def _leading_singular_pair(matrix: Matrix, ties: TieBreak) -> tuple[Vector, Vector]:
    if min(matrix.shape) < _PARTIAL_SIZE or not matrix.any():
        lefts, values, rights = np.linalg.svd(matrix, full_matrices=False)
        index = pick(np.flatnonzero(values == values.max()), ties)
        return lefts[:, index], rights[index]
    right = _lowest_eigenvector(-matrix.T @ matrix, ties)
    left = matrix @ right
    return left / np.linalg.norm(left), right


def _is_without_face(random: np.random.Generator, directions: Matrix) -> bool:
    return len(directions) == 1 or random.uniform() < 0.25


def _leading_blocks(
    random: np.random.Generator, side: int, count: int, spread: float
) -> tuple[Matrix, Matrix]:
    """Projectors of rank one within a leading block, and a diagonal matrix that is positive outside it."""
    free = int(random.integers(1, side + 1))
    units = np.pad(nearby_units(random, free, count, spread), ((0, 0), (0, side - free)))
    gaps = np.diag(random.uniform(size=side) * (np.arange(side) >= free))
    return units[:, :, None] * units[:, None, :], gaps


def _rotation(random: np.random.Generator, size: int) -> Matrix:
    return np.linalg.qr(random.normal(size=(size, size)))[0]


def _turned(atoms: Matrix, gradient: Matrix, left: Matrix, right: Matrix) -> tuple[Matrix, Vector]:
    return (left @ atoms @ right.T).reshape(len(atoms), -1), (left @ gradient @ right.T).ravel()


_RADII = (fmpq(1), fmpq(5, 2), fmpq(1, 1024), fmpq(1000))


def _draw_ball(choices: Choices) -> EuclideanBall:
    return EuclideanBall(choices.integer(2, 6), choices.pick(_RADII))


def _draw_spectrahedron(choices: Choices) -> Spectrahedron:
    return Spectrahedron(choices.integer(2, 4), choices.pick(_RADII))


def _matrix_family(ball: type[NuclearBall | SpectralBall]) -> Family:
    def draw(choices: Choices) -> MatrixBall:
        return ball(choices.integer(2, 3), choices.integer(1, 3), choices.pick(_RADII))

    return Family(ball, {"rows": "count", "columns": "count", "radius": "number"}, draw)


FAMILIES = {
    "l2-ball": Family(EuclideanBall, {"dim": "count", "radius": "number"}, _draw_ball),
    "spectrahedron": Family(Spectrahedron, {"size": "count", "radius": "number"}, _draw_spectrahedron),
    "nuclear-ball": _matrix_family(NuclearBall),
    "spectral-ball": _matrix_family(SpectralBall),
}

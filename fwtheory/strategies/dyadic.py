"""Generates the guard's problems: small integers and powers of two, so that floats hold them exactly.

The corners in which codes fail (ties, zero gradients, scale, distance from the origin, long runs) come
round in turn and not by chance, so that every seed meets each of them.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fwtheory.claims.case import Case
from fwtheory.exact.arrays import Matrix, Vector, exact, floats, rational
from fwtheory.exact.polyhedra import hull_of
from fwtheory.methods.registry import traits_of
from fwtheory.objectives.quadratic import Quadratic
from fwtheory.problem import Problem
from fwtheory.sets.box import hypercube
from fwtheory.sets.matchings import Birkhoff
from fwtheory.sets.polytope import Hull
from fwtheory.sets.simplices import simplex_product
from fwtheory.support.errors import InputError

# The sets {x ≥ 0, Ax = b} with 0-1 vertices, for which DICG is defined.
_STANDARD_FORM = ("simplex", "simplex-product", "birkhoff")
SETS = ("hull", "hypercube", "box", "cross-polytope", "scaled-simplex", *_STANDARD_FORM)
SCALABLE, _MOVABLE = ("hull", "box", "cross-polytope", "scaled-simplex"), ("hull", "box")
_SIMPLICES = ("simplex", "scaled-simplex")

# The lengths of these cycles have no common factor, so that their entries meet in all combinations.
_STEPS = (8, 40, 15, 100, 25, 60, 300)
_GAINS = (0, 0, -30, 0, 30, 0, -12, 0, -30, 9, 0)
_ZOOMS = (0, 0, 0, -10, 0, 0, 10, 0, 0, 2, 0, -3, 0)
_SHIFTS = (0, 0, 0, 0, 64, 0, 0, 0, 0, -3, 0, 0, 0, -16, 0, 0, 0)
_LEVELS = (0, -1, 0, 0, 0, 1, 0, -1, 0)
_LARGEST_SINGLE_SHIFT = 3
_LONG = 100
# These solve a QP at every step, and arrive sooner.
_MOST_STEPS = {"fc-fw": 20, "nep-fc": 40, "nep-fc-model": 60}
# The shape of f, and the place of its unconstrained minimiser.
_KINDS = (
    *[("round", "tied")] * 3,
    *itertools.product(("round", "dense"), ("inside", "opposite", "opposite", "near", "vertex")),
    *itertools.product(("singular",), ("tied", "opposite", "far")),
    *[("linear", "")] * 2,
)
_LONG_KINDS = (("ill-conditioned", "inside"), ("ill-conditioned", "inside"), ("ill-conditioned", "opposite"))
# Problems grow to their full size over this many examples, so that a plain fault shows on a tiny one.
_WARM_UP = 16


@dataclass(frozen=True, eq=False, kw_only=True)
class Recipe:
    """A problem at unit scale, and how to move it.

    The set is shifted by `shift` along every axis and then multiplied by 2^zoom. f is multiplied by 2^gain.
    β is `slack` times a bound on Q's largest eigenvalue.
    """

    family: str
    points: Matrix
    Q: Matrix
    c: Vector
    start: Vector
    steps: int
    rho: Vector | None = None
    slack: float = 1.0
    gain: int = 0
    zoom: int = 0
    shift: int = 0
    integers: bool = False

    def case(self, method: str, rule: str | None) -> Case:
        size, height, shift = 2.0**self.zoom, 2.0**self.gain, np.full(len(self.c), self.shift)
        problem = Problem(
            Hull(exact((self.points + shift) * size), family=self.family),
            Quadratic(exact(self.Q * height / size**2), exact((self.c - self.Q @ shift) * height / size)),
            exact((self.start + shift) * size),
            beta=rational(self.slack * _smoothness(self.Q) * height / size**2),
        )
        inputs = {} if self.rho is None else {"rho": list(exact(self.rho))}
        return Case(problem, method, rule, self.steps, inputs=inputs)


def _smoothness(hessian: Matrix) -> float:
    """Positive. The largest row sum is exact for a diagonal matrix, where an eigensolver needs a margin."""
    by_eigenvalue = math.ceil(4 * np.linalg.eigvalsh(hessian)[-1] + 1e-6) / 4
    return float(min(np.abs(hessian).sum(axis=1).max(), by_eigenvalue)) or 1.0


def usable_sets(method: str, sets: Sequence[str] | None) -> tuple[str, ...]:
    known = _STANDARD_FORM if method == "dicg" else SETS
    if sets is None:
        return known
    sets = [sets] if isinstance(sets, str) else sets
    if not sets or not set(sets) <= set(known):
        raise InputError(f"sets: expected some of {', '.join(known)} for {method}, not {list(sets)}")
    return tuple(dict.fromkeys(sets))


def recipes(method: str, sets: Sequence[str], dtype: str, seed: int) -> Iterator[Recipe]:
    """Without end. Hulls come three times as often as another family, since they have no symmetry."""
    random = np.random.default_rng(seed)
    families = [*sets, *["hull", "hull"] * ("hull" in sets)]
    order = (name for _ in itertools.count() for name in random.permutation(families))
    extra = 6 if method in _MOST_STEPS else 2  # a corrective method takes about one step for each coordinate
    for index, family in enumerate(map(str, order)):
        is_long = _in_turn(_STEPS, index) >= _LONG
        dim = 2 if index < _WARM_UP else int(random.integers(3 if is_long else 1, 6))
        points = _points(random, family, dim + extra * (is_long and dim > 2 and family in _SIMPLICES))
        start = points[random.integers(len(points))]
        hessian, linear = _objective(random, points, start, is_long=is_long)
        linear = linear + _level(points, hessian, linear) * _in_turn(_LEVELS, index)
        steps = min(_in_turn(_STEPS, index), _MOST_STEPS.get(method, max(_STEPS)))
        shift = _in_turn(_SHIFTS, index) * (family in _MOVABLE)
        yield Recipe(
            family=family,
            points=points,
            Q=hessian,
            c=linear,
            start=start,
            steps=steps,
            rho=_schedule(random, steps) if traits_of(method).takes_rho else None,
            slack=float(random.choice([1, 1, 1.25, 2, 8])),
            gain=_in_turn(_GAINS, index),
            zoom=_in_turn(_ZOOMS, index) * (family in SCALABLE),
            shift=shift if dtype == "float64" else min(abs(shift), _LARGEST_SINGLE_SHIFT),
            integers=index % 5 == 2,
        )


def _in_turn(cycle: Sequence[int], index: int) -> int:
    return cycle[index % len(cycle)]


def extreme_points(points: Matrix) -> Matrix:
    return floats(hull_of(exact(points))[0])


def _points(random: np.random.Generator, family: str, dim: int) -> Matrix:
    """Integer vertices, in no particular order."""
    if family == "hull":
        points = _hull(random, dim)
    elif family in ("hypercube", "box"):
        points = floats(hypercube(min(dim, 4)).vertices)
        if family == "box":
            points = points * random.integers(1, 6, points.shape[1]) + random.integers(-3, 2, points.shape[1])
    elif family == "cross-polytope":
        points = np.vstack([np.eye(dim), -np.eye(dim)]) * random.choice([1, 1, 2, 3, 5])
    elif family in _SIMPLICES:
        points = np.eye(dim + int(random.integers(1, 3))) * (
            1 if family == "simplex" else random.integers(2, 6)
        )
    elif family == "simplex-product":
        points = floats(simplex_product(random.integers(2, 4, 2 if dim < 5 else 3).tolist()).vertices)
    else:
        points = floats(Birkhoff(2 if dim == 1 else 3).vertices)
    return random.permutation(points) + 0.0


def _hull(random: np.random.Generator, dim: int) -> Matrix:
    while True:
        points = random.integers(-4, 5, (dim + random.integers(1, 2 * dim + 3), dim)).astype(float)
        shape = random.integers(6)
        if shape == 0:  # thin
            points[:, 0] *= 8
        elif shape == 1 and dim > 2:  # flat
            points[:, -1] = points[:, 0] - points[:, 1] + 1
        if len(vertices := extreme_points(points)) > 1:
            return vertices


def _objective(
    random: np.random.Generator, points: Matrix, start: Vector, *, is_long: bool
) -> tuple[Matrix, Vector]:
    """Q and c. A long run gets a problem that keeps most methods busy."""
    kinds = _LONG_KINDS if is_long else _KINDS
    shape, place = kinds[random.integers(len(kinds))]
    hessian = _hessian(random, len(start), shape)
    if shape == "linear":
        return hessian, random.integers(-2, 3, len(start)) + (np.arange(len(start)) == 0) / 2
    return hessian, -hessian @ _centre(random, points, start, place) + 0.0


def _centre(random: np.random.Generator, points: Matrix, start: Vector, place: str) -> Vector:
    """Where the gradient is zero."""
    if place == "vertex":
        return start if random.integers(2) else points[random.integers(len(points))]
    if place == "tied":
        nudge = random.integers(-1, 2, len(start)) * random.integers(2)
        return (np.round(2 * points.mean(axis=0)) + nudge) / 2
    centre = random.dirichlet(np.full(len(points), 0.6)) @ points
    if place == "opposite":  # the start must lose all its weight, in a drop step
        centre += (centre - start) * random.choice([0.25, 0.5, 1])
    elif place != "inside":
        centre += (
            {"near": 0.3, "far": 2}[place] * np.ptp(points, axis=0).max() * random.normal(size=len(start))
        )
    return np.round(32 * centre) / 32


def _level(points: Matrix, hessian: Matrix, linear: Vector) -> float:
    """Where the coordinates have a fixed sum, this in c sets every cost's sign and changes no step."""
    if np.ptp(points.sum(axis=1)):
        return 0.0
    return float(2 ** math.ceil(math.log2(1 + 4 * np.abs(points @ hessian + linear).max())))


def _hessian(random: np.random.Generator, dim: int, kind: str) -> Matrix:
    if kind in ("linear", "round"):
        return np.eye(dim) * (kind == "round") * random.integers(1, 4)
    factor = random.integers(-2, 3, (random.integers(1, 3), dim)).astype(float)
    factor[0, 0] = factor[0, 0] or 1
    ridge = np.diag(random.integers(1, 4, dim)) * (kind != "singular")
    return factor.T @ factor * (8 if kind == "ill-conditioned" else 1) + ridge


def _schedule(random: np.random.Generator, steps: int) -> Vector:
    """Never 0, by which a code that calls a nearest-point oracle would divide."""
    halvings = random.integers(0, 4) + np.arange(steps) // random.choice([1, 2, 5])
    if random.integers(3) == 0:
        halvings = random.integers(0, 7, steps)
    return 2.0 ** -np.minimum(halvings, 8) * random.choice([1, 0.75])

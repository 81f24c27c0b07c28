"""The sets on which Frank-Wolfe methods do worst, as posed drafts with short dyadic numbers.

Each takes a `Random`. Hypothesis supplies one that it controls, and the search a plain and quicker one.
"""

import itertools
import math
from collections.abc import Callable
from random import Random

import numpy as np

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.strategies.draft import Draft

_MOST_BOX_DIMS = 4


def spread(random: Random, least: float, most: float) -> float:
    """Between 2^least and 2^most, evenly in the exponent, with four binary digits."""
    mantissa, exponent = math.frexp(2 ** random.uniform(least, most))
    return math.ldexp(round(16 * mantissa), exponent - 4)


def _scattered(random: Random, dim: int, face_dim: int, entry: Callable[[int], float], spare: int) -> Matrix:
    """Some points around the origin in the face's coordinates, and the others above them."""
    points = np.array(
        [[float(entry(axis)) for axis in range(dim)] for _ in range(dim + 1 + spare * (dim > 1))]
    )
    on_face = face_dim + 1 + (spare if face_dim == dim else random.randint(0, spare) * (face_dim > 1))
    points[:on_face, face_dim:] = 0
    points[on_face:, -1] = np.abs(points[on_face:, -1])
    block = points[:face_dim, :face_dim]
    if face_dim and abs(np.linalg.det(block)) > 1e-12:
        points[:face_dim] *= np.copysign(1, np.linalg.solve(block.T, -points[face_dim, :face_dim]))[:, None]
    return points


def _lattice(random: Random, dim: int, face_dim: int) -> Matrix:
    """On a coarse grid, so that points line up and the oracle meets ties."""
    grids = [random.choice([(1, 1, 1, 0), (1, 1, 2, 2, 0), (1, 2, 3, 4, 6, 1, 2, 0)]) for _ in range(dim)]
    spare = random.randint(0, 3)
    return _scattered(random, dim, face_dim, lambda axis: _sign(random) * random.choice(grids[axis]), spare)


def _wedge(random: Random, dim: int, face_dim: int) -> Matrix:
    """A lopsided simplex. With the optimum inside a face of it, Frank-Wolfe zigzags."""
    return _scattered(random, dim, face_dim, lambda _: _sign(random) * spread(random, -3, 0), 0)


def _bowl(random: Random, dim: int, face_dim: int) -> Matrix:
    """On a paraboloid over the face, where quadratic growth is attained at every vertex at once."""
    points = _scattered(random, dim, face_dim, lambda _: spread(random, -5, 0), random.choice([0, 0, 1, 2]))
    points[face_dim + 1 :, :-1] *= [[random.choice([1, 1, -1])] for _ in points[face_dim + 1 :]]
    points[:, -1] = (points[:, face_dim:-1] ** 2).sum(axis=1)
    return points


def _corner(random: Random, dim: int, face_dim: int) -> Matrix:
    """Unit vectors, of which each step can reach only one. From the regular simplex to a cube's corner."""
    points = np.vstack([np.zeros(dim), np.eye(dim)])
    if random.random() < 0.3:
        apex = round(64 * (1 - math.sqrt(face_dim + 1)) / max(face_dim, 1)) / 64
        points[0, :face_dim] = apex
        points[: face_dim + 1, :face_dim] -= round(256 * (1 + apex) / (face_dim + 1)) / 256
    else:
        nearness = spread(random, -8, -1) / 2 ** dim.bit_length()
        points[:, :face_dim] -= nearness
        points[face_dim + 1 :, face_dim:] -= nearness
    points[face_dim + 1 :, -1] = spread(random, -8, 0)
    return points


def _box(random: Random, dim: int, face_dim: int) -> Matrix:
    """Its facets meet at right angles. A roof adds a vertex that the face's facets know nothing of."""
    sides = [(-1.0, random.choice([1, 1, spread(random, -3, 3)])) for _ in range(face_dim)]
    points = list(itertools.product(*sides, *[(0.0, 1.0)] * (dim - face_dim)))
    if face_dim < dim and random.random() < 0.6:
        points.append((*[0.0] * (dim - 1), 1 + spread(random, -2, 2)))
    return np.array(points)


def _polygon(random: Random, dim: int, face_dim: int) -> Matrix:
    """Many vertices in the plane: evenly spaced, or ever closer toward the optimum."""
    count = random.randint(5, 24)
    if face_dim == 2 or random.random() < 0.3:
        angles = (np.arange(count) + face_dim / 2) * (2 * math.pi / count)
        points = np.round(256 * np.column_stack([np.sin(angles), -np.cos(angles)])) / 256
        return points - [0, points[:, 1].min() * (face_dim < 2)]
    ratio = random.choice([-1, -1, 1]) * random.choice([0.25, 0.5, 0.5, 0.625, 0.75])
    sizes = [math.ldexp(round(64 * m), e - 6) for m, e in (math.frexp(ratio**k) for k in range(count))]
    sizes = [size for size in sizes if abs(size) > 2**-12]
    least = abs(sizes[-1]) / 2 * face_dim
    return np.array([(size, size**2 - least**2) for size in (*sizes, *{least, -least})])


def _sign(random: Random) -> int:
    return random.choice((-1, 1))


# Each shape, and whether it can have a dimension and an optimal face.
SHAPES: dict[str, tuple[Callable[[Random, int, int], Matrix], Callable[[int, int], bool]]] = {
    "lattice": (_lattice, lambda dim, face_dim: dim > 1),
    "wedge": (_wedge, lambda dim, face_dim: True),
    "bowl": (_bowl, lambda dim, face_dim: face_dim + 1 < dim),
    "corner": (_corner, lambda dim, face_dim: dim > 1),
    "box": (_box, lambda dim, face_dim: 1 < dim <= _MOST_BOX_DIMS),
    "polygon": (_polygon, lambda dim, face_dim: dim == 2),
}


def shapes_that_fit(dim: int, face_dim: int) -> list[str]:
    return [name for name, (_, fits) in SHAPES.items() if fits(dim, face_dim)]


def hard_draft(random: Random, dim: int, face_dim: int, shape: str | None = None) -> Draft:
    """Its axes are stretched, and its optimum may lie near the start. A few are degenerate."""
    shape = shape or random.choice(shapes_that_fit(dim, face_dim))
    points = SHAPES[shape][0](random, dim, face_dim)
    start = random.choice([random.randrange(len(points)), int(points[:, -1].argmax())])
    if face_dim and random.random() < 0.2:
        near = random.choice(np.flatnonzero(~points[:, face_dim:].any(axis=1)).tolist())
        points, start = points - (1 - spread(random, -6, -1)) * points[near], random.choice([near, start])
    stretch = random.random()
    if stretch < (0.2 if shape == "corner" else 0.7):
        points[:, -1] *= spread(random, -9, 0)
    if stretch < 0.15:
        points *= [spread(random, -4, 4) for _ in range(dim)]
    is_linear = face_dim < dim and random.random() < (0.1 if face_dim else 0.4)
    hessian, linear = np.zeros((dim, dim)) if is_linear else _curvature(random, dim), np.zeros(dim)
    if face_dim < dim and (random.random() < (0.55 if face_dim else 0.9) or not hessian.diagonal().all()):
        linear[-1] = _slope(random, points, points[start], hessian)
    length, height = (2.0 ** random.choice([0, 0, random.randint(-5, 5)]) for _ in range(2))
    return Draft(points * length, hessian, linear * length, 1.0, start, None, face_dim, shape).times(height)


def _slope(random: Random, points: Matrix, start: Vector, hessian: Matrix) -> float:
    """Often near that at which the NEP oracle first finds some vertex just as good as the optimum."""
    rival = points[random.randrange(len(points))]
    advantage = rival.dot(start - hessian.dot(start) - rival / 2)
    if advantage > 0 < rival[-1] and random.random() < 0.6:
        tie = math.log2(advantage / rival[-1])
        return spread(random, tie - 0.5, tie)
    steepness = math.log2((points * points).max() / (points[:, -1].max() or 1) or 1) + random.choice(
        [-5, -1, 2]
    )
    return spread(random, steepness - 2, steepness + 3)


def _curvature(random: Random, dim: int) -> Matrix:
    """With eigenvalues in [0, 1]."""
    kind = random.random()
    if kind < 0.65:
        return np.eye(dim) * (1 if kind < 0.55 else spread(random, -6, 0))
    if kind < 0.85:
        return np.diag([random.choice([1, 1, 0, spread(random, -8, 0)]) for _ in range(dim)]).astype(float)
    factor = np.array([[random.randint(-3, 3) for _ in range(dim)] for _ in range(random.randint(1, dim))])
    hessian = factor.T @ factor + np.eye(dim) * spread(random, -6, 2)
    return hessian / 2.0 ** math.ceil(math.log2(np.linalg.eigvalsh(hessian)[-1] * (1 + 1e-9)))

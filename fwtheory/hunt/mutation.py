"""Small changes to a genome. Unlike a step of the continuous optimiser, they leave the points lined up."""

import numpy as np

from fwtheory.exact.arrays import Matrix
from fwtheory.hunt.genome import Genome, Space, bounded, joined, parts, placed

_MOST_SPARE_POINTS = 3


def mutated(genome: Genome, space: Space, random: np.random.Generator) -> Genome:
    kind = random.random()
    if kind < 0.1:
        return _other_choice(genome, space, random)
    if kind < 0.25:
        return _point_copied(genome, random)
    if kind < 0.32:
        return _lined_up(genome, random)
    genes = genome.genes.copy()
    chosen = random.integers(len(genes), size=random.geometric(0.6))
    genes[chosen] += random.normal(size=len(chosen)) * 10 ** random.uniform(-1, 0.4)
    return bounded(Genome(genome.layout, genes))


def _other_choice(genome: Genome, space: Space, random: np.random.Generator) -> Genome:
    layout = genome.layout
    choices = (
        layout._replace(start=int(random.integers(layout.size))),
        layout._replace(variant=int(random.integers(len(space.variants)))),
        layout._replace(ties=tuple(random.integers(3, size=random.integers(3)).tolist())),
    )
    return Genome(choices[random.integers(len(choices))], genome.genes)


def _coordinates(genome: Genome) -> Matrix:
    """The genes of the points, with the signs and the zeros that the points end up with."""
    return np.arcsinh(placed(np.sinh(parts(genome).points), genome.layout))


def _with_points(genome: Genome, points: Matrix) -> Genome:
    layout = genome.layout._replace(size=len(points))
    if layout.face_dim == layout.dim:
        layout = layout._replace(on_face=len(points))
    return joined(layout, parts(genome)._replace(points=points))


def _lined_up(genome: Genome, random: np.random.Generator) -> Genome:
    points = _coordinates(genome)
    (one, other), axis = random.integers(len(points), size=2), random.integers(genome.layout.dim)
    points[one, axis] = points[other, axis] * random.choice([-1, 1])
    return _with_points(genome, points)


def _point_copied(genome: Genome, random: np.random.Generator) -> Genome:
    """Adds a point that differs from another along one axis. Where there are many, it replaces the last."""
    points, dim = _coordinates(genome), genome.layout.dim
    point, axis = points[random.integers(len(points))].copy(), random.integers(dim)
    point[axis] = points[random.integers(len(points)), axis] + random.normal()
    is_full = len(points) > dim + (_MOST_SPARE_POINTS if dim > 1 else 0)
    return _with_points(genome, np.vstack([points[:-1] if is_full else points, point]))


def without_point(genome: Genome, index: int) -> Genome:
    layout, points = genome.layout, np.delete(_coordinates(genome), index, axis=0)
    layout = layout._replace(
        on_face=layout.on_face - (index < layout.on_face), start=layout.start - (index < layout.start)
    )
    return _with_points(Genome(layout, genome.genes), points)


def spare_points(genome: Genome) -> list[int]:
    """Those that the layout can do without, last first."""
    layout = genome.layout
    if layout.size <= layout.dim + 1:
        return []
    return [index for index in range(layout.size - 1, layout.face_dim, -1) if index != layout.start]

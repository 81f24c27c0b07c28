"""The space that is searched: a few discrete choices, and real genes on logarithmic scales.

Every value of the genes is allowed. The cases that matter most, such as a linear objective, the least
valid β or a parameter at the end of its range, each fill a whole region, so an optimiser can rest there.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from hypothesis import strategies as st

from fwtheory.claims.claim import Claim, Free
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.hunt.sketch import Sketch

# A curvature or a slope below 10 to this power, relative to β, is zero.
_LEAST_POWER = -3
_WIDEST_GENE = 6
_WIDEST_RANGE = 1e9
_SPACINGS = st.sampled_from([0.5, 1.0, 1.5])
_WIDTHS = st.integers(-3, 3)
_CURVATURES = st.sampled_from([0.5, 0.5, 0.0, -1.0, -2.0, -4.0])
_SPREADS = st.sampled_from([0.0, 0.0, 1.0, 4.0])
_SLOPES = st.integers(-8, 4).map(lambda count: count / 2)
_POSITIONS = st.sampled_from([-1.0, -1.0, -1.0, 0.25, 1.0, 3.0])
_TIES = st.sampled_from([(), (1,), (0, 1), (1, 0), (2,)])


class Layout(NamedTuple):
    """Of `size` points, the first `on_face` lie on the optimal face. `variant` picks a method and a rule.

    In a bowl, heights are measured from a paraboloid over the face. That is where quadratic growth is
    attained at several vertices at once, which independent coordinates would hardly ever bring about.
    """

    dim: int
    face_dim: int
    on_face: int
    size: int
    start: int
    variant: int
    is_bowl: bool
    steps: int
    ties: tuple[int, ...]


class Genome(NamedTuple):
    layout: Layout
    genes: Vector


class _Parts(NamedTuple):
    """Views of the genes. Those of `points` beyond a face's dimension have no effect on its points."""

    points: Matrix
    widths: Vector
    spectrum: Vector
    turns: Vector
    slope: Vector
    beta: Vector
    free: Vector


def parts(genome: Genome) -> _Parts:
    (dim, _, _, count, *_), genes = genome
    a = count * dim
    b = a + 2 * dim + dim * (dim - 1) // 2
    return _Parts(
        genes[:a].reshape(count, dim),
        genes[a : a + dim],
        genes[a + dim : a + 2 * dim],
        genes[a + 2 * dim : b],
        genes[b : b + 1],
        genes[b + 1 : b + 2],
        genes[b + 2 :],
    )


def joined(layout: Layout, pieces: Sequence[Any]) -> Genome:
    return Genome(layout, np.concatenate([np.ravel(piece) for piece in pieces], dtype=float))


def bounded(genome: Genome) -> Genome:
    """Brings each gene back to near where it has an effect."""
    bounded = Genome(genome.layout, genome.genes.clip(-_WIDEST_GENE, _WIDEST_GENE))
    genes = parts(bounded)
    for part, least, most in (
        (genes.spectrum, _LEAST_POWER, 0),
        (genes.slope, _LEAST_POWER, 4),
        (genes.free, 0, 2),
    ):
        part.clip(least - 0.5, most + 0.5, out=part)
    return bounded


class Space:
    """The genomes of one claim, and what each stands for."""

    def __init__(self, claim: Claim) -> None:
        self.variants: list[tuple[str | None, str | None]] = [
            (method, rule) for method, rules in claim.methods.items() for rule in rules or (None,)
        ] or [(None, None)]
        self._free = {name: value for name, value in claim.definitions.items() if isinstance(value, Free)}

    def sketch(self, genome: Genome) -> Sketch:
        layout = genome.layout
        genes = parts(Genome(layout, genome.genes.clip(-_WIDEST_GENE, _WIDEST_GENE)))
        points = placed(np.sinh(genes.points), layout)
        if layout.is_bowl:
            points[:, -1] = (points[:, layout.face_dim : -1] ** 2).sum(axis=1) * np.maximum(
                points[:, -1] / 2, 1
            )
        points *= 10 ** (genes.widths * 2 / 3)
        beta = 10.0 ** (2 * math.copysign(max(abs(genes.beta[0]) - 1, 0), genes.beta[0]))
        slope, height = 0.0, points[:, -1].max()
        if layout.face_dim < layout.dim and genes.slope[0] > _LEAST_POWER and height > 0:
            slope = beta * 10 ** genes.slope[0] * (points * points).sum(axis=1).max() / height
        inputs = {
            name: _within(free, gene)
            for (name, free), gene in zip(self._free.items(), genes.free, strict=True)
        }
        method, rule = self.variants[layout.variant]
        hessian = beta * _hessian(genes.spectrum, genes.turns)
        return Sketch(
            *(points, layout.face_dim, hessian, float(slope), beta, None),
            *(layout.start, method, rule, layout.steps, layout.ties, inputs),
        )

    def genomes(self, dim: int, face_dim: int, steps: int) -> st.SearchStrategy[Genome]:
        """Points on a coarse grid, so that they line up, with axes stretched over orders of magnitude."""

        @st.composite
        def genome(draw: st.DrawFn) -> Genome:
            layout = _draw_layout(draw, dim, face_dim, len(self.variants), steps)
            # Drawn one by one, most coordinates would be zero, and most sets flat.
            random = np.random.default_rng(draw(st.integers(0, 2**32)))
            shape, levels = (layout.size, dim), random.choice([1, 2, 3, 3], dim)
            points = random.choice([-1, 1], shape) * random.integers(1, levels + 1, shape) * draw(_SPACINGS)
            points[random.random(shape) < 0.3 / levels] = 0
            widths = [draw(_WIDTHS) for _ in range(dim)]
            spectrum = draw(_CURVATURES) - draw(_SPREADS) * random.random(dim)
            turns = draw(_SPREADS) * random.normal(size=dim * (dim - 1) // 2)
            free = [draw(_POSITIONS) for _ in self._free]
            return joined(layout, (points, widths, spectrum, turns, draw(_SLOPES), draw(_WIDTHS), free))

        return genome()


def _draw_layout(draw: st.DrawFn, dim: int, face_dim: int, variants: int, steps: int) -> Layout:
    spare = 0 if dim == 1 else draw(st.integers(0, 3))
    spare_on_face = spare if face_dim == dim else draw(st.integers(0, spare)) if face_dim >= 2 else 0
    count = dim + 1 + spare
    start, variant = draw(st.integers(0, count - 1)), draw(st.integers(0, variants - 1))
    is_bowl = face_dim + 1 < dim and draw(st.booleans())
    return Layout(
        dim, face_dim, face_dim + 1 + spare_on_face, count, start, variant, is_bowl, steps, draw(_TIES)
    )


def placed(points: Matrix, layout: Layout) -> Matrix:
    """Puts the first points around the origin in the face's coordinates, and the others above them."""
    dim, on_face = layout.face_dim, layout.on_face
    points[:on_face, dim:] = 0
    points[on_face:, -1] = np.abs(points[on_face:, -1])
    if dim == 1:
        points[:2, 0] = -abs(points[0, 0]), abs(points[1, 0])
    elif dim and abs(np.linalg.det(points[:dim, :dim])) > 1e-9:
        points[:dim] *= np.copysign(1, np.linalg.solve(points[:dim, :dim].T, -points[dim, :dim]))[:, None]
    return points


def _hessian(spectrum: Vector, turns: Vector) -> Matrix:
    """With eigenvalues in [0, 1]."""
    eigenvalues = np.where(spectrum > _LEAST_POWER, 10 ** np.minimum(spectrum, 0), 0)
    if not turns.any() or eigenvalues.min() == eigenvalues.max():
        return np.diag(eigenvalues)
    unit, skew = np.eye(len(spectrum)), np.zeros((len(spectrum),) * 2)
    skew[_below_diagonal(len(spectrum))] = turns / 2
    skew -= skew.T
    rotation = np.linalg.solve(unit + skew, unit - skew)  # Cayley's transform
    hessian = (rotation * eigenvalues) @ rotation.T
    return (hessian + hessian.T) / 2


_below_diagonal = cache(lambda size: np.tril_indices(size, -1))


def _within(free: Free, gene: float) -> float:
    """From the least value at gene 0 to the greatest at gene 2."""
    least, most = max(float(free.least), -_WIDEST_RANGE), min(float(free.most), _WIDEST_RANGE)
    span = most - least
    return min(most, least + min(span, 1) * math.expm1(max(gene, 0) * math.log1p(max(span, 1)) / 2))

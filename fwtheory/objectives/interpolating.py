"""The largest smooth convex function with given values and gradients at given points.

Every smooth convex function agrees with one of these wherever a finite run looks at it.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from fwtheory.exact.arrays import (
    ZERO,
    Matrix,
    Scalar,
    Vector,
    exact,
    floats,
    is_exact,
    norm_sq,
    to_json,
    zeros,
)
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.linalg import product
from fwtheory.exact.qp import minimise_on_simplex
from fwtheory.objectives.base import Objective
from fwtheory.objectives.kind import Fields, Kind, Planted
from fwtheory.sets.choices import Choices


class Bowls(NamedTuple):
    """Bowl i is σ/2 ‖x‖² + ⟨tilt, x⟩ + bend/2 ‖x − centres[i]‖² + floors[i], with bend = β − σ."""

    convexity: Scalar
    bend: Scalar
    tilt: Vector
    centres: Matrix
    floors: Vector
    gram: Matrix  # of the centres, times the bend


class Interpolating(Objective):
    """The convex hull of the upper models that `smoothness` gives at the points.

    It is `convexity`-strongly convex, for a `convexity` below `smoothness`. It has the given values and
    gradients unless `conflict` finds a pair of points that no such function can have.
    """

    kind = form = "interpolating"

    def __init__(
        self, points: Matrix, gradients: Matrix, values: Vector, smoothness: fmpq, convexity: fmpq = ZERO
    ) -> None:
        self.points, self.given_gradients, self.given_values = points, gradients, values
        self.smoothness, self.convexity = smoothness, convexity
        self._last: tuple[list[Scalar], Vector] | None = None

    @cached_property
    def bowls(self) -> Bowls:
        bend, slopes = self.smoothness - self.convexity, self.given_gradients - self.convexity * self.points
        # A slope that all the points share stays out of the centres, where it would cost floats their digits.
        tilt, offsets = slopes[0], slopes - slopes[0]
        centres = self.points - offsets / bend
        rest = self.given_values - (self.points * (self.convexity * self.points / 2 + tilt)).sum(axis=1)
        floors = rest - (offsets**2).sum(axis=1) / (2 * bend)
        return Bowls(self.convexity, bend, tilt, centres, floors, bend * product(centres, centres.T))

    @cached_property
    def _float_bowls(self) -> Bowls:
        convexity, bend, *arrays = self.bowls
        return Bowls(float(convexity), float(bend), *map(floats, arrays))

    def _bowls_like(self, x: Vector) -> Bowls:
        return self.bowls if is_exact(x) else self._float_bowls

    def conflict(self) -> tuple[int, int] | None:
        """A pair (i, j) whose value at point i is too low for the value and the gradient at point j."""
        for j, gradient in enumerate(self.given_gradients):
            heights = self.heights(self.points[j], gradient)
            if heights.min() < heights[j]:
                return int(heights.argmin()), j
        return None

    def heights(self, x: Vector, gradient: Vector) -> Vector:
        """Given the gradient at x, the bowls that make up f there are among those of least height."""
        bowls = self._bowls_like(x)
        return bowls.floors - bowls.centres @ (gradient - bowls.tilt - bowls.convexity * x)

    def _weights(self, x: Vector) -> Vector:
        """f(x) is the least value at x of a bowl whose centre and floor are an average of the given ones."""
        if self._last is None or is_exact(self._last[1]) != is_exact(x) or self._last[0] != x.tolist():
            bowls = self._bowls_like(x)
            linear = bowls.floors - bowls.bend * (bowls.centres @ x)
            corner = zeros(len(linear), like=x)
            corner[(linear + bowls.gram.diagonal() / 2).argmin()] += 1
            self._last = x.tolist(), minimise_on_simplex(bowls.gram, linear, corner)
        return self._last[1]

    def value(self, x: Vector) -> Scalar:
        bowls, weights = self._bowls_like(x), self._weights(x)
        shared = x @ (bowls.convexity * x / 2 + bowls.tilt)
        return shared + bowls.bend * norm_sq(x - weights @ bowls.centres) / 2 + weights @ bowls.floors

    def gradient(self, x: Vector) -> Vector:
        bowls = self._bowls_like(x)
        return bowls.convexity * x + bowls.tilt + bowls.bend * (x - self._weights(x) @ bowls.centres)

    def curvature(self, direction: Vector) -> Vector:
        return direction * (self.smoothness if is_exact(direction) else float(self.smoothness))

    def line_minimum(self, x: Vector, gradient: Vector, direction: Vector, largest: Scalar) -> Scalar:
        if gradient @ direction >= 0:
            return 0 * largest
        return self._least_mixture(np.array([x, x + largest * direction]), 0)[1] * largest

    def minimise_on(self, hull: AtomHull, weights: Vector) -> Vector:
        return self._least_mixture(hull.atoms, int(weights.argmax()))

    def _least_mixture(self, atoms: Matrix, first: int) -> Vector:
        """The weights of the atoms and of the bowls are found together, as weights on pairs of them."""
        bowls = self._bowls_like(atoms)
        among_atoms = (bowls.convexity + bowls.bend) * product(atoms, atoms.T)
        across, slopes = bowls.bend * product(atoms, bowls.centres.T), atoms @ bowls.tilt
        pairs, shares = [(first, int(self._weights(atoms[first]).argmax()))], zeros(1, like=atoms) + 1
        visited = set()
        while True:
            ours, theirs = map(list, zip(*pairs, strict=True))
            atom_rates = (among_atoms[:, ours] - across[:, theirs]) @ shares + slopes
            bowl_rates = (bowls.gram[:, theirs] - across.T[:, ours]) @ shares + bowls.floors
            best = int(atom_rates.argmin()), int(bowl_rates.argmin())
            if best in pairs or (key := (frozenset(pairs), best)) in visited:
                break
            visited.add(key)
            ours, theirs = [*ours, best[0]], [*theirs, best[1]]
            mixed = across[np.ix_(ours, theirs)]
            hessian = among_atoms[np.ix_(ours, ours)] - mixed - mixed.T + bowls.gram[np.ix_(theirs, theirs)]
            padded = np.append(shares, zeros(1, like=atoms))
            shares = minimise_on_simplex(hessian, slopes[ours] + bowls.floors[theirs], padded)
            pairs = [pair for pair, share in zip([*pairs, best], shares, strict=True) if share]
            shares = shares[shares != 0]
        weights = zeros(len(atoms), like=atoms)
        np.add.at(weights, ours, shares)
        return weights

    def touching(self, x: Vector) -> Matrix:
        """Points whose hull is where f has the gradient that it has at x."""
        if self.convexity:
            return x[None, :]
        bowls, gradient = self.bowls, self.gradient(x)
        heights = self.heights(x, gradient)
        return bowls.centres[heights == heights.min()] + (gradient - bowls.tilt) / bowls.bend

    def describe(self) -> dict[str, Any]:
        parts = {"points": self.points, "gradients": self.given_gradients, "values": self.given_values}
        parts["smoothness"] = self.smoothness
        if self.convexity:
            parts["convexity"] = self.convexity
        return {key: to_json(part) for key, part in parts.items()}


def _read(fields: Fields) -> Interpolating:
    points, gradients = fields.matrix("points").entries, fields.matrix("gradients").entries
    if len(gradients) != len(points):
        raise fields.error("gradients", f"has {len(gradients)} entries, and there are {len(points)} points")
    values = fields.column("values", "points")
    smoothness, convexity = fields.number("smoothness"), fields.number("convexity")
    if not 0 <= convexity < smoothness:
        raise fields.error("", "smoothness must be positive, and convexity at least 0 and below it")
    objective = Interpolating(points, gradients, values, smoothness, convexity)
    if pair := objective.conflict():
        raise fields.error(
            "",
            f"no convex function of this smoothness has these data: values[{pair[0]}] is too low"
            f" for the value and gradient at points[{pair[1]}]",
        )
    return objective


_SMOOTHNESS = (fmpq(1), fmpq(4), fmpq(1, 2))
_CONVEX_SHARES = (fmpq(1, 2), ZERO, ZERO, fmpq(1, 8))
_REACHES = (fmpq(1), fmpq(1, 2), fmpq(3, 2), fmpq(-1, 2))
# How far from a bowl's centre f leaves it, in steps of the centre. With 0, f is flat from x* to there.
_LIFTS = (fmpq(1, 2), fmpq(1, 8), fmpq(1), ZERO)
_MOST_BOWLS = 4


def _draw(choices: Choices, planted: Planted) -> Interpolating:
    """f is flat between the centres of its bowls, which lie toward vertices, and fully curved elsewhere."""
    smoothness, dim = choices.pick(_SMOOTHNESS), len(planted.point)
    convexity = smoothness * choices.pick(_CONVEX_SHARES)
    bend = smoothness - convexity
    centres, floors = [zeros(dim)], [ZERO]
    for _ in range(choices.integer(1, _MOST_BOWLS)):
        vertex = planted.feasible_set.lmo(choices.vector(dim, -3, 3))
        centre = (vertex - planted.point) * choices.pick(_REACHES)
        centres.append(centre)
        floors.append(bend * norm_sq(centre) * choices.pick(_LIFTS))
    # Relative to the optimum, the lowest bowl is centred there. The data are read off where each may touch.
    bowls = Interpolating(np.array(centres), zeros((len(centres), dim)), exact(floors), bend)
    offsets = np.array(
        [c * (1 + floor / (bend * norm_sq(c) or 1)) for c, floor in zip(centres, floors, strict=True)]
    )
    gradients = [bowls.gradient(u) + convexity * u + planted.gradient for u in offsets]
    values = [bowls.value(u) + u @ (convexity * u / 2 + planted.gradient) for u in offsets]
    return Interpolating(planted.point + offsets, np.array(gradients), exact(values), smoothness, convexity)


OBJECTIVES = {
    "interpolating": Kind(_read, ("points", "gradients", "values", "smoothness"), ("convexity",), _draw)
}

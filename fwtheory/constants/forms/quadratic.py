"""The exact constants of a quadratic, whose Hessian is the same everywhere."""

from collections.abc import Iterator

import numpy as np

from fwtheory.constants.curvature import greatest_curvature, least_curvature
from fwtheory.constants.forms.base import Form
from fwtheory.constants.solver import minimise, newton_guesses
from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.exact.polyhedra import Rows
from fwtheory.exact.real import Value
from fwtheory.objectives.quadratic import Quadratic


class QuadraticForm(Form):
    f: Quadratic

    def minimiser(self) -> Vector:
        diagonal = self.f.diagonal
        if diagonal is not None:
            if not diagonal.any():
                return self.polytope.lmo(self.f.linear)
            if (x := self.polytope.known_minimiser(diagonal, self.f.linear)) is not None:
                return x
        return minimise(self.polytope, self.f, newton_guesses(self))

    def lower_hessian(self) -> Matrix:
        if self.f.diagonal is not None:
            return self.f.diagonal
        return self.f.hessian.entries

    def upper_hessian(self) -> Matrix:
        return self.lower_hessian()

    def least_beta(self) -> Value:
        return greatest_curvature(self.lower_hessian(), self.polytope)

    def strong_convexity(self) -> Value:
        return least_curvature(self.solution, self.polytope)

    def probes(self) -> Iterator[Vector]:
        for row in self._rows():
            yield self.polytope.lmo(row)
            yield self.polytope.lmo(-row)

    def _rows(self) -> Iterator[Vector]:
        diagonal = self.f.diagonal
        if diagonal is None:
            yield from self.f.hessian.entries
            return
        axes = np.arange(len(diagonal))
        for index in np.flatnonzero(diagonal):
            yield diagonal * (axes == index).astype(int)

    def same_gradient(self, x: Vector) -> tuple[Matrix, Rows]:
        return self.f.hessian.dense(), Rows.none(len(x))

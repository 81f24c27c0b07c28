"""Finds an exact optimum."""

import contextlib
import itertools
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from fwtheory.exact.arrays import (
    Matrix,
    Vector,
    exact,
    floats,
    zeros,
)
from fwtheory.exact.atoms import AtomHull
from fwtheory.exact.linalg import null_space, product
from fwtheory.objectives.base import Objective
from fwtheory.problem import Problem
from fwtheory.runtime.errors import Undecided
from fwtheory.runtime.progress import progress_bar
from fwtheory.sets.polytope import Polytope

if TYPE_CHECKING:
    from fwtheory.constants.forms.base import Form

# Above this dimension, guessing the optimal face in floats is quicker than working in rationals throughout.
_GUESS_ABOVE = 10
_FLOAT_STEPS_PER_DIMENSION = 30
_TOLERANCES = (1e-9, 1e-6, 1e-12)
_GRID = 2**40


def is_optimal(polytope: Polytope, f: Objective, x: Vector) -> bool:
    return Problem(polytope, f, x).gap_at(x) == 0 and polytope.contains(x)


def minimise(polytope: Polytope, f: Objective, guesses: Iterable[Vector]) -> Vector:
    with contextlib.suppress(Undecided):  # a guess may need the facets, which may be too many to list
        for guess in guesses:
            if is_optimal(polytope, f, guess):
                return guess
    *_, (hull, weights) = _corrections(polytope, f, _first_vertex(polytope, f))
    return hull.combine(weights)


def _first_vertex(polytope: Polytope, f: Objective) -> Vector:
    return polytope.lmo(f.gradient(zeros(polytope.ambient_dim)))


def _corrections(polytope: Polytope, f: Objective, x: Vector) -> Iterator[tuple[AtomHull, Vector]]:
    """Fully corrective Frank-Wolfe, until a step gains nothing. On rationals, that is at an optimum."""
    hull, weights = AtomHull.of(x, f.curvature), zeros(1, like=x) + 1
    with progress_bar("solving", unit="step") as bar:
        while True:
            yield hull, weights
            gradient = f.gradient(x := hull.combine(weights))
            vertex = polytope.lmo(gradient)
            larger = hull.including(vertex)
            if gradient @ (x - vertex) <= 0 or larger is hull:
                return
            hull, weights = larger, f.minimise_on(larger, larger.padded(weights))
            bar.update()


def newton_guesses(form: "Form") -> Iterator[Vector]:
    """Exact stationary points of the faces on which a run in floats may have ended."""
    polytope, f = form.polytope, form.f
    if polytope.ambient_dim <= _GUESS_ABOVE:
        return
    start = _first_vertex(polytope, f)
    steps = _FLOAT_STEPS_PER_DIMENSION * polytope.ambient_dim
    try:
        with np.errstate(all="raise", under="ignore"):
            *_, (hull, weights) = itertools.islice(_corrections(polytope, f, floats(start)), steps)
    except (ArithmeticError, np.linalg.LinAlgError):  # the data lie beyond the range of floats
        return
    for tolerance in _TOLERANCES:
        used = np.flatnonzero(weights > tolerance)
        atoms = np.array([polytope.nep(exact(atom)) for atom in hull.atoms[used]])
        shares = exact(np.ceil(weights[used] * _GRID))
        near = product(shares[None, :] / shares.sum(), atoms)[0]
        yield _newton_point(form, near, polytope.face_containing([near]).directions)


def _newton_point(form: "Form", near: Vector, directions: Matrix) -> Vector:
    """A stationary point, along `directions`, of the quadratic that agrees with f around `near`."""
    if not len(directions):
        return near
    bend = form.bend_among(directions, near)
    slopes = product(directions, form.f.gradient(near)[:, None])
    solutions = null_space(np.hstack([bend, slopes]))
    if not len(solutions) or solutions[-1, -1] == 0:
        return near
    return near + product(solutions[-1:, :-1], directions)[0]

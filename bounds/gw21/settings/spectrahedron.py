"""Extreme points τ u uᵀ of a spectrahedron, which a case brings beside its polytope."""

import itertools
from dataclasses import replace

import numpy as np
from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.claims.frames import Step
from fwtheory.exact.arrays import ZERO, Vector, exact, norm_sq
from fwtheory.runtime.errors import NotApplicable
from fwtheory.strategies import cases, polytopes, problems
from fwtheory.strategies.sets import draw_matrix, draw_vector


def _pairs(step: Step) -> list[tuple[Vector, Vector]]:
    """The input `directions` holds the u_i at any lengths, which keeps each u_i u_iᵀ rational."""
    rows = np.array(step.run.case.inputs.get("directions", [[fmpq(1)]]), dtype=object)
    if rows.ndim != 2 or not all(isinstance(entry, fmpq) for entry in rows.flat) or not all(map(any, rows)):
        raise NotApplicable("it needs the directions to be non-zero vectors of one length")
    return list(itertools.combinations(rows, 2))


def largest_sine_sq(step: Step) -> fmpq:
    return max((1 - (u @ v) ** 2 / (norm_sq(u) * norm_sq(v)) for u, v in _pairs(step)), default=ZERO)


def atom_diameter_sq(step: Step) -> fmpq:
    def atom(u: Vector) -> Vector:
        return np.outer(u, u).ravel() * step["trace"] / norm_sq(u)

    return max((norm_sq(atom(u) - atom(v)) for u, v in _pairs(step)), default=ZERO)


@st.composite
def cases_with_directions(draw: st.DrawFn) -> Case:
    size = draw(st.integers(2, 4))
    centre = draw_vector(draw, size, 1, 3) * draw(st.sampled_from([1, 10, 0]))
    directions = [row for row in centre + draw_matrix(draw, draw(st.integers(2, 4)), size, -2, 2) if any(row)]
    inputs = {
        "trace": fmpq(draw(st.integers(1, 6)), 2),
        "directions": exact([*directions, [1] * size]).tolist(),
    }
    return replace(draw(_PROBLEMS), inputs=inputs)


_PROBLEMS = cases({}, problems(polytopes(large=False)))

"""Section 1.2: how D* compares with the other diameters."""

import itertools
from dataclasses import replace

import numpy as np
from flint import fmpq
from hypothesis import strategies as st

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Claim, Free, Sample
from fwtheory.claims.frames import Step
from fwtheory.claims.symbols import D_F, D_K, D_star, quantity
from fwtheory.exact.arrays import ZERO, Vector, exact, norm_sq
from fwtheory.strategies import cases, polytopes, problems
from fwtheory.strategies.sets import draw_matrix, draw_vector
from fwtheory.support.errors import NotApplicable

from .common import PAPER

tau = quantity("trace", "the trace of the matrices of a spectrahedron", display="tau")
gamma = quantity("gamma", "the largest 1 − ⟨u_i, u_j⟩², for unit vectors with X* = Σ λ_i τ u_i u_iᵀ")
spread = quantity(
    "spread", "the squared diameter of the τ u_i u_iᵀ, which is at least that D*²", display="D_S^2"
)


def _pairs(step: Step) -> list[tuple[Vector, Vector]]:
    """The input `directions` holds the u_i at any lengths, which keeps each u_i u_iᵀ rational."""
    rows = np.array(step.run.case.inputs.get("directions", [[fmpq(1)]]), dtype=object)
    if rows.ndim != 2 or not all(isinstance(entry, fmpq) for entry in rows.flat) or not all(map(any, rows)):
        raise NotApplicable("it needs the directions to be non-zero vectors of one length")
    return list(itertools.combinations(rows, 2))


def _gamma(step: Step) -> fmpq:
    return max((1 - (u @ v) ** 2 / (norm_sq(u) * norm_sq(v)) for u, v in _pairs(step)), default=ZERO)


def _spread(step: Step) -> fmpq:
    def atom(u: Vector) -> Vector:
        return np.outer(u, u).ravel() * step["trace"] / norm_sq(u)

    return max((norm_sq(atom(u) - atom(v)) for u, v in _pairs(step)), default=ZERO)


@st.composite
def _cases(draw: st.DrawFn) -> Case:
    size = draw(st.integers(2, 4))
    centre = draw_vector(draw, size, 1, 3) * draw(st.sampled_from([1, 10, 0]))
    directions = [row for row in centre + draw_matrix(draw, draw(st.integers(2, 4)), size, -2, 2) if any(row)]
    inputs = {
        "trace": fmpq(draw(st.integers(1, 6)), 2),
        "directions": exact([*directions, [1] * size]).tolist(),
    }
    return replace(draw(_PROBLEMS), inputs=inputs)


_PROBLEMS = cases({}, problems(polytopes(large=False)))

DIAMETERS = Claim(
    id="gw21/diameters",
    title="D* against the other diameters",
    source=f"{PAPER}, Section 1.2",
    note="The first two relations are about the problem's polytope. The third is the bound D* ≤ τ√(2γ) on a "
    "spectrahedron: each generated case brings the directions u_i for it, and a problem alone has none.",
    statement=(D_star**2 <= D_F**2, D_F**2 <= D_K**2, spread <= 2 * gamma * tau**2),
    where={gamma: _gamma, spread: _spread, tau: Free(default=1, least=0, most=10**9)},
    axes="linear",
    samples=[Sample(_cases())],
)
CLAIMS = (DIAMETERS,)

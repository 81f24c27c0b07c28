"""Section 1.2: how D* compares with the other diameters."""

from fwtheory.claims.claim import Claim, Free
from fwtheory.claims.symbols import D_F, D_K, D_star, quantity

from ..shared.properties import drawn_by
from . import PAPER
from .settings.spectrahedron import atom_diameter_sq, largest_sine_sq

tau = quantity("trace", "the trace of the matrices of a spectrahedron", display="tau")
gamma = quantity("gamma", "the largest 1 − ⟨u_i, u_j⟩², for unit vectors with X* = Σ λ_i τ u_i u_iᵀ")
spread = quantity(
    "spread", "the squared diameter of the τ u_i u_iᵀ, which is at least that D*²", display="D_S^2"
)


DIAMETERS = Claim(
    id="gw21/diameters",
    title="D* against the other diameters",
    source=f"{PAPER}, Section 1.2",
    group="Section 1",
    note="The first two relations are about the problem's polytope. The third is the bound D* ≤ τ√(2γ) on a "
    "spectrahedron: each generated case brings the directions u_i for it, and a problem alone has none.",
    statement=(D_star**2 <= D_F**2, D_F**2 <= D_K**2, spread <= 2 * gamma * tau**2),
    where={gamma: largest_sine_sq, spread: atom_diameter_sq, tau: Free(default=1, least=0, most=10**9)},
    axes="linear",
    samples=drawn_by("gw21.test_diameters:test_diameters"),
)
CLAIMS = (DIAMETERS,)

"""The SymPy symbols in which claims are written."""

from sympy import Symbol

from fwtheory.claims import symbols as _standard
from fwtheory.claims.symbols import (
    D_F,
    D_K,
    D_L,
    D_star,
    alpha,
    beta,
    d,
    delta,
    dim_F,
    dist,
    eta,
    gap,
    h,
    h_1,
    h_next,
    mu,
    mu_face,
    rho,
    t,
)

__all__ = [
    "D_F",
    "D_K",
    "D_L",
    "D_star",
    "alpha",
    "beta",
    "d",
    "delta",
    "dim_F",
    "dist",
    "eta",
    "gap",
    "h",
    "h_1",
    "h_next",
    "mu",
    "mu_face",
    "quantity",
    "rho",
    "t",
]


def quantity(name: str, meaning: str = "") -> Symbol:
    """A new symbol, for a claim to define under `where`."""
    # SymPy simplifies by the signs that it is told, so a user's symbol claims none.
    return _standard.quantity(name, meaning, signed=True)

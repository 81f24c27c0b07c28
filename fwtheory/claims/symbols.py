"""The names in which claims are stated."""

from typing import NamedTuple

from sympy import Symbol


class Notation(NamedTuple):
    """`display` is the printed form: "_" starts a subscript and "^" a superscript."""

    display: str
    meaning: str


NOTATION: dict[Symbol, Notation] = {}
# Lengths, whose squares are what is rational. A frame holds those under the name plus "_sq".
SQUARED = frozenset({"dist", "mu", "mu_face", "D_K", "D_F", "D_L", "D_star"})


def quantity(name: str, meaning: str, *, display: str | None = None, signed: bool = False) -> Symbol:
    """A new symbol for a claim to define under `where`. It is non-negative unless `signed`."""
    symbol = Symbol(name, real=True) if signed else Symbol(name, nonnegative=True)
    NOTATION[symbol] = Notation(display or name, meaning)
    return symbol


t = quantity("t", "the step, counted from 1")
eta = quantity("eta", "the step size given to the method", display="eta_t")
rho = quantity("rho", "the weight of the penalty in Algorithm 2", display="rho_t")
h = quantity("h", "the error f(x_t) − f*", display="h_t")
h_next = quantity("h_next", "the error after the step", display="h_t+1")
h_1 = quantity("h_1", "the error at the start")
dist = quantity("dist", "the distance from x_t to the optimal set", display="dist_t")
gap = quantity("gap", "the Frank-Wolfe gap at x_t", display="gap_t")
shift = quantity("shift", "the least weight of x_t's decomposition that must move to reach x*", display="ΣΔ")

d = quantity("d", "the number of coordinates")
dim_F = quantity("dim_F", "the dimension of the optimal face")
alpha = quantity("alpha", "a constant of quadratic growth")
beta = quantity("beta", "a constant of smoothness")
delta = quantity("delta", "the constant of strict complementarity")
delta_inv = quantity(
    "delta_inv", "1/δ, which is 0 where the optimal face is the whole set", display="delta^-1"
)
mu = quantity("mu", "ψ/ξ of the whole polytope", display="mu_K")
mu_face = quantity("mu_face", "ψ/ξ of the optimal face", display="mu_F")
D_K = quantity("D_K", "the diameter of the set")
D_F = quantity("D_F", "the diameter of the optimal face")
D_L = quantity("D_L", "the diameter of the initial level set")
D_star = quantity("D_star", "the least diameter of vertices whose hull holds the optimal set", display="D_*")

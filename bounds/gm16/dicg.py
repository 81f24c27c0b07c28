"""On a 0-1 polytope in standard form, the rate depends on the sparsity of x* and not on the width."""

from sympy import Max, Min, Piecewise, sqrt

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import (
    D_K,
    at,
    beta,
    d,
    h,
    h_next,
    nonzeros,
    norm,
    pair_gap,
    quantity,
    sigma,
    step,
    t,
    x,
    x_next,
)

from ..common import FIRST_STEP, SHORT_OR_SEARCHED, STRONG_CONVEXITY, read_in, share_line
from ..shared.properties import drawn_by
from . import SOURCE
from .settings.dyadic_steps import MEASURES, DyadicSteps, room, slacks, step_limit_sq

s = quantity("sparsity", "the non-zeros of x*, or with slacks twice a bound on them", display="s")
c = quantity("dicg_share", "the share by which the bound falls at each step", display="c")
# Slacks 1 − x add at most d non-zeros. They double D², and halve σ and β.
_SPARSITY = {**MEASURES, s: Piecewise((2 * (nonzeros + d), at(slacks, 1) > 0), (nonzeros, True))}
_PAGE = "lean/Lemmata/AwayStepFW/DIPFW.lean"
_LATER = t >= 2

RATE = Claim(
    id="gm16/dicg-rate",
    title="The linear rate of DICG",
    source=read_in(SOURCE, _PAGE, "Theorem 3.8"),
    group="DICG",
    note="x₂ is the oracle's first answer, and each later step is a power of ½. A set that needs the bounds "
    "x ≤ 1, as the cube does, is put in standard form with slacks. Tightness compares exponents.",
    statement=h <= (1 - c) ** (t - 2) * beta * D_K**2 / 2,
    when=_LATER,
    methods={"dicg": ()},
    sets=["standard-form"],
    assumes=[STRONG_CONVEXITY],
    where={**_SPARSITY, c: sigma / (16 * beta * D_K**2 * s), step_limit_sq: c * (1 - c) ** (t - 2)},
    proof=(
        Line(step <= room, "x_t is a multiple of the step, so it stays in the set", when=_LATER),
        Line(2 * sigma * h <= s * pair_gap**2, "x* is sparse, and f is strongly convex", when=_LATER),
        Line(h_next - h + step * pair_gap <= step**2 * beta * D_K**2 / 2, "f is β-smooth", when=_LATER),
        FIRST_STEP,
        share_line(step**2, step_limit_sq, "the step is at most its limit", _LATER),
        share_line(step_limit_sq, 4 * step**2, "and at least half of it", _LATER),
        Line(16 * c <= 1, "σ ≤ β, and D² and s are at least 1", when=_LATER),
    ),
    axes="semi-log",
    setting=DyadicSteps(),
    samples=drawn_by("gm16.test_dicg:test_rate"),
)
_SEARCHED = {"dicg": SHORT_OR_SEARCHED}
_FEASIBLE_STEP = Max(room, norm(x_next - x) / D_K)
STEP = Claim(
    id="gm16/dicg-step",
    title="One step of DICG with line search",
    source=read_in(SOURCE, _PAGE, "the proof of Theorem 3.8"),
    group="DICG",
    note="The source has no rate for line search or the short step, which a small coordinate can cut short. "
    "This is what its two inequalities give for them.",
    statement=Min(_FEASIBLE_STEP * sqrt(sigma * h / (2 * s)), sigma * h / (beta * D_K**2 * s)) <= h - h_next,
    methods=_SEARCHED,
    sets=["standard-form"],
    assumes=[STRONG_CONVEXITY],
    where=_SPARSITY,
    axes="semi-log",
    samples=drawn_by("gm16.test_dicg:test_step"),
)
CLAIMS = (RATE, STEP)

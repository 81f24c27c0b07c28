"""Backtracking keeps the rates of the short step, with its largest estimate in place of β."""

from dataclasses import replace

from sympy import Min

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, best_gap, beta, gap, h, h_next, quantity, t
from fwtheory.methods.rules import ESTIMATE_GROWTH

from ..common import GAP_BOUNDS_ERROR, read_in
from ..shared.properties import drawn_by
from . import SOURCE

K = quantity("estimate", "the largest estimate of β that backtracking can end on", display="K")
_METHODS = {"fw": ("backtracking",)}
_GAIN = Line(Min(gap / 2, gap**2 / (2 * K * D_K**2)) <= h - h_next, "the step passed the test, for at most K")

RATE = Claim(
    id="pnaj20/backtracking-rate",
    title="The rates of Frank-Wolfe with backtracking",
    source=read_in(SOURCE, "conditional-gradient-improvements", "AdaFW"),
    group="Backtracking",
    note="K = max{first estimate, τβ}. Here each search starts below β, and τ = 2.",
    statement=(h <= 2 * K * D_K**2 / (t + 2), best_gap <= 4 * K * D_K**2 / (t + 2)),
    when=t >= 2,
    methods=_METHODS,
    where={K: ESTIMATE_GROWTH * beta},
    proof=(
        _GAIN,
        Line(gap - K * D_K**2 / 2 <= h - h_next, "and so it gains what a full step would, for K"),
        GAP_BOUNDS_ERROR,
        Line(
            h_next + best_gap**2 * (t + 2) / (2 * K * D_K**2) <= 2 * best_gap,
            "once the first bound is below the least gap, each step uses up the square of that gap",
            when=(t >= 2, best_gap * (t + 2) >= 2 * K * D_K**2),
            derived=True,
        ),
    ),
    samples=drawn_by("pnaj20.test_backtracking:test_rate"),
)
STEP = replace(
    RATE,
    id="pnaj20/backtracking-step",
    title="One step of Frank-Wolfe with backtracking",
    statement=_GAIN.relation,
    proof=(),
    when=None,
    samples=drawn_by("pnaj20.test_backtracking:test_step"),
)
CLAIMS = (RATE, STEP)

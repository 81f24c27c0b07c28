"""Any vertex that reaches a threshold will do, if the threshold is halved when none does."""

from sympy import Max, Min, Piecewise

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, at, beta, gap, h, h_next, quantity, sum_before, t

from ..common import read_in
from ..shared.properties import drawn_by
from . import SOURCE
from .settings.laziness import LAZINESS, accuracy, halvings, moves, threshold

first_gap = quantity("first_gap", "the gap at the start", display="gap_1")
first = quantity("first_threshold", "the threshold at the start", display="Phi_0")
early = quantity("early", "⌈log₂⌉ of Φ₀/(KC), and at least 0", display="n_early")
late = quantity("late", "⌈log₂⌉ of Φ₀(t−1)/(16K²C), and at least 0", display="n_late")
halved = quantity("halved", "how often the threshold was halved before step t", display="n_halved")
wasted = quantity("wasted", "the steps that the bound does not count", display="W")
_METHODS = {"lazy-fw": ("short", "line-search")}
_CURVATURE = beta * D_K**2
_SCALE = 16 * accuracy**2 * _CURVATURE

RATE = Claim(
    id="bpz17/lazy-rate",
    title="The rate of parameter-free lazy Frank-Wolfe",
    source=read_in(SOURCE, "lazifying-conditional-gradients", "Theorem 4.2"),
    group="Lazy Frank-Wolfe",
    note="The source counts the steps to an error ε, and this solves for ε. C = βD². The reference has K = 1 "
    "and Φ₀ = gap₁/2. A recorded run is allowed K = 4 and any Φ₀ up to the larger of gap₁ and C.",
    statement=h <= _SCALE / (t - 1 - wasted),
    when=t - 1 > wasted,
    methods=_METHODS,
    where={
        **LAZINESS,
        first_gap: at(gap, 1),
        first: Piecewise((Max(first_gap, _CURVATURE), accuracy > 1), (first_gap / 2, True)),
        early: halvings(first / (accuracy * _CURVATURE)),
        late: halvings(first * (t - 1) / _SCALE),
        halved: sum_before(1 - moves),
        wasted: late + 1 + 4 * accuracy * early,
    },
    proof=(
        Line(h <= 2 * threshold, "the threshold is halved only once it bounds the gap"),
        Line(
            moves * Min(threshold / 2, threshold**2 / (2 * _CURVATURE)) <= h - h_next,
            "a vertex that reaches the threshold gains this much",
        ),
        Line(
            (t - 1 - halved) * threshold <= 4 * accuracy * early * threshold + _SCALE / 2,
            "so a threshold Φ lasts for at most max{4, 4C/Φ} moves, and these form a geometric series",
        ),
        Line(
            threshold * (t - 1) <= _SCALE / 2,
            "after more halvings than the bound allows for, the threshold is small already",
            when=halved > late + 1,
        ),
    ),
    samples=drawn_by("bpz17.test_parameter_free:test_rate"),
)
CLAIMS = (RATE,)

"""The log-adaptive step loses only logarithms against the best fixed numerator."""

from sympy import Max, log

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import D_K, at, before, beta, eta, gap, h, h_next, t

from ..common import REAL_POWERS, read_in
from ..shared.duality import BEST_DUALITY_GAP, pd
from ..shared.properties import drawn_by
from . import SOURCE

_M = beta * D_K**2

RATE = Claim(
    id="wpp25/log-adaptive-rate",
    title="The rate of the best duality gap, for log-adaptive steps",
    source=read_in(SOURCE, "frank-wolfe-log-adaptive-open-loop", "Theorem 3.2"),
    group="Open-loop steps",
    note="With S = ε = 1 and r = 0, for which every problem has strong growth with M = βD².",
    statement=pd <= Max(at(pd, 2) * before(eta) ** (1 + log(2)), _M * (2 + log(t - 1)) * before(eta) / 2),
    when=t >= 2,
    methods={"fw": ("(2+log(t))/(t+1+log(t))",)},
    where=BEST_DUALITY_GAP,
    proof=(Line(h_next - h + eta * gap <= eta**2 * _M / 2, "strong growth"),),
    on_request=True,
    tested_only=REAL_POWERS,
    samples=drawn_by("wpp25.test_log_adaptive:test_rate"),
)
CLAIMS = (RATE,)

"""The rate of Frank-Wolfe in terms of the curvature constant, which no choice of coordinates changes."""

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.symbols import C_f, eta, gap, h, h_next, t

from ..common import read_in
from ..shared.inputs import ANY_ETA
from ..shared.properties import drawn_by
from . import SOURCE

_METHODS = {"fw": ("open-loop", "safeguarded", "line-search"), "fc-fw": ()}
_ERROR = eta**2 * C_f / 2
_RECALLED = "The page has βD² in place of C_f, which is at most that. The form with C_f is recalled."

STEP = Claim(
    id="jaggi13/curvature-step",
    title="One step of Frank-Wolfe",
    source=read_in(SOURCE, "frank-wolfe-core", "primal progress"),
    group="Frank-Wolfe",
    note=f"For any step sizes in [0, 1]. Tightness is the share of the last term used. {_RECALLED}",
    statement=h_next <= h - eta * gap + _ERROR,
    methods=_METHODS,
    any_schedule=True,
    where=ANY_ETA,
    tightness=(h_next - h + eta * gap) / _ERROR,
    samples=drawn_by("jaggi13.test_rate:test_step"),
)
RATE = Claim(
    id="jaggi13/curvature-rate",
    title="The rate of Frank-Wolfe, with the curvature constant",
    source=read_in(SOURCE, "frank-wolfe-core", "O(1/t) convergence"),
    group="Frank-Wolfe",
    note=_RECALLED,
    statement=h <= 2 * C_f / (t + 1),
    when=t >= 2,
    methods=_METHODS,
    proof=(
        Line(h_next - h + eta * gap <= _ERROR, "one step, with η = 2/(t+1)"),
        Line(h <= gap, "f is convex"),
    ),
    samples=drawn_by("jaggi13.test_rate:test_rate"),
)
CLAIMS = (STEP, RATE)

"""Theorem 2: with a linear oracle, no Frank-Wolfe-type method is fast on a large hypercube."""

from sympy import Eq, Rational, symbols

from fwtheory.claims.algebra import AtMost, Goals, ProofStep, Same, Statements
from fwtheory.claims.claim import Assumption, Claim
from fwtheory.claims.symbols import beta, d, h, t

from ..common import LINE_5_RULES
from ..shared.properties import drawn_by
from . import PAPER, commentary
from .settings import walkthrough
from .settings.game import HALVES, THE_GAME, Game, escapes, known_games, m

QUARTER = Rational(1, 4)
METHODS = {"fc-fw": (), "fw": ("open-loop", "line-search"), "random-combination": ()}


def _blocks(read: Statements) -> Goals:
    k, w = symbols("k w", positive=True)
    when = read.claim("theorem-2").when
    yield Same(when.lhs.subs(t, k), when.rhs.subs(d, m + 1 + k * k))
    # Summed over k weights w that add up to 1, the right side is ‖w‖² and the left is 1.
    yield AtMost(2 * w - 1 / k, k * w**2)


def _quarter(read: Statements) -> Goals:
    x = symbols("x", positive=True)
    yield Same((1 - x) ** 2 / 2 + x**2 / 2 - read.bound("theorem-2"), (x - Rational(1, 2)) ** 2)


_ALGEBRA = (
    ProofStep("There is room for k blocks of k ones, whose mixtures have norm at least 1", _blocks),
    ProofStep("The least value of ½(1−γ)² + ½γ² is the bound", _quarter),
)

THEOREM_2 = Claim(
    id="gw21/theorem-2",
    title="The lower bound for a linear oracle",
    commentary=walkthrough.commentary,
    source=f"{PAPER}, Theorem 2",
    group="Theorem 2",
    note="The oracle is an adversary. Each of its answers is verified to minimise the linear function.",
    statement=h >= QUARTER,
    when=t**2 <= d - m - 1,
    where=HALVES,
    methods=METHODS,
    assumes=[THE_GAME],
    tightness=QUARTER / h,
    setting=Game(),
    known_cases=known_games,
    samples=drawn_by("gw21.test_theorem_2:test_theorem_2"),
    algebra=_ALGEBRA,
)
ESCAPE = Claim(
    id="gw21/theorem-2-escape",
    title="Algorithm 1 on the instance of the lower bound",
    commentary=commentary.THEOREM_2_ESCAPE,
    source=f"{PAPER}, the remark after Theorem 2",
    group="Theorem 2",
    note="The paper says O(m) steps. The 20 is from the second part of Theorem 1, and is free of d.",
    statement=h < QUARTER,
    when=t >= 20 * m,
    where=HALVES,
    methods={"nep-fw": LINE_5_RULES},
    sets=["hypercube"],
    assumes=[THE_GAME, Assumption("β = 1", Eq(beta, 1))],
    known_cases=lambda: escapes(LINE_5_RULES),
)
CLAIMS = (THEOREM_2, ESCAPE)

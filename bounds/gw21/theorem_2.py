"""Theorem 2: with a linear oracle, no Frank-Wolfe-type method is fast on a large hypercube."""

import itertools
from collections.abc import Iterator

from sympy import Eq, Rational, symbols

from fwtheory.claims.algebra import AtMost, Goals, ProofStep, Same, Statements
from fwtheory.claims.case import Case
from fwtheory.claims.claim import Assumption, Claim, Sample
from fwtheory.claims.symbols import beta, d, h, quantity, t
from fwtheory.settings.game import Game, game, games, halves_of, whole_game

from ..common import LINE_5_RULES
from . import PAPER

m = quantity("m", "the number of coordinates of x* that are ½")
QUARTER = Rational(1, 4)
METHODS = {"fc-fw": (), "fw": ("open-loop", "line-search"), "random-combination": ()}
THE_GAME = Assumption(
    "f = ½‖x − x*‖² on the hypercube, with x* = (½, …, ½, 0, …, 0) and the start at the first of its zeros",
    lambda run: halves_of(run.problem) is not None,
)
HALVES = {m: lambda step: step.run.number(halves_of(step.run.problem))}
_PLAYERS = [(method, rule) for method, rules in METHODS.items() for rule in rules or (None,)]
_LARGEST = 10_000


def _escapes() -> Iterator[Case]:
    yield Case(game(_LARGEST, 1), steps=20)
    for dim, halves, rule in itertools.product((10, 100), (1, 2, 5), LINE_5_RULES):
        yield Case(game(dim, halves), rule=rule, steps=20 * halves + 10)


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
    known_cases=lambda: [whole_game(902, 1, "fc-fw"), whole_game(_LARGEST, 1, "fc-fw")],
    samples=[
        Sample(games(_PLAYERS)),
        *(Sample(games([player], _LARGEST), share=0.0004) for player in _PLAYERS[1:]),
    ],
    algebra=_ALGEBRA,
)
ESCAPE = Claim(
    id="gw21/theorem-2-escape",
    title="Algorithm 1 on the instance of the lower bound",
    source=f"{PAPER}, the remark after Theorem 2",
    group="Theorem 2",
    note="The paper says O(m) steps. The 20 is from the second part of Theorem 1, and is free of d.",
    statement=h < QUARTER,
    when=t >= 20 * m,
    where=HALVES,
    methods={"nep-fw": LINE_5_RULES},
    assumes=[THE_GAME, Assumption("β = 1", Eq(beta, 1))],
    known_cases=_escapes,
)
CLAIMS = (THEOREM_2, ESCAPE)

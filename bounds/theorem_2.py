"""Theorem 2: with a linear oracle, no Frank-Wolfe-type method is fast on a large hypercube."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq
from hypothesis import strategies as st
from sympy import Eq, Rational

from fwtheory.claims.case import Case
from fwtheory.claims.claim import Assumption, Claim, Sample
from fwtheory.claims.frames import Run
from fwtheory.claims.symbols import beta, d, h, quantity, t
from fwtheory.experiments.lower_bound import game, halves_of, lower_bound_game, random_combinations
from fwtheory.methods.base import Iterate
from fwtheory.sets.adversary import Adversary, block_size
from fwtheory.strategies.runs import unit_fractions

from .common import LINE_5_RULES, PAPER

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


def _play(run: Run) -> Iterator[Iterate]:
    problem = run.problem
    oracle = Adversary(len(problem.start), int(run.step(1)["m"]))
    if run.method_name == "random-combination":
        return random_combinations(
            problem.objective, oracle, problem.start, run.case.inputs.get("mixing", [1])
        )
    # Only the points are kept: at d = 10,000 the active sets of a whole run would fill the memory.
    return (
        Iterate(move.x) for move in run.method.run(problem.objective, oracle, problem.start, run.tuning())
    )


def _case(dim: int, halves: int, method: str, rule: str | None = None) -> Case:
    return Case(game(dim, halves), method, rule, steps=block_size(dim, halves) - 1)


@st.composite
def _games(draw: st.DrawFn, players: list[tuple[str, str | None]], dim: int | None = None) -> Case:
    halves, (method, rule) = draw(st.integers(1, 6)), draw(st.sampled_from(players))
    case = _case(dim or halves + 1 + draw(st.integers(4, 200)), halves, method, rule)
    if method != "random-combination":
        return case
    mixing = [fmpq(1, draw(st.integers(2, 8))), *draw(st.lists(unit_fractions(), max_size=5))]
    return replace(case, inputs={"mixing": mixing})


def _escapes() -> Iterator[Case]:
    yield Case(game(_LARGEST, 1), steps=20)
    for dim, halves, rule in itertools.product((10, 100), (1, 2, 5), LINE_5_RULES):
        yield Case(game(dim, halves), rule=rule, steps=20 * halves + 10)


THEOREM_2 = Claim(
    id="gw21/theorem-2",
    title="The lower bound for a linear oracle",
    source=f"{PAPER}, Theorem 2",
    note="The oracle is an adversary. Each of its answers is verified to minimise the linear function.",
    statement=h >= QUARTER,
    when=t**2 <= d - m - 1,
    where=HALVES,
    methods=METHODS,
    assumes=[THE_GAME],
    tightness=QUARTER / h,
    play=_play,
    known_cases=lambda: [_case(902, 1, "fc-fw"), _case(_LARGEST, 1, "fc-fw")],
    samples=[
        Sample(_games(_PLAYERS)),
        *(Sample(_games([player], _LARGEST), share=0.0004, least_examples=200) for player in _PLAYERS[1:]),
    ],
    exhibit=lower_bound_game,
)
ESCAPE = Claim(
    id="gw21/theorem-2-escape",
    title="Algorithm 1 on the instance of the lower bound",
    source=f"{PAPER}, the remark after Theorem 2",
    note="The paper says O(m) steps. The 20 is from the second part of Theorem 1, and is free of d.",
    statement=h < QUARTER,
    when=t >= 20 * m,
    where=HALVES,
    methods={"nep-fw": LINE_5_RULES},
    assumes=[THE_GAME, Assumption("β = 1", Eq(beta, 1))],
    known_cases=_escapes,
)
CLAIMS = (THEOREM_2, ESCAPE)

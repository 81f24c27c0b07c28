"""Types random conjectures, and tries to refute each one that is proved for every t. None may be refuted.

    python benchmarks/prove_soundness.py [--conjectures 2000] [--seconds 2] [--seed 0]

Each proved one is replayed, put to `hunt`, and evaluated along long runs in floats, on large simplices among
others. The rest meet the long runs too, which shows how many false ones the prover was offered, and which of
those are false only late. `--seconds` limits each hunt, and 0 leaves the hunts out.
"""

import argparse
import functools
import itertools
import os
import random
import sys
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import z3  # noqa: F401  # once, and not in each child

from fwtheory import replay, run
from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.hunt import hunt
from fwtheory.methods.registry import method_name
from fwtheory.proving.all_steps import prove_all_steps

STEPS, LATE, ROUNDING = 1200, 100, 1e-9


def heavy_ball(start, grad, lmo, eta):
    x, g = start, grad(start)
    yield x
    for t in itertools.count(1):
        g = (1 - eta(t)) * g + eta(t) * grad(x)
        x = x + eta(t) * (lmo(g) - x)
        yield x


def looks_ahead(start, grad, lmo, eta):
    x = v = start
    for t in itertools.count(1):
        yield x
        v = lmo(grad((1 - eta(t)) * x + eta(t) * v))
        x = (1 - eta(t)) * x + eta(t) * v


def restarts(start, grad, lmo, eta):
    x, since = start, 0
    while True:
        yield x
        since = since + 1 if since < 400 else 1
        x = x + eta(since) * (lmo(grad(x)) - x)


PLAYERS = [
    *(("fw", rule) for rule in ("open-loop", "4/(t+3)", "3/(t+2)", "1/t", "line-search", "short")),
    *(("fw", rule) for rule in ("safeguarded", "max(2/(t+1),1/200)")),
    *(("nep-fw", rule) for rule in ("open-loop", "safeguarded", "line-search")),
    *((method, "open-loop") for method in (heavy_ball, looks_ahead, restarts)),
]
LEFT = ["h"] * 6 + ["h_next", "gap", "best_gap", "h - h_next", "h_next - (1 - eta)*h", "before(h)"]
SCALES = ["beta*D_K**2"] * 6 + ["beta*(D_star**2 + D_L**2)", "beta*D_star**2", "(h_1 + beta*D_K**2)", "h_1"]
DECAYS = [
    *(f"1/(t + {shift})" for shift in (0, 1, 1, 1, 2, 3, 5)),
    *("1/(t + 1)**2", "eta**2", "1/sqrt(t)", "(1 + log(t))/t", "1/t**(3/2)", "min(1, 9/t)"),
    *("(1/(t + 1) - 1/700)", "1/(t + 1 + t**2/300)", "(99/100)**t"),
]
CONSTANTS = [
    Fraction(n, 20) for n in (5, 10, 14, 20, 24, 29, 30, 32, 39, 40, 41, 45, 54, 80, 135, 160, 400, 4000)
]


class Conjecture(NamedTuple):
    player: tuple
    left: str
    constant: Fraction
    scale: str
    decay: str
    first: int

    @property
    def typed(self):
        statement = f"{self.left} <= {self.constant}*{self.scale}*({self.decay})"
        method, rule = self.player
        return {"conjecture": statement, "assume": f"t >= {self.first}", "method": method, "rule": rule}


def drawn(count, seed):
    choose, found = random.Random(seed).choice, {}
    while len(found) < count:
        parts = PLAYERS, LEFT, CONSTANTS, SCALES, DECAYS, (1, 2, 2, 2, 3, 5, 40)
        found[Conjecture(*map(choose, parts))] = None
    return list(found)


def problems():
    for dim in (40, 2000):
        objective = {"diagonal": [1] * dim, "c": [0] * dim}
        yield {
            "set": {"family": "simplex", "dim": dim},
            "objective": objective,
            "start": [1] + [0] * (dim - 1),
        }
    vertices = [[0, 0], [20, 0], [4, 1]]
    yield {"set": {"vertices": vertices}, "objective": {"Q": [[1, 0], [0, 1]], "c": [-9, 1]}, "start": [4, 1]}


@functools.lru_cache(maxsize=1)
def long_runs(player):
    return [run(problem, player[0], rule=player[1], steps=STEPS + 1, exact=False) for problem in problems()]


@functools.cache
def series(player, expression):
    return np.array([each.series(expression)[:STEPS] for each in long_runs(player)], dtype=float)


def first_violation(conjecture):
    """The step, or None."""
    player, left, constant, scale, decay, first = conjecture
    excess = series(player, left) - float(constant) * series(player, scale) * series(player, decay)
    steps = np.flatnonzero((excess > ROUNDING).any(axis=0)) + 1
    return next((int(t) for t in steps if t >= first), None)


def judged(conjecture, seconds):
    """What is to be counted of it."""
    typed, violation = conjecture.typed, first_violation(conjecture)
    method = method_name(typed["method"])
    result = prove_all_steps(conjecture_claim(typed["conjecture"], typed["assume"], method, typed["rule"]))
    if result.verdict != "holds":
        if violation is None:
            return "not proved, and not refuted by the long runs"
        return f"not proved, and false {'only after' if violation > LATE else 'by'} t = {LATE}"
    own = None if isinstance(typed["method"], str) else typed["method"]
    if replay(result.certificate, method=own)[0].verdict != "holds":
        return "WRONG: proved, and the certificate fails"
    hunted = hunt(**typed, seconds=seconds, workers=1).verdict if seconds else "not asked"
    if violation is not None or hunted == "violated":
        return "WRONG: proved and refuted"
    return f"proved, and the hunt's verdict is {hunted}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--conjectures", type=int, default=2000)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    counts = Counter()
    for conjecture in sorted(drawn(args.conjectures, args.seed), key=lambda each: PLAYERS.index(each.player)):
        counts[outcome := judged(conjecture, args.seconds)] += 1
        if outcome.startswith("WRONG"):
            print(outcome, conjecture.typed, flush=True)
    for outcome, count in sorted(counts.items()):
        print(f"{count:6,}  {outcome}")
    print(f"{sum(os.times()[:4]):6.0f}  CPU seconds")
    kinds = {outcome.split()[0] for outcome in counts}
    return int("WRONG:" in kinds or "proved," not in kinds)


if __name__ == "__main__":
    sys.exit(main())

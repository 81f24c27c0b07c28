"""On how many seeds a false statement is refuted with no stored case, and at what cost.

    python benchmarks/search_errata.py [--seeds 10] [--only TEXT]

Each witness is replayed from its JSON.
"""

import argparse
import json
import os
import statistics
from dataclasses import replace
from functools import partial

from sympy import Rational

from fwtheory import Claim, replay
from fwtheory.claims.catalogue import find_claim
from fwtheory.hunt import hunt
from fwtheory.symbols import D_K, beta, h, t
from fwtheory.verification import verify_claim

PRINTED = ("theorem-1b", "theorem-3", "theorem-4b", "theorem-6", "mass-shift")
CONJECTURES = {
    "a regular simplex": ("fc-fw", None, "h <= beta*D_K**2/(4*t+4)", "t >= 5", "dim_F == d"),
    "many vertices": ("fc-fw", None, "h <= 0", "t >= d + 5"),
    "a tight first step": ("away-fw", "line-search", "h_next <= h - min(gap/2, gap**2/(2*beta*D_K**2))"),
    "a long zigzag": ("fw", "line-search", "h <= 20*beta*D_K**2/(t+1)**2", "t >= 2"),
}


def verified(claim, seed):
    return verify_claim(claim, seed=seed, shrink=False).witness, claim


def hunted(method, rule, conjecture, *assume, seed):
    return hunt(
        method=method, rule=rule, conjecture=conjecture, assume=assume, seed=seed, workers=1
    ).witness, None


def runs():
    for name in PRINTED:
        printed = replace(find_claim(f"{name}-printed"), known_cases=None)
        yield f"verify `{name}-printed`", partial(verified, printed)
        bare = replace(printed, id="typed", samples=(), tightness="ratio", proof=(), expected="holds")
        yield f"verify the same, with no samples or tightness: {name}", partial(verified, bare)
    statement = h <= Rational(7, 5) * beta * D_K**2 / (t + 1)
    claim = Claim(id="typed", statement=statement, when=t >= 2, methods={"fw": ["open-loop"]})
    yield "verify h ≤ 1.4βD²/(t+1)", partial(verified, claim)
    for name, request in CONJECTURES.items():
        yield f"hunt: {name}", partial(hunted, *request)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--only", default="")
    args = parser.parse_args()
    print("| Run | Refuted | Median CPU time | Longest |\n| --- | --- | ---: | ---: |")
    for name, run in runs():
        refuted, seconds = 0, []
        for seed in range(args.seeds if args.only in name else 0):
            before = sum(os.times()[:4])
            witness, claim = run(seed=seed)
            seconds.append(sum(os.times()[:4]) - before)
            refuted += bool(witness and replay(json.loads(json.dumps(witness)), claim=claim)[0].witness)
        if seconds:
            times = f"{statistics.median(seconds):.1f} s | {max(seconds):.1f} s"
            print(f"| {name} | {refuted} of {args.seeds} | {times} |", flush=True)


if __name__ == "__main__":
    main()

"""Hunts each claim that should hold and that is about a plain run of a method.

    python benchmarks/hunt_repaired.py [CLAIM ...] [--seconds 120] [--workers N] [--out DIR]

A claim that falls is a finding: its report and witness are written under DIR, and the status is 1.
"""

import argparse
import sys
from pathlib import Path

from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.hunt.quarry import Quarry
from fwtheory.hunt.request import Request
from fwtheory.hunt.running import run_hunt
from fwtheory.report.publishing import publish


def is_searched_in_floats(claim):
    """The others either need rationals throughout, or are about no run."""
    stated = [
        name for name, value in claim.definitions.items() if name not in ("eta", "rho") and callable(value)
    ]
    return claim.expected == "holds" and claim.methods and Quarry(claim).suits_floats and not stated


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("claims", nargs="*")
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--out", type=Path, default=Path("reports/hunt"))
    args = parser.parse_args()
    claims = [find_claim(name) for name in args.claims] or filter(is_searched_in_floats, catalogue().values())

    print("| Claim | Verdict | Trials | Decided exactly | Undecided | Tightness |")
    print("| --- | --- | --- | --- | --- | --- |")
    fallen = 0
    for claim in claims:
        options = {"seconds": args.seconds, "seed": args.seed, "workers": args.workers}
        found = run_hunt(Request(claim=claim), trials=None, scheduler=None, **options)
        result = found.result
        counts = (f"{count:,}" for count in (found.trials, result.instances, result.undecided))
        print(
            "|",
            " | ".join([claim.id, result.verdict, *counts, f"{result.tightness or 0:.4g}"]),
            "|",
            flush=True,
        )
        if result.witness:
            fallen += 1
            publish("hunt", [result], args.out / claim.id, seed=args.seed)
            print(result.replay, file=sys.stderr)
    return int(fallen > 0)


if __name__ == "__main__":
    sys.exit(main())

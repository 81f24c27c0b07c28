"""The worst h/(βD²) that the hunt finds for plain Frank-Wolfe, beside PEPit's worst case.

    python benchmarks/hunt_pepit.py [--trials 40000] [--workers N]

PEPit ranges over all smooth convex functions and convex sets, and the hunt over quadratics on small
polytopes. So the hunt's value, which is verified exactly, must not exceed PEPit's.
"""

import argparse
import sys

import numpy as np
from PEPit.examples.composite_convex_minimization import wc_frank_wolfe

from fwtheory.hunt import hunt

STEPS = (1, 2, 3, 5)
SOLVER_ACCURACY = 1e-6


def worst_case(steps):
    options = {"L": 1, "D": 1, "R": np.inf, "center": None, "solver": "CLARABEL", "verbose": -1}
    return wc_frank_wolfe(n=steps, **options)[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=40_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    options = {"trials": args.trials, "seconds": 3600, "seed": args.seed, "workers": args.workers}
    # The solver starts threads, so it runs once the hunts have forked their workers.
    results = [
        hunt(method="fw", conjecture="h <= beta*D_K**2", assume=f"t == {n + 1}", **options) for n in STEPS
    ]

    print("| Steps | Hunt | PEPit | Share | Dimension |")
    print("| --- | --- | --- | --- | --- |")
    exceeded = False
    for steps, result in zip(STEPS, results, strict=True):
        found, worst, dim = result.tightness, worst_case(steps), len(result.tightest["problem"]["start"])
        print(f"| {steps} | {found:.4f} | {worst:.4f} | {found / worst:.1%} | {dim} |")
        exceeded |= found > worst + SOLVER_ACCURACY
    return int(exceeded)


if __name__ == "__main__":
    sys.exit(main())

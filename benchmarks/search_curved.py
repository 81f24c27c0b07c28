"""How often `verify` refutes statements that are false by a few percent, beyond convex problems on polytopes.

    python benchmarks/search_curved.py [--seeds N] [--examples N]

The peer has the same budget, and draws each problem independently.
"""

import argparse
import time
from unittest import mock

from fwtheory.claims.conjecture import conjecture_claim
from fwtheory.search import steering
from fwtheory.verification import verify_claim

SCALING = "{}*modulus/2*norm(grad)*norm(x - v)**2 <= gap"
STATIONARY = "best_gap <= 0.95*max(2*h_1, beta*D_K**2)/sqrt(t)"
FALSE = [
    (SCALING.format(1.02), (), "short", "ellipsoid", None),
    (SCALING.format(1.02), (), "short", "lp-ball", None),
    ("h <= 1.45*beta*D_K**2/(t+1)", "t >= 2", "open-loop", "ellipsoid", None),
    ("h <= 1.45*beta*D_K**2/(t+1)", "t >= 2", "open-loop", "lp-ball", None),
    ("h >= 2.04*dot(grad_star, at(x, 2) - x_star)/(t*(t-1))", "t >= 2", "open-loop", "ellipsoid", None),
    (STATIONARY, (), "short", "ellipsoid", "nonconvex"),
]


def refuted(seeds, examples):
    count = 0
    for statement, condition, rule, sets, functions in FALSE:
        claim = conjecture_claim(statement, condition, "fw", rule, sets, functions)
        results = [verify_claim(claim, examples=examples, seed=seed, shrink=False) for seed in range(seeds)]
        found = sum(result.verdict == "violated" for result in results)
        print(f"  {found}/{seeds}  {statement} on {sets}", flush=True)
        count += found
    return count


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--examples", type=int, default=250)
    args = parser.parse_args()
    independent = mock.patch.object(steering.Steering, "_varied", lambda self, choices: [])
    for name, setting in (("steered", mock.patch.dict({})), ("independent", independent)):
        started = time.process_time()
        with setting:
            count = refuted(args.seeds, args.examples)
        print(
            f"{name}: {count} of {len(FALSE) * args.seeds}, in {time.process_time() - started:.0f} s of CPU"
        )


if __name__ == "__main__":
    main()

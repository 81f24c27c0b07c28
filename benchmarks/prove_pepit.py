"""The worst h/(βD²) of plain Frank-Wolfe: the time to decide it exactly, beside PEPit's time in floats.

    python benchmarks/prove_pepit.py [--steps 10] [--repeats 3]

Both use Clarabel, on one thread. `prove` gets a bound 0.2% above PEPit's value and one 2% below it, and its
times include the exact check. Each time is the least of the repeats, in CPU seconds. The last column is the
exact tightness that the hunt reaches, as a share of PEPit's value.
"""

import argparse
import os
import sys
import time
from functools import partial

import numpy as np
from PEPit.examples.composite_convex_minimization import wc_frank_wolfe

from fwtheory import prove
from fwtheory.hunt import hunt

ABOVE, BELOW, LEAST_SHARE, SOLVER_ACCURACY = 1.002, 0.98, 0.99, 1e-5


def pepit(steps):
    options = {"L": 1, "D": 1, "R": np.inf, "center": None, "solver": "CLARABEL", "verbose": -1}
    return wc_frank_wolfe(n=steps, **options)[0]


def bound(steps, constant):
    return {"method": "fw", "conjecture": f"h <= {constant:.6f}*beta*D_K**2", "assume": f"t == {steps + 1}"}


def timed(function, repeats):
    times = []
    for _ in range(repeats):
        started = time.process_time()
        value = function()
        times.append(time.process_time() - started)
    return value, min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=10)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    os.environ["RAYON_NUM_THREADS"] = "1"
    # The hunts fork, so they come before PEPit's solver starts any thread.
    hunted = {n: hunt(**bound(n, 1), trials=1, workers=1).tightness for n in range(1, args.steps + 1)}

    print("| Steps | Worst case | PEPit, s | Proof, s | Ratio | Counterexample, s | Ratio | Hunt |")
    print("| --- | --- | --- | --- | --- | --- | --- | --- |")
    is_right = True
    for steps, tightness in hunted.items():
        worst, peer = timed(partial(pepit, steps), args.repeats)
        cells = [str(steps), f"{worst:.5f}", f"{peer:.3f}"]
        for factor, verdict in ((ABOVE, "holds"), (BELOW, "violated")):
            decide = partial(prove, **bound(steps, factor * worst), steps=steps + 1)
            result, seconds = timed(decide, args.repeats)
            is_right &= result.verdict == verdict
            cells += [f"{seconds:.3f}", f"{seconds / peer:.2f}"]
        is_right &= LEAST_SHARE <= tightness / worst <= 1 + SOLVER_ACCURACY
        print(f"| {' | '.join(cells)} | {tightness / worst:.1%} |", flush=True)
    return int(not is_right)


if __name__ == "__main__":
    sys.exit(main())

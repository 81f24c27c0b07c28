"""The time of a proof for every t, beside PEPit's time for plain Frank-Wolfe after 20 steps.

    python benchmarks/prove_all_steps.py [--steps 20]

Each runs once, in a new process, and is timed in CPU seconds after its imports. A proof's time includes the
search, the check and the SMT solver's process.
"""

import argparse
import multiprocessing
import os
import sys

from prove_pepit import pepit
from prove_soundness import heavy_ball

from fwtheory import prove

PROOFS = [
    ("fw", "h <= 2*beta*D_K**2/(t+1)"),
    ("fw", "h <= 3/2*beta*D_K**2/(t+1)"),
    ("nep-fw", "h <= 2*beta*(D_star**2 + D_L**2)/(t+1)"),
    (heavy_ball, "h <= 2*beta*D_K**2/(t+1)"),
]


def proved(method, conjecture):
    assert prove(method=method, conjecture=conjecture, assume="t >= 2", all_steps=True).evidence == "proof"


def seconds(function, *arguments):
    """In a child, so that no proof profits from the lemmas of another."""
    before = sum(os.times()[2:4])
    child = multiprocessing.get_context("fork").Process(target=function, args=arguments)
    child.start()
    child.join()
    if child.exitcode:
        sys.exit(1)
    return sum(os.times()[2:4]) - before


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=20)
    args = parser.parse_args()
    os.environ["RAYON_NUM_THREADS"] = "1"
    peer = seconds(pepit, args.steps)
    print(f"PEPit, {args.steps} steps: {peer:.2f} s")
    for method, conjecture in PROOFS:
        own = seconds(proved, method, conjecture)
        print(f"{getattr(method, '__name__', method):10}  {conjecture:40}  {own:.2f} s  {own / peer:.3f}×")


if __name__ == "__main__":
    main()

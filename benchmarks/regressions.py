"""Guards a solver against its own baseline, and counts the seeds on which each variant regresses.

python benchmarks/regressions.py [--seeds 10] [--examples 20]
"""

import argparse
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from fwtheory.guard.subjects import Subject
from fwtheory.guard.testing import plan_of_method, run_plan
from fwtheory.report.baseline import Baseline


def solver(grad, lmo, start, beta, steps, caution=lambda: 1, move=lambda x, v, step: x + step * (v - x)):
    x = start
    yield x
    for _ in range(steps):
        g = grad(x)
        v = lmo(g)
        if length := (v - x) @ (v - x):
            x = move(x, v, min(1, max(0, g @ (x - v)) / (caution() * beta * length)))
        yield x


RANDOM = partial(solver, caution=partial(np.random.default_rng(0).uniform, 1, 4))
# Each with the code that its baseline is saved from.
VARIANTS = {
    "unchanged": (solver, solver),
    "unchanged, with random steps": (RANDOM, RANDOM),
    "rounded in another order": (solver, partial(solver, move=lambda x, v, step: (1 - step) * x + step * v)),
    "steps 2 times shorter": (solver, partial(solver, caution=lambda: 2)),
    "steps 8 times shorter": (solver, partial(solver, caution=lambda: 8)),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--examples", type=int, default=20)
    args = parser.parse_args()
    regressed = Counter()
    for seed in range(args.seeds):
        plan = plan_of_method("fw", "sufficient", {"seed": seed, "examples": args.examples})
        saved = {code: Baseline(run_plan(Subject(code, timeout=None), plan)) for code in (solver, RANDOM)}
        for name, (before, after) in VARIANTS.items():
            results = run_plan(Subject(after, timeout=None), replace(plan, baseline=saved[before]))
            regressed[name] += bool(saved[before].compare(results).worse)
    print("| The code | Regressed |\n| --- | ---: |")
    for name in VARIANTS:
        print(f"| {name} | {regressed[name]} of {args.seeds} |")


if __name__ == "__main__":
    main()

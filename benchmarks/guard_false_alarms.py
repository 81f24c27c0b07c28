"""Counts the guard's false alarms on correct codes, over every method, rule, variant, precision and scale."""

import argparse
import sys
import time
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.judge import judge
from fwtheory.conformance.guarantees import TraceRun, claims_about
from fwtheory.guard.attempts import attempt
from fwtheory.guard.reproducer import reproducer
from fwtheory.guard.subjects import Subject
from fwtheory.guard.task import task_for
from fwtheory.strategies.dyadic import SCALABLE, recipes, usable_sets
from fwtheory.traces.checks import ORACLE

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from guard.implementations import METHODS_AND_RULES, correct, variants

COLUMNS = ("problems", "steps judged", "undecided", "bounds judged", "false alarms")
CLAIMS_EVERY = 5


def rescaled(recipe, random):
    """f, and the set where its family allows, at any scale from 2⁻³⁰ to 2³⁰."""
    gain, zoom = (int(random.choice([-30, 30, random.integers(-30, 31)])) for _ in range(2))
    return replace(recipe, gain=gain, zoom=zoom * (recipe.family in SCALABLE), integers=False)


def measure(method, rule, dtype, count, seed):
    counts, random = Counter(), np.random.default_rng(seed)
    claims, choices = claims_about(method, rule, catalogue().values()), variants(method)
    for index, recipe in zip(
        range(count), recipes(method, usable_sets(method, None), dtype, seed), strict=False
    ):
        options = choices[random.integers(len(choices))]
        task = task_for((rescaled(recipe, random) if index % 2 else recipe).case(method, rule), dtype)
        tried = attempt(Subject(partial(correct, **options), timeout=None), task)
        alarm, is_open = tried.findings.fault, bool(tried.findings.undecided)
        for claim in claims if index % CLAIMS_EVERY == 0 and not alarm else ():
            outcome = judge(TraceRun(claim, tried.trace, most_steps=20))
            counts["bounds judged"] += outcome.checks
            is_open |= outcome.verdict == "undecided"
            alarm = alarm or (outcome.violation and (claim.id, outcome.violation))
        counts.update({"problems": 1, "steps judged": tried.findings.passed[ORACLE]})
        counts.update({"undecided": int(is_open), "false alarms": int(bool(alarm))})
        if alarm:
            print(f"{method} {rule} {dtype} {options}: {alarm}\n{reproducer(correct, task)}", file=sys.stderr)
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=10_000, help="at least this many in all")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    each, total, began = -(-args.problems // (2 * len(METHODS_AND_RULES))), Counter(), time.process_time()
    print(f"| method | rule | dtype | {' | '.join(COLUMNS)} |\n{'| --- ' * (3 + len(COLUMNS))}|")
    for index, (method, rule) in enumerate(METHODS_AND_RULES):
        for offset, dtype in enumerate(("float64", "float32")):
            counts = measure(method, rule, dtype, each, 100 * args.seed + 2 * index + offset)
            total.update(counts)
            cells = " | ".join(f"{counts[column]:,}" for column in COLUMNS)
            print(f"| {method} | {rule or ''} | {dtype} | {cells} |", flush=True)
    print(f"| all | | | {' | '.join(f'{total[column]:,}' for column in COLUMNS)} |")
    print(f"\n{time.process_time() - began:.0f} s of CPU time")
    return bool(total["false alarms"])


if __name__ == "__main__":
    sys.exit(main())

"""Counts the guard's false alarms on correct codes, over every method, rule, habit, precision and scale."""

import argparse
import sys
import time
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np

from fwtheory.claims.catalogue import catalogue
from fwtheory.conformance.guarantees import claims_about, habits_allow
from fwtheory.conformance.scoreboard import Scoreboard
from fwtheory.guard.attempts import attempt
from fwtheory.guard.reproducer import reproducer
from fwtheory.guard.subjects import Subject
from fwtheory.traces.checks import FEASIBLE, INSIDE

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from guard.catching import Entry
from guard.implementations import FURTHER_RULES, METHODS_AND_RULES, correct, variants
from guard.twins import COMBINED, RIGHT

COLUMNS = ("problems", "steps or answers", "undecided", "bounds judged", "false alarms")
CLAIMS_EVERY = 10
TEXTBOOK = [
    Entry(f"textbook, {dtype}", correct, method, rule, options={"dtype": dtype})
    for method, rule in METHODS_AND_RULES + FURTHER_RULES
    for dtype in ("float64", "float32")
]


def tasks(plan, random):
    """Unless a tolerance sets the scales, every other problem has any from 2⁻³⁰ to 2³⁰."""
    yield from plan.tasks or ()
    for index, recipe in enumerate(() if plan.tasks else plan.recipes()):
        if index % 2 and not plan.menu.habits.tolerances:
            gain, zoom = (int(random.choice([-30, 30, random.integers(-30, 31)])) for _ in range(2))
            recipe = recipe.scaled(gain, zoom, recipe.shift)
        yield plan.task(recipe)


def measure(entry, count, seed):
    counts, random, plan = Counter(), np.random.default_rng(seed), entry.plan(examples=count, seed=seed)
    about = claims_about(plan.method, plan.rule, catalogue().values())
    claims = [claim for claim in about if habits_allow(claim, plan.menu.habits)]
    board = Scoreboard([], claims)
    for index, task in enumerate(tasks(plan, random)):
        options = random.choice(variants(plan.method)) if entry.code is correct else {}
        tried = attempt(Subject(partial(entry.code, **options), timeout=None), task, plan.menu.habits)
        alarm, ledgers = tried.findings.fault, tried.findings.ledgers
        is_open = [ledger.explanation for ledger in ledgers.values() if ledger.verdict == "undecided"]
        for claim in claims if index % CLAIMS_EVERY == 0 and not alarm else ():
            outcome = board.judge(claim, tried.trace, most_steps=20)
            counts["bounds judged"] += outcome.checks
            is_open = is_open or (outcome.verdict == "undecided" and (claim.id, outcome.reason))
            alarm = alarm or (outcome.violation and (claim.id, outcome.violation))
        counts.update({"problems": 1, "steps or answers": ledgers[FEASIBLE].held + ledgers[INSIDE].held})
        counts.update({"undecided": int(bool(is_open)), "false alarms": int(bool(alarm))})
        if alarm or is_open:
            test = reproducer(entry.code, task, plan.menu.habits, {})
            print(f"{entry.name} {options}: {alarm or is_open}\n{test}", file=sys.stderr)
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=118, help="for each code")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", metavar="WORDS", help="the codes with these in their name")
    args = parser.parse_args()
    entries, total, began = [*RIGHT, *TEXTBOOK, *COMBINED], Counter(), time.process_time()
    print(f"| code | method | rule | {' | '.join(COLUMNS)} |\n{'| --- ' * (3 + len(COLUMNS))}|")
    for index, entry in enumerate(entries):
        if args.only in f"{entry.name} {entry.method}":
            counts = measure(entry, args.problems, 1000 * args.seed + index)
            total.update(counts)
            cells = " | ".join(f"{counts[column]:,}" for column in COLUMNS)
            print(f"| {entry.name} | {entry.method} | {entry.rule or ''} | {cells} |", flush=True)
    print(f"| all | | | {' | '.join(f'{total[column]:,}' for column in COLUMNS)} |")
    print(f"\n{time.process_time() - began:.0f} s of CPU time")
    return bool(total["false alarms"])


if __name__ == "__main__":
    sys.exit(main())

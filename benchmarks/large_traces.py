"""`check` on a trace of 1,000 steps of large problems, in CPU time, beside the NumPy loop that made it.

The first ratio is of the work alone: reading the problem, conformance, constants and claims, in this process
and after a first check has imported everything. The second is of `fwtheory.check` as it ships, with the
processes that it forks to keep its time limit. Each time is the least of --repeats.
"""

import argparse
import os
import tempfile
import time
import tracemalloc
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

from large_problems import chosen, frank_wolfe, save

import fwtheory
from fwtheory.formats.problem.reading import load_problem
from fwtheory.runtime.budget import Stage


def cpu_seconds():
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def timed(work, repeats):
    least = float("inf")
    for _ in range(repeats):
        begin = cpu_seconds()
        found = work()
        least = min(least, cpu_seconds() - begin)
    return least, found


@contextmanager
def in_one_process():
    def within(seconds, work, title=""):
        return (item for item in work() if not isinstance(item, Stage))

    with (
        patch("fwtheory.runtime.budget.within", within),
        patch("fwtheory.checking.inquiry.within", within),
        patch("fwtheory.checking.schedule.within", within),
    ):
        yield


def verdict_of(results):
    verdicts = {result.verdict for result in results}
    return next(verdict for verdict in ("violated", "undecided", "holds") if verdict in verdicts)


def checked(path, points):
    return fwtheory.check(path, trace=points, method="fw")


def speed_row(problem, path, steps, repeats):
    loop, points = timed(partial(frank_wolfe, problem, steps), repeats)
    with in_one_process():
        checked(path, points[:200])
        alone, results = timed(partial(checked, path, points), repeats)
        faulty = checked(path, frank_wolfe(problem, steps, steps // 2))
    forked, _ = timed(partial(checked, path, points), repeats)
    held = sum(result.verdict == "holds" and bool(result.statement) for result in results)
    times = [
        f"{1000 * loop:.0f} ms",
        f"{1000 * alone:.0f} ms",
        f"{alone / loop:.1f}×",
        f"{forked / loop:.1f}×",
    ]
    return [*times, f"{verdict_of(results)}, {held} bounds", verdict_of(faulty)]


def memory_row(problem, path, steps, repeats):
    cells, loaded = [], load_problem(path)
    for count in (steps, 10 * steps):
        points = frank_wolfe(problem, count)
        with in_one_process():
            checked(loaded, points[:200])
            tracemalloc.start()
            checked(loaded, points)
            cells += [
                f"{points.nbytes / 2**20:.1f} MB",
                f"{tracemalloc.get_traced_memory()[1] / 2**20:.1f} MB",
            ]
            tracemalloc.stop()
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the problems with one of these in their name")
    parser.add_argument("--steps", type=int, default=1000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument(
        "--long", action="store_true", help="the peak of memory, and that for ten times the steps"
    )
    args = parser.parse_args()
    row, titles = (
        speed_row,
        ["The loop", "The check", "Ratio", "With its forks", "Verdict", "A step 20% short"],
    )
    if args.long:
        row, titles = memory_row, ["The trace", "Beyond it", "Ten times the steps", "Beyond it"]
    print(f"| Problem | {' | '.join(titles)} |\n| --- |" + " ---: |" * len(titles))
    for name, problem in chosen(args.words):
        with tempfile.TemporaryDirectory() as folder:
            cells = row(problem, save(problem, Path(folder)), args.steps, args.repeats)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

"""`check --trace` on 1,000 steps of large problems, beside the NumPy loop that made the trace.

Each is also checked with step 500 made 20% short. With --long, a run of 10,000 steps is timed in its place.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
from large_problems import check, chosen, frank_wolfe, save

STEPS = 1000


def checked(problem, path, steps, short_at=None):
    """The seconds of the loop, and the check."""
    begin = time.perf_counter()
    points = frank_wolfe(problem, steps, short_at)
    seconds = time.perf_counter() - begin
    np.save(trace := path.with_name("trace.npy"), points)
    return seconds, check(path, "--trace", trace, "--method", "fw")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the problems with one of these in their name")
    parser.add_argument("--long", action="store_true")
    args = parser.parse_args()
    last = "10,000 steps | time ratio" if args.long else "a short step | s"
    print(
        f"| problem | verdict | bounds held | s | CPU s | MB | × NumPy loop | {last} |\n" + "| --- " * 9 + "|"
    )
    for name, problem in chosen(args.words):
        with tempfile.TemporaryDirectory() as folder:
            path = save(problem, Path(folder))
            loop, first = checked(problem, path, STEPS)
            _, other = checked(problem, path, *((10 * STEPS,) if args.long else (STEPS, STEPS // 2)))
        held = [each for each in first.answer["results"] if each["verdict"] == "holds" and each["statement"]]
        figure = other.seconds / first.seconds if args.long else other.seconds
        costs = f"{first.seconds:.1f} | {first.cpu_seconds:.1f} | {first.megabytes:.0f}"
        cells = [name, first.answer["verdict"], len(held), costs, round(first.seconds / loop)]
        print(f"| {' | '.join(map(str, cells))} | {other.answer['verdict']} | {figure:.1f} |", flush=True)


if __name__ == "__main__":
    main()

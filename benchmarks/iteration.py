"""The cost of one float iteration beside copt's, on the paper's two problems, and memory against steps.

    python benchmarks/iteration.py [--data aeroplane_data_small.mat]

Every loop calls the same linear oracle. copt and the bare loop get f and its gradient from one NumPy
product with the Hessian, and the line search from a second. fwtheory uses the experiments' objective.
"""

import argparse
import itertools
import os
import time
import tracemalloc
from collections import deque
from functools import partial
from pathlib import Path

import copt
import numpy as np

from fwtheory.bounds.gw21.experiments import hypercube, video
from fwtheory.bounds.gw21.experiments.video_file import read_video
from fwtheory.methods.base import Tuning
from fwtheory.methods.registry import find_method
from fwtheory.methods.rules import RULES
from fwtheory.runtime.errors import InputError

STEPS, REPEATS = 1000, 15


def ours(method, problem, rule, steps=STEPS):
    tuning = Tuning(problem.beta, RULES[rule])
    iterates = find_method(method).run(problem.objective, problem.feasible_set, problem.start, tuning)
    return deque(itertools.islice(iterates, steps + 1), maxlen=1)[0].x


def with_copt(problem, rule):
    hessian, linear = problem.objective.hessian.entries, problem.objective.linear

    def value_and_gradient(x):
        image = hessian @ x
        return x @ (image / 2 + linear), image + linear

    def oracle(descent, x, active_set):
        return problem.feasible_set.lmo(-descent) - x, None, None, 1.0

    def line_search(state):
        direction = state["update_direction"]
        return min(state["certificate"] / (direction @ (hessian @ direction)), 1.0)

    step = "sublinear" if rule == "open-loop" else line_search
    options = {"jac": True, "step": step, "lipschitz": problem.beta, "max_iter": STEPS, "tol": 0}
    return copt.minimize_frank_wolfe(value_and_gradient, problem.start, oracle, **options).x


def bare(problem, rule):
    hessian, linear, x = problem.objective.hessian.entries, problem.objective.linear, problem.start
    for t in range(1, STEPS + 1):
        gradient = hessian @ x + linear
        direction = problem.feasible_set.lmo(gradient) - x
        if rule == "open-loop":
            x = x + 2 / (t + 1) * direction
        else:
            x = x + min(-(gradient @ direction) / (direction @ (hessian @ direction)), 1.0) * direction
    return x


def timing_row(name, problem, rule):
    loops = [with_copt, bare, partial(ours, "fw"), partial(ours, "nep-fw")]
    gaps = [problem.objective.value(loop(problem, rule)) - problem.f_star for loop in loops]
    if not np.allclose(gaps[:3], gaps[0], rtol=0.05, atol=0):
        raise SystemExit(f"the three Frank-Wolfe loops end at different gaps on {name}: {gaps[:3]}")
    seconds = np.empty((REPEATS, len(loops)))
    for repeat, (index, loop) in itertools.product(range(REPEATS), enumerate(loops)):
        began = time.perf_counter()
        loop(problem, rule)
        seconds[repeat, index] = time.perf_counter() - began
    peer, plain, fw, nep = np.median(seconds, axis=0) / STEPS * 1e6
    times = " | ".join(f"{each:.1f}" for each in (peer, plain, fw, nep))
    return f"| {name} | {rule} | {times} | {fw / peer:.2f} | {nep / peer:.2f} |"


def peak_kilobytes(method, problem, rule, steps):
    tracemalloc.start()
    ours(method, problem, rule, steps)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1000:.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, default=os.environ.get("FWTHEORY_VIDEO_DATA"))
    path = parser.parse_args().data
    problems = {"hypercube": hypercube.instance(seed=0, run=0)}
    try:
        problems |= {"video": video.solved(read_video(path))[0]} if path else {}
    except InputError as error:
        parser.error(str(error))
    cases = [
        (name, problem, rule) for name, problem in problems.items() for rule in ("open-loop", "line-search")
    ]

    print(f"Microseconds an iteration, the median of {REPEATS} runs of {STEPS} steps:\n")
    print("| Problem | Rule | copt | Bare loop | FW | NEP FW | FW / copt | NEP FW / copt |")
    print("| --- | --- |" + " ---: |" * 6)
    for case in cases:
        print(timing_row(*case), flush=True)

    counts = (100, 1000, 10_000)
    print("\nPeak memory of a run in kB, beyond the problem's data:\n")
    print("| Problem | Rule | Method | " + " | ".join(f"{count} steps" for count in counts) + " |")
    print("| --- | --- | --- |" + " ---: |" * len(counts))
    for (name, problem, rule), method in itertools.product(cases, ("fw", "nep-fw")):
        peaks = " | ".join(peak_kilobytes(method, problem, rule, count) for count in counts)
        print(f"| {name} | {rule} | {method} | {peaks} |", flush=True)
    if not path:
        print("\nThe video problem was left out: name its file with --data.")


if __name__ == "__main__":
    main()

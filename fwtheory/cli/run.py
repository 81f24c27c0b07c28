"""`fwtheory run`."""

import argparse
import json
from pathlib import Path

from fwtheory.claims.frames import DEFAULT_STEPS
from fwtheory.cli.options import add_count, add_seed
from fwtheory.exact.arrays import floats
from fwtheory.formats.problem.reading import load_problem
from fwtheory.methods.registry import all_methods
from fwtheory.problem import FORMAT
from fwtheory.running import run as running
from fwtheory.running.choices import DEFAULT_BATCH
from fwtheory.running.saving import SUFFIXES, check_trace_file, save_trace


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("problem", type=Path, metavar="PROBLEM")
    add("--method", required=True, metavar="M", help=f"{', '.join(all_methods())}, or FILE.py:FUNCTION")
    add("--rule", metavar="R", help="a name or a formula in t; default: the method's own")
    add_count(parser, "--steps", running.MOST_STEPS, "how many", DEFAULT_STEPS)
    add("--rho", metavar="FORMULA", help="in t, for Algorithm 2; default: the best of 1, 1/2, 1/4, …")
    add("--batch", metavar="FORMULA", help=f"in t, for a stochastic method; default: {DEFAULT_BATCH}")
    add_seed(parser)
    add("--exact", action="store_true", help="run in rationals, and not in floats")
    add("--out", type=Path, required=True, metavar="FILE", help=f"the trace, as {', '.join(SUFFIXES)}")


def run(args: argparse.Namespace) -> int:
    check_trace_file(args.out, args.problem)
    problem = load_problem(args.problem)
    options = {name: getattr(args, name) for name in ("rule", "steps", "rho", "batch", "seed", "exact")}
    done = running.run(problem, args.method, **options)
    save_trace(done.x, args.out)
    last = floats(done.x[-1])
    value, gap = float(problem.objective.value(last)), float(problem.gap_at(last))
    if args.json:
        told = {"method": done.method, "rule": done.rule, "steps": len(done.x) - 1, "f": value, "gap": gap}
        saved = {"rounded_from": done.rounded_from, "trace": str(args.out), "notes": list(problem.notes)}
        print(json.dumps({"format": FORMAT, **told, **saved}), file=args.stdout)
        return 0
    for note in problem.notes:
        print(f"note: {note}")
    print(f"{done}: f is {value:.6g} at the end, and the Frank-Wolfe gap {gap:.3g}")
    if done.rounded_from:
        print(f"From t = {done.rounded_from} on, step sizes were rounded to keep the digits few.")
    print(f"trace: {args.out}")
    return 0

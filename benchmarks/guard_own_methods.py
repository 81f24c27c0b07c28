"""Runs the guard with users' methods as the reference: on correct codes, and on faulty twins."""

import argparse
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from guard.catching import Entry
from guard.own_methods import METHODS, TWINS, code_of

from fwtheory.methods.registry import method_name
from fwtheory.runtime.ledger import Ledger
from fwtheory.traces.checks import METHOD


def correct_code(method, ties, dtype, **options):
    """The number of alarms, and the ledger of the steps."""
    entry = Entry(method.__name__, code_of(method, ties), method_name(method))
    alarms, steps = 0, Ledger()
    for tried in entry.session(dtype=dtype, **options).attempts():
        alarms += bool(tried.findings.faults)
        steps.absorb(tried.findings.ledgers[METHOD])
    return alarms, steps


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", type=int, default=160)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", metavar="WORDS", help="the methods with these in their name")
    args = parser.parse_args()
    wrong = 0
    print(f"| method | precision | false alarms | steps | seconds |\n{'| --- ' * 5}|")
    for method in METHODS:
        if args.only not in method.__name__:
            continue
        for dtype in ("float64", "float32"):
            began = time.process_time()
            alarms, steps = correct_code(method, "random", dtype, examples=args.examples, seed=args.seed)
            wrong += alarms
            seconds = time.process_time() - began
            print(f"| {method.__name__} | {dtype} | {alarms} | {steps} | {seconds:.1f} |", flush=True)
    print(f"\n| method | fault | caught at problem |\n{'| --- ' * 3}|")
    for name, method, code in TWINS:
        if args.only in method.__name__:
            catch = Entry(name, code, method_name(method)).first_catch(args.seed)
            wrong += catch is None
            print(f"| {method.__name__} | {name} | {catch[0] if catch else 'never'} |", flush=True)
    return wrong > 0


if __name__ == "__main__":
    sys.exit(main())

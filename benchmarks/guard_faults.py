"""Runs the guard at its default budget on every faulty code and seed, and tabulates faults against checks."""

import argparse
import sys
from collections import Counter
from pathlib import Path

from fwtheory import __version__
from fwtheory.claims.results import Result, document
from fwtheory.files.atomic import write_json
from fwtheory.guard.power import MEASUREMENT, fault_section
from fwtheory.guard.session import DEFAULT_EXAMPLES
from fwtheory.report import write_report
from fwtheory.traces.checks import STATEMENTS

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from guard.catching import first_catch, session
from guard.faults import FAULTS


def fired(faulty):
    """Runs the first seed to its end, and counts the problems that each check failed on."""
    run = session(faulty, 0)
    counts = Counter(tried.findings.fault.check for tried in run.attempts() if tried.findings.fault)
    broken = [result for result in run.results() if result.claim not in STATEMENTS and result.witness]
    return dict(counts) | ({"guarantees": len(broken)} if broken else {})


def measure(faulty, seeds):
    catches = [first_catch(faulty, seed) for seed in range(seeds)]
    return {
        "name": faulty.name,
        "method": " ".join(filter(None, (faulty.method, faulty.rule))),
        "caught": sum(catch is not None for catch in catches),
        "latest": max(catch[0] if catch else DEFAULT_EXAMPLES for catch in catches),
        "fired": fired(faulty),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--out", type=Path, metavar="DIR", help="write a report with the table")
    parser.add_argument("--save", action="store_true", help="keep the table for the package's reports")
    args = parser.parse_args()
    faults = []
    print(
        "| fault | method | seeds caught | problems needed, at most | checks that failed |\n"
        + "| --- " * 5
        + "|"
    )
    for faulty in FAULTS:
        faults.append(row := measure(faulty, args.seeds))
        checks = ", ".join(check.rpartition("/")[2] for check in row["fired"])
        print(
            f"| {row['name']} | {row['method']} | {row['caught']} | {row['latest']} | {checks} |", flush=True
        )
    measured = {"format": 1, "version": __version__, "seeds": args.seeds, "examples": DEFAULT_EXAMPLES}
    measured |= {"checks": [*STATEMENTS, "guarantees"], "faults": faults}
    section, missed = fault_section(measured), sum(args.seeds - row["caught"] for row in faults)
    print(f"\n{section['text'].splitlines()[0]}")
    if args.save:
        write_json(MEASUREMENT, measured)
    if args.out:
        verdict, title = "violated" if missed else "holds", "Every fault is caught on every seed"
        result = Result(
            "guard/power", verdict, "numerical", len(faults), len(faults) * args.seeds, title=title
        )
        write_report(document("guard", [result], command=sys.argv, sections=[section]), args.out)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())

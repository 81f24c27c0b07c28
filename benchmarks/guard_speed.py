"""Times a default run of `fwtheory guard` on a correct code of each kind of method, start-up included."""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path

TESTS = Path(__file__).parent.parent / "tests"
RUNS = (
    ("implementations:correct", "fw", "open-loop"),
    ("implementations:correct", "nep-fw", "safeguarded"),
    ("implementations:correct", "away-fw", "line-search"),
    ("implementations:correct", "nep-fc", None),
    ("styles:conjugate", "any", "descent"),
)


def main():
    print("| method | exit status | seconds | CPU seconds |\n| --- | --- | --- | --- |")
    for code, method, rule in RUNS:
        if sys.argv[1:] and method not in sys.argv[1:]:
            continue
        options = ["--python", f"guard.{code}", "--method", method, *(["--rule", rule] if rule else [])]
        began, used = time.monotonic(), cpu_seconds()
        finished = subprocess.run(
            [sys.executable, "-m", "fwtheory", "guard", *options],
            env=os.environ | {"PYTHONPATH": str(TESTS)},
            capture_output=True,
            check=False,
        )
        seconds = f"{time.monotonic() - began:.1f} | {cpu_seconds() - used:.1f}"
        print(f"| {method} | {finished.returncode} | {seconds} |", flush=True)


def cpu_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


if __name__ == "__main__":
    main()

"""Times small checks from the command line, as multiples of importing NumPy, SymPy and FLINT."""

import resource
import statistics
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
REPEATS = 7
PEER = ["-c", "import numpy, sympy, flint"]
CHECKS = {
    "one claim": "bounds/problems/square-stall.json --claim lemma-1",
    "a conjecture": "examples/check/problem.json --method fw --conjecture h<=2*beta*D_K**2/t",
    "a log": "examples/check/problem.json --trace examples/check/log.csv --method fw",
}


def cpu_seconds(arguments):
    """Of the process and those that it starts."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, *arguments], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main():
    print("| Check | CPU seconds | Times the imports |\n| --- | ---: | ---: |")
    for name, options in CHECKS.items():
        command = ["-m", "fwtheory", "check", *options.split()]
        cpu_seconds(command)  # the first run compiles the modules
        pairs = [(cpu_seconds(command), cpu_seconds(PEER)) for _ in range(REPEATS)]
        seconds = statistics.median(ours for ours, _ in pairs)
        ratio = statistics.median(ours / peer for ours, peer in pairs)
        print(f"| {name} | {seconds:.2f} | {ratio:.1f} |", flush=True)


if __name__ == "__main__":
    main()

"""The hunt's trials a CPU second, alone or beside those of another installation.

    python benchmarks/search_speed.py [--peer PYTHON_OR_CHECKOUT] [--trials 12000]

It counts all the work of the one worker: drawing, scoring, rounding and deciding exactly.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

CLAIMS = ("fw-rate", "lemma-1", "theorem-1b", "theorem-3")
MEASURE = """
import json, os, re, sys
from fwtheory.hunt import hunt
result = hunt(sys.argv[1], trials=int(sys.argv[2]), seconds=3600, workers=1)
trials = int(re.search(r"in ([0-9,]+) trials", result.message)[1].replace(",", ""))
print(json.dumps([trials / sum(os.times()[2:4]), result.tightness]))
"""


def measured(peer, claim, trials):
    python, environment = peer, None
    if Path(peer).is_dir():
        python, environment = sys.executable, os.environ | {"PYTHONPATH": str(Path(peer).resolve())}
    command = [python, "-c", MEASURE, claim, str(trials)]
    with tempfile.TemporaryDirectory() as elsewhere:
        finished = subprocess.run(command, cwd=elsewhere, env=environment, capture_output=True, check=True)
    return json.loads(finished.stdout)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", help="a checkout of another version, or a Python that has one")
    parser.add_argument("--trials", type=int, default=12_000)
    args = parser.parse_args()
    installations = {"this one": sys.executable} | ({"the peer": args.peer} if args.peer else {})
    print("| Claim | Installation | Trials a CPU second | Tightness reached |")
    print("| --- | --- | ---: | ---: |")
    for claim in CLAIMS:
        for name, installation in installations.items():
            rate, tightness = measured(installation, claim, args.trials)
            print(f"| `{claim}` | {name} | {rate:,.0f} | {tightness:.3f} |", flush=True)


if __name__ == "__main__":
    main()

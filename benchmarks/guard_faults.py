"""Runs the guard at its default budget on every faulty code and seed, up to the first catch."""

import argparse
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from guard.faults import FAULTS
from guard.twins import WRONG


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="WORDS", help="the faults with these in their name"
    )
    args = parser.parse_args()
    chosen = [faulty for faulty in (*FAULTS, *WRONG) if any(words in faulty.name for words in args.only)]
    always, began = 0, time.process_time()
    print(f"| fault | method | seeds caught | problems needed, at most | caught by |\n{'| --- ' * 5}|")
    for faulty in chosen:
        catches = [catch for seed in range(args.seeds) if (catch := faulty.first_catch(seed))]
        always += len(catches) == args.seeds
        method = " ".join(filter(None, (faulty.method, faulty.rule)))
        latest = max((number for number, _ in catches), default="")
        checks = ", ".join(sorted({check for _, check in catches}))
        print(f"| {faulty.name} | {method} | {len(catches)} | {latest} | {checks} |", flush=True)
    print(f"\n{always} of {len(chosen)} faulty codes were caught on each of {args.seeds} seeds.")
    print(f"{time.process_time() - began:.0f} s of CPU time")
    return always < len(chosen)


if __name__ == "__main__":
    sys.exit(main())

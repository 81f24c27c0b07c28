"""`check` on large problems, with the reference methods in floats."""

import argparse
import tempfile
from collections import Counter
from pathlib import Path

from large_problems import check, chosen, save, video


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the problems with one of these in their name")
    parser.add_argument("--video", type=Path, metavar="FILE", help="aeroplane_data_small.mat")
    args = parser.parse_args()
    print(
        "| problem | Theorem 1a | Theorem 1b | hold | violated | undecided | do not apply | s | CPU s | MB |"
    )
    print("| --- " * 10 + "|")
    for name, problem in [*chosen(args.words), *([("video", video(args.video))] if args.video else [])]:
        with tempfile.TemporaryDirectory() as folder:
            finished = check(save(problem, Path(folder)))
        verdicts = {each["claim"]: each["verdict"] for each in finished.answer["results"]}
        counts = Counter(verdicts.values())
        cells = [
            name,
            *(verdicts.get(f"gw21/theorem-1{part}") for part in "ab"),
            *(counts[verdict] for verdict in ("holds", "violated", "undecided", "not-applicable")),
            f"{finished.seconds:.1f} | {finished.cpu_seconds:.1f} | {finished.megabytes:.0f}",
        ]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()

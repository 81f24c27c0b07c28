"""`--baseline`, for the commands that compare their results with saved ones."""

import argparse
from pathlib import Path

from fwtheory.report.baseline import Baseline, read_baseline


def add_baseline(parser: argparse.ArgumentParser) -> None:
    summary = "an earlier run's results.json; says what got worse since"
    parser.add_argument("--baseline", type=Path, metavar="FILE", help=summary)
    summary = "exit 1 where something is worse than in the baseline"
    parser.add_argument("--fail-on-regression", action="store_true", help=summary)


def baseline_in(args: argparse.Namespace) -> Baseline | None:
    return read_baseline(args.baseline, args.fail_on_regression)

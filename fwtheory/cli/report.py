"""fwtheory report: rebuilds a report from its results.json."""

import argparse
import json
from pathlib import Path

from fwtheory.cli.options import add_out
from fwtheory.problem import FORMAT
from fwtheory.report import write_report
from fwtheory.report.schema import read_results


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "results",
        type=Path,
        metavar="RESULTS",
        help="a results.json, beside which the report goes by default",
    )
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    page = write_report(read_results(args.results), args.out or args.results.parent)
    print(json.dumps({"format": FORMAT, "report": str(page)}) if args.json else f"Report: {page}")
    return 0

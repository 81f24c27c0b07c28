"""fwtheory report: rebuilds a report from its results.json."""

import argparse
import json
from pathlib import Path

from fwtheory.problem import FORMAT
from fwtheory.report.publishing import write_report
from fwtheory.report.schema import read_results


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "results",
        type=Path,
        metavar="RESULTS",
        help="a results.json, beside which the report goes by default",
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="write the report here")


def run(args: argparse.Namespace) -> int:
    file = args.results / "results.json" if args.results.is_dir() else args.results
    page = write_report(read_results(file), args.out or file.parent)
    print(json.dumps({"format": FORMAT, "report": str(page)}) if args.json else f"report: {page}")
    return 0

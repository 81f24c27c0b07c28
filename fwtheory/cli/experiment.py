"""`fwtheory experiment`."""

import argparse
import json
from pathlib import Path

from fwtheory.bounds.gw21.experiments.hypercube import study_hypercube
from fwtheory.bounds.gw21.experiments.study import Study, tables
from fwtheory.bounds.gw21.experiments.video import study_video
from fwtheory.bounds.gw21.experiments.video_file import WHERE, read_video
from fwtheory.cli.options import (
    add_count,
    add_out,
    add_seed,
)
from fwtheory.report.folder import check_folder
from fwtheory.report.publishing import publish
from fwtheory.report.terminal import table
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.exhibits import Table


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("experiment", choices=("hypercube", "video"))
    parser.add_argument("--data", type=Path, metavar="FILE", help="for video: aeroplane_data_small.mat")
    add_count(parser, "--runs", 10_000, "how many to average", 50)
    add_seed(parser)
    add_out(parser)
    parser.epilog = "Without --out, the report goes to reports/hypercube or reports/video."


def run(args: argparse.Namespace) -> int:
    check_folder(out := args.out or Path("reports", args.experiment))
    study = _study(args)
    findings, ends = tables(study)
    # An experiment judges no claim, so it is no pass. Where it differs from the paper, `findings` says so.
    published = publish(
        "experiment",
        [],
        out,
        command=args.command_line,
        seed=args.seed,
        sections=[{"title": study.title, "tables": [findings, ends]}, *study.sections],
        experiment=args.experiment,
        **study.facts,
        methods={key: entry.summary() for key, entry in study.entries.items()},
        findings=[finding._asdict() for finding in study.findings],
    )
    if args.json:
        print(json.dumps(published, allow_nan=False))
        return 0
    print(f"{study.title}: f* = {study.facts['f_star']:.15g}\n\n{_text(ends)}\n")
    for finding in study.findings:
        outcome = "agrees " if finding.agrees else "DIFFERS"
        print(
            f"{outcome}  {finding.topic}\n{'':9}paper:    {finding.paper}\n{'':9}measured: {finding.measured}"
        )
    print(f"\nreport: {out / 'index.html'}")
    return 0


def _study(args: argparse.Namespace) -> Study:
    if args.experiment == "hypercube":
        if args.data is not None:
            raise InputError("--data: the hypercube experiment draws its own problems, and reads no file")
        return study_hypercube(args.runs, args.seed)
    if args.data is None:
        raise InputError(f"--data: the video experiment needs its file; {WHERE}")
    return study_video(read_video(args.data), args.runs)


def _text(numbers: Table) -> str:
    rows = [
        [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row] for row in numbers["rows"]
    ]
    return table(numbers["columns"], rows, right=range(1, len(numbers["columns"])))

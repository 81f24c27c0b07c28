"""`fwtheory check`."""

import argparse
from pathlib import Path

from fwtheory.checking.inquiry import DEFAULT_SECONDS, NO_FIGURE, answer
from fwtheory.checking.request import PRECISIONS, make_request
from fwtheory.claims.witness import MOST_STEPS
from fwtheory.cli.baseline import add_baseline, baseline_in
from fwtheory.cli.options import (
    add_count,
    add_functions,
    add_oracle_error,
    add_seconds,
    add_statement,
    add_strict,
    given,
    with_commas,
)
from fwtheory.cli.output import finish
from fwtheory.report.paper import check_figure, save_figure


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("problem", type=Path, metavar="PROBLEM")
    add("--trace", type=Path, metavar="FILE", help="judge these iterates or this log, not the reference's")
    add("--claim", action="append", metavar="ID", help="may be repeated; default: all that should hold")
    add_statement(parser, several_methods=True)
    summary = "save the plot of bound against actual as .pdf, .svg or .png, and every step as .csv"
    add("--figure", type=Path, metavar="FILE", help=summary)
    add("--sets", type=with_commas, metavar="NAMES", help="the families of sets that the conjecture is about")
    add_functions(parser)
    add_oracle_error(parser)
    add("--rate-factor", type=float, metavar="X", help="for --method any: the multiple of the classic rate")
    add("--inexact-correction", action="store_true", help="the trace's code solves the inner problem roughly")
    add("--rho", metavar="FORMULA", help="the ρ of the trace's code for Algorithm 2, in t (default: any)")
    add("--lazy-factor", type=float, metavar="K", help="the trace's code reuses vertices with 1/K of the gap")
    add("--own-estimate", action="store_true", help="the trace's code starts from too high an estimate of β")
    add("--precision", choices=PRECISIONS, help="the arithmetic of the code that made the trace")
    add_count(parser, "--data-digits", 17, "the problem's data was rounded to so many digits after the run")
    add_count(parser, "--steps", MOST_STEPS, "how many steps to judge")
    add_seconds(parser, DEFAULT_SECONDS)
    add_baseline(parser)
    add_strict(parser)


def run(args: argparse.Namespace) -> int:
    check_figure(args.figure)
    baseline = baseline_in(args)
    options = given(args, "problem", "steps", "trace", "sets", "rate_factor", "precision", "data_digits")
    options |= {"inexact_correction": args.inexact_correction, "rho": args.rho}
    options |= {"lazy_factor": args.lazy_factor, "own_estimate": args.own_estimate}
    options |= {"functions": args.functions, "oracle_error": args.oracle_error}
    found = answer(make_request(**options), args.seconds)
    texts = {"header": found.header, "remarks": found.remarks}
    plot = found.plot if args.figure else None
    details = found.details()
    if args.figure and not plot:
        details["notes"].append(NO_FIGURE)
    status = finish(args, found.results, shown=found.shown, baseline=baseline, **texts, **details)
    if plot:
        save_figure(plot, args.figure)
        if not args.json:
            print(f"figure: {args.figure}, with every step in {args.figure.with_suffix('.csv')}")
    return status

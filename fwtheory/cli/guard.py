"""`fwtheory guard`."""

import argparse

from fwtheory.cli.baseline import add_baseline, compared, read_baseline
from fwtheory.cli.options import add_out, add_seed, whole_number
from fwtheory.cli.output import finish
from fwtheory.conformance.examination import METHODS, conforming_rule
from fwtheory.guard.session import DEFAULT_EXAMPLES
from fwtheory.guard.subjects import DEFAULT_TIMEOUT, Subject
from fwtheory.guard.testing import Options, plan_for, reproducer_of, run_plan
from fwtheory.strategies.dyadic import SETS
from fwtheory.support.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", required=True, metavar="M", help=", ".join(METHODS))
    parser.add_argument("--rule", metavar="R", help="default: the method's own")
    parser.add_argument("--python", metavar="MODULE:FUNCTION", help="a function that returns its iterates")
    parser.add_argument(
        "command", nargs="*", metavar="COMMAND", help="after --, a program that speaks the protocol"
    )
    parser.add_argument(
        "--examples",
        type=whole_number(1, 10**7),
        default=DEFAULT_EXAMPLES,
        metavar="N",
        help="default: %(default)s",
    )
    add_seed(parser)
    parser.add_argument(
        "--sets", type=lambda text: text.split(","), metavar="A,B", help=f"only these of: {', '.join(SETS)}"
    )
    parser.add_argument(
        "--dtype", default="float64", metavar="T", help="float32 for code in single precision"
    )
    parser.add_argument(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="for one problem (default: %(default)g)",
    )
    add_baseline(parser)
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    if bool(args.python) == bool(args.command):
        raise InputError("give either --python MODULE:FUNCTION or, after --, a COMMAND")
    options = Options(sets=args.sets, examples=args.examples, seed=args.seed, dtype=args.dtype)
    plan = plan_for(args.method, conforming_rule(args.method, args.rule), options)
    baseline = read_baseline(args.baseline)
    results = run_plan(Subject(args.python or args.command, timeout=args.timeout), plan)
    return finish(args, results, **compared(baseline, results, footer=reproducer_of(results)))

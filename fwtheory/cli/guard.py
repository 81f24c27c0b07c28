"""`fwtheory guard`."""

import argparse
from typing import Any, cast

from fwtheory.cli.baseline import add_baseline
from fwtheory.cli.options import (
    add_count,
    add_out,
    add_seed,
    add_strict,
    with_commas,
)
from fwtheory.cli.output import finish
from fwtheory.conformance.progress import DEFAULT_RATE_FACTOR
from fwtheory.guard.plan import DEFAULT_EXAMPLES, Options
from fwtheory.guard.subjects import DEFAULT_TIMEOUT, Subject
from fwtheory.guard.testing import (
    concluded,
    out_of_reach,
    plan_of_method,
    reproducer_of,
    run_plan,
    unexpected,
)
from fwtheory.methods.registry import ANY, all_methods
from fwtheory.methods.rules import RULES
from fwtheory.runtime.errors import InputError
from fwtheory.strategies.dyadic_objectives import FORMS
from fwtheory.strategies.dyadic_sets import DESCRIBED, SETS
from fwtheory.traces.checks import TOLERANCES


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    summary = f"{', '.join(all_methods())}, {ANY.name}, or your own as FILE.py:FUNCTION"
    add("--method", required=True, metavar="M", help=summary)
    add("--rule", metavar="R", help=f"{', '.join(RULES)}, or a formula in t (default: the method's own)")
    add("--python", metavar="MODULE:FUNCTION", help="a function that returns its iterates")
    add("command", nargs="*", metavar="COMMAND", help="after --, a program that speaks the protocol")
    add_count(parser, "--examples", 10**7, "how many problems", DEFAULT_EXAMPLES)
    add_seed(parser)
    add(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="for one problem (default: %(default)g)",
    )
    add_baseline(parser)
    add("--adversary", action="store_true", help="also play the game of Theorem 2, up to d = 10,000")
    add_strict(parser)
    add_out(parser)

    add = parser.add_argument_group("what the code does, and is then held to").add_argument
    for name, condition in TOLERANCES.items():
        add(
            f"--{name.replace('_', '-')}",
            type=float,
            metavar="X",
            help=f"it stops after {condition.format('X')}",
        )
    add("--own-start", action="store_true", help="it chooses its first iterate")
    summary = (
        f"with --method any, it keeps up with X times the classic rate (default: {DEFAULT_RATE_FACTOR:g})"
    )
    add("--rate-factor", type=float, metavar="X", help=summary)
    add("--inexact-correction", action="store_true", help="it solves the inner problem only roughly")
    add("--rho", metavar="FORMULA", help="its own ρ for Algorithm 2, in t; or any, if it searches for one")
    add("--batch", metavar="FORMULA", help="how many samples of the gradient step t averages")
    summary = "it may reuse a vertex whose gap is the Frank-Wolfe gap, or its estimate of that, over K"
    add("--lazy-factor", type=float, metavar="K", help=summary)
    summary = "with --rule sufficient, its estimate of β may start far too high, and then falls"
    add("--own-estimate", action="store_true", help=summary)
    add("--dtype", default="float64", metavar="T", help="float32 for code in single precision")
    summary = "this check fails, and the steps after it are still judged; may be repeated"
    add("--known-failure", action="append", dest="known_failures", metavar="ID", help=summary)

    add = parser.add_argument_group("the problems that it takes").add_argument
    summary = f"some of {', '.join(SETS)} (the default), {', '.join(DESCRIBED)}, or another family"
    add("--sets", type=with_commas, metavar="A,B", help=summary)
    add("--objective", metavar="FORM", help=f"{', '.join(FORMS)} (default: the first)")
    add("--unit-scale", action="store_true", help="only those of about unit size")
    add("--strategy", metavar="MODULE:NAME", help="those of your own Hypothesis strategy")


def run(args: argparse.Namespace) -> int:
    if bool(args.python) == bool(args.command):
        raise InputError("give either --python MODULE:FUNCTION or, after --, a COMMAND")
    options = cast(
        Options, {name: value for name, value in vars(args).items() if name in Options.__annotations__}
    )
    subject = Subject(args.python or args.command, timeout=args.timeout)
    plan = plan_of_method(args.method, args.rule, options)
    results = run_plan(subject, plan)
    verdict, remarks = concluded(results, plan)
    details: dict[str, Any] = {"baseline": plan.baseline, "footer": reproducer_of(unexpected(results, plan))}
    details |= {"known_failures": list(plan.known_failures), "unchecked": out_of_reach(results, plan)}
    return finish(args, results, verdict=verdict, notes=remarks, **details)

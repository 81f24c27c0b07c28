"""`fwtheory check`."""

import argparse
from pathlib import Path

from fwtheory.checking.inquiry import DEFAULT_SECONDS, answer
from fwtheory.checking.request import make_request
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.witness import MOST_STEPS
from fwtheory.cli.options import add_load, add_out, whole_number
from fwtheory.cli.output import finish


def configure(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option("problem", type=Path, metavar="PROBLEM")
    option("--trace", type=Path, metavar="FILE", help="judge these iterates or this log, not the reference's")
    option("--claim", metavar="ID", help="default: every claim that should hold")
    option("--conjecture", metavar="INEQUALITY", help="in place of a claim; `fwtheory names` lists its names")
    option(
        "--assume", action="append", default=[], metavar="CONDITION", help="such as 't >= 2'; may be repeated"
    )
    option("--sets", type=_names, metavar="NAMES", help="the families of sets that the conjecture is about")
    option("--method", metavar="M", help="default: each claim's own, or the one that fits the trace")
    option("--rule", metavar="R", help="a name or a formula in t; default: the method's own")
    option(
        "--rate-factor", type=float, metavar="X", help="for --method any: the multiple of the classic rate"
    )
    option("--steps", type=whole_number(1, MOST_STEPS), metavar="N")
    option("--seconds", type=float, default=DEFAULT_SECONDS, metavar="N", help="default: %(default)s")
    add_out(parser)
    add_load(parser)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def run(args: argparse.Namespace) -> int:
    names = ("method", "rule", "steps", "trace", "conjecture", "assume", "sets", "rate_factor")
    options = {name: getattr(args, name) for name in names}
    found = answer(
        make_request(args.problem, args.claim, known=catalogue(args.load), **options), args.seconds
    )
    texts = {"header": found.header, "remarks": found.remarks}
    return finish(args, found.results, shown=found.shown, **texts, **found.details())

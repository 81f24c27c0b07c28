"""`fwtheory prove`."""

import argparse
from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpq

from fwtheory.cli.lemmas import add_recurrence, as_claim
from fwtheory.cli.options import (
    add_count,
    add_statement,
    given,
)
from fwtheory.cli.output import finish
from fwtheory.cli.stating import stated
from fwtheory.exact.short import decimal_text
from fwtheory.proving.checker.goals import MOST_STEPS
from fwtheory.proving.request import DEFAULT_STEPS, decide_request


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "It takes fw, nep-fw and any method of your own that does not branch on its data, and statements in"
        " h, the gaps, dist, beta, the diameters and inner products."
    )
    parser.add_argument("claim", nargs="?", metavar="CLAIM", help="an id, as `fwtheory claims` lists them")
    add_statement(parser)
    add_recurrence(parser)
    add_count(parser, "--steps", MOST_STEPS, "decide it up to t = N", DEFAULT_STEPS)
    summary = "prove it for every t; --steps then limits only the search for a counterexample"
    parser.add_argument("--all-steps", action="store_true", help=summary)
    summary = "the conjecture's constant whose sharpest value is wanted (default: C or c)"
    parser.add_argument("--free", metavar="NAME", help=summary)


def run(args: argparse.Namespace) -> int:
    results = decide_request(**given(as_claim(args), "steps", "all_steps", "free", "load"))
    certificate = results[0].certificate or {}
    details = {"sharpest": certificate["sharpest"]} if "sharpest" in certificate else {}
    footer = list(_sharpest_lines(certificate["sharpest"])) if details else []
    if certificate and args.out is None:
        footer.append("Add --out DIR to save the certificate for `fwtheory replay`.")
    header = stated(results[0])
    return finish(
        args, results, verdict=results[0].verdict, header=header, footer="\n".join(footer), **details
    )


def _sharpest_lines(sharpest: Mapping[str, Any]) -> Iterator[str]:
    name, statement = sharpest["name"], sharpest["statement"]
    reach = ", for every t," if sharpest.get("all_steps") else ""
    yield f"\nThe sharpest {name} in {statement}{reach} lies in {_interval(sharpest)}. Step by step:"
    for row in sharpest["steps"]:
        yield f"  t = {row['t']:<3} {_interval(row)}"
    proved, refuted = ("upper", "lower") if sharpest["proved"] == "hi" else ("lower", "upper")
    yield f"Each {proved} end has a proof, and each {refuted} end a counterexample."


def _interval(ends: Mapping[str, Any]) -> str:
    def shown(end: str) -> str:
        number = fmpq(*map(int, end.split("/")))
        return decimal_text(number) if 10**40 % number.q == 0 else end

    return f"[{shown(ends['lo']) if ends['lo'] else '?'}, {shown(ends['hi']) if ends['hi'] else '?'}]"

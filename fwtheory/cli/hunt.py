"""`fwtheory hunt`."""

import argparse
import json
from collections.abc import Iterator
from typing import Any

from fwtheory.claims.conjecture import echo
from fwtheory.claims.families import FAMILIES
from fwtheory.cli.options import add_load, add_out, add_seed, whole_number
from fwtheory.cli.output import finish
from fwtheory.hunt.conclusion import Conclusion
from fwtheory.hunt.directing import DEFAULT_SECONDS, MOST_TRIALS, MOST_WORKERS, run_hunt
from fwtheory.hunt.request import Request
from fwtheory.support.errors import InputError

_LONGEST_LINE = 2000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claim", nargs="?", metavar="CLAIM", help="an id, as `fwtheory claims` lists them")
    parser.add_argument(
        "--conjecture", metavar="INEQUALITY", help="in place of a claim; `fwtheory names` lists its names"
    )
    parser.add_argument(
        "--assume", action="append", default=[], metavar="CONDITION", help="such as 't >= 2'; may be repeated"
    )
    parser.add_argument("--method", metavar="M", help="a conjecture needs one; default: all of a claim's")
    parser.add_argument(
        "--rule", metavar="R", help="a name or a formula in t; default: the method's own, or all of a claim's"
    )
    parser.add_argument(
        "--sets",
        metavar="NAMES",
        action="extend",
        type=_names,
        help=f"some of {', '.join(FAMILIES)}, with commas",
    )
    parser.add_argument(
        "--seconds", type=float, default=DEFAULT_SECONDS, metavar="N", help="default: %(default)s"
    )
    parser.add_argument(
        "--trials", type=whole_number(1, MOST_TRIALS), metavar="N", help="also stop after about so many cases"
    )
    add_seed(parser)
    parser.add_argument(
        "--workers", type=whole_number(1, MOST_WORKERS), metavar="N", help="default: one a core"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="search on this Dask cluster")
    parser.add_argument(
        "--python", metavar="MODULE:FUNCTION", help="hunt this implementation, or a COMMAND that follows --"
    )
    add_out(parser)
    add_load(parser)
    _take_command(parser)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _take_command(parser: argparse.ArgumentParser) -> None:
    """Sets aside what follows --, whose first word argparse would take for the optional CLAIM."""
    parse = parser.parse_known_args

    def parse_before_command(words: list[str], namespace: Any = None) -> Any:
        end = words.index("--") if "--" in words else len(words)
        parser.set_defaults(command=words[end + 1 :])
        return parse(words[:end], namespace)

    vars(parser)["parse_known_args"] = parse_before_command


def run(args: argparse.Namespace) -> int:
    if args.python and args.command:
        raise InputError("give either --python MODULE:FUNCTION or, after --, a COMMAND")
    request = Request(
        claim=args.claim,
        conjecture=args.conjecture,
        assume=args.assume,
        method=args.method,
        rule=args.rule,
        sets=args.sets,
        load=args.load,
        implementation=args.python or args.command or None,
    )
    if not args.json and (meaning := echo(request.hunted)):
        print(meaning, end="\n\n", flush=True)
    found = run_hunt(
        request,
        seconds=args.seconds,
        trials=args.trials,
        seed=args.seed,
        workers=args.workers,
        scheduler=args.scheduler,
    )
    return finish(args, [found.result], footer="\n".join(_footer(found)), **found.details)


def _footer(found: Conclusion) -> Iterator[str]:
    result = found.result
    if result.verdict == "holds" and result.tightest:
        yield f"\nThe tightest case, with tightness {result.tightness:.6g}:"
        for key, value in result.tightest.items():
            if value:
                yield f"  {key + ':':9}{_line(value if isinstance(value, str) else json.dumps(value))}"
    if found.undecided:
        yield f"\nUndecided cases ({len(found.undecided)} of {result.undecided:,}):"
        for each in found.undecided:
            yield f"  {_line(each['reason'])}" + (
                f"\n    {_line(json.dumps(each['case']))}" if each["case"] else ""
            )


def _line(text: str) -> str:
    shown = "".join(char if char.isprintable() else "?" for char in text)
    return shown if len(shown) <= _LONGEST_LINE else shown[:_LONGEST_LINE] + " …"

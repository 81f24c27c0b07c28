"""`fwtheory hunt`."""

import argparse
import json
from collections.abc import Iterator
from typing import Any

from fwtheory.claims.conjecture import echo
from fwtheory.claims.families import all_families
from fwtheory.cli.lemmas import add_recurrence, as_claim
from fwtheory.cli.options import (
    add_count,
    add_functions,
    add_oracle_error,
    add_seconds,
    add_seed,
    add_statement,
    add_strict,
    given,
    with_commas,
)
from fwtheory.cli.output import finish
from fwtheory.hunt.conclusion import Conclusion
from fwtheory.hunt.directing import DEFAULT_SECONDS, MOST_TRIALS, MOST_WORKERS, run_hunt
from fwtheory.hunt.request import Request
from fwtheory.report.terminal import printable
from fwtheory.report.values import clipped
from fwtheory.runtime.errors import InputError

_LONGEST_LINE = 2000


def configure(parser: argparse.ArgumentParser) -> None:
    add, families = parser.add_argument, f"some of {', '.join(all_families())}, with commas"
    add("claim", nargs="?", metavar="CLAIM", help="an id, as `fwtheory claims` lists them")
    add_statement(parser)
    add_recurrence(parser)
    add("--sets", metavar="NAMES", action="extend", type=with_commas, help=families)
    add_functions(parser)
    add_oracle_error(parser)
    add_seconds(parser, DEFAULT_SECONDS)
    add_count(parser, "--trials", MOST_TRIALS, "also stop after about so many cases")
    add_seed(parser)
    add_strict(parser)
    add_count(parser, "--workers", MOST_WORKERS, "default: one a core")
    add("--scheduler", metavar="ADDRESS", help="search on this Dask cluster")
    add("--python", metavar="MODULE:FUNCTION", help="hunt this implementation, or a COMMAND that follows --")
    _take_command(parser)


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
    options = given(as_claim(args), "sets", "functions", "oracle_error", "load")
    request = Request(**options, implementation=args.python or args.command or None)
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
    footer = "\n".join(clipped(printable(line), _LONGEST_LINE) for line in _footer(found))
    return finish(args, [found.result], footer=footer, **found.details)


def _footer(found: Conclusion) -> Iterator[str]:
    result = found.result
    if result.verdict == "holds" and result.tightest:
        yield f"\nThe tightest case, with tightness {result.tightness:.6g}:"
        for key, value in result.tightest.items():
            if value:
                yield f"  {key + ':':9}{value if isinstance(value, str) else json.dumps(value)}"
    if found.undecided:
        yield f"\nUndecided cases ({len(found.undecided)} of {result.undecided:,}):"
        for each in found.undecided:
            yield f"  {each['reason']}"
            yield from [f"    {json.dumps(each['case'])}"] if each["case"] else ()

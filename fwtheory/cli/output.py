"""How the commands that give verdicts end."""

import argparse
import json
from collections.abc import Sequence
from typing import Any

from fwtheory.claims.results import EXIT_STATUS, Result, document
from fwtheory.report.publishing import publish
from fwtheory.report.terminal import summary


def finish(args: argparse.Namespace, results: Sequence[Result], *, footer: str = "", **details: Any) -> int:
    """Prints the results, writes the report if one was asked for, and gives the exit status."""
    out, seed = getattr(args, "out", None), getattr(args, "seed", None)
    details |= {"command": args.command_line, "seed": seed}
    found = document(args.subcommand, results, **details)
    try:
        if out is not None:
            found = publish(args.subcommand, results, out, **details)
    finally:  # a folder that cannot be written must not cost the results
        print(json.dumps(found, allow_nan=False) if args.json else f"{summary(found)}\n{footer}".rstrip())
    if not args.json and out is not None:
        print(f"report: {out / 'index.html'}")
    elif not args.json and args.subcommand != "replay" and any(result.witness for result in results):
        print("Add --out DIR to save the witness for `fwtheory replay`.")
    return EXIT_STATUS[found["verdict"]]

"""How the commands that give verdicts end."""

import argparse
import json
from collections.abc import Sequence
from typing import Any

from fwtheory.claims.results import EXIT_STATUS, Result
from fwtheory.publishing import publish
from fwtheory.terminal import summary


def finish(args: argparse.Namespace, results: Sequence[Result], *, footer: str = "", **details: Any) -> int:
    """Writes the report if one was asked for, prints the results and gives the exit status."""
    out = getattr(args, "out", None)
    seed = getattr(args, "seed", None)
    published = publish(args.subcommand, results, out, command=args.command_line, seed=seed, **details)
    if args.json:
        print(json.dumps(published, allow_nan=False))
    else:
        print(summary(published))
        if footer:
            print(footer)
        if out is not None:
            print(f"report: {out / 'index.html'}")
        elif args.subcommand != "replay" and any(result.witness for result in results):
            print("Add --out DIR to save the witness for `fwtheory replay`.")
    return EXIT_STATUS[published["verdict"]]

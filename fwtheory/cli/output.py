"""How the commands that give verdicts end."""

import argparse
import json
from collections.abc import Collection, Sequence
from typing import Any

from fwtheory.claims.results import EXIT_STATUS, Result, document
from fwtheory.report.publishing import as_json, publish
from fwtheory.report.terminal import summary


def finish(
    args: argparse.Namespace,
    results: Sequence[Result],
    *,
    header: str = "",
    remarks: str = "",
    footer: str = "",
    shown: Collection[str] | None = None,
    **details: Any,
) -> int:
    """Prints the results, writes the report if one was asked for, and gives the exit status.

    header, remarks, footer: text before the table, before the verdict, and after it.
    shown: the claims that get a row of the table. The others are summed up in a line.
    details: further keys of the document. `notes`, a list of texts, is shown first.
    """
    out, seed = getattr(args, "out", None), getattr(args, "seed", None)
    details |= {"command": args.command_line, "seed": seed}
    found = document(args.subcommand, results, **details)
    try:
        if out is not None:
            found = publish(args.subcommand, results, out, **details)
    finally:  # a folder that cannot be written must not cost the results
        if args.json:
            print(json.dumps(as_json(found), allow_nan=False))
        else:
            print(f"{header.rstrip()}\n\n{summary(found, shown, remarks)}\n{footer}".strip("\n"))
    if not args.json and out is not None:
        print(f"report: {out / 'index.html'}")
    elif not args.json and args.subcommand != "replay" and any(result.witness for result in results):
        print("Add --out DIR to save the witness for `fwtheory replay`.")
    return EXIT_STATUS[found["verdict"]]

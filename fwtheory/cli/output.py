"""How the commands that give verdicts end."""

import argparse
import json
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from fwtheory.claims.results import EXIT_STATUS, Result, document, shortfall
from fwtheory.report.baseline import Baseline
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
    baseline: Baseline | None = None,
    **details: Any,
) -> int:
    """Prints the results, writes the report if one was asked for, and gives the exit status.

    header, remarks, footer: text before the table, before the verdict, and after it.
    shown: the claims that get a row of the table. The others are summed up in a line.
    details: further keys of the document. `notes`, a list of texts, is shown first.
    """
    out, seed = getattr(args, "out", None), getattr(args, "seed", None)
    details |= {"command": args.command_line, "seed": seed}
    objections = _objections(results, details) if getattr(args, "strict", False) else {}
    has_regressed = False
    if baseline:
        comparison = baseline.compare(results, seed)
        details, footer = comparison.added_to(details), f"\n{comparison}\n{footer}"
        has_regressed = baseline.must_hold and bool(comparison.worse)
        if getattr(args, "strict", False) and comparison.uncompared:
            objections["the baseline"] = "not all could be compared with it"
    if objections:
        details["strict"] = objections
        lines = [f"not enough for --strict: {claim}: {why}" for claim, why in objections.items()]
        remarks = "\n".join([remarks, *lines]).strip("\n")
    found = document(args.subcommand, results, **details)
    try:
        if out is not None:
            found = publish(args.subcommand, results, out, **details)
    finally:  # a folder that cannot be written must not cost the results
        if args.json:
            print(json.dumps(as_json(found), allow_nan=False), file=args.stdout)
        else:
            print(f"{header.rstrip()}\n\n{summary(found, shown, remarks)}\n{footer}".strip("\n"))
    if not args.json and out is not None:
        print(f"report: {out / 'index.html'}")
    elif not args.json and args.subcommand != "replay" and any(result.witness for result in results):
        print("Add --out DIR to save the witness for `fwtheory replay`.")
    if has_regressed:
        return EXIT_STATUS["violated"]
    if objections and found["verdict"] == "holds":
        return EXIT_STATUS["undecided"]
    return EXIT_STATUS[found["verdict"]]


def _objections(results: Sequence[Result], details: Mapping[str, Any]) -> dict[str, str]:
    """By claim, what `--strict` does not accept."""
    found = {result.claim: why for result in results if (why := shortfall(result))}
    for claim, why in details.get("unchecked", {}).items():
        found[claim] = f"it was not checked, as {why}"
    return found

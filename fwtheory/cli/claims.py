"""`fwtheory claims`."""

import argparse
import json

from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.typeset import presentation
from fwtheory.cli.options import add_load
from fwtheory.problem import FORMAT
from fwtheory.report.terminal import table


def configure(parser: argparse.ArgumentParser) -> None:
    add_load(parser)


def run(args: argparse.Namespace) -> int:
    claims = catalogue(args.load).values()
    if args.json:
        listed = [{"id": claim.id, **presentation(claim), "methods": list(claim.methods)} for claim in claims]
        print(json.dumps({"format": FORMAT, "claims": listed}))
    else:
        rows = [(claim.id, claim.expected, claim.evidence, claim.title) for claim in claims]
        print(table(("claim", "expected", "evidence", "title"), rows))
    return 0

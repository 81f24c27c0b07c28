"""`fwtheory claims`."""

import argparse
import json

from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.typeset import presentation
from fwtheory.problem import FORMAT
from fwtheory.report.terminal import table


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "An id may drop its prefix where that is unambiguous."


def run(args: argparse.Namespace) -> int:
    claims = catalogue().values()
    if args.json:
        listed = [{"id": claim.id, **presentation(claim), "methods": list(claim.methods)} for claim in claims]
        print(json.dumps({"format": FORMAT, "claims": listed}))
    else:
        rows = [(claim.id, claim.expected, claim.evidence, claim.title) for claim in claims]
        print(table(("claim", "expected", "evidence", "title"), rows))
    return 0

"""`fwtheory replay`."""

import argparse
from pathlib import Path

from fwtheory.cli.options import add_out
from fwtheory.cli.output import finish
from fwtheory.cli.stating import stated
from fwtheory.formats.json_file import read_json
from fwtheory.replaying import replay_witness


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("witness", type=Path, metavar="WITNESS")
    parser.add_argument(
        "--method", metavar="FILE.py:FUNCTION", help="your own, where the witness is about one"
    )
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    results = replay_witness(read_json(args.witness), str(args.witness), args.load, method=args.method)
    return finish(args, results, header="\n".join(filter(None, map(stated, results))))

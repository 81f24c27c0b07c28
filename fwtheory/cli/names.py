"""`fwtheory names`."""

import argparse
import json

from fwtheory.claims.conjecture import meaning
from fwtheory.claims.families import all_families
from fwtheory.claims.symbols import NAMES
from fwtheory.formulas.notation import VECTORS
from fwtheory.formulas.parsing import FUNCTIONS
from fwtheory.problem import FORMAT
from fwtheory.report.terminal import table
from fwtheory.runtime import extensions


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The same names are SymPy symbols in fwtheory.symbols."


def run(args: argparse.Namespace) -> int:
    extensions.modules()  # an installed package may add names
    rows = [
        (name, "vector" if symbol in VECTORS else "number", meaning(name)) for name, symbol in NAMES.items()
    ]
    if args.json:
        names = [{"name": name, "kind": kind, "meaning": told} for name, kind, told in rows]
        print(
            json.dumps({"format": FORMAT, "names": names, "functions": [*FUNCTIONS], "sets": all_families()})
        )
        return 0
    print(table(("name", "kind", "meaning"), rows))
    print(f"\nFunctions: {', '.join(FUNCTIONS)}. Vectors become numbers through dot and norm.")
    print("after(e), before(e) and at(e, 3) are e at other steps. The last three run over the steps so far.")
    print(f"Families for --sets: {', '.join(all_families())}.")
    return 0

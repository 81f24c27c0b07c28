"""The options by which `verify`, `hunt` and `prove` take a lemma on sequences."""

import argparse

from fwtheory.claims.claim import Claim
from fwtheory.claims.lemmas import sequence_lemma
from fwtheory.cli.options import with_commas
from fwtheory.runtime.errors import InputError

_NOT_WITH_A_LEMMA = (
    "claim",
    "claims",
    "method",
    "rule",
    "sets",
    "functions",
    "free",
    "python",
    "command",
    "scheduler",
)


def add_recurrence(parser: argparse.ArgumentParser) -> None:
    summary = "makes the conjecture a lemma on sequences: 'after(a) <= a - c*a**2'; may be repeated"
    parser.add_argument("--recurrence", action="append", metavar="RELATION", help=summary)
    summary = "the lemma's names that change with t, with commas; default: those that it shifts or sums"
    parser.add_argument("--sequences", action="extend", type=with_commas, metavar="NAMES", help=summary)


def lemma_in(args: argparse.Namespace) -> Claim | None:
    if not args.recurrence:
        if args.sequences:
            raise InputError("--sequences goes with --recurrence")
        return None
    for name in _NOT_WITH_A_LEMMA:
        if getattr(args, name, None):
            option = f"a {name.rstrip('s')}" if name in ("claim", "claims", "command") else f"--{name}"
            raise InputError(f"--recurrence states a lemma on sequences, which does not go with {option}")
    if args.conjecture is None:
        raise InputError("--recurrence needs the lemma's conclusion, as --conjecture")
    return sequence_lemma(
        args.recurrence, args.conjecture, assume=args.assume, sequences=args.sequences or ()
    )


def as_claim(args: argparse.Namespace) -> argparse.Namespace:
    """With the lemma, if one was typed, in the place of a claim."""
    if (lemma := lemma_in(args)) is None:
        return args
    return argparse.Namespace(**vars(args) | {"claim": lemma, "conjecture": None, "assume": []})

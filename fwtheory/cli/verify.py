"""`fwtheory verify`."""

import argparse

from fwtheory.claims.catalogue import catalogue, find_claim, load_claims
from fwtheory.claims.claim import Claim
from fwtheory.claims.conjecture import echo
from fwtheory.claims.restating import all_restated, restated
from fwtheory.claims.results import Result, against_expectations
from fwtheory.cli.baseline import add_baseline, baseline_in
from fwtheory.cli.lemmas import add_recurrence, lemma_in
from fwtheory.cli.options import (
    add_count,
    add_functions,
    add_out,
    add_seed,
    add_strict,
    with_commas,
)
from fwtheory.cli.output import finish
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.exhibits import Section
from fwtheory.runtime.progress import progress_bar
from fwtheory.runtime.workers import parallel_map
from fwtheory.verification import PROFILES, verify_with_exhibits

_MOST_WORKERS = 8


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claims", nargs="*", metavar="CLAIM", help="default: all, or those of --load")
    parser.add_argument(
        "--profile", choices=PROFILES, default="default", help=f"examples a claim: {PROFILES}"
    )
    add_count(parser, "--examples", 10**7, "in place of the profile's")
    summary = "only on sets of these families, with commas; `fwtheory names` lists them"
    parser.add_argument("--sets", metavar="NAMES", action="extend", type=with_commas, help=summary)
    add_functions(parser)
    add_recurrence(parser)
    parser.add_argument("--conjecture", metavar="INEQUALITY", help="the conclusion of the lemma")
    summary = "a condition of the lemma, such as 'c > 0'; may be repeated"
    parser.add_argument("--assume", action="append", default=[], metavar="CONDITION", help=summary)
    add_seed(parser)
    add_out(parser, default="reports")
    add_baseline(parser)
    add_strict(parser)


def run(args: argparse.Namespace) -> int:
    baseline, claims = baseline_in(args), _chosen(args)

    def verify(claim: Claim) -> tuple[Result, list[Section]]:
        return verify_with_exhibits(claim, examples=args.examples or PROFILES[args.profile], seed=args.seed)

    results, sections = [], []
    with progress_bar("claims", len(claims), "claim") as bar:
        for result, exhibits in parallel_map(verify, claims, most_workers=_MOST_WORKERS):
            results.append(result)
            sections += exhibits
            bar.update()
    return finish(args, results, verdict=against_expectations(results), baseline=baseline, sections=sections)


def _chosen(args: argparse.Namespace) -> list[Claim]:
    if lemma := lemma_in(args):
        if not args.json:
            print(echo(lemma), end="\n\n", flush=True)
        return [lemma]
    if args.conjecture is not None or args.assume:
        raise InputError("here a conjecture needs --recurrence; give one about a method to `fwtheory hunt`")
    known = catalogue()
    if not (args.claims or args.load):
        return all_restated(known.values(), args.sets, args.functions)
    names = args.claims or [claim.id for path in args.load for claim in load_claims(path)]
    if not names:
        raise InputError(f"{args.load[0]}: defines no Claim at its top level; name the claims to verify")
    claims = dict.fromkeys(find_claim(name, known) for name in names)
    if not args.claims:
        return all_restated(claims, args.sets, args.functions)
    return [restated(claim, args.sets, args.functions) for claim in claims]

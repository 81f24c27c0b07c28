"""`fwtheory verify`."""

import argparse
from functools import cache, partial
from pathlib import Path

from fwtheory.claims.catalogue import catalogue, find_claim, load_claims
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result, against_expectations
from fwtheory.cli.baseline import add_baseline, compared, read_baseline
from fwtheory.cli.options import (
    add_count,
    add_out,
    add_seed,
    add_strict,
)
from fwtheory.cli.output import finish
from fwtheory.runtime.exhibits import Section
from fwtheory.runtime.extensions import loading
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
    add_seed(parser)
    add_out(parser, default="reports")
    add_baseline(parser)
    add_strict(parser)


def run(args: argparse.Namespace) -> int:
    files, baseline = tuple(args.load), read_baseline(args.baseline)
    claims = _catalogue(files)
    ids = [find_claim(name, claims).id for name in args.claims]
    ids = list(dict.fromkeys(ids or [claim.id for path in files for claim in load_claims(path)] or claims))
    verify = partial(_verify, files=files, examples=args.examples or PROFILES[args.profile], seed=args.seed)
    results, sections = [], []
    with progress_bar("claims", len(ids), "claim") as bar:
        for result, exhibits in parallel_map(verify, ids, most_workers=_MOST_WORKERS):
            results.append(result)
            sections += exhibits
            bar.update()
    details = compared(baseline, results, sections=sections)
    return finish(args, results, verdict=against_expectations(results), **details)


@cache
def _catalogue(files: tuple[Path, ...]) -> dict[str, Claim]:
    return catalogue(files)


def _verify(claim_id: str, files: tuple[Path, ...], examples: int, seed: int) -> tuple[Result, list[Section]]:
    with loading(files):
        return verify_with_exhibits(_catalogue(files)[claim_id], examples=examples, seed=seed)

"""`fwtheory verify`."""

import argparse
import multiprocessing
import os
import signal
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

from fwtheory.claims.catalogue import catalogue, find_claim, load_claims
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import Result, against_expectations
from fwtheory.cli.baseline import add_baseline, compared, read_baseline
from fwtheory.cli.options import add_load, add_out, add_seed, whole_number
from fwtheory.cli.output import finish
from fwtheory.exhibits import Section
from fwtheory.progress import progress_bar
from fwtheory.verification import PROFILES, overviews, verify_with_exhibits


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claims", nargs="*", metavar="CLAIM", help="default: all, or those of --load")
    parser.add_argument(
        "--profile", choices=PROFILES, default="default", help=f"examples a claim: {PROFILES}"
    )
    parser.add_argument(
        "--examples", type=whole_number(1, 10**7), metavar="N", help="in place of the profile's"
    )
    add_seed(parser)
    add_out(parser, default="reports")
    add_load(parser)
    add_baseline(parser)


def run(args: argparse.Namespace) -> int:
    files, baseline = tuple(args.load), read_baseline(args.baseline)
    claims = _catalogue(files)
    ids = [find_claim(name, claims).id for name in args.claims]
    ids = list(dict.fromkeys(ids or [claim.id for path in files for claim in load_claims(path)] or claims))
    results, sections = [], []
    with progress_bar("claims", len(ids), "claim") as bar:
        for result, exhibits in _verify_all(ids, files, args.examples or PROFILES[args.profile], args.seed):
            results.append(result)
            sections += exhibits
            bar.update()
    details = compared(baseline, results, sections=overviews(results) + sections)
    return finish(args, results, verdict=against_expectations(results), **details)


@cache
def _catalogue(files: tuple[Path, ...]) -> dict[str, Claim]:
    return catalogue(files)


def _verify(claim_id: str, files: tuple[Path, ...], examples: int, seed: int) -> tuple[Result, list[Section]]:
    return verify_with_exhibits(_catalogue(files)[claim_id], examples=examples, seed=seed)


def _verify_all(
    ids: list[str], files: tuple[Path, ...], examples: int, seed: int
) -> Iterator[tuple[Result, list[Section]]]:
    verify = partial(_verify, files=files, examples=examples, seed=seed)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(cores, len(ids), 8)
    if workers == 1:
        yield from map(verify, ids)
        return
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, context, initializer=_die_on_interrupt) as pool:
        try:
            yield from pool.map(verify, ids)
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


def _die_on_interrupt() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)

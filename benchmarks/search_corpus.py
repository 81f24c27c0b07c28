"""Hunts the catalogue's claims at length, and keeps the tightest cases in bounds/corpus/ for `verify`.

    python benchmarks/search_corpus.py [CLAIM…] [--trials 6000] [--seed S] [--workers N]

Without claims, it takes those whose statement is new or has changed. A rate gets a second case, from its
later steps. A case already in the corpus stays unless the new one is tighter.
"""

import argparse
from dataclasses import replace

from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.frames import Run
from fwtheory.claims.judge import judge
from fwtheory.claims.witness import case_of
from fwtheory.formats.atomic import format_json
from fwtheory.hunt import hunt
from fwtheory.problem import FORMAT
from fwtheory.search.corpus import corpus_file, corpus_of, fingerprint, was_hunted
from fwtheory.search.space import Space
from fwtheory.symbols import t

LATER = t >= 4
LONGEST_KEPT = 32


def tightness(claim, case):
    outcome = judge(Run(claim, case), proof=False)
    return (outcome.tightness or 0) if outcome.verdict == "holds" else -1


def renew(claim, trials, **options):
    known, kept, cells = corpus_of(claim), {}, []
    is_rate = claim.methods and not claim.is_about_next_step and t in claim.symbols
    for conditions, share in (((), 0.6), ((LATER,), 0.4)) if is_rate else (((), 1),):
        part = replace(claim, when=(*claim.conditions, *conditions) or None, proof=())
        result = hunt(part, trials=round(share * trials), seconds=3600, **options)
        if result.witness:
            print(f"{claim.id} is violated:\n{format_json(result.witness)}", flush=True)
            return
        found = [case_of(result.tightest, claim.id)] if result.tightest else []
        short = [
            replace(case, steps=case.steps and min(case.steps, LONGEST_KEPT)) for case in (*known, *found)
        ]
        best = max(short, key=lambda case: tightness(part, case), default=None)
        if best and tightness(part, best) > 0 and tightness(claim, best) > 0:
            kept[repr(best)] = best.describe()
        cells.append(f"{result.verdict}, {result.tightness or 0:.3g}")
    saved = {
        "format": FORMAT,
        "claim": claim.id,
        "statement": fingerprint(claim),
        "trials": trials,
        "cases": list(kept.values()),
    }
    corpus_file(claim).parent.mkdir(exist_ok=True)
    corpus_file(claim).write_text(format_json(saved) + "\n")
    print(f"| `{claim.id}` | {' | '.join(cells)} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("claims", nargs="*")
    parser.add_argument("--trials", type=int, default=6000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    stale = [claim for claim in catalogue().values() if claim.expected == "holds" and not was_hunted(claim)]
    print(f"| Claim | Tightness | With {LATER} |\n| --- | --- | --- |")
    for claim in list(map(find_claim, args.claims)) or stale:
        if Space(claim).searchable:
            renew(claim, args.trials, seed=args.seed, workers=args.workers)


if __name__ == "__main__":
    main()

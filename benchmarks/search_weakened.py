"""Weakens each bound of the catalogue, and counts how many of the false ones a default `verify` refutes.

    python benchmarks/search_weakened.py [--count N] [--only TEXT] [--trials 30000] [--workers N]

A weakened bound counts as false if either run refutes it. It has no known cases and no corpus.
"""

import argparse
import os
import sys
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from random import Random

import sympy

from fwtheory.claims.catalogue import catalogue
from fwtheory.formulas.compiling import comparison
from fwtheory.hunt import hunt
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.workers import parallel_map
from fwtheory.search.space import Space
from fwtheory.symbols import h, t
from fwtheory.verification import verify_claim


def weaker_bounds(bound, is_linear_rate):
    terms = sympy.Add.make_args(bound)
    for factor in (sympy.Rational(9, 10), sympy.Rational(1, 2)):
        if is_linear_rate:
            yield "a smaller constant", bound.xreplace({t: 1 + (t - 1) / (1 - factor)})
        else:  # of a step's bound, the part that is not the old error
            own = [term for term in terms if not term.has(h)] or terms
            shrunk = (term / factor if term.could_extract_minus_sign() else term * factor for term in own)
            yield "a smaller constant", bound - sympy.Add(*own) + sympy.Add(*shrunk)
    for total in sorted(bound.atoms(sympy.Add), key=str):
        for term in total.args:
            if not total.free_symbols <= {t} and not (term.is_number or term.could_extract_minus_sign()):
                yield "a dropped term", bound.xreplace({total: total - term})
    if bound.has(t):
        yield "a shifted t", bound.xreplace({t: t + 1})


def weakenings(claim):
    sides = comparison(claim.plotted)
    for kind, bound in () if sides.is_equation else weaker_bounds(sides.larger, claim.is_linear_rate):
        if bound != sides.larger:
            yield kind, {"statement": sides.smaller <= bound, "tightness": "ratio"}
    for dropped in claim.assumes:
        yield "a dropped hypothesis", {"assumes": [each for each in claim.assumes if each is not dropped]}
    if claim.conditions:
        yield "a dropped hypothesis", {"when": None}


def weakened_claims():
    for claim in catalogue().values():
        if claim.expected == "holds" and claim.methods and Space(claim).is_plain and Space(claim).samples():
            for kind, changes in weakenings(claim):
                try:
                    weak = replace(claim, id="weak", known_cases=None, proof=(), milestones={}, **changes)
                except InputError:
                    continue
                yield claim.id, kind, weak


@cache
def shuffled():
    """So that the first few are a fair sample."""
    claims = list(weakened_claims())
    Random(0).shuffle(claims)
    return claims


def fate(index, trials):
    """Whether `verify` refutes it, and whether it is false."""
    claim = shuffled()[index][2]
    if verify_claim(claim, shrink=False).verdict == "violated":
        return True, True
    # A confined claim is hunted in exact arithmetic, which is some twenty times slower.
    trials = trials if Space(claim).searchable else trials // 20
    return False, bool(hunt(claim, trials=trials, seconds=600, workers=1, seed=1).witness)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, help="take a random sample of this size")
    parser.add_argument("--only", default="", help="weaken only the claims whose ids hold this text")
    parser.add_argument("--trials", type=int, default=30_000, help="of the long hunt")
    parser.add_argument("--workers", type=int, default=8)
    args = parser.parse_args()
    indices = [index for index, (name, _, _) in enumerate(shuffled()) if args.only in name][: args.count]
    chosen = [shuffled()[index] for index in indices]
    tried, false, refuted = Counter(), Counter(), Counter()
    fates = parallel_map(partial(fate, trials=args.trials), indices, most_workers=args.workers)
    for (name, kind, claim), (by_default, is_false) in zip(chosen, fates, strict=True):
        for counts, is_counted in ((tried, True), (false, is_false), (refuted, by_default)):
            counts.update([kind, "all"] * is_counted)
        told = "refuted" if by_default else "MISSED" if is_false else "stands"
        print(f"{tried['all']} of {len(chosen)} {told}: {name}, {kind}: {claim.plotted}", file=sys.stderr)
    print("| Weakened by | Tried | False | Refuted by `verify` |\n| --- | ---: | ---: | ---: |")
    for row in sorted(tried):
        print(f"| {row} | {tried[row]} | {false[row]} | {refuted[row]} |")
    print(f"\n{refuted['all'] / max(false['all'], 1):.0%} refuted, in {sum(os.times()[:4]):.0f} CPU s")


if __name__ == "__main__":
    main()

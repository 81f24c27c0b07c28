"""Weakens each bound of the catalogue, and counts how many of the false ones a default `verify` refutes.

    python benchmarks/search_weakened.py [--every N] [--trials 30000]

A weakened bound counts as false if either run refutes it. It has no known cases and no corpus.
"""

import argparse
import os
from collections import Counter
from dataclasses import replace

import sympy

from fwtheory.claims.catalogue import catalogue
from fwtheory.formulas.compiling import comparison
from fwtheory.hunt import hunt
from fwtheory.search.space import Space
from fwtheory.support.errors import InputError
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="take only every Nth")
    parser.add_argument("--trials", type=int, default=30_000, help="of the long hunt")
    args = parser.parse_args()
    tried, false, refuted = Counter(), Counter(), Counter()
    for name, kind, claim in list(weakened_claims())[:: args.every]:
        by_default = verify_claim(claim, shrink=False).verdict == "violated"
        # A confined claim is hunted in exact arithmetic, which is some twenty times slower.
        trials = args.trials if Space(claim).searchable else args.trials // 20
        is_false = by_default or bool(hunt(claim, trials=trials, seconds=600, workers=1, seed=1).witness)
        for row in (kind, "all"):
            tried[row], false[row], refuted[row] = (
                tried[row] + 1,
                false[row] + is_false,
                refuted[row] + by_default,
            )
        if is_false and not by_default:
            print(f"missed: {name}, {kind}: {claim.plotted}", flush=True)
    print("| Weakened by | Tried | False | Refuted by `verify` |\n| --- | ---: | ---: | ---: |")
    for row in sorted(tried):
        print(f"| {row} | {tried[row]} | {false[row]} | {refuted[row]} |")
    print(f"{refuted['all'] / max(false['all'], 1):.0%} refuted, in {sum(os.times()[:4]):.0f} CPU s")


if __name__ == "__main__":
    main()

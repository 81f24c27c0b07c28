"""Judges correct and faulty runs, over families, methods, sizes, precisions and the forms of a file."""

import argparse
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from checking.saved_runs import CODES, FAMILIES, FAULTS, FORMS, SavedRun

from fwtheory.claims.results import overall

VERDICTS = ("holds", "undecided", "violated")
# A fault is planted where the run is still on its way, and must move a point by a visible amount.
LEAST_GAP, LEAST_CHANGE = 1e-3, 1e-4
# A vertex that loses less of the slope is all but tied with the best.
LEAST_LOSS = 0.05


def drawn(seed):
    random = np.random.default_rng(seed)
    family, dtype = str(random.choice(FAMILIES)), str(random.choice(["float64", "float32"]))
    codes = [code for code in CODES if family != "l2-ball" or code[0] == "fw"]
    method, rule = codes[random.integers(len(codes))]
    dim = int(random.choice([3, 5, 8] if family == "hull" else [5, 20, 60, 200, 500], p=sizes_of(family)))
    form = str(random.choice(FORMS))
    has_all_digits = dtype == "float64" and form in FORMS[:4]
    shift = float(random.choice([0, 1e3, 1e6])) if family == "hull" and has_all_digits else 0.0
    steps, gain = int(random.choice([20, 50, 150], p=[0.45, 0.4, 0.15])), int(random.choice([-15, 0, 0, 15]))
    return SavedRun(family, dim, method, rule, dtype, form, steps, gain, shift, seed=seed)


def sizes_of(family):
    return None if family == "hull" else [0.3, 0.3, 0.25, 0.1, 0.05]


def faulty(run):
    """None where the fault would change nothing, or only adds a rest that a correct code might take too."""
    random, (points, gaps, falls, may_idle) = np.random.default_rng([run.seed, 1]), run.iterates()
    places = np.flatnonzero(np.minimum.accumulate(gaps) > LEAST_GAP * gaps[0])[1:-1] + 1
    if not len(places):
        return None
    run = replace(run, fault=str(random.choice(FAULTS)), fault_step=int(random.choice(places)))
    (spoiled, _, spoiled_falls, _), step = run.iterates(), run.fault_step
    if run.fault == "wrong vertex" and spoiled_falls[step - 1] > (1 - LEAST_LOSS) * falls[step - 1]:
        return None
    if run.fault != "frozen" and may_idle[step - 1] and (spoiled[step] == spoiled[step - 1]).all():
        return None
    change = np.linalg.norm((spoiled - points)[step].astype(float))
    return run if change > LEAST_CHANGE * np.linalg.norm(points - points[0], axis=1).max() else None


def runs(first_seed, count, is_faulty):
    seed = first_seed
    while count:
        if run := faulty(drawn(seed)) if is_faulty else drawn(seed):
            count -= 1
            yield run
        seed += 1


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--correct", type=int, default=2000)
    parser.add_argument("--faulty", type=int, default=500)
    parser.add_argument("--seed", type=int, default=10_000)
    parser.add_argument("--claims-every", type=int, default=100, help="the other runs get conformance alone")
    args, counts = parser.parse_args(), defaultdict(Counter)
    with tempfile.TemporaryDirectory() as folder:
        for kind, count in (("faulty", args.faulty), ("correct", args.correct)):
            for index, run in enumerate(runs(args.seed, count, kind == "faulty"), start=1):
                results = run.results(Path(folder), with_claims=index % args.claims_every == 0)
                # As in `check`, a claim that was not asked for counts only where it is violated.
                results = [
                    r for r in results if r.claim.startswith("conformance/") or r.verdict == "violated"
                ]
                verdict = overall(results)
                for row in ("all", run.fault or run.dtype):
                    counts[kind, row][verdict] += 1
                if verdict != ("violated" if run.fault else "holds"):
                    worst = next(each for each in results if each.verdict == verdict)
                    print(verdict, run, worst.claim, worst.ledgers[0]["text"], worst.message, file=sys.stderr)
    print("| Runs | | Count | Hold | Undecided | Violated |")
    for (kind, row), found in sorted(counts.items()):
        print("|", " | ".join(map(str, (kind, row, found.total(), *(found[each] for each in VERDICTS)))), "|")


if __name__ == "__main__":
    main()

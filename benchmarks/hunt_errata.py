"""How soon the hunt refutes the printed theorems, how small its witnesses are, and how tight it gets.

    python benchmarks/hunt_errata.py [--seeds 10] [--workers N]

The time runs from the call until the witness is shrunk. Each witness is then replayed from its JSON.
"""

import argparse
import json
import re
import statistics
import time

from fwtheory import replay
from fwtheory.hunt import hunt

THEOREM_1B = (
    "h <= 2*beta*D_star**2/(t+1) + 8*beta**2/alpha*(D_star**2 + min(2*h_1/alpha, D_L**2))*log(t)/t**2"
)
FALSE = {
    **{f"theorem-{name}-printed": {"claim": f"theorem-{name}-printed"} for name in ("1b", "3", "4b", "6")},
    "Theorem 1b, typed": {"method": "nep-fw", "conjecture": THEOREM_1B, "assume": "t >= 2"},
}
KNOWN_TIGHTNESS = {"lemma-1": 1, "theorem-1a": 0.75}
TRIALS_FOR_TIGHTNESS = 8000


def refutation(request, **options):
    """Seconds, vertices and the largest numerator or denominator, or None."""
    started = time.perf_counter()
    witness = hunt(**request, **options).witness
    seconds = time.perf_counter() - started
    if witness is None:
        return None
    assert replay(json.loads(json.dumps(witness)))[0].verdict == "violated"
    numerals = re.findall(r"\d+", json.dumps([witness["problem"], witness["inputs"]]))
    return seconds, len(witness["problem"]["set"].get("vertices", ())), max(map(int, numerals))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    options = {"seconds": args.seconds, "workers": args.workers}

    print("| Claim | Refuted | Median time | Longest time | Most vertices | Largest number |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, request in FALSE.items():
        found = list(filter(None, (refutation(request, seed=seed, **options) for seed in range(args.seeds))))
        cells = [name, f"{len(found)} of {args.seeds}"]
        if found:
            times, vertices, numbers = zip(*found, strict=True)
            cells += [f"{statistics.median(times):.1f} s", f"{max(times):.1f} s", max(vertices), max(numbers)]
        print("|", " | ".join(map(str, cells)), "|", flush=True)

    print(f"\n| Claim | Known tightness | Least reached in {TRIALS_FOR_TIGHTNESS:,} trials | Greatest |")
    print("| --- | --- | --- | --- |")
    for name, known in KNOWN_TIGHTNESS.items():
        results = [
            hunt(name, seed=seed, trials=TRIALS_FOR_TIGHTNESS, **options) for seed in range(args.seeds)
        ]
        reached = [result.tightness or 0 for result in results]
        print(f"| {name} | {known} | {min(reached):.4f} | {max(reached):.4f} |", flush=True)


if __name__ == "__main__":
    main()

"""Removes each line of each of the catalogue's proofs in turn, and counts what its argument then says.

python benchmarks/line_removal.py [PART OF AN ID …]
"""

import sys
from collections import Counter
from dataclasses import replace

from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.reasoning.argument import argue


def main(wanted: list[str]) -> None:
    totals = {"given": Counter(), "derived": Counter()}
    for claim in catalogue().values():
        if not claim.proof or claim.expected != "holds" or not any(part in claim.id for part in wanted):
            continue
        told = []
        for index, line in enumerate(claim.proof):
            kind = argue(replace(claim, proof=[*claim.proof[:index], *claim.proof[index + 1 :]])).kind
            totals["derived" if line.derived else "given"][kind] += 1
            told.append(f"{index + 1}{'*' if line.derived else ''} {kind}")
        print(f"{claim.id} is {argue(claim).kind}. Without line: {', '.join(told)}", flush=True)
    print("* marks a derived line. 'complete' means that the other lines suffice.")
    for role, counts in totals.items():
        print(
            f"{counts.total()} {role} lines: {', '.join(f'{n} {kind}' for kind, n in counts.most_common())}"
        )


if __name__ == "__main__":
    main(sys.argv[1:] or [""])

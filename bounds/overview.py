"""The table of every numbered result of the paper, with the evidence that a run found for it."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from fwtheory.claims.results import Result, against_expectations
from fwtheory.support.exhibits import Section, Table

from .common import PAPER
from .proof_steps import STEPS, algebra_id, standing

_COUNTS = {"Algorithm": 3, "Lemma": 4, "Observation": 1, "Theorem": 7}
NUMBERED = [f"{kind} {number + 1}" for kind, count in _COUNTS.items() for number in range(count)]
_UNNUMBERED = "Section 1"
_COLUMNS = ["result", "verdict", "claims", "evidence", "instances", "proof steps"]


def overview(results: Sequence[Result]) -> Section | None:
    about: dict[str, list[Result]] = defaultdict(list)
    for result in results:
        if PAPER in result.source:
            named = re.search(rf"\b({'|'.join(NUMBERED)})\b", result.source)
            about[named[0] if named else _UNNUMBERED].append(result)
    if not about:
        return None
    names = [*NUMBERED, *([_UNNUMBERED] if _UNNUMBERED in about else [])]
    table = Table(
        id="paper", title="Results", columns=_COLUMNS, rows=[_row(name, about[name]) for name in names]
    )
    text = (
        f"{PAPER}. A result's claims include the steps of its proof and the remarks on it. One that ends in "
        "“-printed” is the paper's wording, known to be false. The claim without that ending is its repair."
    )
    return Section(title="The paper, result by result", text=text, tables=[table])


def _row(name: str, results: list[Result]) -> list[str | int | float | None]:
    algebra = [result for result in results if result.claim == algebra_id(name)]
    runs = [result for result in results if result not in algebra]
    steps = Counter(standing(step, result) for result in algebra for step in STEPS[name])
    return [
        name,
        _verdict(results, runs),
        "; ".join(f"{result.claim.partition('/')[2] or result.claim}: {result.verdict}" for result in runs),
        ", ".join(sorted({result.evidence for result in runs})),
        sum(result.instances for result in runs),
        ", ".join(f"{count} {kind}" for kind, count in steps.items()),
    ]


def _verdict(results: list[Result], runs: list[Result]) -> str:
    if not results:
        return "not checked in this run"
    if (verdict := against_expectations(results)) != "holds":
        return verdict
    errata = sum(result.expected == "violated" for result in results)
    if errata == len(runs):
        return "refuted as printed" if errata else "only its algebra was checked"
    return "holds, with a repair" if errata else "holds"

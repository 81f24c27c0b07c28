"""An erratum in three parts: its counterexample, its cause and its repair."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fwtheory.claims.results import Result
from fwtheory.report.saved import mapping
from fwtheory.report.tiles import Entry

_PRINTED = "-printed"


class Erratum(NamedTuple):
    """Either claim is None where the report lacks it.

    line: the first line of the printed proof that fails.
    before, after: the formulas that the repair changes, as printed and as repaired.
    conditions: the hypotheses that it adds.
    """

    printed: Entry | None
    repaired: Entry | None
    violation: dict[str, Any]
    line: dict[str, Any] | None
    cause: str
    repair: str
    before: list[dict[str, str]]
    after: list[dict[str, str]]
    conditions: list[str]


def erratum_of(entry: Entry, everything: Sequence[Entry]) -> Erratum | None:
    """For the page of a refuted `-printed` claim, and for that of its repair."""
    result = entry.result
    name = result.claim.removesuffix(_PRINTED)
    # `check` may run one claim with several methods.
    family = {each.result.claim: each for each in everything if each.result.method == result.method}
    family[result.claim] = entry
    printed, repaired = family.get(name + _PRINTED), family.get(name)
    if printed is None or printed.result.verdict != "violated" or printed.result.expected != "violated":
        return None
    old, new = printed.result, repaired.result if repaired else printed.result
    violation = mapping(mapping(old.witness).get("violation"))
    number = mapping(violation.get("line")).get("number")
    failing = [line | {"number": place} for place, line in enumerate(old.proof, start=1) if place == number]
    commentary = old.commentary or {}
    return Erratum(
        printed,
        repaired,
        violation,
        failing[0] if failing else None,
        commentary.get("cause", old.note),
        commentary.get("repair", new.note if repaired else ""),
        _only_in(old, new),
        _only_in(new, old),
        [hypothesis for hypothesis in new.hypotheses if hypothesis not in old.hypotheses],
    )


def _only_in(result: Result, other: Result) -> list[dict[str, str]]:
    """Of the definitions, the first that differs shows the change. The others follow from it."""
    shared = {each.get("text") for each in (*other.statement, *other.definitions)}
    relations = [each for each in result.statement if each.get("text") not in shared]
    definitions = [
        each for each in result.definitions if each.get("text") not in shared and "part" not in each
    ]
    return relations or definitions[:1]

"""What has been found so far. Workers send it as plain data, and it adds up in any order."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import zip_longest
from typing import Any

from fwtheory.claims.case import Case
from fwtheory.claims.lines import LineRecord
from fwtheory.claims.results import Result, ledger_in, result_of
from fwtheory.claims.tally import ledger_of_lines
from fwtheory.runtime.errors import Cause, Reason, Undecided
from fwtheory.runtime.ledger import NEVER_OUTWEIGHED, Ledger

_SHOWN_UNDECIDED = 5
_LONGEST_SHOWN = 4000
# A counterexample within these is small enough to end the hunt.
_FEW_VERTICES, _FEW_NUMERALS, _FEW_DIGITS = 6, 100, 3


@dataclass
class Findings:
    """`trials` counts all cases, and `applied` those in floats that met the claim's hypotheses.

    champions: the best drafts of some niches, each with its `value`.
    has_shrunk: whether some counterexample has been shrunk as far as it would go.
    undecided: the first few open cases, each with its `cause` and `reason`.
    """

    result: Result | None = None
    rounds: int = 0
    trials: int = 0
    applied: int = 0
    has_shrunk: bool = False
    champions: dict[str, dict[str, Any]] = field(default_factory=dict)
    undecided: list[dict[str, Any]] = field(default_factory=list)

    @staticmethod
    def of_case(result: Result, case: Case) -> Findings:
        reason = ledger_in(result, "problem").main_reason
        if reason is None:
            return Findings(result, trials=1)
        described = case.describe()
        shown = described if len(json.dumps(described)) <= _LONGEST_SHOWN else None
        return Findings(result, trials=1, undecided=[_open_case(reason, shown)])

    @staticmethod
    def of_lost_round(detail: str = "a worker died in mid-round") -> Findings:
        lost = Undecided(Cause.LOST, detail)
        result = result_of(Ledger.without_decision(lost, "problem"), claim="")
        return Findings(result, rounds=1, trials=1, undecided=[_open_case(lost.reason, None)])

    def absorb(self, other: Findings) -> None:
        if other.result:
            self.result = _merged(self.result, other.result) if self.result else other.result
        self.rounds += other.rounds
        self.trials += other.trials
        self.applied += other.applied
        self.has_shrunk |= other.has_shrunk
        for niche, champion in other.champions.items():
            if champion["value"] >= self.champions.get(niche, champion)["value"]:
                self.champions[niche] = champion
        undecided = [*self.undecided, *other.undecided]
        undecided.sort(key=lambda each: Cause(each["cause"]) not in NEVER_OUTWEIGHED)
        self.undecided = undecided[:_SHOWN_UNDECIDED]

    @property
    def witness(self) -> dict[str, Any] | None:
        return self.result.witness if self.result else None

    @property
    def tightness(self) -> float:
        return (self.result.tightness if self.result else None) or 0.0

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(text: str) -> Findings:
        fields = json.loads(text)
        return Findings(**fields | {"result": fields["result"] and Result(**fields["result"])})


def _open_case(reason: Reason, case: dict[str, Any] | None) -> dict[str, Any]:
    return {"cause": reason.cause.value, "reason": reason.detail, "case": case}


def _numerals(case: Mapping[str, Any]) -> list[str]:
    return re.findall(r"\d+", json.dumps([case.get("problem"), case.get("inputs"), case.get("steps")]))


def is_small(witness: Mapping[str, Any]) -> bool:
    vertices = (witness.get("problem") or {}).get("set", {}).get("vertices", ())
    lengths = [len(numeral) for numeral in _numerals(witness)]
    return (
        len(vertices) <= _FEW_VERTICES
        and len(lengths) <= _FEW_NUMERALS
        and max(lengths, default=0) <= _FEW_DIGITS
    )


def _length(case: Mapping[str, Any] | None) -> float:
    return float("inf") if case is None else sum(len(numeral) ** 2 for numeral in _numerals(case))


def _rank(result: Result) -> tuple[Any, ...]:
    """Best is a small counterexample, and failing that the tightest case."""
    if result.witness:
        return 1, is_small(result.witness), -_length(result.witness)
    return 0, result.instances > 0, result.tightness or 0.0, -_length(result.tightest)


def _merged(old: Result, new: Result) -> Result:
    facets = dict.fromkeys([*old.coverage, *new.coverage])
    best = max(new, old, key=_rank)
    # A pass is as weak as its weakest part.
    basis = best if best.witness else max(new, old, key=lambda each: each.evidence == "numerical")
    problems, steps = ledger_in(old, "problem"), ledger_in(old, "step")
    problems.absorb(ledger_in(new, "problem"))
    steps.absorb(ledger_in(new, "step"))
    merged = replace(
        best,
        evidence=basis.evidence,
        evidence_note=basis.evidence_note,
        tightness_spread=[
            a + b for a, b in zip_longest(old.tightness_spread, new.tightness_spread, fillvalue=0)
        ],
        coverage={key: _summed(old.coverage.get(key, {}), new.coverage.get(key, {})) for key in facets},
        milestones=_summed(old.milestones, new.milestones),
        proof=_merged_proof(best.proof, (new if best is old else old).proof),
    )
    return recounted(merged, problems, steps)


def recounted(result: Result, problems: Ledger, steps: Ledger) -> Result:
    """With the verdict and the counts of these ledgers."""
    lines = ledger_of_lines(Ledger.from_description(line["ledger"]) for line in result.proof)
    counted = vars(result_of(problems, steps, lines, claim=result.claim))
    keys = ("verdict", "instances", "checks", "undecided", "skipped", "ledgers")
    return replace(result, **{key: counted[key] for key in keys})


def _merged_proof(best: list[dict[str, Any]], other: list[dict[str, Any]]) -> list[dict[str, Any]]:
    if not (best and other):
        return best or other
    merged = []
    for line, same_line in zip(best, other, strict=True):
        record = LineRecord.from_summary(line)
        record.absorb(LineRecord.from_summary(same_line))
        merged.append(line | record.summary())
    return merged


def _summed(left: Mapping[str, int], right: Mapping[str, int]) -> dict[str, int]:
    keys = sorted({*left, *right}, key=lambda key: (len(key) if key.isdigit() else 0, key))
    return {key: left.get(key, 0) + right.get(key, 0) for key in keys}
